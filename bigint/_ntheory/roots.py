"""Integer roots, and tests for perfect powers."""

from __future__ import annotations

import math
from functools import cache

from bigint import _core
from bigint._core import BigInt, index, remove, unlimited
from bigint._ntheory import newton_roots
from bigint._ntheory.limits import limited
from bigint._ntheory.sieve import packed_primes, prime_table, primes_between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import SupportsIndex

# `math.isqrt` is quickest up to here, and the root is within any `max_bits`.
_SMALL_BITS = 2 * _core.LEAST_MAX_BITS

_TRIAL_BITS = 10  # the primes below 2**_TRIAL_BITS serve for trial division and as filters

# For a larger exponent the root is so short that finding it costs no more than a pass over x.
_MAX_FILTERED_EXPONENT = 100


def _admit_root(function: str, x: BigInt, n: int) -> None:
    if x < 0:
        raise ValueError(f"{function}() is not defined for a negative x")
    _core.require_bits(-(-x.bit_length() // n))
    _core.require_memory(x.bit_length() // n)


def isqrt(x: SupportsIndex, /) -> BigInt:
    """The floor of the square root, as `math.isqrt`.

    >>> bigint.isqrt(10**20 - 1)
    BigInt(9999999999)
    """
    value = index(x)
    if value.bit_length() <= _SMALL_BITS and value >= 0:
        return index(math.isqrt(value))
    _admit_root("isqrt", value, 2)
    return unlimited(newton_roots.sqrt, value)


def isqrt_rem(x: SupportsIndex, /) -> tuple[BigInt, BigInt]:
    """``(root, x - root**2)``, where ``root == isqrt(x)``.

    >>> bigint.isqrt_rem(27)
    (BigInt(5), BigInt(2))
    """
    value = index(x)
    _admit_root("isqrt_rem", value, 2)
    root, remainder = unlimited(newton_roots.sqrt_rem, value)
    return root, limited(remainder)


def iroot(x: SupportsIndex, n: SupportsIndex, /) -> tuple[BigInt, bool]:
    """The floor of the `n`-th root of ``x >= 0``, and whether that root is exact.

    >>> bigint.iroot(1000, 3), bigint.iroot(999, 3)
    ((BigInt(10), True), (BigInt(9), False))
    """
    value, degree = index(x), int(index(n))
    if degree <= 0:
        raise ValueError("iroot() needs a positive n")
    _admit_root("iroot", value, degree)
    if degree == 1 or value <= 1:
        return value, True
    if degree >= value.bit_length():
        return BigInt(1), False
    if degree == 2:
        root, remainder = unlimited(newton_roots.sqrt_rem, value)
        return root, not remainder
    return unlimited(newton_roots.nth_root, value, degree)


@cache
def _filter_primes(p: int) -> tuple[list[int], int]:
    """Primes that are 1 modulo p, and their product, which fits a word."""
    primes, product = [], 1
    for q in prime_table(_TRIAL_BITS):
        if q % p == 1 and (product * q).bit_length() < 64:
            primes.append(q)
            product *= q
    return primes, product


def _has_power_residues(x: BigInt, p: int) -> bool:
    """Euler's criterion for p-th powers. Each prime q passes only about 1/p of other numbers."""
    primes, product = _filter_primes(p)
    residue = int(x % product)
    return all(pow(residue, q // p, q) <= 1 for q in primes)


@_core.hook
def is_square(x: SupportsIndex, /) -> bool:
    """Whether `x` is the square of an integer.

    >>> bigint.is_square(144), bigint.is_square(-4)
    (True, False)
    """
    value = index(x)
    if value < 0:
        return False
    if value.bit_length() <= _SMALL_BITS:
        return math.isqrt(value) ** 2 == value
    return (
        value & 7 in (0, 1, 4)
        and _has_power_residues(value, 2)
        and not unlimited(newton_roots.sqrt_rem, value)[1]
    )


def _is_odd_power(x: BigInt, p: int) -> bool:
    if p <= _MAX_FILTERED_EXPONENT and not _has_power_residues(x, p):
        return False
    return unlimited(newton_roots.nth_root, x, p)[1]


@_core.hook
def is_power(x: SupportsIndex, /) -> bool:
    """Whether ``x == a**n`` for some integers `a` and ``n > 1``. So 0, 1 and -1 are powers.

    >>> bigint.is_power(3**7), bigint.is_power(-8), bigint.is_power(-4)
    (True, True, False)
    """
    value = index(x)
    magnitude = abs(value)
    if magnitude <= 1:
        return True
    # It is enough to try prime exponents. They divide the multiplicity of any prime factor; and
    # if there is no small factor, the root is large and the exponent small.
    if factor := _core.first_divisor(magnitude, packed_primes(_TRIAL_BITS)):
        multiplicity = unlimited(remove, magnitude, factor)[1]
        exponents = (p for p in primes_between(2, multiplicity + 1) if multiplicity % p == 0)
    else:
        exponents = (p for p in primes_between(2, magnitude.bit_length() // _TRIAL_BITS + 1))
    return any(is_square(value) if p == 2 else _is_odd_power(magnitude, p) for p in exponents)
