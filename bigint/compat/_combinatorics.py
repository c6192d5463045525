"""Lucas sequences."""

from typing import SupportsIndex

from bigint._core import BigInt, as_mpz, index
from bigint._ntheory.limits import expect_bits, limited
from bigint._ntheory.lucas_sequences import LucasSequence
from bigint.compat._native import mpz


def _lucas_terms(
    p: SupportsIndex, q: SupportsIndex, k: SupportsIndex, modulus: BigInt | None = None
) -> tuple[mpz, mpz]:
    sequence, position = LucasSequence(p, q), index(k)
    if position < 0:
        raise ValueError("a Lucas sequence needs k >= 0")
    if modulus is None:
        expect_bits(int(min(position - 2, BigInt(2**64))) * sequence.bits_per_term())
    elif modulus <= 0:
        raise ValueError("the modulus must be positive")
    u, v = sequence.terms(position, modulus)
    return as_mpz(limited(u)), as_mpz(limited(v))


def lucasu(p: SupportsIndex, q: SupportsIndex, k: SupportsIndex, /) -> mpz:
    """U(k), where U(0) = 0, U(1) = 1 and U(j + 1) = p U(j) - q U(j - 1)."""
    return _lucas_terms(p, q, k)[0]


def lucasv(p: SupportsIndex, q: SupportsIndex, k: SupportsIndex, /) -> mpz:
    """V(k), where V(0) = 2, V(1) = p and V(j + 1) = p V(j) - q V(j - 1)."""
    return _lucas_terms(p, q, k)[1]


def lucasu_mod(p: SupportsIndex, q: SupportsIndex, k: SupportsIndex, n: SupportsIndex, /) -> mpz:
    """``lucasu(p, q, k) % n``, for ``n > 0``."""
    return _lucas_terms(p, q, k, index(n))[0]


def lucasv_mod(p: SupportsIndex, q: SupportsIndex, k: SupportsIndex, n: SupportsIndex, /) -> mpz:
    """``lucasv(p, q, k) % n``, for ``n > 0``."""
    return _lucas_terms(p, q, k, index(n))[1]
