"""The public names."""

from bigint._arithmetic.convolve import convolve
from bigint._by_name import Plan, divide, explain, multiply, reciprocal
from bigint._classic.certify import Certificate, CertificationError, certify
from bigint._core import BigInt
from bigint._files import load, load_all, save
from bigint._ntheory.combinatorics import comb, factorial, fibonacci, lucas
from bigint._ntheory.divisibility import gcd, gcdext, invert, lcm, remove
from bigint._ntheory.logarithm import log
from bigint._ntheory.modular import crt, sqrt_mod
from bigint._ntheory.powers import Modulus, powmod_many
from bigint._ntheory.primes import is_prime, next_prime, prev_prime
from bigint._ntheory.products import prod, remainders
from bigint._ntheory.roots import iroot, is_power, is_square, isqrt, isqrt_rem
from bigint._ntheory.symbols import jacobi, kronecker
from bigint._settings import configure, info, settings

__all__ = [
    "BigInt",
    "Certificate",
    "CertificationError",
    "Modulus",
    "Plan",
    "certify",
    "comb",
    "configure",
    "convolve",
    "crt",
    "divide",
    "explain",
    "factorial",
    "fibonacci",
    "gcd",
    "gcdext",
    "info",
    "invert",
    "iroot",
    "is_power",
    "is_prime",
    "is_square",
    "isqrt",
    "isqrt_rem",
    "jacobi",
    "kronecker",
    "lcm",
    "load",
    "load_all",
    "log",
    "lucas",
    "multiply",
    "next_prime",
    "powmod_many",
    "prev_prime",
    "prod",
    "reciprocal",
    "remainders",
    "remove",
    "save",
    "settings",
    "sqrt_mod",
]
