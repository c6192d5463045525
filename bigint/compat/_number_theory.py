"""Divisors, modular arithmetic, symbols and neighbouring primes."""

from collections.abc import Sequence
from typing import SupportsIndex

import bigint
from bigint._core import BigInt, as_mpz, index
from bigint.compat._native import mpz


def gcd(*integers: SupportsIndex) -> mpz:
    """The greatest common divisor."""
    return as_mpz(bigint.gcd(*integers))


def lcm(*integers: SupportsIndex) -> mpz:
    """The least common multiple."""
    return as_mpz(bigint.lcm(*integers))


def gcdext(a: SupportsIndex, b: SupportsIndex, /) -> tuple[mpz, mpz, mpz]:
    """``(g, s, t)`` with ``g == gcd(a, b) == s*a + t*b``."""
    g, s, t = bigint.gcdext(a, b)
    return as_mpz(g), as_mpz(s), as_mpz(t)


def remove(x: SupportsIndex, f: SupportsIndex, /) -> tuple[mpz, int]:
    """``(y, k)`` with ``x == y * f**k`` and the largest `k`, for ``f > 1``."""
    rest, count = bigint.remove(x, f)
    return as_mpz(rest), count


def invert(x: SupportsIndex, m: SupportsIndex, /) -> mpz:
    """The inverse of `x` modulo ``abs(m)``. If there is none, `ZeroDivisionError`."""
    try:
        return as_mpz(bigint.invert(x, abs(index(m))))
    except ValueError:
        raise ZeroDivisionError("x has no inverse modulo m") from None


def divm(a: SupportsIndex, b: SupportsIndex, m: SupportsIndex, /) -> mpz:
    """The least ``x >= 0`` with ``b*x == a`` modulo `m`. If there is none, `ZeroDivisionError`."""
    common = bigint.gcd(a, b, m)
    modulus = abs(index(m)) // common
    return as_mpz(index(a) // common * invert(index(b) // common, modulus) % modulus)


def powmod(x: SupportsIndex, y: SupportsIndex, m: SupportsIndex, /) -> mpz:
    """``pow(x, y, m)``. It does not run in constant time."""
    return as_mpz(pow(as_mpz(x), as_mpz(y), as_mpz(m)))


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


def jacobi(x: SupportsIndex, y: SupportsIndex, /) -> int:
    """The Jacobi symbol (x/y), for an odd `y` of either sign."""
    if not index(y) & 1:
        raise ValueError("jacobi() needs an odd y")
    return bigint.kronecker(x, y)


def legendre(x: SupportsIndex, y: SupportsIndex, /) -> int:
    """The Legendre symbol (x/y), for an odd prime `y`. Its primality is not checked."""
    return bigint.jacobi(x, y)


def next_prime(x: SupportsIndex, /) -> mpz:
    """The least probable prime above `x`."""
    return as_mpz(bigint.next_prime(x))


def prev_prime(x: SupportsIndex, /) -> mpz:
    """The greatest probable prime below ``x > 2``."""
    return as_mpz(bigint.prev_prime(x))
