"""Counts are tested as counts, never as draws."""

import collections
import io
import json
import re

import numpy as np
import pytest
from scipy import stats

import rngbattery
from rngbattery import InputError, UsageError

REGISTRY = rngbattery.Registry()
FAIR = dict(enumerate([1098, 1105, 1061, 1133, 1100, 1073], 1))
LOADED = FAIR | {6: 1500}


def run(source, **options):
    return rngbattery.run(source, registry=REGISTRY, **options)


def run_text(text, **options):
    return run(io.BytesIO(text.encode()), **options)


def rows(row, heading=""):
    return lambda tally: heading + "".join(f"{row.format(*each)}\n" for each in tally.items())


def counted(report):
    return {row[0]: int(row[1].replace(",", "")) for row in report.tables["value_counts"].rows}


PLAIN = [
    rows("{},{}", "face,count\n"),
    rows("{1}\t{0}\t17%", "Frequency\tface\tpercent\n"),
    rows("{};{}", "Augen;Anzahl\n"),
    rows('{},"{:,}"', "face,count\n"),
    rows("{},{},1100", "face,observed,expected\n"),
    lambda tally: rows("{},{}", "face,count\n")(tally | {"Total": sum(tally.values())}),
    lambda tally: rows("{},{}", "index,count\n")(dict(sorted(tally.items(), key=lambda i: -i[1]))),
    lambda tally: json.dumps([{"face": face, "count": count} for face, count in tally.items()]),
]
DOUBTFUL = [rows("{},{}"), rows("{},{}", "variant,users\n"), rows("{1:7} {0}"), json.dumps]


@pytest.mark.parametrize("spell", PLAIN)
def test_a_tally_is_recognized(spell):
    fair, loaded = run_text(spell(FAIR)), run_text(spell(LOADED))
    assert (fair.verdict, loaded.verdict) == ("pass", "fail")
    assert counted(fair) == {str(face): count for face, count in FAIR.items()}
    assert "the value 6 came up 1,500 times" in loaded.summary
    assert "Order was not tested" in fair.summary
    assert "Order was not tested" in str(loaded)


@pytest.mark.parametrize("spell", DOUBTFUL)
def test_a_doubtful_tally_is_refused_with_a_flag_that_works(spell):
    with pytest.raises(InputError, match="may be a tally") as refusal:
        run_text(spell(LOADED))
    column = re.search(r"--counts (\w+)", str(refusal.value))[1]
    assert counted(run_text(spell(LOADED), counts=column))["6"] == 1500
    assert run_text(spell(LOADED), column=column).source["values"] == 6


def test_counts_alone_are_those_of_0_1_2():
    with pytest.raises(InputError, match="--counts count"):
        run_text(rows("{1}", "count\n")(FAIR))
    assert "give --counts 0" in run(list(FAIR.values())).summary
    assert counted(run(list(FAIR.values()), counts=0))["5"] == FAIR[6]


def test_draws_named_count_beside_a_time_or_under_a_law_are_draws():
    draws = np.random.default_rng(1).poisson(4, 100)
    timed = {f"2026-01-01 10:{i // 60:02}:{i % 60:02}": count for i, count in enumerate(draws)}
    for spell in rows("{},{}", "time,count\n"), rows("{1}", "count\n"):
        report = run_text(spell(timed), dist="poisson:mu=4")
        assert (report.verdict, report.source["values"]) == ("pass", 100)


class Series:
    """What is used of pandas' class."""

    ndim, name = 1, "count"

    def items(self):
        return LOADED.items()


def test_mappings_and_series_named_count_are_tallies():
    rolls = np.random.default_rng(2).integers(1, 7, 600)
    assert counted(run(collections.Counter(rolls))) == counted(run(rolls))
    assert run(Series()).verdict == "fail"
    assert run(np.array(list(LOADED.items())), counts=1).verdict == "fail"


def test_a_value_that_is_not_listed_never_came():
    assert "the value 5 came up 0 times" in run({1: 90, 2: 99, 3: 95, 4: 92, 6: 97}).summary
    assert "the value 7 came up 0 times" in run(FAIR, range=(1, 7)).summary
    assert run({200: 510, 404: 490}).passed


def test_a_tally_is_held_against_its_law():
    law = {"a": 9, "b": 1}
    assert run({"a": 9010, "b": 990}, dist=law).passed
    assert rngbattery.check_sampler({"a": 9010, "b": 990}, law).passed
    assert "--dist" in run({"a": 9010, "b": 990}).summary
    assert not run({"a": 9250, "b": 750}, dist=law).passed
    assert "the law cannot give it" in run({"a": 9010, "b": 990, "c": 1}, dist=law).summary
    for mean, verdict in (4, "pass"), (4.4, "fail"):
        tally = collections.Counter(np.random.default_rng(3).poisson(mean, 5000))
        assert run(tally, dist=stats.poisson(4)).verdict == verdict


@pytest.mark.parametrize("total", [10**3, 10**9, 10**15])
def test_tallies_of_any_size_are_calibrated_and_sharp(total):
    rng, chances = np.random.default_rng(4), np.full(6, 1 / 6)
    p_values = [run(dict(enumerate(rng.multinomial(total, chances)))).p_value for _ in range(60)]
    assert stats.binom.sf(sum(p < 0.2 for p in p_values) - 1, 60, 0.2) > 1e-3
    assert min(p_values) < 0.3
    assert not run({0: total, 1: total + int(10 * total**0.5)}).passed


@pytest.mark.parametrize(
    ("source", "options", "complaint"),
    [
        ({1: 30, 2: -4}, {}, "whole number from 0 up, not -4"),
        ({1: 0.4, 2: 0.6}, {}, "whole number from 0 up, not 0.4"),
        ({1: "many"}, {}, "whole number"),
        ({}, {}, "must add up to"),
        (FAIR, {"dist": "norm"}, "a law that gives each value a chance"),
        (FAIR, {"range": (1, 4)}, "counts 5, which is not from 1 to 4"),
        ("pcg64", {"counts": 1}, "needs a table"),
        (b"face,count\n1,50\n2,60\nTotal,100\n", {}, "line 4: .* not the sum"),
        (b"digit,observed,expected\n1,31,30\n2,17,18\n3,12,12\n", {}, "unequal counts.*--dist"),
    ],
)
def test_a_bad_tally_gets_one_clear_error(source, options, complaint):
    with pytest.raises((InputError, UsageError), match=complaint):
        run(io.BytesIO(source) if isinstance(source, bytes) else source, **options)
