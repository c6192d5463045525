"""What the core's Lucas sequences and chains of squares use under a huge modulus."""

from collections.abc import Callable

from bigint._arithmetic.barrett import reducer
from bigint._core import BigInt, hook


@hook
def remainder_function(m: BigInt) -> Callable[[BigInt], BigInt]:
    """``x % m`` for m > 0, with one reciprocal for every x. A negative x is -1 - ~x."""
    divide, minus_one = reducer(m), m - 1
    return lambda x: minus_one - divide(~x)[1] if x < 0 else divide(x)[1]


@hook
def long_lucas_ladder(p: BigInt, k: BigInt, m: BigInt) -> tuple[BigInt, BigInt]:
    """V(k) and V(k + 1) modulo m > 2, for the sequence with P = p in [0, m) and Q = 1.

    V(2j) = V(j)**2 - 2 and V(2j + 1) = V(j) V(j + 1) - P.
    """
    reduce = remainder_function(m)
    low, high = BigInt(2), p
    for bit in k.digits(2):
        middle = reduce(low * high - p)
        if bit == "1":
            low, high = middle, reduce(high * high - 2)
        else:
            low, high = reduce(low * low - 2), middle
    return low, high
