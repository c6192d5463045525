"""The transform object: kept transforms, sums of products, and wrap-around."""

import pytest
from gmpy2 import mpz
from hypothesis import given
from support import assert_same, hard_inputs, integers, random_bits

import bigint
from bigint import BigInt, _core


@pytest.fixture(params=["fft", "ntt"], autouse=True)
def kind(request):
    with bigint.settings(thresholds={"mul_ntt": 1 if request.param == "ntt" else _core.NEVER}):
        yield


def assert_wrapped(result, expected, bits):
    assert (mpz(int(result)) - expected) % ((1 << bits) + 1) == 0
    assert abs(result) <= (1 << bits - 1) + 2


@given(integers(9000), integers(9000), integers(9000), integers(9000))
def test_products_and_sums_that_fit(x, y, u, v):
    kept = _core.Transform(BigInt(x), 18_003, 9001, 9001, 2)
    assert_same(kept.times(BigInt(y)), x * y)
    assert_same(kept.dot(*(kept.sibling(BigInt(z)) for z in (y, u, v))), x * y + u * v)


@given(integers(9000), integers(9000), integers(30_000), integers(8000))
def test_wrap_around(x, y, a, small):
    kept = _core.Transform(BigInt(x), 9002, 9001, 9001, 1)
    assert 9002 <= kept.bits < 18_000
    assert_wrapped(kept.times(BigInt(y)), x * y, kept.bits)
    assert_wrapped(kept.residual(BigInt(a), BigInt(y)), a - x * y, kept.bits)
    assert_same(kept.residual(BigInt(x * y + small), BigInt(y)), small)


@pytest.mark.parametrize("least", [int(2 ** (12 + step / 3)) for step in range(26)])
def test_hard_inputs_fill_every_digit(least):
    bits = _core.Transform(BigInt(1), least, least, least, 2).bits
    bits = _core.Transform(BigInt(1), bits, bits, bits, 2).bits - 1
    widths = [width for width in (*range(13, 22), 64) if (bits + 1) % (64 * width) == 0]
    assert widths
    for x in [x for width in widths for x in hard_inputs(width, bits).values()]:
        kept = _core.Transform(BigInt(x), bits + 1, bits, bits, 2)
        square = mpz(x) ** 2
        assert_wrapped(kept.times(BigInt(-x)), -square, kept.bits)
        assert_wrapped(kept.dot(kept, kept, kept), 2 * square, kept.bits)


def test_each_use_checks_the_bound():
    with bigint.settings(thresholds={"mul_ntt": _core.NEVER}):
        kept = _core.Transform(BigInt(1), 10**6, 64, 64, 1)  # planned for tiny factors
        long = BigInt(random_bits(900_000))
        with pytest.raises(OverflowError, match="provably exact"):
            kept.sibling(long).times(long)


def test_misuse_is_an_exception():
    kept = _core.Transform(BigInt(3), 5000, 2000, 2000, 2)
    with pytest.raises(ValueError, match="must have under"):
        kept.times(BigInt(1) << kept.bits)
    with pytest.raises(ValueError, match="not siblings"):
        kept.dot(kept, kept, _core.Transform(BigInt(3), 50_000, 2000, 2000, 2))
