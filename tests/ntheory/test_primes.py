"""The sieve, the Baillie–PSW test and its halves, and neighbouring primes."""

import gmpy2
import pytest
from hypothesis import given, settings
from support import assert_same, naturals, random_bits, run_python

import bigint
from bigint import BigInt
from bigint._ntheory.primes import is_strong_lucas_probable_prime, is_strong_probable_prime
from bigint._ntheory.sieve import MAX_TABLE_BITS, primes_between

STRONG_PSEUDOPRIMES = [
    2047,
    1093**2,
    3511**2,
    25326001,
    3215031751,
    2152302898747,
    3474749660383,
    341550071728321,
    3825123056546413051,
    318665857834031151167461,
    3317044064679887385961981,
    2**128 + 1,
    2**1024 + 1,
    2**1277 - 1,
]
LUCAS_PSEUDOPRIMES = [5459, 5777, 10877, 16109, 18971, 22499, 24569, 25199, 40309, 58519]


def test_every_small_number():
    for n in [*range(-5, 5000), *range(2**20 - 500, 2**20 + 20000)]:
        assert bigint.is_prime(n) is gmpy2.is_prime(n)


@pytest.mark.parametrize("n", STRONG_PSEUDOPRIMES, ids=lambda n: str(n)[:20])
def test_strong_pseudoprimes(n):
    assert is_strong_probable_prime(BigInt(n), BigInt(2))
    assert not is_strong_lucas_probable_prime(BigInt(n))
    assert not bigint.is_prime(n)
    assert bigint.next_prime(n - 1) > n > bigint.prev_prime(n + 1)


@pytest.mark.parametrize("n", LUCAS_PSEUDOPRIMES)
def test_lucas_pseudoprimes(n):
    assert is_strong_lucas_probable_prime(BigInt(n))
    assert not bigint.is_prime(n)


def test_both_halves_on_every_small_odd_number():
    for n in range(3, 30000, 2):
        assert is_strong_lucas_probable_prime(BigInt(n)) == gmpy2.is_strong_selfridge_prp(n), n
        assert is_strong_probable_prime(BigInt(n), BigInt(2)) == gmpy2.is_strong_prp(n, 2), n


@settings(max_examples=25)
@given(naturals(400))
def test_against_gmpy2(thresholds, n):
    above = int(gmpy2.next_prime(n))
    assert_same(bigint.next_prime(n), above)
    assert_same(bigint.prev_prime(n + 3), int(gmpy2.prev_prime(n + 3)))
    assert bigint.is_prime(above) and not bigint.is_prime(above * above)
    assert bigint.is_prime(n) == gmpy2.is_prime(n)
    odd = 2 * n + 3
    assert is_strong_lucas_probable_prime(BigInt(odd)) == gmpy2.is_strong_selfridge_prp(odd)


@pytest.mark.parametrize(
    "p", [2**521 - 1, 2**1279 - 1, 3 * 2**534 + 1, 3 * 2**470 - 1], ids=lambda p: p.bit_length()
)
def test_primes_beside_a_large_power_of_two(thresholds, p):
    assert bigint.is_prime(p)


def test_neighbours_of_small_numbers():
    for n in [*range(-3, 200), *range(2**15 - 100, 2**15 + 100), *range(65500, 65600)]:
        assert_same(bigint.next_prime(n), int(gmpy2.next_prime(n)))
        if n > 2:
            assert_same(bigint.prev_prime(n), int(gmpy2.prev_prime(n)))


@pytest.mark.parametrize(("p", "gap"), [(31397, 72), (370261, 112), (1693182318746371, 1132)])
def test_gaps_wider_than_a_window(p, gap):
    assert bigint.next_prime(p) == p + gap
    assert bigint.prev_prime(p + gap) == p


@pytest.mark.parametrize("bits", [1024, pytest.param(3072, marks=pytest.mark.slow)])
def test_neighbours_of_long_numbers(bits):
    n = random_bits(bits)
    assert_same(bigint.next_prime(n), int(gmpy2.next_prime(n)))
    assert_same(bigint.prev_prime(n), int(gmpy2.prev_prime(n)))


@pytest.mark.slow
def test_above_the_barrett_threshold():
    assert bigint.is_prime(2**19937 - 1)
    assert bigint.is_prime(3 * 2**20909 + 1)
    assert not bigint.is_prime(2**16384 + 1)


@pytest.mark.parametrize("start", [0, 2, 3, 2**MAX_TABLE_BITS - 500, 2**32 - 500])
@pytest.mark.parametrize("length", [0, 1, 2, 1000])
def test_sieve(start, length):
    expected = [n for n in range(start, start + length) if gmpy2.is_prime(n)]
    assert list(primes_between(start, start + length)) == expected


def test_sieve_across_segments():
    assert sum(1 for _ in primes_between(0, 10**7)) == 664579


@pytest.mark.parametrize("n", [2, 0, -7])
def test_no_prime_below_two(n):
    with pytest.raises(ValueError, match="n > 2"):
        bigint.prev_prime(n)


@pytest.mark.parametrize("function", [bigint.is_prime, bigint.next_prime, bigint.prev_prime])
@pytest.mark.parametrize("bad", [7.0, "7"])
def test_only_integers(function, bad):
    with pytest.raises(TypeError):
        function(bad)


def test_max_bits():
    with bigint.settings(max_bits=127):
        assert bigint.is_prime(2**521 - 1)
        assert bigint.prev_prime(2**127) == bigint.next_prime(2**127 - 2) == 2**127 - 1
        for n in (2**127 - 1, 2**10**6):
            with pytest.raises(OverflowError):
                bigint.next_prime(n)


def test_import_builds_no_table_and_loads_nothing_heavy():
    run_python("""
        import sys, bigint
        assert not {"numpy", "concurrent.futures"} & set(sys.modules)
        assert bigint._ntheory.sieve.packed_primes.cache_info().currsize == 0
    """)
