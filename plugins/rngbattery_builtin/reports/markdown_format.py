"""Markdown, for job summaries and pull requests."""

import re
from collections.abc import Iterable, Sequence

from rngbattery import Comparison, Report
from rngbattery.plugin import Outline

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
# Only what could act as markup is escaped, so that the file also reads well as plain text.
_MARKUP = re.compile(
    r"""(?P<live>                   # A word with a mention, an emoji or an issue's number.
        (?<![\w@:\#+/-]) (?=[\w@:\#+/-]*? (?:@\w | :[\w+-]+: | \#\d)) [\w@:\#+/-]+
    )
    | [&<>\\`*|~$#]
    | (?<![^\W_])_ | _(?![^\W_])    # An underscore inside a word is safe.
    | (?<=\])[(\[:]                 # What would turn [text] into a link.
    | :(?=//) | (?<=www)\.          # Bare addresses.
    """,
    re.VERBOSE | re.IGNORECASE,
)


def render_markdown(report: Report) -> str:
    outline = report.outline()
    blocks = [f"# {outline.headline}: {escaped(outline.source)}", *_account(outline)]
    blocks += _command(outline.command)
    if outline.families:
        rows = [[f.status, f.name, f.p_value, f.message] for f in outline.families]
        blocks += ["## Tests", markdown_table(["result", "test", "p-value", "what was seen"], rows)]
    for table in outline.tables.values():
        blocks += [f"## {escaped(table.title)}"]
        blocks += [f"**Note:** {escaped(table.caption)}"] if table.caption else []
        blocks += [markdown_table(table.headers, table.rows)] if table.rows else []
    return "\n\n".join(blocks) + "\n"


def render_markdown_comparison(comparison: Comparison) -> str:
    table = comparison.table()
    blocks = ["# Comparison", f"**Summary:** {escaped(comparison.summary)}"]
    blocks += [
        *_command(comparison.shown_command),
        markdown_table(table.headers, table.rows),
        table.caption,
    ]
    for outline in (report.outline() for report in comparison.reports):
        blocks += [f"## {outline.headline}: {escaped(outline.source)}", *_account(outline)]
    return "\n\n".join(blocks) + "\n"


def _account(outline: Outline) -> list[str]:
    # No line starts with a user's text, where it could open a list or a quotation.
    facts = [*outline.facts.items(), *(("Note", note) for note in outline.notes)]
    return [
        f"**Summary:** {escaped(outline.summary)}",
        "\n".join(f"- **{label}:** {escaped(fact)}" for label, fact in facts),
    ]


def _command(command: str) -> list[str]:
    if not command:
        return []
    fence = "`" * max([2, *map(len, re.findall("`+", command))]) + "`"
    return [f"To repeat it:\n\n{fence}sh\n{command}\n{fence}"]


def markdown_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    body = [line(map(_cell, row)) for row in rows]
    return "\n".join([line(map(escaped, headers)), line("---" for _ in headers), *body])


def _cell(text: str) -> str:
    return f"**{text.upper()}**" if text.lower() in ("fail", "error") else escaped(text)


def escaped(text: str) -> str:
    def inert(found: re.Match[str]) -> str:
        if found["live"]:  # GitHub looks for these after it has removed the backslashes.
            return f"`{found[0]}`"
        return _ENTITIES.get(found[0], "\\" + found[0])

    return _MARKUP.sub(inert, text)
