"""The functions that an expression may call."""

import inspect
import operator
from collections.abc import Callable, Iterable

import bigint
from bigint._core import BigInt, index

_INTEGER_FUNCTIONS = """
    comb convolve crt divide factorial fibonacci gcd gcdext invert iroot is_power is_prime
    is_square isqrt isqrt_rem jacobi kronecker lcm lucas multiply next_prime perm powmod_many
    powmod_secret prev_prime prod reciprocal remainders remove sqrt_mod
"""

# The library's other keywords take strings or executors, which an expression cannot write.
_NUMERIC_KEYWORDS = ("modulus", "start")


def power(base: BigInt, exponent: BigInt, modulus: BigInt | None = None) -> BigInt:
    """``pow``, but never a float."""
    if modulus is None and index(exponent) < 0:
        raise ValueError(
            "a negative power is not an integer; for a modular inverse, write pow(a, -1, m)"
        )
    return pow(index(base), index(exponent), None if modulus is None else index(modulus))


FUNCTIONS: dict[str, Callable[..., object]] = {
    "abs": abs,
    "divmod": divmod,
    "pow": power,
    "xor": operator.xor,
    **{
        name: getattr(bigint, name) for name in bigint.__all__ if name in _INTEGER_FUNCTIONS.split()
    },
}


def check_call(name: str, positional: int, keywords: Iterable[str]) -> None:
    """TypeError if the function does not take such arguments, whatever their values."""
    named = dict.fromkeys(keywords)
    for keyword in named:
        if keyword not in _NUMERIC_KEYWORDS:
            raise TypeError(f"got an unexpected keyword argument {keyword!r}")
    inspect.signature(FUNCTIONS[name]).bind(*range(positional), **named)
