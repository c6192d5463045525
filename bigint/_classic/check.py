"""The check on a product that has no proof: it must hold modulo a fresh random prime."""

import secrets

from bigint._core import BigInt, is_prime

PRIME_BITS = 62


def random_prime() -> int:
    """Drawn from the operating system, so that `random` is neither disturbed nor trusted."""
    while True:
        candidate = secrets.randbits(PRIME_BITS) | 1 << (PRIME_BITS - 1) | 1
        if is_prime(candidate):
            return candidate


def checked(algorithm: str, a: BigInt, b: BigInt, product: BigInt) -> BigInt:
    """`product`, or ArithmeticError if it is found not to be a * b.

    An error of n bits has at most n / 61 prime factors of 62 bits, and there are over 2**55 such
    primes. So a wrong product of 2**26 bits passes with probability below 2**-33.
    """
    prime = random_prime()
    if int(a % prime) * int(b % prime) % prime != product % prime:
        raise ArithmeticError(f"the {algorithm} product failed its check modulo {prime}")
    return product
