"""Taking out of a text what only surrounds its cells. Lines keep their numbers."""

import re
from collections import Counter
from dataclasses import dataclass

from rngbattery._sources.remarks import Remarks, quoted
from rngbattery._sources.spelling.notation import notation_of

_ESCAPE = re.compile(
    rb"\x1b(?:\[[0-?]{,40}[ -/]?[@-~]|\][^\x07\x1b\n]{,200}(?:\x07|\x1b\\)|[(=>c]B?)"
)
_BANNERS = (b"=~=~=~=~=~=~=~=", b"Script started on ", b"Script done on ")
_BANNER = re.compile(b"(?:%s).*" % b"|".join(map(re.escape, _BANNERS)))
_SPREADSHEET_ERROR = re.compile(rb"#(?=N/A|NV\b|NAME\?|[A-Z/0]{3,6}!)")
_R_INDEX = re.compile(rb"^ *\[\d+,?\] (?= *\S)", re.M)
_NUMBER_SIGN = re.compile(rb"#(?=\d+\b|[0-9a-fA-F]{6}\b)")
_KEY = re.compile(rb"(?<!\w)[A-Za-z_]\w{,30} ?[=:] ?(?= *[-+.]?[0-9A-Za-z])")
_OPENING = re.compile(
    rb"^(?:[^=:\n]{1,80}[=:] *)?[ \t]*(?:[\w.]{1,40}(?=\())?[\[({](.{,200})", re.M
)
_CODE = re.compile(  # What a program prints around a list.
    rb"\b[A-Za-z][\w.]{,40}\(|\b(?:dtype|device)=[\w.':]+|\bshape=\([\d, ]*\)|^unsigned int .*",
    re.M,
)
_SCALAR = re.compile(rb"\b[A-Za-z][\w.]{,40}\(([^][(),]*)\)")
_END_OF_ROW = re.compile(rb"[\])}],")
_FRAMES = b"[](){},;\"'"
_LINES_TO_JUDGE = 60


@dataclass
class Cleaning:
    """What the start of a text shows to need cleaning. Calling it cleans one chunk."""

    remarks: Remarks
    keys: tuple[bytes, ...] = ()  # As in `x=1 y=2`, on every line.
    list_opening: bytes | None = None  # What stands before a pasted list, such as `draws = `.
    list_of_rows: bool = False  # All on one line. Each gets a line of its own.
    r_indices: bool = False
    number_signs: bool = False  # As in `roll #7` or `#ff8800`, where they open no comment.

    def __call__(self, text: bytes) -> bytes:
        if b"\x1b" in text:
            text = _ESCAPE.sub(b"", text)
            self.remarks.note("Left out a terminal's colour and cursor codes.")
        if (b"~" in text or b"S" in text) and (banner := _BANNER.search(text)):
            text = _BANNER.sub(b"", text)
            shown = quoted(banner[0].decode(errors="replace").strip("=~ "))
            self.remarks.note(f"Left out a terminal's banner ({shown}).", "banner")
        if self.r_indices:
            text = _R_INDEX.sub(b"", text)
        if self.number_signs:
            text = _NUMBER_SIGN.sub(b"", text)
        for key in self.keys:
            text = text.replace(key, b" " * key.endswith(b" "))
        if self.list_opening is not None:
            text = text.replace(self.list_opening, b"") if self.list_opening else text
            if self.list_of_rows:
                text = _END_OF_ROW.sub(b"\n", _SCALAR.sub(rb"\1", text))
            if b"(" in text or b"=" in text:
                text = _CODE.sub(b" ", text)
            text = text.translate(bytes.maketrans(_FRAMES, b" " * len(_FRAMES)))
        return text

    @property
    def names(self) -> list[str]:
        return [key.decode().rstrip("=: ") for key in self.keys]


def find_cleaning(sample: bytes, remarks: Remarks) -> Cleaning:
    cleaning = Cleaning(remarks)

    def first_lines() -> list[bytes]:
        lines = cleaning(sample).split(b"\n", 4 * _LINES_TO_JUDGE)[:-1] or [cleaning(sample)]
        return [line[:1000] for line in lines if line.strip()[:1] not in b"#%"][:_LINES_TO_JUDGE]

    cleaning.r_indices = sum(bool(_R_INDEX.match(line)) for line in first_lines()) > (
        not re.match(rb" *\[1\] ", sample)
    )
    signs, breaks = len(_NUMBER_SIGN.findall(sample, 0, 2**12)), sample.count(b"\n", 0, 2**12)
    cleaning.number_signs = signs >= 0.7 * breaks > 5
    lines = first_lines()
    cleaning.list_opening = _list_opening(lines[:20])
    if cleaning.list_opening is not None:
        ends = (_END_OF_ROW.findall(_SCALAR.sub(b"", line)) for line in lines)
        cleaning.list_of_rows = max(map(len, ends)) > 3
    elif len(lines) >= 8:
        keys, count = Counter(tuple(_KEY.findall(line)) for line in lines).most_common(1)[0]
        if count >= 0.7 * len(lines) and not any(
            re.fullmatch(rb"(?i)[0-9a-f]{2}:", k) for k in keys
        ):
            cleaning.keys = keys
    return cleaning


def _list_opening(lines: list[bytes]) -> bytes | None:
    for line in lines:
        found = _OPENING.match(line)
        # Neither a title, as "[0, 1) draws", nor an accountant's negative number opens a list.
        if not found or re.search(
            rb"[\])}]\s*[A-Za-z]|^\s*\([\d.]+\)\s*$", line[found.start(1) - 1 :]
        ):
            continue
        items = _CODE.sub(b" ", found[1]).decode(errors="replace")
        first = re.findall(r"[^][(){},;\s]+", items)[:1]
        if not first or notation_of(first) or re.match(r"(?i)[\"']|true|false|nan", first[0]):
            return re.match(rb"(?:[^=:]{1,80}[=:] *)?", line[: found.start(1)])[0]  # type: ignore[index]
    return None


def with_plain_comments(text: bytes, marks: str) -> bytes:
    """Every comment begins with #, and a spreadsheet's #N/A is no comment."""
    if "#" in marks:
        return text
    if b"#" in text:
        text = _SPREADSHEET_ERROR.sub(b"", text)
    for opening in ("//", "```"):
        if opening[0] not in marks and opening[0].encode() in text:
            text = text.replace(opening.encode(), b"#")
    return text
