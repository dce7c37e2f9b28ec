"""JUnit XML, for CI servers: a suite for each source, and a case for each statistic."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from rngbattery import Comparison, Report

_ELEMENTS = {"fail": "failure", "error": "error", "skipped": "skipped"}
_COUNTED = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


def render_junit(report: Report) -> str:
    return _document([_suite(report)])


def render_junit_comparison(comparison: Comparison) -> str:
    suites = [_suite(report) for report in comparison.reports]
    if not comparison.complete:
        suites.append(Element("testsuite", name="comparison"))
        _case(suites[-1], "rngbattery", "verdict", "error", comparison.summary, type="incomplete")
    return _document(suites)


def _document(suites: Sequence[Element]) -> str:
    root = Element("testsuites", name="rngbattery")
    root.extend(suites)
    for parent in (root, *suites):
        for attribute, tag in _COUNTED.items():
            parent.set(attribute, str(len(parent.findall(f".//{tag}"))))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _suite(report: Report) -> Element:
    outline = report.outline()
    suite = Element("testsuite", name=outline.source, time=f"{report.seconds:.3f}")
    if report.started:
        suite.set("timestamp", outline.text(report.started))
    properties = SubElement(suite, "properties")
    facts = {"Verdict": outline.headline, **outline.facts, "Command": outline.command}
    for label, fact in facts.items():
        SubElement(properties, "property", name=label.lower(), value=fact)

    repeat = f"Repeat with: {outline.command}" if outline.command else ""
    for family in outline.families:
        for row in family.rows:
            message = "; ".join(
                filter(None, [row.p_value and f"p-value {row.p_value}", row.message])
            )
            danger = family.endangers and f"This endangers {family.endangers}."
            body = (
                "\n".join(filter(None, [message, danger, repeat])) if row.status == "fail" else ""
            )
            _case(suite, f"{outline.source}.{family.name}", row.name, row.status, message, body)
    # A CI server shows passed and skipped cases as green, which these runs have not earned.
    if not report.complete or report.verdict == "inconclusive":
        kind = "inconclusive" if report.complete else "incomplete"
        _case(suite, outline.source, "verdict", "error", f"{kind}: {outline.summary}", type=kind)
    closing = [f"{outline.headline}: {outline.summary}", *outline.notes]
    for table in outline.tables.values():
        lines = map(" | ".join, [table.headers, *table.rows])
        closing += ["", table.title, *lines, table.caption]
    SubElement(suite, "system-out").text = "\n".join(closing)
    return suite


def _case(
    suite: Element, group: str, name: str, status: str, message: str, body: str = "", **more: str
) -> None:
    case = SubElement(suite, "testcase", classname=group, name=name)
    if status in _ELEMENTS:
        SubElement(case, _ELEMENTS[status], {"message": message, **more}).text = body
