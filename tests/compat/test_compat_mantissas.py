"""The functions that round mpmath's floats, against the rounding of fractions."""

import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import integers

from bigint.compat import _mpmath_create, _mpmath_normalize, mpz

ROUNDINGS = {
    "n": round,
    "f": math.floor,
    "c": math.ceil,
    "d": math.trunc,
    "u": lambda x: math.ceil(x) if x > 0 else math.floor(x),
}
EXPONENTS = integers(200) | st.integers(2**63 - 500, 2**63)


def rounded(man, exp, precision, mode):
    if not man:
        return 0, 0, 0, 0
    cut = max(0, man.bit_length() - precision)
    kept = abs(ROUNDINGS[mode](Fraction(man, 2**cut)))
    zeros = (kept & -kept).bit_length() - 1
    return int(man < 0), kept >> zeros, exp + cut + zeros, kept.bit_length() - zeros


def assert_float(result, expected):
    assert result == expected
    assert list(map(type, result)) == [int, mpz, int, int]


@given(integers(700), st.integers(0, 130), EXPONENTS, st.integers(1, 800))
def test_rounding(man, zeros, exp, any_precision):
    bits = man.bit_length()
    man <<= zeros
    assert_float(_mpmath_create(man, exp), rounded(man, exp, bits, "n"))
    for precision in {any_precision, 1, 63, 64, 65, max(bits - 1, 1), bits + 1, 2**70}:
        for mode in ROUNDINGS:
            expected = rounded(man, exp, precision, mode)
            assert_float(_mpmath_create(man, exp, precision, mode), expected)
            parts = int(man < 0), mpz(abs(man)), exp, man.bit_length()
            assert_float(_mpmath_normalize(*parts, precision, mode), expected)


def test_parts_that_do_not_change_are_shared():
    parts = 1, mpz(3**300), 10**30, (3**300).bit_length()
    result = _mpmath_normalize(*parts, 1000, "n")
    assert all(x is y for x, y in zip(result, parts, strict=True))


def test_lengths_of_other_types():
    assert_float(_mpmath_normalize(0, 13, 5, mpz(4), mpz(2), "n"), (0, 3, 7, 2))
    assert_float(_mpmath_create(-12, 0, None), (1, 3, 2, 2))


def test_bad_arguments():
    for mode in ("", "x", "nn", None):
        with pytest.raises(ValueError, match="rounding mode"):
            _mpmath_create(5, 0, 2, mode)
    with pytest.raises(ValueError, match="negative"):
        _mpmath_normalize(0, mpz(-5), 0, 3, 2, "n")
    for arguments in [(5,), (5.0, 0), (6, "0"), (5, 0, "2")]:
        with pytest.raises(TypeError):
            _mpmath_create(*arguments)
