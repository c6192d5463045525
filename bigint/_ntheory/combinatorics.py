"""Factorials, binomial coefficients, and Fibonacci and Lucas numbers."""

from __future__ import annotations

import math
import operator

from bigint import _core
from bigint._core import BigInt, index, log, unlimited
from bigint._ntheory import factorials, sequences
from bigint._ntheory.limits import expect_bits, limited

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import SupportsIndex

# Up to these sizes `math` is done before a factorisation is set up.
_SMALL_FACTORIAL = 1600
_SMALL_COMB_BITS = 4000

_BEYOND_ANY_LIMIT = 1 << 62
_LOG2_PHI = math.log2((1 + math.sqrt(5)) / 2)


def _count(function: str, n: SupportsIndex) -> int:
    """A natural number, cut down to fit a float if the result will be refused in any case."""
    count = operator.index(n)
    if count < 0:
        raise ValueError(f"{function}() is not defined for a negative n")
    return count if count < _BEYOND_ANY_LIMIT else _BEYOND_ANY_LIMIT


def factorial(n: SupportsIndex, /) -> BigInt:
    """``n!``, as `math.factorial`.

    >>> bigint.factorial(20)
    BigInt(2432902008176640000)
    """
    count = _count("factorial", n)
    if count <= _SMALL_FACTORIAL:
        return limited(index(math.factorial(count)))
    expect_bits(math.lgamma(count + 1) / math.log(2))
    return limited(unlimited(factorials.factorial, count))


def _least_log2_comb(n: BigInt, k: int) -> float:
    """C(n, k) >= exp(n H(k / n)) / sqrt(8k) for 0 < k <= n / 2, where H is the entropy."""
    ratio = max(k / n, 1e-300)
    entropy = k * (log(n) - math.log(k) - (1 - ratio) * math.log1p(-ratio) / ratio)
    return (entropy - math.log(8 * k) / 2) / math.log(2)


def comb(n: SupportsIndex, k: SupportsIndex, /) -> BigInt:
    """The number of ways to choose `k` items from `n`, as `math.comb`.

    >>> bigint.comb(52, 5)
    BigInt(2598960)
    """
    total, chosen = index(n), index(k)
    if total < 0 or chosen < 0:
        raise ValueError(f"comb() is not defined for a negative {'n' if total < 0 else 'k'}")
    if chosen > total:
        return BigInt(0)
    count = _count("comb", min(chosen, total - chosen))
    if count == 0:
        return BigInt(1)
    if count * total.bit_length() <= _SMALL_COMB_BITS:
        return limited(index(math.comb(total, count)))
    _core.require_bits(count)
    expect_bits(_least_log2_comb(total, count))
    return limited(unlimited(factorials.binomial, total, count))


def fibonacci(n: SupportsIndex, /) -> BigInt:
    """The Fibonacci number F(n) for n >= 0, where F(0) = 0 and F(1) = 1.

    >>> bigint.fibonacci(90)
    BigInt(2880067194370816120)
    """
    count = _count("fibonacci", n)
    expect_bits((count - 2) * _LOG2_PHI)
    return limited(unlimited(sequences.fibonacci, count))


def lucas(n: SupportsIndex, /) -> BigInt:
    """The Lucas number L(n) for n >= 0, where L(0) = 2 and L(1) = 1.

    >>> bigint.lucas(10)
    BigInt(123)
    """
    count = _count("lucas", n)
    expect_bits((count - 1) * _LOG2_PHI)
    return limited(unlimited(sequences.lucas, count))
