"""Greatest common divisors, least common multiples, inverses and repeated factors."""

from __future__ import annotations

from bigint import _core
from bigint._core import BigInt, index, unlimited
from bigint._ntheory import half_gcd
from bigint._ntheory.limits import limited

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import SupportsIndex

_ZERO, _ONE = BigInt(0), BigInt(1)


def _gcd_of_two(a: BigInt, b: BigInt) -> BigInt:
    result = _core.short_gcd(a, b)
    return unlimited(half_gcd.gcd, abs(a), abs(b)) if result is None else result


def _sign(x: BigInt) -> BigInt:
    return BigInt((x > 0) - (x < 0))


@_core.hook
def gcd(*integers: SupportsIndex) -> BigInt:
    """The greatest common divisor, as `math.gcd`.

    >>> bigint.gcd(84, -36, 18)
    BigInt(6)
    """
    if len(integers) == 2:
        return limited(_gcd_of_two(index(integers[0]), index(integers[1])))
    result = _ZERO
    for x in integers:
        result = _gcd_of_two(result, index(x))
    return limited(result)


def lcm(*integers: SupportsIndex) -> BigInt:
    """The least common multiple, as `math.lcm`.

    >>> bigint.lcm(4, 6, 10)
    BigInt(60)
    """
    values = [unlimited(abs, index(x)) for x in integers] or [_ONE]
    if not all(values):
        return _ZERO
    while len(values) > 1:  # in pairs, which keeps the operands balanced
        unpaired = values[len(values) & ~1 :]
        values = [*map(_lcm_of_two, values[0::2], values[1::2]), *unpaired]
    return limited(values[0])


def _lcm_of_two(a: BigInt, b: BigInt) -> BigInt:
    a = unlimited(a.__floordiv__, unlimited(_gcd_of_two, a, b))
    _core.require_bits(a.bit_length() + b.bit_length() - 1)
    return a * b


def gcdext(a: SupportsIndex, b: SupportsIndex) -> tuple[BigInt, BigInt, BigInt]:
    """``(g, s, t)`` with ``g == gcd(a, b) == s*a + t*b``, and the smallest cofactors, as gmpy2's.

    >>> bigint.gcdext(6, 4)
    (BigInt(2), BigInt(1), BigInt(-1))
    """
    x, y = index(a), index(b)
    if not x or not y:
        return limited(abs(x or y)), _sign(x), _sign(y)
    g, s, t = map(limited, unlimited(half_gcd.extended_gcd, abs(x), abs(y)))
    return g, -s if x < 0 else s, -t if y < 0 else t


def invert(a: SupportsIndex, m: SupportsIndex) -> BigInt:
    """``pow(a, -1, m)``. If there is no inverse, `ValueError`.

    >>> bigint.invert(3, 7)
    BigInt(5)
    """
    return limited(pow(index(a), -1, index(m)))


def divide_out(x: BigInt, factor: BigInt) -> tuple[BigInt, int]:
    """For x other than 0 and factor > 1. After factor**2 is divided out, at most one is left."""
    if factor.bit_count() == 1:
        width = factor.bit_length() - 1
        count = _core.trailing_zeros(x) // width
        return x >> width * count, count
    quotient, remainder = divmod(x, factor)
    if remainder:
        return x, 0
    pairs = 0
    if quotient.bit_length() >= 2 * factor.bit_length() - 1:
        quotient, pairs = divide_out(quotient, factor * factor)
    last, remainder = divmod(quotient, factor)
    return (quotient, 2 * pairs + 1) if remainder else (last, 2 * pairs + 2)


@_core.hook
def remove(x: SupportsIndex, factor: SupportsIndex, /) -> tuple[BigInt, int]:
    """``(y, k)`` with ``x == y * factor**k`` and the largest `k`, for ``factor > 1``.

    For ``x == 0`` it is ``(0, 0)``, as in gmpy2.

    >>> bigint.remove(4500, 10)
    (BigInt(45), 2)
    """
    value, divisor = index(x), index(factor)
    if divisor <= 1:
        raise ValueError("remove() needs a factor greater than 1")
    rest, count = divide_out(value, divisor) if value else (value, 0)
    return limited(rest), count
