"""The Baillie–PSW test, and the search for neighbouring primes."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import compress, islice

from bigint import _core
from bigint._arithmetic import barrett
from bigint._core import BigInt, index, is_square, jacobi, threshold_bits, trailing_zeros, unlimited
from bigint._ntheory.limits import limited
from bigint._ntheory.sequences import lucas_mod
from bigint._ntheory.sieve import MAX_TABLE_BITS, packed_primes, prime_table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import SupportsIndex

_TWO = BigInt(2)

_LOOKUP_BITS = 15  # the neighbours of shorter numbers are read from a table
_LEAST_TRIAL_BITS = 10
_LEAST_SIEVE_BITS = 7

# A window of this many numbers for each bit misses a prime about once in 300 times.
_WINDOW_PER_BIT = 4
_MAX_WINDOW = 1 << 22


def _odd_part(x: BigInt) -> BigInt:
    return x >> trailing_zeros(x)


def _ends_strongly(n: BigInt, power: BigInt) -> bool:
    """The rest of the strong test, given the base raised to the odd part of n - 1."""
    minus_one = n - 1
    if power == 1 or power == minus_one:
        return True
    if squarings := trailing_zeros(minus_one) - 1:
        divide = unlimited(barrett.reducer, n)
        for _ in range(squarings):
            power = divide(power * power)[1]
            if power == minus_one:
                return True
    return False


def is_strong_probable_prime(n: BigInt, base: BigInt) -> bool:
    """One round of Miller–Rabin, for an odd n > 2."""
    return _ends_strongly(n, pow(base, _odd_part(n - 1), n))


def is_strong_lucas_probable_prime(n: BigInt) -> bool:
    """The strong Lucas test with Selfridge's parameters, for an odd n > 2.

    It asks whether U(d) = 0 or some V(2**r d) = 0, for P = 1 and Q = (1 - D) / 4, where d = 2m + 1
    is the odd part of n + 1. The sequence W with P' = P**2 / Q - 2 and Q' = 1 needs no powers of Q,
    and has W(k) = V(2k) / Q**k. So U(d) = 0 iff W(m + 1) = W(m), V(d) = 0 iff W(m + 1) = -W(m),
    and V(2**r d) = 0 iff W(2**(r - 1) d) = 0.
    """
    discriminant = 5
    while (symbol := jacobi(discriminant, n)) == 1:
        if discriminant == 13 and is_square(n):  # a square has no symbol of -1
            return False
        discriminant = 2 - discriminant if discriminant < 0 else -2 - discriminant
    if symbol == 0:
        return n == abs(discriminant) and n != 9

    # Q is invertible, since an earlier D held each of its odd prime factors.
    q = (1 - discriminant) // 4
    inverse = (1 - n * pow(int(n % q), -1, q)) // q
    p, twos = (inverse - 2) % n, trailing_zeros(n + 1)
    low, high = lucas_mod(p, (n + 1) >> (twos + 1), n)
    if low == high or low + high == n:
        return True
    if twos > 1:
        divide, minus_two = unlimited(barrett.reducer, n), n - 2
        w = divide(low * high + n - p)[1]
        for _ in range(twos - 2):
            if not w:
                break
            w = divide(w * w + minus_two)[1]
        return not w
    return False


def is_prime(n: SupportsIndex, /) -> bool:
    """Whether `n` is prime, by trial division and then the Baillie–PSW test.

    ``False`` is always a proof. ``True`` is a proof below ``2**64``, where the test has been
    checked exhaustively. Above that it means a probable prime: no composite is known to pass, but
    there is no proof that none does. The test uses no randomness. Numbers below 2 are not prime.

    >>> bigint.is_prime(2**127 - 1), bigint.is_prime(3825123056546413051)
    (True, False)
    """
    value = index(n)
    if value < 2:
        return False
    # A prime p saves 1/p of a power, so the bound follows the ratio of their costs: bits**2.
    bits = value.bit_length()
    depth = _LEAST_TRIAL_BITS if bits < 512 else min(2 * bits.bit_length() - 9, MAX_TABLE_BITS)
    if divisor := _core.first_divisor(value, packed_primes(depth)):
        return value == divisor
    if bits <= 2 * depth:
        return True
    return unlimited(is_strong_probable_prime, value, _TWO) and unlimited(
        is_strong_lucas_probable_prime, value
    )


def _survivors(n: BigInt, *, upward: bool) -> Iterator[BigInt]:
    """The numbers beyond n that have no small factor, the nearest first.

    A sieving prime serves a whole window, so the bound grows as bits**3. It stays far below n.
    """
    bits = n.bit_length()
    depth = min(max(3 * (bits * 3 // 4).bit_length() - 13, _LEAST_SIEVE_BITS), MAX_TABLE_BITS)
    width = min(_WINDOW_PER_BIT * bits, _MAX_WINDOW)
    start, step = (n + 1, 1) if upward else (n - width, -1)
    while True:
        flags = _core.sieve(start, width, packed_primes(depth))
        for offset in compress(range(width)[::step], flags[::step]):
            yield start + offset
        start += step * width


def _first_prime(candidates: Iterator[BigInt], bits: int) -> BigInt:
    """Nearly every composite fails the test to base 2, so that one runs on a vector at a time."""
    in_lanes = threshold_bits("pow_lanes") <= bits < threshold_bits("pow_barrett")
    size = _core.LANES if in_lanes else 1
    while True:
        batch = tuple((_TWO, _odd_part(n - 1), n) for n in islice(candidates, size))
        powers = _core.power_mod_many(batch) if in_lanes else (pow(*batch[0]),)
        for (_, _, n), power in zip(batch, powers, strict=True):
            if _ends_strongly(n, power) and unlimited(is_strong_lucas_probable_prime, n):
                return n


def next_prime(n: SupportsIndex, /) -> BigInt:
    """The least prime above `n`, in the sense of :func:`is_prime`.

    >>> bigint.next_prime(10**20)
    BigInt(100000000000000000039)
    """
    value = index(n)
    if value < 1 << _LOOKUP_BITS:
        table = prime_table(_LOOKUP_BITS + 1)
        return index(table[bisect_right(table, value)])
    _core.require_bits(value.bit_length())
    return limited(unlimited(_first_prime, _survivors(value, upward=True), value.bit_length()))


def prev_prime(n: SupportsIndex, /) -> BigInt:
    """The greatest prime below ``n > 2``, in the sense of :func:`is_prime`.

    >>> bigint.prev_prime(100)
    BigInt(97)
    """
    value = index(n)
    if value <= 2:
        raise ValueError("prev_prime() needs n > 2, since no prime is below 2")
    if value < 1 << _LOOKUP_BITS:
        table = prime_table(_LOOKUP_BITS + 1)
        return index(table[bisect_left(table, value) - 1])
    _core.require_bits(value.bit_length() - 1)
    return limited(unlimited(_first_prime, _survivors(value, upward=False), value.bit_length()))
