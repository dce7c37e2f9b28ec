import json
import re
import subprocess
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reports.made_up import (
    HOSTILE,
    failure,
    hostile_report,
    mixed_report,
    report_of,
    saved,
    scatter,
    success,
)
from rngbattery import Result
from rngbattery._basics.printable import printable
from rngbattery._model.report.comparison import Comparison
from rngbattery_builtin.reports.figures import draw


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += data


HOSTILE_ONES = [hostile_report(), Comparison([hostile_report()], "```" + HOSTILE)]


def test_the_page_opens_with_the_verdict_and_folds_passes_away(tmp_path):
    html = saved(mixed_report(), tmp_path / "a.html").partition("<body>")[2]
    landmarks = ["FAIL", "The closing words.", "A note.", "--seed 0", "read with care"]
    landmarks += ["Evidence against length", "broken[strong]", "This endangers dice."]
    landmarks += ["ZeroDivisionError", '<details class="passed">', "<b>calm", "needs about 1 GiB"]
    places = [html.index(landmark) for landmark in landmarks]
    assert places == sorted(places)
    assert html.count("<svg") == 2


@pytest.mark.parametrize("report", HOSTILE_ONES)
def test_text_stays_text_in_html(report, tmp_path):
    html = saved(report, tmp_path / "a.html")
    page = Page(html)
    assert printable(HOSTILE) in page.text
    assert html.replace("\n", "").isprintable()
    assert not page.tags & {"script", "img", "link", "a"}
    assert not page.attributes & {"src", "href"}


@pytest.mark.parametrize("report", HOSTILE_ONES)
def test_text_stays_text_in_markdown(report, tmp_path):
    markdown = saved(report, tmp_path / "a.md")
    assert markdown.replace("\n", "").isprintable()
    prose, fenced = re.subn(r"(?m)^````sh\n.*\n````$", "", markdown)
    assert fenced == 1
    unescaped = re.sub(r"\\[^\w\s]|\\_|\*\*", "", prose)
    assert re.findall(r"[<>`$*_]|\]\(|://", unescaped) == []
    first_table = re.search(r"(?m)(^\|.*\n)+", unescaped)[0]
    assert len({line.count("|") for line in first_table.splitlines()}) == 1


@pytest.mark.parametrize("report", HOSTILE_ONES)
def test_text_stays_text_in_junit(report, tmp_path):
    root = ElementTree.fromstring(saved(report, tmp_path / "a.xml"))
    assert root.find("testsuite").get("name") == printable(HOSTILE)
    assert root.find(".//skipped").get("message") == printable(HOSTILE)


def test_junit_counts_its_cases(tmp_path):
    suite = ElementTree.fromstring(saved(mixed_report(), tmp_path / "a.xml")).find("testsuite")
    counts = [suite.get(name) for name in ("tests", "failures", "errors", "skipped")]
    assert counts == ["6", "2", "1", "1"]


@pytest.mark.parametrize(
    ("report", "kind"),
    [
        (report_of(success("calm"), verdict="inconclusive", complete=False), "incomplete"),
        (report_of(failure("broken"), complete=False), "incomplete"),
        (report_of(Result("a", "a", "skipped"), verdict="inconclusive"), "inconclusive"),
        (Comparison([report_of(success("calm"))], complete=False), "incomplete"),
    ],
)
def test_no_format_hides_an_unfinished_run(report, kind, tmp_path):
    root = ElementTree.fromstring(saved(report, tmp_path / "a.xml"))
    assert (root.get("errors"), root.find(".//error").get("type")) == ("1", kind)
    for text in str(report), saved(report, tmp_path / "a.md"), saved(report, tmp_path / "a.html"):
        assert kind in text.lower().rpartition("</style>")[2]


def test_json_is_strict_whatever_a_plugin_puts_in_details(tmp_path):
    details = {"nan": float("nan"), "period": 2**19937 - 1, 3: {1j}}
    text = saved(report_of(success("calm", details=details)), tmp_path / "a.json")
    stored = json.loads(text, parse_constant=pytest.fail)["results"][0]["details"]
    assert stored == {"nan": None, "period": hex(2**19937 - 1), "3": "{1j}"}


@pytest.mark.parametrize(("tests", "each", "words"), [(90, 1, "x"), (450, 5, "&" * 600)])
def test_a_page_stays_under_a_megabyte(tests, each, words, tmp_path):
    plot = scatter(2000)
    results = [
        failure(f"t{test}", str(label), message=words, plot=plot)
        for test in range(tests)
        for label in range(each)
    ]
    html = saved(report_of(*results), tmp_path / "a.html")
    assert len(html.encode()) < 1_000_000
    assert "Some pictures are left out" in html


def test_a_page_needs_no_matplotlib(tmp_path):
    mixed_report().save(tmp_path / "a.json")
    script = "import rngbattery, sys; rngbattery.load_report('a.json').save('a.html');"
    script += "print({'matplotlib', 'scipy.stats'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).strip() == b"set()"


def path_of(figure, style):
    return re.search(rf'class="{style}[^"]*" d="([^"]*)"', figure.svg)[1]


@pytest.mark.parametrize(("values", "log"), [([0, 4, 10], False), ([1e-4, 1e-2, 1], True)])
def test_points_land_on_the_ticks_of_their_values(values, log):
    series = [{"x": values, "y": values, "style": "points"}]
    figure = draw({"series": series, "log_x": log, "log_y": log}, str)
    points = [tuple(map(int, p)) for p in re.findall(r"M(\d+) (\d+)", path_of(figure, "points"))]
    across = {
        float(v): int(x) for x, v in re.findall(r'x="(\d+)" y="508"[^>]*>([^<]+)', figure.svg)
    }
    down = re.findall(r'y="(\d+)" text-anchor="end">([^<]+)', figure.svg)
    heights = {float(value): int(y) - 8 for y, value in down}
    assert points == [(across[value], heights[value]) for value in values]
    assert points[0][0] < points[2][0] and points[0][1] > points[2][1]


def test_a_large_heat_map_keeps_its_one_bad_cell():
    grid = [[0.0] * 300 for _ in range(200)]
    grid[151][7] = -9.0
    figure = draw({"grid": grid}, str)
    assert path_of(figure, "heat below s5").count("z") == 1
    assert "above" not in figure.svg


@given(
    st.lists(st.tuples(st.floats(), st.floats()), max_size=5),
    st.sampled_from(["points", "line", "bars", "reference"]),
    st.booleans(),
)
def test_any_numbers_are_drawn_inside_the_picture(points, style, log):
    points = [(1.0, 1.0), *points]
    series = [{"x": [x for x, _ in points], "y": [y for _, y in points], "style": style}]
    figure = draw({"series": series, "log_x": log, "log_y": log}, str)
    assert all(0 <= int(n) <= 840 for n in re.findall(r"-?\d+", path_of(figure, style)))


@pytest.mark.parametrize(
    "plot",
    [{}, {"series": 3}, {"series": [{"x": [1], "y": [1, 2]}]}, {"grid": [[1], []]}, {"grid": []}],
)
def test_a_bad_plot_costs_only_its_picture(plot, tmp_path):
    html = saved(report_of(failure("broken", plot=plot), looks=[]), tmp_path / "a.html")
    assert "is off" in html and "<svg" not in html


@pytest.mark.parametrize("word", ["@octocat", "@org/team", ":tada:", ":+1:", "#12", "a:smile:b"])
def test_mentions_and_emoji_stay_text_in_markdown(word, tmp_path):
    markdown = saved(report_of(failure("broken", message=f"see {word}, then")), tmp_path / "a.md")
    assert f"see `{word}`, then" in markdown
