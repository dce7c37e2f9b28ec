import html
import json
import re
from pathlib import Path

import pytest

import rngbattery
from reports.browser import CHROMIUM, chromium
from reports.made_up import hostile_report, mixed_report
from rngbattery._model.report.comparison import Comparison

# Reports run no script, so a page around them does the measuring.
MEASURE = """<script>onload = () => {
  document.body.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
    const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
    const shown = page.body.innerText;
    all("details").forEach(details => details.open = true);
    return {
      name: frame.name, shown,
      overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      fetched: frame.contentWindow.performance.getEntriesByType("resource").length,
      foreign: all("script, img").length,
      pictures: all("svg").map(svg => Math.min(svg.clientWidth, svg.getBBox().width)),
    };
  }));
}</script>"""


@pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not on PATH")
def test_pages_fit_a_phone_and_a_desktop(tmp_path):
    reports = {
        "randu": rngbattery.load_report(Path(__file__).with_name("version-1.json")),
        "mixed": mixed_report(),
        "hostile": hostile_report(),
        "comparison": Comparison([mixed_report()] * 8),
    }
    frames = ""
    for name, report in reports.items():
        report.save(tmp_path / f"{name}.html")
        for width in (340, 1200):
            frames += f'<iframe name="{name}" src="{name}.html" width="{width}"></iframe>'
    (tmp_path / "all.html").write_text(MEASURE + frames)

    dom = chromium(tmp_path / "all.html", "--dump-dom")
    pages = json.loads(html.unescape(re.search("<body>(.*)</body>", dom, re.DOTALL)[1]))
    assert len(pages) == 8
    for page in pages:
        assert (page["overflow"], page["fetched"], page["foreign"]) == (0, 0, 0), page["name"]
        if page["name"] != "comparison":
            assert page["shown"].startswith("FAIL")
            assert min(page["pictures"]) > 250
        if page["name"] == "mixed":
            assert "Skipped 1 test" in page["shown"]
            assert "needs about 1 GiB" not in page["shown"]
            assert "broken[fine]" not in page["shown"]
