import functools
import re

import pytest

import rngbattery
from laws.known_faults import CASES
from rngbattery import check_sampler
from rngbattery.testing import assert_distribution

REGISTRY = rngbattery.Registry()
FINDINGS = {
    "swap_with_any_place": r"item \d+ ends in place \d+ in [\d.]+% of shuffles, not 5%",
    "sattolo": "every shuffle is one single cycle",
    "seed_of_18_bits": r"as if there were only about 2\^1[789] seeds",
    "swap_that_copies": r"1 of 100 shuffles holds an item twice: \[(\d+), \1,.* at index 50",
    "reservoir_off_by_one": r"items 0 to 3 are each in 1[01][\d.]*% of subsets, not 13",
    "last_ball_missing": "item 49 is never drawn",
    "top_k_keeps_one_too_many": "draws have weight 0, such as 'this'",
    "top_p_that_was_not_asked_for": "rarest outcomes are never drawn",
    "byte_modulo_62": r"the first 8 characters are 2\d% likelier.*'0' to '7'",
    "code_that_never_starts_with_0": "place 0 never holds '0'",
    "forked_workers_share_a_state": "every batch of 10 comes 4 times",
    "label_of_the_reference_missing": "'d' is never drawn",
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CASES)
def test_a_fault_fails_its_test_and_its_sound_twin_passes(name):
    draw, law, size, test = CASES[name]
    options = {"registry": REGISTRY, "workers": 1, "test": ["law_support", test]}
    assert_distribution(draw, law, size, **options)
    report = check_sampler(functools.partial(draw, bug=True), law, size, **options)
    assert test in {failure.test for failure in report.failures}
    assert re.search(FINDINGS.get(name, ""), report.summary)


def test_every_test_of_whole_draws_has_a_fault_to_find():
    tests = REGISTRY.all("tests")
    own = {name for name, test in tests.items() if ".tests.draws." in test.__module__}
    assert own <= {test for *_, test in CASES.values()}


def test_the_report_draws_item_by_place_with_the_items_own_names(tmp_path):
    def top_card_stays(rng, size):
        return [["<ace>", *rng.permutation(["king", "queen"])] for _ in range(size)]

    law = rngbattery.laws.permutations(["<ace>", "king", "queen"])
    report = check_sampler(top_card_stays, law, 200, report=tmp_path / "report.html")
    assert "item '<ace>' ends in place 0 in 100% of shuffles" in report.summary
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert re.search(r'aria-label="Item by place".*class="heat above.*&lt;ace&gt;', page)
    assert "<ace>" not in page


@pytest.mark.parametrize(("factor", "passed"), [(0.4, True), (1.6, False)])
def test_a_pass_states_about_the_bias_that_would_have_failed(factor, passed):
    def draw(rng, size, bias=0):
        return rng.choice(3, size, p=[0.4 * (1 + bias), 0.3 - 0.2 * bias, 0.3 - 0.2 * bias])

    law, options = {0: 4, 1: 3, 2: 3}, {"n": 20_000, "test": "law_outcomes"}
    summary = assert_distribution(draw, law, **options).summary
    bias = float(re.search(r"A bias of about ([\d.]+)% in how often the likeliest", summary)[1])
    biased = functools.partial(draw, bias=factor * bias / 100)
    assert check_sampler(biased, law, **options).passed == passed
