"""The transform object: kept transforms, sums of products, and wrap-around."""

import pytest
from gmpy2 import mpz
from hypothesis import given
from support import assert_same, hard_inputs, integers, random_bits

import bigint
from bigint import BigInt, _core


@pytest.fixture(params=["fft", "ntt"], autouse=True)
def kind(request):
    mul_ntt = 1 if request.param == "ntt" else _core.NEVER
    with bigint.settings(thresholds={"mul_fft": 200, "mul_ntt": mul_ntt}):  # on every kernel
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


@pytest.mark.parametrize("bits", [int(2 ** (13 + step / 5)) for step in range(20)])
def test_hard_inputs_where_random_ones_were_expected(bits):
    for x in [x for width in range(15, 20) for x in hard_inputs(width, bits).values()]:
        kept, square = (
            _core.Transform(BigInt(x), 2 * bits + 2, bits, bits, 1, True),
            int(mpz(x) ** 2),
        )
        assert_same(kept.times(BigInt(-x)), -square)
        assert_same(kept.residual(BigInt(square + 5), BigInt(x)), 5)
        assert_same(kept.windows((BigInt(3), BigInt(x)), 0, 2 * bits), (3 * x, square))


@pytest.mark.parametrize("first", [210, 330, 700, 2100])
def test_products_just_too_long_for_their_transform(first):
    wrapped = 0
    for words in range(first, 2 * first, first // 50):
        ones, long = (1 << 64 * words) - 1, random_bits(64 * words - 1)
        pairs = [(ones, ones), (long, long >> 70), (ones, 1 << 32 * words), (long << 64 * 40, ones)]
        for a, b in pairs:
            assert_same(BigInt(a) * BigInt(b), int(mpz(a) * b))
        plan = bigint.explain("mul", long, long + 2)
        digits = plan.length * (2 if plan.algorithm == "fft" else 1)
        wrapped += digits * plan.digit_bits < 2 * long.bit_length()
    assert wrapped > 5


def test_misuse_is_an_exception():
    kept = _core.Transform(BigInt(3), 5000, 2000, 2000, 2)
    with pytest.raises(ValueError, match="must have under"):
        kept.times(BigInt(1) << kept.bits)
    with pytest.raises(ValueError, match="not siblings"):
        kept.dot(kept, kept, _core.Transform(BigInt(3), 50_000, 2000, 2000, 2))
