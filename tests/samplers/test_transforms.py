import io
import math

import numpy as np
import pytest
from click.testing import CliRunner
from scipy import stats

from rngbattery import Registry, UsageError
from rngbattery._cli.main import main
from rngbattery_builtin.transforms import TRANSFORMS, AcceptReject, InverseCdf

REGISTRY = Registry()
NAMES = [transform.name for transform in TRANSFORMS]
COVARIANCE = "[[2,1,0],[1,2,1],[0,1,3]]"
SPECS = [
    "uniform:low=-3,high=5",
    "bernoulli:p=0.1",
    "binomial:n=10**6,p=0.001",
    "binomial_sum:n=25,p=0.9",
    "finite:weights=[3,0,1,1],values=[2.5,7,-1,2.5]",
    "exponential:rate=4",
    "cauchy:loc=2,scale=3",
    "weibull:shape=0.5,scale=2",
    "logistic:loc=-1,scale=2",
    "inverse_cdf:dist=geom,p=0.2",
    "normal:loc=5,scale=2",
    "normal_polar:loc=5,scale=2",
    "normal_rejection:loc=5,scale=2",
    "gamma:shape=0.05,scale=3",
    "gamma:shape=1e14",
    "gamma_sum:shape=7,scale=2",
    "beta:a=1,b=3",
    "chi_squared:df=1",
    "f:dfn=2,dfd=7",
    "t:df=2",
    "accept_reject:target=[beta:a=5,b=2],proposal=uniform,bound=2.4576",
    "accept_reject:target=[binom:n=3,p=0.5],proposal=[randint:low=0,high=4],bound=1.5",
]


def uniforms():
    return REGISTRY.generator("pcg64dxsm", 1).uniforms


def draws_of(spec, size):
    return REGISTRY.transform(spec).sample(uniforms(), size)


def follows(draws, law):
    """By the Dvoretzky-Kiefer-Wolfowitz bound at 1e-6, which holds for discrete laws too."""
    values, counts = np.unique(draws, return_counts=True)
    distance = np.abs(np.cumsum(counts) / draws.size - law.cdf(values)).max()
    return distance < math.sqrt(math.log(2e6) / (2 * draws.size))


@pytest.mark.parametrize("spec", sorted({*NAMES, *SPECS} - {"multivariate_normal", "wishart"}))
def test_draws_and_quantiles_follow_the_declared_law(spec):
    transform = REGISTRY.transform(spec)
    assert follows(draws_of(spec, 30_000), transform.law())
    levels = np.array([1e-4, 0.3, 0.9999])
    points, cumulative = transform.quantiles(levels)
    assert points == pytest.approx(transform.law().ppf(levels))
    assert cumulative == pytest.approx(transform.law().cdf(points), rel=1e-6)


@pytest.mark.parametrize("name", NAMES)
def test_a_short_sample_begins_a_long_one(name):
    long = draws_of(name, 1000)
    for size in (0, 1, 7):
        assert np.allclose(draws_of(name, size), long[:size], rtol=1e-12)
        assert len(draws_of(name, size)) == size


def test_normals_are_those_of_scalar_code():
    box_muller, polar = [], []
    for u, v in uniforms()(400).reshape(-1, 2):
        radius = math.sqrt(-2 * math.log(u))
        box_muller += [radius * math.cos(2 * math.pi * v), radius * math.sin(2 * math.pi * v)]
        if (square := (2 * u - 1) ** 2 + (2 * v - 1) ** 2) < 1:
            polar += [(2 * w - 1) * math.sqrt(-2 * math.log(square) / square) for w in (u, v)]
    assert draws_of("normal", 400) == pytest.approx(box_muller)
    assert draws_of("normal_polar", len(polar)) == pytest.approx(polar)


def test_multivariate_normal_has_its_mean_and_covariance():
    transform = REGISTRY.transform(f"multivariate_normal:mean=[1,2,3],cov={COVARIANCE}")
    draws = transform.sample(uniforms(), 50_000)
    assert draws.mean(axis=0) == pytest.approx([1, 2, 3], abs=0.04)
    assert np.cov(draws.T) == pytest.approx(transform.law().cov, abs=0.1)
    assert follows(transform.project(draws), stats.norm())


def test_wishart_has_its_mean_and_variance():
    transform = REGISTRY.transform(f"wishart:df=5,scale={COVARIANCE}")
    draws = transform.sample(uniforms(), 50_000)
    assert draws.mean(axis=0) == pytest.approx(transform.law().mean(), abs=0.2)
    assert draws.var(axis=0) == pytest.approx(transform.law().var(), rel=0.05)
    assert follows(transform.project(draws), stats.chi2(5))


