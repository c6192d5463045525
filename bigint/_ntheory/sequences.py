"""Lucas sequences by doubling: Fibonacci and Lucas numbers, and V(k) modulo a number."""

from bigint import _core
from bigint._arithmetic import barrett
from bigint._core import BigInt, threshold_bits

_ZERO, _ONE, _TWO = BigInt(0), BigInt(1), BigInt(2)


def _sign(k: int) -> int:
    """(-1)**k."""
    return -1 if k & 1 else 1


def fibonacci_pair(n: int) -> tuple[BigInt, BigInt]:
    """F(n) and F(n - 1), for n >= 0, with two squarings for each bit of n."""
    if n <= 1:
        return (_ONE, _ZERO) if n else (_ZERO, _ONE)
    k = n >> 1
    f, g = fibonacci_pair(k)
    f, g = f * f, g * g
    above, below = (f << 2) - g + 2 * _sign(k), f + g  # F(2k + 1) and F(2k - 1)
    return (above, above - below) if n & 1 else (above - below, below)


def fibonacci(n: int) -> BigInt:
    """F(n), for n >= 0. The last step needs only one number, and so only one product."""
    k = n >> 1
    f, g = fibonacci_pair(k)
    if n & 1:
        f <<= 1
        return (f + g) * (f - g) + 2 * _sign(k)
    return f * (f + (g << 1))


def lucas(n: int) -> BigInt:
    """L(n), for n >= 0. Each factor of two in n costs one squaring."""
    if n == 0:
        return _TWO
    k = n >> 1
    if n & 1:
        f, g = fibonacci_pair(k)
        return 5 * g * ((f << 1) + g) - 4 * _sign(k)
    half = lucas(k)
    return half * half - 2 * _sign(k)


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
