"""Modular powers."""

from collections.abc import Sequence
from typing import SupportsIndex

import bigint
from bigint._core import BigInt, as_mpz, index
from bigint.compat._native import mpz


def _sequence(items: Sequence[SupportsIndex]) -> list[BigInt]:
    if not hasattr(items, "__getitem__"):
        raise TypeError(f"expected a sequence of integers, not {type(items).__name__}")
    return [index(item) for item in items]


def _powers(bases: BigInt | list[BigInt], exponents: BigInt | list[BigInt], m: BigInt) -> list[mpz]:
    if m <= 0:
        raise ValueError("the modulus must be positive")
    return [as_mpz(power) for power in bigint.powmod_many(bases, exponents, m)]


def powmod_base_list(
    bases: Sequence[SupportsIndex], exponent: SupportsIndex, m: SupportsIndex, /
) -> list[mpz]:
    """``[powmod(base, exponent, m) for base in bases]``, for ``m > 0``."""
    return _powers(_sequence(bases), index(exponent), index(m))


def powmod_exp_list(
    base: SupportsIndex, exponents: Sequence[SupportsIndex], m: SupportsIndex, /
) -> list[mpz]:
    """``[powmod(base, exponent, m) for exponent in exponents]``, for ``m > 0``."""
    return _powers(index(base), _sequence(exponents), index(m))
