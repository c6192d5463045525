"""Factorials and their kin, binomial coefficients, and Lucas sequences."""

import math
from typing import SupportsIndex

import bigint
from bigint._core import BigInt, as_mpz, index
from bigint._ntheory.limits import expect_bits, limited
from bigint._ntheory.lucas_sequences import LucasSequence
from bigint._ntheory.sieve import primes_between
from bigint.compat._arguments import unsigned
from bigint.compat._native import mpz


def fac(n: SupportsIndex, /) -> mpz:
    """``n!``."""
    return as_mpz(bigint.factorial(unsigned(n)))


def multi_fac(n: SupportsIndex, m: SupportsIndex, /) -> mpz:
    """``n * (n - m) * (n - 2*m) * ...``, over the positive terms."""
    top, step = unsigned(n), unsigned(m)
    if not top or not step:
        return as_mpz(top or 1)
    count = -(-top // step)
    expect_bits((count - 1) * math.log2(top / math.e))
    if top % step == 0:
        return as_mpz(fac(count) * as_mpz(step) ** count)
    return as_mpz(bigint.prod(range(top, 0, -step)))


def double_fac(n: SupportsIndex, /) -> mpz:
    """``n * (n - 2) * (n - 4) * ...``, over the positive terms."""
    return multi_fac(n, 2)


def primorial(n: SupportsIndex, /) -> mpz:
    """The product of the primes up to `n`."""
    top = unsigned(n)
    if top < 2:
        return mpz(1)
    expect_bits(top - 29)  # the product is at least 2**n from n = 29 on
    return as_mpz(bigint.prod(primes_between(2, top + 1)))


def comb(n: SupportsIndex, k: SupportsIndex, /) -> mpz:
    """The binomial coefficient, for any integer `n`."""
    total, chosen = index(n), unsigned(k)
    if total >= 0:
        return as_mpz(bigint.comb(total, chosen))
    magnitude = bigint.comb(chosen - total - 1, chosen)
    return as_mpz(-magnitude if chosen & 1 else magnitude)


bincoef = comb


def fib(n: SupportsIndex, /) -> mpz:
    """The Fibonacci number F(n)."""
    return as_mpz(bigint.fibonacci(unsigned(n)))


def lucas(n: SupportsIndex, /) -> mpz:
    """The Lucas number L(n)."""
    return as_mpz(bigint.lucas(unsigned(n)))


def fib2(n: SupportsIndex, /) -> tuple[mpz, mpz]:
    """F(n) and F(n - 1)."""
    count = unsigned(n)
    return fib(count), fib(count - 1) if count else mpz(1)


def lucas2(n: SupportsIndex, /) -> tuple[mpz, mpz]:
    """L(n) and L(n - 1)."""
    count = unsigned(n)
    return lucas(count), lucas(count - 1) if count else as_mpz(-1)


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
