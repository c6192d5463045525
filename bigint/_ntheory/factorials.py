"""Factorials and binomial coefficients, built from their prime factorisations."""

import math

from bigint._arithmetic.trees import power_product, product, product_of_words
from bigint._core import BigInt, index
from bigint._ntheory.sieve import prime_segments, primes_between

# A sieve up to n costs more than dividing out k! once n / k passes this.
_SPARSE_RATIO = 24


def _legendre(n: int, p: int) -> int:
    """The exponent of the prime p in n!."""
    exponent = 0
    while n := n // p:
        exponent += n
    return exponent


def _product_of_primes(start: int, stop: int) -> BigInt:
    return product([product_of_words(primes) for primes in prime_segments(start, stop)])


def factorial(n: int) -> BigInt:
    """For n >= 2.

    A prime above sqrt(n) has the exponent n // p, so whole ranges of primes share one. Well above
    sqrt(n) those ranges are long, and each is multiplied out and then treated as one base.
    """
    ranges = math.isqrt(n) // 8
    powers = [(index(p), _legendre(n, p)) for p in primes_between(3, n // (ranges + 1) + 1)]
    powers += [(_product_of_primes(n // (e + 1) + 1, n // e + 1), e) for e in range(ranges, 0, -1)]
    return power_product(powers) << _legendre(n, 2)


def _falling_factorial(n: BigInt, k: int) -> BigInt:
    """n (n - 1) ... (n - k + 1)."""
    if n.bit_length() <= 64:
        return product_of_words(range(int(n), int(n) - k, -1))
    return product([n - i for i in range(k)])


def _binomial_from_primes(n: int, k: int) -> BigInt:
    """By Kummer's theorem, p's exponent is the number of borrows in n - k, written in base p.

    So no prime power exceeds n, and a prime above sqrt(n) can borrow only from its last digit.
    """
    split = math.isqrt(n) + 1
    small = [
        p ** (_legendre(n, p) - _legendre(k, p) - _legendre(n - k, p))
        for p in primes_between(2, split)
    ]
    large = [
        product_of_words([p for p in primes if n % p < k % p])
        for primes in prime_segments(split, n + 1)
    ]
    return product([product_of_words(small), *large])


def binomial(n: BigInt, k: int) -> BigInt:
    """For 0 <= k <= n / 2."""
    if k < 2:
        return n**k
    if n > _SPARSE_RATIO * k:
        return _falling_factorial(n, k) // factorial(k)
    return _binomial_from_primes(int(n), k)