@pytest.mark.parametrize(
    ("name", "rate"),
    [("accept_reject", 0.760173), ("normal_rejection", 0.760173), ("beta", 0.406901)],
)
def test_acceptance_rates(name, rate):
    transform = REGISTRY.transform(name)
    transform.sample(uniforms(), 200_000)
    assert transform.acceptance_rate == pytest.approx(rate, abs=0.004)


def test_inverse_cdf_of_a_users_function():
    assert follows(InverseCdf(np.sqrt).sample(uniforms(), 20_000), stats.beta(2, 1))
    with pytest.raises(UsageError, match="one value for each"):
        InverseCdf(np.sum).sample(uniforms(), 5)


def test_accept_reject_in_two_dimensions_far_beyond_the_range_of_exp():
    def disc(points):
        return np.where((points**2).sum(axis=1) < 1, -5000, -np.inf)

    sampler = AcceptReject(disc, [stats.uniform(-1, 2)] * 2, math.log(4) - 5000)
    assert follows((sampler.sample(uniforms(), 20_000) ** 2).sum(axis=1), stats.uniform())
    assert sampler.acceptance_rate == pytest.approx(math.pi / 4, abs=0.015)


def test_accept_reject_under_a_multivariate_or_a_rejecting_proposal():
    narrow = stats.multivariate_normal([0, 0], 0.25)
    sampler = AcceptReject(narrow.logpdf, stats.multivariate_normal([0, 0]), math.log(4))
    assert follows(sampler.sample(uniforms(), 20_000)[:, 1], stats.norm(0, 0.5))
    sampler = AcceptReject(stats.norm(0, 0.5).logpdf, REGISTRY.transform("normal_polar"), 0.7)
    assert follows(sampler.sample(uniforms(), 20_000), stats.norm(0, 0.5))


@pytest.mark.parametrize(
    ("log_target", "words"),
    [
        (lambda x: x - 0.99, "exceeds its envelope"),
        (lambda x: x - np.inf, "accepted none"),
        (lambda x: x * np.nan, "NaN"),
        (lambda x: 0.0, "one value for each point"),
    ],
)
def test_accept_reject_refuses_a_wrong_target(log_target, words):
    with pytest.raises(UsageError, match=words):
        AcceptReject(log_target, "uniform", 0, patience=10_000).sample(uniforms(), 1000)


def sample(*words):
    return CliRunner().invoke(main, ["sample", *words, "--seed", "1"])


def test_the_command_prints_and_saves_the_librarys_draws(tmp_path):
    printed = sample("beta", "--count", "50")
    assert (np.loadtxt(io.StringIO(printed.stdout)) == draws_of("beta", 50)).all()
    assert "Acceptance rate: 0." in printed.stderr
    sample("wishart", "--count", "70000", "--output", str(tmp_path / "draws.npy"))
    assert np.allclose(np.load(tmp_path / "draws.npy"), draws_of("wishart", 70_000))
    assert sample("inverse_cdf:dist=poisson,mu=3").stdout.replace("\n", "").isdigit()
    assert sample("multivariate_normal", "--format", "csv").stdout.count(",") == 10


def test_the_command_uses_the_generator_it_is_given():
    printed = sample("uniform:high=16", "--generator", "lcg:a=5,c=1,m=16", "--count", "4")
    assert [int(float(line)) for line in printed.stdout.split()] == [6, 15, 12, 13]


def test_a_failing_sampler_leaves_an_earlier_file_alone(tmp_path):
    path = tmp_path / "draws.txt"
    path.write_text("earlier")
    result = sample("accept_reject:target=norm,proposal=cauchy,bound=0.5", "-o", str(path))
    assert (result.exit_code, path.read_text(), list(tmp_path.iterdir())) == (2, "earlier", [path])


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("nromal", "Did you mean normal"),
        ("normal:scale=0", "above 0"),
        ("normal:loc=inf", "finite"),
        ("uniform:low=2", "high - low"),
        ("bernoulli:p=1.5", "from 0 to 1"),
        ("binomial_sum:n=10**12", "whole number"),
        ("finite:weights=[0,0]", "above 0"),
        ("finite:weights=[1,2],values=[1]", "one for each"),
        ("beta:a=0.5", "inverse_cdf:dist=beta"),
        ("multivariate_normal:cov=[[1,2],[2,1]]", "positive definite"),
        ("wishart:df=1", "from 2"),
        ("accept_reject:target=norm", "together"),
        ("accept_reject:target=norm,proposal=expon,bound=9", "only from 0"),
    ],
)
def test_bad_parameters_get_one_message(spec, words):
    result = sample(spec)
    assert result.exit_code == 2
    assert words in result.stderr
