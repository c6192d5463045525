"""Functions of the bits of an integer, in two's complement unless they say otherwise."""

from typing import SupportsIndex

from bigint import _core
from bigint._core import BigInt, index
from bigint.compat._arguments import unsigned
from bigint.compat._integer import ONE, ZERO, as_mpz, mpz


def bit_length(x: SupportsIndex, /) -> int:
    """The number of bits in ``abs(x)``."""
    if type(x) is mpz or type(x) is int:  # mpmath asks after nearly every operation
        return x.bit_length()
    return index(x).bit_length()


def bit_count(x: SupportsIndex, /) -> int:
    """The number of ones in ``abs(x)``."""
    return as_mpz(x).bit_count()


def popcount(x: SupportsIndex, /) -> int:
    """The number of ones, or -1 for a negative `x`."""
    value = as_mpz(x)
    return -1 if value < 0 else value.bit_count()


def hamdist(x: SupportsIndex, y: SupportsIndex, /) -> int:
    """The number of bits that differ. For opposite signs it is ``2**64 - 1``, for infinity."""
    return popcount(as_mpz(x) ^ as_mpz(y)) % 2**64


def bit_mask(n: SupportsIndex, /) -> mpz:
    """``2**n - 1``."""
    return as_mpz(~(-ONE << unsigned(n)))


def bit_test(x: SupportsIndex, n: SupportsIndex, /) -> bool:
    """Whether bit `n` is set."""
    return as_mpz(x).bit_test(n)


def bit_set(x: SupportsIndex, n: SupportsIndex, /) -> mpz:
    """`x` with bit `n` set."""
    return as_mpz(x).bit_set(n)


def bit_clear(x: SupportsIndex, n: SupportsIndex, /) -> mpz:
    """`x` with bit `n` cleared."""
    return as_mpz(x).bit_clear(n)


def bit_flip(x: SupportsIndex, n: SupportsIndex, /) -> mpz:
    """`x` with bit `n` inverted."""
    return as_mpz(x).bit_flip(n)


def bit_scan0(x: SupportsIndex, n: SupportsIndex = 0, /) -> int | None:
    """The position of the first 0 from bit `n` upward, or None."""
    return as_mpz(x).bit_scan0(n)


def bit_scan1(x: SupportsIndex, n: SupportsIndex = 0, /) -> int | None:
    """The position of the first 1 from bit `n` upward, or None."""
    return as_mpz(x).bit_scan1(n)


def is_even(x: SupportsIndex, /) -> bool:
    """Whether `x` is even."""
    return as_mpz(x).is_even()


def is_odd(x: SupportsIndex, /) -> bool:
    """Whether `x` is odd."""
    return as_mpz(x).is_odd()


# Both directions work by halves, since a shift for each field would take quadratic time.


def _joined(fields: list[BigInt], width: int) -> BigInt:
    if len(fields) <= 1:
        return fields[0] if fields else ZERO
    half = len(fields) // 2
    return _joined(fields[half:], width) << (half * width) | _joined(fields[:half], width)


def _split(x: BigInt, count: int, width: int) -> list[mpz]:
    if count <= 1:
        return [as_mpz(x)]
    half = count // 2
    low, high = _core.low_bits(x, half * width), x >> half * width
    return _split(low, half, width) + _split(high, count - half, width)


def pack(fields: list[SupportsIndex], n: SupportsIndex, /) -> mpz:
    """The number whose fields of `n` bits are these, the lowest first."""
    width = unsigned(n)
    if not isinstance(fields, list):
        raise TypeError(f"pack() needs a list, not {type(fields).__name__}")
    values = [index(field) for field in fields]
    if any(value >> width for value in values):
        raise TypeError(f"pack() needs each field to be from 0 to 2**{width} - 1")
    return as_mpz(_joined(values, width))


def unpack(x: SupportsIndex, n: SupportsIndex, /) -> list[mpz]:
    """The fields of `n` bits in ``x >= 0``, the lowest first."""
    value, width = index(x), unsigned(n)
    if value < 0 or not width:
        raise ValueError("unpack() needs x >= 0 and n > 0")
    return _split(value, -(-value.bit_length() // width), width)
