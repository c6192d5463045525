"""Where `int` differs among the versions of Python, BigInt follows the one that is running."""

import warnings
from fractions import Fraction

import pytest
from support import assert_same

from bigint import BigInt


class Truncated:
    def __trunc__(self):
        return 5


class Exponent:
    def __rpow__(self, base, modulus=None):
        return f"{base} {modulus}"


CASES = {
    "floor division by zero": lambda kind: kind(1) // 0,
    "remainder by zero": lambda kind: kind(1) % 0,
    "divmod by zero": lambda kind: divmod(kind(1), 0),
    "true division by zero": lambda kind: kind(1) / 0,
    "negative power of zero": lambda kind: kind(0) ** -1,
    "negative length": lambda kind: kind(1).to_bytes(-1),
    "minus one in no bytes": lambda kind: kind(-1).to_bytes(0, signed=True),
    "__trunc__": lambda kind: kind(Truncated()),
    "__rpow__ with a modulus": lambda kind: pow(kind(2), Exponent(), kind(5)),
    "Fraction as a modular exponent": lambda kind: pow(kind(2), Fraction(2), 3),
    "grouped fraction of an integer": lambda kind: format(kind(1234567), ",._d"),
    "grouped fraction of a float": lambda kind: format(kind(1234567), ",.7_f"),
    "grouped fraction in a locale": lambda kind: format(kind(1234567), "._n"),
}


@pytest.mark.parametrize("case", CASES)
def test_agrees_with_this_int(case):
    def outcome(kind):
        try:
            with warnings.catch_warnings(action="error"):
                return CASES[case](kind)
        except Exception as error:
            return type(error), str(error).replace("bigint.BigInt", "int")

    assert_same(outcome(BigInt), outcome(int))


@pytest.mark.parametrize("bits", [0, 29, 30, 31, 59, 60, 61, 62, 63, 64, 90])
def test_short_ints_are_read_on_both_sides_of_each_digit(bits):
    for n in (sign * (2**bits + offset) for sign in (1, -1) for offset in (-1, 0, 1)):
        assert str(BigInt(n)) == str(n)
        assert_same(BigInt(3) * n, 3 * n)
