"""Probable-prime tests.

Each ``is_*_prp`` checks its parameters, then needs ``n > 0``, and tests only an odd ``n > 1``.
"""

import random
from typing import SupportsIndex

import bigint
from bigint._core import BigInt, hook, index, trailing_zeros
from bigint._ntheory.lucas_sequences import LucasSequence
from bigint._ntheory.primes import is_strong_lucas_probable_prime, is_strong_probable_prime
from bigint.compat._arguments import unsigned

DEFAULT_ROUNDS = 25
_PROVED_BITS = 64


@hook
def is_prime(x: SupportsIndex, n: SupportsIndex = DEFAULT_ROUNDS, /) -> bool:
    """The Baillie–PSW test, and one round of Miller–Rabin for each unit of `n` above 25."""
    value, extra_rounds = index(x), unsigned(n) - DEFAULT_ROUNDS
    if not bigint.is_prime(value):
        return False
    if extra_rounds <= 0 or value.bit_length() <= _PROVED_BITS:
        return True
    generator = random.Random(int(value))  # so that the answer is always the same
    bases = (index(generator.randrange(3, int(value) - 1)) for _ in range(extra_rounds))
    return all(is_strong_probable_prime(value, base) for base in bases)


@hook
def is_probab_prime(x: SupportsIndex, n: SupportsIndex = DEFAULT_ROUNDS, /) -> int:
    """As `is_prime`, but 2 for a certain prime, 1 for a probable one, and else 0."""
    if not is_prime(x, n):
        return 0
    return 2 if index(x).bit_length() <= _PROVED_BITS else 1


def _is_trivial(n: BigInt) -> bool:
    """Whether n is 1 or even, and so passes only if it is 2."""
    if n <= 0:
        raise ValueError("a probable-prime test needs n > 0")
    return n == 1 or not n & 1


def _is_trivial_to_base(n: BigInt, base: BigInt) -> bool:
    if base < 2:
        raise ValueError("a probable-prime test needs a base of at least 2")
    if _is_trivial(n):
        return True
    if bigint.gcd(n, base) != 1:
        raise ValueError("a probable-prime test needs gcd(n, a) == 1")
    return False


def is_fermat_prp(n: SupportsIndex, a: SupportsIndex, /) -> bool:
    """Whether ``a**(n - 1)`` is 1 modulo `n`."""
    value, base = index(n), index(a)
    if _is_trivial_to_base(value, base):
        return value == 2
    return pow(base, value - 1, value) == 1


def is_euler_prp(n: SupportsIndex, a: SupportsIndex, /) -> bool:
    """Whether ``a**((n - 1) / 2)`` is the Jacobi symbol (a/n) modulo `n`."""
    value, base = index(n), index(a)
    if _is_trivial_to_base(value, base):
        return value == 2
    return pow(base, value >> 1, value) == bigint.jacobi(base, value) % value


def is_strong_prp(n: SupportsIndex, a: SupportsIndex, /) -> bool:
    """Whether `n` passes the Miller–Rabin test to the base `a`."""
    value, base = index(n), index(a)
    if _is_trivial_to_base(value, base):
        return value == 2
    return is_strong_probable_prime(value, base)


def is_fibonacci_prp(n: SupportsIndex, p: SupportsIndex, q: SupportsIndex, /) -> bool:
    """Whether V(n) is `p` modulo `n`, for ``p > 0`` and `q` of 1 or -1."""
    value, sequence = index(n), LucasSequence(p, q)
    if sequence.p <= 0 or abs(sequence.q) != 1:
        raise ValueError("is_fibonacci_prp() needs p > 0, and q of 1 or -1")
    if _is_trivial(value):
        return value == 2
    return sequence.terms(value, value)[1] == sequence.p % value


def _period(n: BigInt, sequence: LucasSequence) -> BigInt:
    """n - (D/n), where U vanishes if n is prime."""
    if bigint.gcd(n, sequence.q * sequence.discriminant) not in (1, n):
        raise ValueError("a Lucas test needs gcd(n, 2*q*D) == 1, where D = p*p - 4*q")
    return n - bigint.jacobi(sequence.discriminant, n)


def _strong_terms(n: BigInt, sequence: LucasSequence) -> tuple[BigInt, BigInt, bool]:
    """U(s), V(s), and whether some V(2**t s) is 0, where s is the odd part of the period."""
    period = _period(n, sequence)
    twos = trailing_zeros(period)
    u, v = sequence.terms(period >> twos, n)
    doubled, q_power = v, pow(sequence.q, period >> twos, n)
    for _ in range(twos - 1):
        if not doubled:
            break
        doubled, q_power = (doubled * doubled - 2 * q_power) % n, q_power * q_power % n
    return u, v, not doubled


def is_lucas_prp(n: SupportsIndex, p: SupportsIndex, q: SupportsIndex, /) -> bool:
    """Whether U(n - (D/n)) is 0 modulo `n`, where ``D = p*p - 4*q``."""
    value, sequence = index(n), LucasSequence(p, q)
    if _is_trivial(value):
        return value == 2
    return not sequence.terms(_period(value, sequence), value)[0]


def is_strong_lucas_prp(n: SupportsIndex, p: SupportsIndex, q: SupportsIndex, /) -> bool:
    """Whether U(s) or some V(2**t s) is 0 modulo `n`, where s is the odd part of n - (D/n)."""
    value, sequence = index(n), LucasSequence(p, q)
    if _is_trivial(value):
        return value == 2
    u, _, some_v_is_zero = _strong_terms(value, sequence)
    return not u or some_v_is_zero


def is_extra_strong_lucas_prp(n: SupportsIndex, p: SupportsIndex, /) -> bool:
    """As ``is_strong_lucas_prp(n, p, 1)``, but U(s) = 0 counts only if V(s) is 2 or -2."""
    value, sequence = index(n), LucasSequence(p, 1)
    if _is_trivial(value):
        return value == 2
    u, v, some_v_is_zero = _strong_terms(value, sequence)
    return (not u and v in (2, value - 2)) or some_v_is_zero


def is_selfridge_prp(n: SupportsIndex, /) -> bool:
    """`is_lucas_prp` with p = 1, and the first D in 5, -7, 9, -11, ... that has (D/n) = -1."""
    value = index(n)
    if _is_trivial(value) or bigint.is_square(value):  # a square has no symbol of -1
        return value == 2
    discriminant = 5
    while (symbol := bigint.jacobi(discriminant, value)) == 1:
        discriminant = 2 - discriminant if discriminant < 0 else -2 - discriminant
    if symbol == 0:
        return value == abs(discriminant)
    return is_lucas_prp(value, 1, (1 - discriminant) // 4)


def is_strong_selfridge_prp(n: SupportsIndex, /) -> bool:
    """`is_strong_lucas_prp` with the parameters of `is_selfridge_prp`."""
    value = index(n)
    if _is_trivial(value):
        return value == 2
    return is_strong_lucas_probable_prime(value)


def is_bpsw_prp(n: SupportsIndex, /) -> bool:
    """Whether `n` passes both ``is_strong_prp(n, 2)`` and `is_selfridge_prp`."""
    return is_strong_prp(n, 2) and is_selfridge_prp(n)


def is_strong_bpsw_prp(n: SupportsIndex, /) -> bool:
    """Whether `n` passes both ``is_strong_prp(n, 2)`` and `is_strong_selfridge_prp`."""
    return is_strong_prp(n, 2) and is_strong_selfridge_prp(n)
