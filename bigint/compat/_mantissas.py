"""The two private functions of gmpy2 that mpmath calls to round its floats.

mpmath 1.4 does not start without them. A float is (sign, mantissa, exponent, bits in the mantissa),
where the mantissa is odd or the float is all zeros.
"""

from typing import SupportsIndex

from bigint._core import BigInt, as_mpz, trailing_zeros
from bigint.compat._native import mpz

_Float = tuple[int, BigInt, int, int]

_MODES = frozenset("nfcud")  # nearest, floor, ceiling, up and down

# For each sign, the directed modes that increase the magnitude: up, and ceiling or floor.
_AWAY_FROM_ZERO = ("uc", "uf")


def normalize(sign: int, man: BigInt, exp: int, bits: int, precision: int, mode: str, /) -> _Float:
    """Rounds man >= 0, which has `bits` bits, to `precision` bits."""
    if mode not in _MODES:
        raise ValueError(f"unknown rounding mode {mode!r}")
    if not man:
        return 0, mpz(0), 0, 0
    man = as_mpz(man)
    zeros = trailing_zeros(man)
    if bits - zeros > precision:
        cut = int(bits - precision)
        if mode != "n":
            man = (man >> cut) + 1 if mode in _AWAY_FROM_ZERO[sign] else man >> cut
        else:
            man = ((man >> (cut - 1)) + 1) >> 1
            if zeros == cut - 1:  # a tie, which goes to the even neighbour
                man &= -2
        exp += cut
        zeros = trailing_zeros(man)
    if zeros:
        man >>= zeros
        exp += zeros
    return sign, man, exp, man.bit_length()


def create(man: SupportsIndex, exp: int, precision: int = 0, mode: str = "f", /) -> _Float:
    """The float man * 2**exp. A precision of 0 keeps it exact."""
    value = as_mpz(man)
    bits = value.bit_length()
    if value < 0:
        return normalize(1, -value, exp, bits, precision or bits, mode)
    return normalize(0, value, exp, bits, precision or bits, mode)
