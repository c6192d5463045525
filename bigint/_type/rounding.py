"""Quotients that are rounded to nearest, with ties to even: to a float, or to decimal places."""

import operator
from typing import SupportsIndex

from bigint._core import BigInt

_KEPT_BITS = 64  # more than a float has, so that one more bit can stand for all the rest
_BEYOND_ANY_EXPONENT = 1200


def true_divide(a: BigInt, b: BigInt) -> float:
    """Shortens the quotient to a ratio that rounds the same way, and lets `int` round that."""
    if not b:
        raise ZeroDivisionError("division by zero")
    sign = -1 if (a < 0) != (b < 0) else 1
    shift = a.bit_length() - b.bit_length() - _KEPT_BITS
    if not a or shift < -_BEYOND_ANY_EXPONENT:
        return sign * 0.0
    if shift > _BEYOND_ANY_EXPONENT:
        raise OverflowError("integer division result too large for a float")
    up, down = max(0, -shift), max(0, shift)
    quotient, remainder = divmod(abs(a) << up, abs(b) << down)
    return (sign * (int(quotient) | bool(remainder)) << down) / (1 << up)


def round_to_places(x: BigInt, places: SupportsIndex) -> BigInt:
    zeros = -operator.index(places)
    if zeros <= 0:
        return x
    if 3 * zeros > x.bit_length():  # then 10**zeros > 2|x|
        return BigInt(0)
    unit = BigInt(10) ** zeros
    quotient, remainder = divmod(x, unit)
    rounds_up = 2 * remainder + (quotient & 1) > unit
    return x - remainder + unit if rounds_up else x - remainder
