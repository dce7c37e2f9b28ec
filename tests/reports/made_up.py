"""Reports built by hand, so that the formats are tested apart from the statistics."""

import numpy as np
from click.testing import CliRunner

from rngbattery import Report, Result
from rngbattery._cli.main import main
from rngbattery._model.report.report import Look, plain_data
from rngbattery.plugin import Plot, Series

HOSTILE = (
    "<script>alert(1)</script><img src=x> ]]> &amp; \"' | `x` $x^2$ *b* _i_ [a](http://b) "
    "{{7*7}} {} \x1b[31m \x00\x0b\r\n# \udcff \ufffe \u202e é"
)


def command(*arguments, **keywords):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False, **keywords)


def scatter(count=1000, label="u", **more):
    x, y = np.random.default_rng(1).random((2, count))
    return plain_data(Plot(label, label, label, [Series(label, x, y, "points")] * 2, **more))


def failure(test, label="", log10_p=-20.0, **more):
    name = f"{test}[{label}]" if label else test
    p_value = None if log10_p is None else 10**log10_p
    fields = {"message": f"{name} is off", "endangers": "dice", "failed_at": 2**17} | more
    return Result(test, name, "fail", 1.5, p_value, log10_p, **fields)


def success(test, **more):
    return Result(test, test, "pass", 1.5, 0.5, float(np.log10(0.5)), **more)


def report_of(*results, **more):
    failed = [result.test for result in results if result.status == "fail"]
    evidence = {result.test: result.log10_p for result in results if result.log10_p is not None}
    fields = {
        "verdict": "fail" if failed else "pass",
        "alpha": 1e-6,
        "bytes_tested": 2**17,
        "source": {"spec": "toy", "seed": 0, "kind": "iid", "reading": "read with care"},
        "summary": "The closing words.",
        "notes": ["A note."],
        "command": "rngbattery run toy --seed 0",
        "log10_threshold": -9.0,
        "looks": [Look(2**n, 0.5, -9.0, evidence, failed) for n in (16, 17)],
    }
    return Report(results=list(results), **fields | more)


def mixed_report():
    return report_of(
        success("calm"),
        Result("hungry", "hungry", "skipped", message="needs about 1 GiB"),
        failure("broken", "weak", -12.0),
        failure("broken", "strong", -1e300, plot=scatter()),
        Result("broken", "broken[fine]", "pass", 1.0, 0.25, -0.602),
        Result("buggy", "buggy", "error", message="ZeroDivisionError"),
    )


def hostile_report():
    nist = {"tags": ["nist"], "details": {"nist_passed": False}}
    plot = scatter(10, HOSTILE)
    return report_of(
        failure(HOSTILE, HOSTILE, message=HOSTILE, endangers=HOSTILE, plot=plot, **nist),
        Result("other", HOSTILE, "skipped", message=HOSTILE),
        source={"spec": HOSTILE, "reading": HOSTILE, "law": HOSTILE},
        summary=HOSTILE,
        notes=[HOSTILE],
        command="```" + HOSTILE,
        suite=HOSTILE,
        started=HOSTILE,
        versions={HOSTILE: HOSTILE},
    )


def saved(report, path):
    report.save(path)
    return path.read_text(encoding="utf-8")
