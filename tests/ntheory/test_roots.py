"""Roots, perfect powers and logarithms."""

import math
from decimal import Context

import gmpy2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import assert_same, integers, naturals, random_bits

import bigint
from bigint import BigInt


def check_square_root(x):
    root, remainder = map(int, gmpy2.isqrt_rem(x))
    assert_same(bigint.isqrt(x), root)
    assert_same(bigint.isqrt_rem(x), (root, remainder))
    assert bigint.is_square(x) is (remainder == 0)


def check_root(x, n):
    root, exact = gmpy2.iroot(x, n)
    assert_same(bigint.iroot(x, n), (int(root), exact))


def test_every_small_number():
    for x in range(1100):
        check_square_root(x)
        for n in (1, 2, 3, 5, 10, 11):
            check_root(x, n)
        assert bigint.is_power(x) is gmpy2.is_power(x)
        assert bigint.is_power(-x) is gmpy2.is_power(-x)
        assert bigint.is_square(-x) is (x == 0)


@settings(max_examples=50)
@given(naturals(6000))
def test_square_roots(thresholds, x):
    for value in (x, x * x, x * x + 1, x * x + x, x * x + 2 * x):
        check_square_root(value)


@settings(max_examples=50)
@given(naturals(500), naturals(6000), st.integers(1, 40))
def test_roots(thresholds, root, x, n):
    for value in (x, root**n, root**n + 1, (root + 1) ** n - 1):
        check_root(value, n)


@pytest.mark.parametrize("n", [97, 1000, 4097])
@pytest.mark.parametrize("root", [2, 3, 2**24 - 1, 2**24, 2**25 + 1, 3**45])
def test_roots_of_high_degree(root, n):
    power = root**n
    for x in (power - 1, power, power + 1, power + power // 3):
        check_root(x, n)


def test_degree_beyond_any_size():
    assert_same(bigint.iroot(10**100, 10**100), (1, False))
    assert_same(bigint.iroot(1, 10**100), (1, True))


@pytest.mark.parametrize("bits", [400_000, pytest.param(10_000_000, marks=pytest.mark.slow)])
def test_long_roots(bits):
    x = random_bits(bits)
    square = int(gmpy2.mpz(random_bits(bits // 2)) ** 2)
    for value in (x, square, square - 1, 2**bits - 1):
        check_square_root(value)
    for n in (3, 101):
        check_root(x, n)
        check_root(int(gmpy2.mpz(random_bits(bits // n)) ** n), n)


@given(integers(150), st.integers(1, 30), st.sampled_from([1, 2, 4, 27, -1, 1031]))
def test_is_power(base, n, factor):
    for x in (base**n, base**n * factor, base**n + 1):
        assert bigint.is_power(x) is gmpy2.is_power(x)


@pytest.mark.parametrize("p", [2, 3, 97, 101, 1009])
def test_powers_without_a_small_factor(p):
    assert bigint.is_power(1031**p)
    assert bigint.is_power(-(1031**p)) is (p != 2)
    assert not bigint.is_power(1031**p * 1033)


def test_numbers_that_pass_every_residue_filter():
    x = math.factorial(3000) + 1
    assert not bigint.is_square(x) and not bigint.is_power(x)


@given(naturals(1000), st.sampled_from([2, 10, 3**500, 0.5, 2.5, math.inf]))
def test_log_is_maths_for_what_fits_a_float(x, base):
    assert_same(bigint.log(x + 1), math.log(x + 1))
    assert_same(bigint.log(x + 1, base), math.log(x + 1, base))


@given(naturals(5000), st.sampled_from([2, 10, 3**5000, 5e-324, 1 + 2**-52, 1 - 2**-53, 1.7e308]))
def test_log_of_long_numbers(x, base):
    x += 2**1023
    exact = Context(prec=60)
    natural = exact.ln(exact.create_decimal(x))
    assert bigint.log(x) == pytest.approx(float(natural), rel=2**-52)
    expected = exact.divide(natural, exact.ln(exact.create_decimal(base)))
    assert bigint.log(x, base) == pytest.approx(float(expected), rel=2**-51)


def test_log_special_values():
    assert bigint.log(BigInt(10) ** 400, 10) == 400
    assert bigint.log(BigInt(1) << 10**7, 2) == 10**7
    assert bigint.log(1, 10**400) == bigint.log(10**400, math.inf) == 0
    assert math.isnan(bigint.log(10**400, math.nan))
    for base in (1, 1.0):
        with pytest.raises(ZeroDivisionError):
            bigint.log(10**400, base)


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        (bigint.isqrt, (-1,), "negative"),
        (bigint.isqrt, (-(10**5000),), "negative"),
        (bigint.isqrt_rem, (-1,), "negative"),
        (bigint.iroot, (-8, 3), "negative"),
        (bigint.iroot, (8, 0), "positive n"),
        (bigint.log, (0,), "positive x"),
        (bigint.log, (5, -2.0), "positive base"),
    ],
)
def test_outside_the_domain(function, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        function(*arguments)


@pytest.mark.parametrize("name", ["isqrt", "isqrt_rem", "is_square", "is_power", "log"])
def test_anything_with_an_index_and_nothing_else(name):
    function = getattr(bigint, name)
    assert function(np.int64(16)) == function(16)
    for bad in (16.0, "16"):
        with pytest.raises(TypeError):
            function(bad)


def test_max_bits():
    with bigint.settings(max_bits=1000):
        assert bigint.isqrt(4**1000 - 1) == bigint.iroot(8**1000 - 1, 3)[0] == 2**1000 - 1
        assert bigint.is_square(9**5000) and bigint.is_power(1031**1001)
        with pytest.raises(OverflowError):
            bigint.isqrt(4**1000)
        with pytest.raises(OverflowError):
            bigint.iroot(8**1000, 3)
        with pytest.raises(OverflowError):
            bigint.isqrt_rem(4**1000 - 1)
