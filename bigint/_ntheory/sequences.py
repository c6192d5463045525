"""The Lucas sequence V(k) modulo a number, by doubling."""

from bigint import _core
from bigint._arithmetic import barrett
from bigint._core import BigInt, threshold_bits

_TWO = BigInt(2)


def lucas_mod(p: BigInt, k: BigInt, m: BigInt) -> tuple[BigInt, BigInt]:
    """V(k) and V(k + 1) modulo m > 2, for the sequence with P = p in [0, m) and Q = 1.

    V(2j) = V(j)**2 - 2 and V(2j + 1) = V(j) V(j + 1) - P. Adding m keeps the dividends natural.
    """
    if m.bit_length() < threshold_bits("pow_barrett"):
        return _core.lucas_mod(p, k, m)
    divide, minus_two, minus_p = barrett.reducer(m), m - 2, m - p
    low, high = _TWO, p
    for bit in k.digits(2):
        middle = divide(low * high + minus_p)[1]
        if bit == "1":
            low, high = middle, divide(high * high + minus_two)[1]
        else:
            low, high = divide(low * low + minus_two)[1], middle
    return low, high
