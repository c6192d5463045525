"""max_bits."""

import math
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import assert_same, integers, random_bits

import bigint
from bigint import BigInt

HUGE = [2**40, 16907148584713995, 2**63, 2**64, 2**64 + 1, 10**40]


@pytest.mark.parametrize("size", HUGE)
def test_huge_requests_are_refused_with_the_size_and_the_limit(size):
    requests = [
        lambda: BigInt(8800501504522337) << size,
        lambda: 1 << BigInt(size),
        lambda: BigInt(2) ** size,
        lambda: BigInt(-3) ** size,
        lambda: (BigInt(10) ** 100) ** size,
        lambda: bigint.reciprocal(3, size),
    ]
    if size < 2**63:
        requests += [lambda: BigInt(1).to_bytes(size), lambda: format(BigInt(1), f"{size}d")]
    for request in requests:
        with pytest.raises(OverflowError, match=rf"\d{{12}} bits, but max_bits is {2**36}"):
            request()


@pytest.mark.parametrize("size", HUGE)
def test_trivial_cases_work(size):
    results = [BigInt(0) << size, BigInt(1) ** size, BigInt(0) ** size, BigInt(-1) ** size]
    assert_same(results, [0, 1, 0, -1 if size % 2 else 1])
    assert_same([BigInt(10**50) >> size, BigInt(-(10**50)) >> size], [0, -1])


@given(integers(400), integers(400), st.integers(0, 9))
def test_the_limit_is_exact(a, b, n):
    x, y = BigInt(a), BigInt(b)
    for compute, expected in [
        (lambda: x * y, a * b),
        (lambda: x + y, a + b),
        (lambda: x - y, a - b),
        (lambda: x**n, a**n),
        (lambda: x << 40 * n, a << 40 * n),
        (lambda: BigInt(str(a)), a),
        (lambda: BigInt(hex(a), 0), a),
        (lambda: BigInt.from_bytes(a.to_bytes(60, signed=True), signed=True), a),
        (lambda: bigint.lcm(x, y), math.lcm(a, b)),
        (lambda: bigint.reciprocal(b or 1, 100 * n), 2 ** (100 * n) // (b or 1)),
    ]:
        bits = max(expected.bit_length(), 64)
        with bigint.settings(max_bits=bits):
            assert compute() == expected
        if bits > 64:
            with bigint.settings(max_bits=bits - 1), pytest.raises(OverflowError):
                compute()


def test_intermediates_are_not_limited(thresholds):
    bits = 70_000
    a, m = random_bits(bits), random_bits(bits, 1) | 1
    b = random_bits(bits // 2)
    with bigint.settings(max_bits=bits):
        x = BigInt(a)
        assert_same(bigint.divide(x, b, algorithm="newton"), divmod(a, b))
        assert_same(pow(x, 3, m), pow(a, 3, m))
        assert_same(bigint.Modulus(m).mul(x, x), a * a % m)
        assert_same(bigint.gcd(x, m), math.gcd(a, m))
        assert_same(pickle.loads(pickle.dumps(BigInt(str(x)))), a)
        assert (x / m, f"{x:b}") == (a / m, f"{a:b}")


def test_the_callers_own_code_stays_limited_inside_an_algorithm():
    with bigint.settings(max_bits=1000), pytest.raises(OverflowError):
        bigint.powmod_many((BigInt(1) << n for n in (5, 5000)), 2, 7)


def test_long_text_is_refused():
    with bigint.settings(max_bits=10_000):
        with pytest.raises(OverflowError, match="max_bits is 10000"):
            BigInt("9" * 10**7)
        assert BigInt("0" * 10**6 + "7") == 7
