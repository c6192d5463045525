"""Factorials, binomials, Fibonacci and Lucas numbers, and product and remainder trees."""

import math

import gmpy2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import assert_same, integers, run_python

import bigint
from bigint._ntheory import factorials

SEQUENCES = [
    (bigint.factorial, gmpy2.fac),
    (bigint.fibonacci, gmpy2.fib),
    (bigint.lucas, gmpy2.lucas),
]


@pytest.mark.parametrize(("function", "oracle"), SEQUENCES)
def test_sequences(function, oracle):
    for n in [*range(300), *range(1590, 1700), 4095, 4096, 97**2 - 1, 97**2, 10**5, 10**5 + 3]:
        assert_same(function(n), int(oracle(n)))


@pytest.mark.slow
@pytest.mark.parametrize(("function", "oracle"), SEQUENCES)
def test_long_sequences(function, oracle):
    assert_same(function(4_500_001), int(oracle(4_500_001)))


def test_factorisations_at_sizes_that_math_serves():
    for n in range(2, 400):
        assert factorials.factorial(n) == math.factorial(n)
    for n in range(70):
        for k in range(n // 2 + 1):
            assert factorials.binomial(bigint.BigInt(n), k) == math.comb(n, k)


@given(st.integers(0, 30000), st.integers(0, 30000))
def test_comb(n, k):
    for chosen in (k, k % (n + 1), k // 30):
        assert_same(bigint.comb(n, chosen), int(gmpy2.comb(n, chosen)))


@pytest.mark.parametrize("n", [10**9, 2**63, 2**64 - 1, 2**64 + 5, 3**3000], ids=int.bit_length)
@pytest.mark.parametrize("k", [0, 1, 2, 3, 150])
def test_comb_of_a_huge_n(n, k):
    expected = math.comb(n, k)
    assert_same(bigint.comb(n, k), expected)
    assert_same(bigint.comb(n, n - k), expected)
    assert_same(bigint.comb(k, n), 0)


@pytest.mark.slow
def test_comb_past_the_prime_table():
    assert_same(bigint.comb(9_000_000, 4_000_000), int(gmpy2.comb(9_000_000, 4_000_000)))


@given(st.lists(integers(500), max_size=20), integers(100))
def test_prod(factors, start):
    assert_same(bigint.prod(iter(factors), start=start), math.prod(factors, start=start))


@settings(max_examples=30)
@given(integers(8000), st.lists(integers(700).filter(bool), max_size=20))
def test_remainders(thresholds, x, moduli):
    assert_same(bigint.remainders(x, iter(moduli)), [x % m for m in moduli])


def test_remainders_by_many_moduli():
    x, moduli = -(7**30000), [(-1) ** m * m**9 for m in range(1, 1002)]
    assert_same(bigint.remainders(x, moduli), [x % m for m in moduli])


def test_remainder_by_zero():
    with pytest.raises(ZeroDivisionError, match=r"moduli\[1\]"):
        bigint.remainders(5, [3, 0])


CALLS = {
    "factorial": bigint.factorial,
    "fibonacci": bigint.fibonacci,
    "lucas": bigint.lucas,
    "central comb": lambda n: bigint.comb(2 * n, n),
    "sparse comb": lambda n: bigint.comb(n**3, n),
}


@pytest.mark.parametrize("name", CALLS)
def test_bad_counts(name):
    with pytest.raises(ValueError, match="negative"):
        CALLS[name](-1)
    with pytest.raises(TypeError):
        CALLS[name](5.0)
    for n in (10**12, 2**64, 10**400):
        with pytest.raises(OverflowError, match="max_bits"):
            CALLS[name](n)


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("n", [100, 2001, 30000])
def test_max_bits_is_exact(name, n):
    expected = CALLS[name](n)
    with bigint.settings(max_bits=expected.bit_length()):
        assert CALLS[name](n) == expected
    with bigint.settings(max_bits=expected.bit_length() - 1), pytest.raises(OverflowError):
        CALLS[name](n)


def test_max_bits_of_trees():
    with bigint.settings(max_bits=100):
        assert bigint.prod([2**500, 0]) == 0
        assert bigint.prod([2] * 99) == 2**99
        assert bigint.remainders(2**500, [2**90 - 1] * 9) == [2**50] * 9
        for factors in ([2] * 100, [3] * 64):
            with pytest.raises(OverflowError):
                bigint.prod(factors)
        with pytest.raises(OverflowError):
            bigint.remainders(-1, [2**500])


@pytest.mark.parametrize("factors", [[2, 3.0], ["2"], [0, None], 5])
def test_prod_takes_only_integers(factors):
    with pytest.raises(TypeError):
        bigint.prod(factors)


@pytest.mark.slow
def test_ctrl_c_ends_calls_that_would_run_for_minutes():
    run_python("""
        import signal, bigint
        from bigint import BigInt
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        huge = (BigInt(1) << 1000003) - 1
        for function, argument in [
            (bigint.factorial, 5 * 10**7),
            (bigint.is_prime, huge),
            (bigint.next_prime, huge),
            (bigint.prod, range(1, 10**8)),
        ]:
            signal.setitimer(signal.ITIMER_REAL, 0.1)
            try:
                function(argument)
            except KeyboardInterrupt:
                continue
            raise AssertionError(function)
    """)
