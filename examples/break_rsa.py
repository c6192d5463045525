"""Makes an RSA key that is too short, and reads a message with the public key alone.

Usage: python examples/break_rsa.py [BITS]
"""

import argparse
import sys

import bigint
from bigint import BigInt

PUBLIC_EXPONENT = BigInt(65537)
MESSAGE = b"Attack at dawn"
LEAST_BITS = 8 * len(MESSAGE) + 1


def weak_modulus(bits: int) -> BigInt:
    """Its primes are thrown away."""
    if bits < LEAST_BITS:
        raise ValueError(f"the message needs a key of at least {LEAST_BITS} bits")
    while True:
        p, q = bigint.random_prime(bits // 2), bigint.random_prime(bits - bits // 2)
        if p != q and (p * q).bit_length() == bits and (p - 1) * (q - 1) % PUBLIC_EXPONENT:
            return p * q


def main() -> None:
    parser = argparse.ArgumentParser(description="Break a short RSA key by factoring it.")
    parser.add_argument("bits", type=int, nargs="?", default=160, help="the key's length")
    try:
        n = weak_modulus(parser.parse_args().bits)
    except (ValueError, OverflowError) as error:
        sys.exit(f"break_rsa.py: {error}")
    ciphertext = pow(BigInt.from_bytes(MESSAGE), PUBLIC_EXPONENT, n)
    print(f"modulus:    {n}")
    print(f"ciphertext: {ciphertext}", flush=True)

    p, q = bigint.factor(n, progress=sys.stderr.isatty())
    private_exponent = bigint.invert(PUBLIC_EXPONENT, (p - 1) * (q - 1))
    plain = pow(ciphertext, private_exponent, n)
    print(f"factors:    {p} * {q}")
    print(f"message:    {plain.to_bytes((plain.bit_length() + 7) // 8).decode()}")


if __name__ == "__main__":
    main()
