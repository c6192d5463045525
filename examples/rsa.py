"""Textbook RSA: key generation, encryption, signing, and decryption by the Chinese remainders.

This is a teaching example. It has no padding, and `pow` does not run in constant time, so it must
never protect real data.

Usage: python examples/rsa.py [BITS]
"""

import argparse
import hashlib
import sys
from dataclasses import dataclass, field

import bigint
from bigint import BigInt

PUBLIC_EXPONENT = BigInt(65537)
LEAST_BITS = 512


@dataclass(frozen=True)
class PublicKey:
    n: BigInt
    e: BigInt


@dataclass(frozen=True)
class PrivateKey:
    public: PublicKey
    p: BigInt = field(repr=False)
    q: BigInt = field(repr=False)
    d: BigInt = field(repr=False)


def key_prime(bits: int) -> BigInt:
    """Its top two bits are set, so that a product of two such primes has the full length."""
    while True:
        p = bigint.random_prime(bits)
        if p >> (bits - 2) == 3 and bigint.gcd(p - 1, PUBLIC_EXPONENT) == 1:
            return p


def generate_key(bits: int = 2048) -> PrivateKey:
    if bits < LEAST_BITS:
        raise ValueError(f"a key needs at least {LEAST_BITS} bits")
    p = q = key_prime(bits // 2)
    while q == p:
        q = key_prime(bits - bits // 2)
    d = bigint.invert(PUBLIC_EXPONENT, bigint.lcm(p - 1, q - 1))
    return PrivateKey(PublicKey(p * q, PUBLIC_EXPONENT), p, q, d)


def _private_power(key: PrivateKey, x: BigInt) -> BigInt:
    """x**d modulo n. Two powers of half the length cost about a quarter as much as one."""
    primes = [key.p, key.q]
    return bigint.crt([pow(x, key.d % (p - 1), p) for p in primes], primes)


def encrypt(key: PublicKey, message: bytes) -> BigInt:
    x = BigInt.from_bytes(b"\x01" + message)  # the marker keeps leading zero bytes
    if x >= key.n:
        raise ValueError("the message is too long for this key")
    return pow(x, key.e, key.n)


def decrypt(key: PrivateKey, ciphertext: BigInt) -> bytes:
    x = _private_power(key, ciphertext)
    return x.to_bytes((x.bit_length() + 7) // 8)[1:]


def _digest(message: bytes) -> BigInt:
    return BigInt.from_bytes(hashlib.sha256(message).digest())


def sign(key: PrivateKey, message: bytes) -> BigInt:
    return _private_power(key, _digest(message))


def verify(key: PublicKey, message: bytes, signature: BigInt) -> bool:
    return 0 <= signature < key.n and pow(signature, key.e, key.n) == _digest(message)


def main() -> None:
    parser = argparse.ArgumentParser(description="A round trip through textbook RSA.")
    parser.add_argument("bits", type=int, nargs="?", default=2048, help="the key's length")
    try:
        key = generate_key(parser.parse_args().bits)
    except ValueError as error:
        sys.exit(f"rsa.py: {error}")
    message = b"Attack at dawn"
    ciphertext = encrypt(key.public, message)
    print(f"modulus:    {key.public.n.bit_length()} bits")
    print(f"ciphertext: {ciphertext.digits(16)[:48]}...")
    print(f"decrypted:  {decrypt(key, ciphertext).decode()}")
    valid = verify(key.public, message, sign(key, message))
    print(f"signature:  {'valid' if valid else 'INVALID'}")


if __name__ == "__main__":
    main()
