import pickle

import pytest
from scipy import stats

from rngbattery import UsageError
from rngbattery._model.scipy_laws import describe_law, parse_law


@pytest.mark.parametrize(
    ("given", "spec", "mean"),
    [
        ("gamma:a=2,scale=3", "gamma:a=2,scale=3", 6),
        (stats.gamma(2, 1, scale=3), "gamma:a=2,loc=1,scale=3", 7),
        (stats.expon, "expon", 1),
        ("binom:n=2**30,p=0.5", "binom:n=1073741824,p=0.5", 2**29),
        ("poisson_binom:p=[0.5,0.25]", "poisson_binom:p=[0.5,0.25]", 0.75),
    ],
)
def test_a_law_is_described_by_a_spec_that_gives_it_back(given, spec, mean):
    assert describe_law(parse_law(given)) == spec
    assert parse_law(spec).mean() == mean


def test_the_newer_kind_of_law_answers_to_the_classic_names():
    law = pickle.loads(pickle.dumps(parse_law(stats.Normal(mu=1, sigma=2))))
    assert law.sf(3) == pytest.approx(stats.norm.sf(1))
    assert not hasattr(law, "pmf")
    assert parse_law(law) is law


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("gaussian", "Did you mean norm"),
        ("poison:mu=1", "Did you mean poisson"),
        ("ttest_ind", "no law"),
        ("gamma", "gamma:a=..."),
        (stats.beta, "needs a and b"),
        ("norm:mean=1", "It takes loc, scale"),
        ("poisson:mu=1,scale=2", "no parameter 'scale'"),
        ("norm:loc=x", "must be a number"),
        ("norm:scale=0", "outside their range"),
        ("norm:loc=9**400", "too large"),
        (stats.norm([0, 1]), "several laws"),
        (stats.multivariate_normal([0, 0]), "one variable"),
        (None, "NoneType"),
    ],
)
def test_a_wrong_law_gets_a_clear_error(given, words):
    with pytest.raises(UsageError, match=words):
        parse_law(given)
