import random

import pytest
from support import run_python

import bigint
from bigint import _core
from bigint._cli import calibration, main, tiers
from bigint._cli.calibration import calibrate, time_operation
from bigint._cli.tiers import TIERS, Tier, tiers_here

TIER = Tier("mul_fft", lambda words: lambda: None, 20, 3000)


def model(new_cost, noise=0.0, seed=0):
    """A timer for which the tiers below cost words**2."""
    generator = random.Random(seed)

    def timer(tier, words, thresholds):
        cost = new_cost(words) if words >= thresholds[tier.name] else words**2
        return 1e-9 * cost * generator.uniform(1, 1 + noise)

    return timer


def crossing_at(size):
    return lambda words: words**1.5 * size**0.5


def found(timer):
    return calibrate([TIER], timer)[TIER.name]


@pytest.mark.parametrize("size", [30, 150, 1000])
def test_finds_the_crossover(size):
    assert size <= found(model(crossing_at(size))) <= 1.25 * size
    for seed in range(20):
        assert size / 1.4 <= found(model(crossing_at(size), 0.3, seed)) <= 1.4 * size


def test_tier_that_always_wins():
    assert found(model(lambda words: words)) == 21


@pytest.mark.parametrize("seed", range(20))
def test_tier_that_never_wins(seed):
    assert found(model(lambda words: 1.05 * words**2, 0.3, seed)) == _core.NEVER


def test_one_freak_size_is_outvoted():
    usual = crossing_at(500)
    assert 500 <= found(model(lambda words: 1 if words == 21 else usual(words))) <= 625
    assert found(model(lambda words: 1 if words > 2500 else 2 * words**2)) == _core.NEVER


def test_slow_machine_is_not_kept_for_long():
    calls = []
    assert found(lambda *arguments: calls.append(arguments) or 1.0) == _core.NEVER
    assert len(calls) <= 20


def test_earlier_tiers_are_in_force_and_later_ones_off():
    seen = {}
    timer = model(crossing_at(100))

    def spy(tier, words, thresholds):
        seen[tier.name] = thresholds
        return timer(tier, words, thresholds)

    result = calibrate([TIER._replace(name="mul_karatsuba"), TIER], spy)
    assert seen["mul_karatsuba"]["mul_fft"] == _core.NEVER
    assert seen["mul_fft"]["mul_karatsuba"] == result["mul_karatsuba"] < _core.NEVER


def test_every_threshold_has_a_tier():
    assert sorted(tier.name for tier in TIERS) == sorted(_core.THRESHOLD_MINIMUMS)


@pytest.mark.parametrize("tier", tiers_here(), ids=lambda tier: tier.name)
def test_operation_runs(tier):
    assert time_operation(tier, tier.smallest, {tier.name: tier.smallest}) > 0


@pytest.mark.parametrize("kernel", ["portable", "avx2"])
def test_tiers_that_do_not_apply_are_skipped(monkeypatch, kernel):
    monkeypatch.setattr(_core, "KERNEL", kernel)
    monkeypatch.setattr(tiers, "_usable_cpus", lambda: 1)
    skipped = set(_core.THRESHOLD_MINIMUMS) - {tier.name for tier in tiers_here()}
    assert skipped == {"mul_ifma", "pow_ifma", "pow_lanes", "mul_threads"}


def check_command(capsys):
    before = bigint.info()
    assert main(["tune"]) == 0
    out, err = capsys.readouterr()
    assert "tuning" in err and out.count("\n") == 1 and bigint.info() == before
    assert [pair.partition("=")[0] for pair in out.split(",")] == [t.name for t in tiers_here()]
    run_python("import bigint", env={"BIGINT_THRESHOLDS": out})


def test_command_prints_a_value_for_the_environment(capsys, monkeypatch):
    timer = model(crossing_at(100))
    monkeypatch.setattr(calibration, "calibrate", lambda tiers: calibrate(tiers, timer))
    check_command(capsys)


@pytest.mark.slow
def test_real_run(capsys):
    check_command(capsys)
