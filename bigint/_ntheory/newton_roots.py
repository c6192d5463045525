"""Integer roots by Newton's method, doubling the precision at each step."""

import math

from bigint._core import BigInt, index, low_bits, threshold_bits

_FLOAT_BITS = 48  # a float's logarithm and power leave this many bits right
_GUARD_BITS = 24


def _sqrt_step(x: BigInt) -> tuple[BigInt, BigInt, BigInt]:
    """(root, rest, step) with x - root**2 = rest - step**2 (Zimmermann's "Karatsuba square root").

    The root of the top half is at least 2**k, so Newton's step from it is too high by less than 1,
    and never too low. The remainder of its division makes the new remainder cheap.
    """
    k = (x.bit_length() - 1) // 4
    root, remainder = sqrt_rem(x >> 2 * k)
    low_half = low_bits(x, 2 * k)
    step, remainder = divmod((remainder << k) | (low_half >> k), root << 1)
    return (root << k) + step, (remainder << k) | low_bits(low_half, k), step


def sqrt_rem(x: BigInt) -> tuple[BigInt, BigInt]:
    """The square root of x >= 0, and what is left over."""
    if x.bit_length() < threshold_bits("sqrt_newton"):
        root = index(math.isqrt(x))
        return root, x - root * root
    root, rest, step = _sqrt_step(x)
    remainder = rest - step * step
    if remainder < 0:
        return root - 1, remainder + (root << 1) - 1
    return root, remainder


def sqrt(x: BigInt) -> BigInt:
    """The square root of x >= 0. The top bits nearly always show the remainder's sign."""
    if x.bit_length() < threshold_bits("sqrt_newton"):
        return index(math.isqrt(x))
    root, rest, step = _sqrt_step(x)
    cut = max(0, step.bit_length() - _GUARD_BITS)
    top_rest, top_step = rest >> 2 * cut, step >> cut
    if top_rest >= (top_step + 1) ** 2:
        return root
    return root - 1 if top_rest < top_step**2 or rest < step * step else root


def _scaled(x: BigInt, shift: int) -> BigInt:
    """The floor of x * 2**shift."""
    return x << shift if shift >= 0 else x >> -shift


def _rounded_power(y: BigInt, n: int, bits: int) -> tuple[BigInt, int]:
    """(m, e) with m of `bits` bits, and m * 2**e within a relative 2n / 2**bits of y**n."""
    mantissa, exponent = y, 0
    for bit in bin(n)[3:]:
        mantissa *= mantissa
        if bit == "1":
            mantissa *= y
        cut = max(0, mantissa.bit_length() - bits)
        mantissa, exponent = mantissa >> cut, 2 * exponent + cut
    missing = bits - mantissa.bit_length()
    return mantissa << missing, exponent - missing


def _root_mantissa(x: BigInt, n: int, precision: int) -> BigInt:
    """An integer within 2 of f * 2**precision, where x**(1/n) = f * 2**whole and 1 <= f < 2.

    Newton's step y + y (x / y**n - 1) / n turns a relative error d into about n d**2 / 2, which
    `half` holds to 1/8 of the last place. Cutting x and y**n costs under 1/16, and rounding down
    under 1. Requires 2 <= n < x.bit_length() < 2**42, so that half < precision.
    """
    top = x.bit_length() - 1
    whole, rest = divmod(top, n)
    if precision <= _FLOAT_BITS:
        fraction = math.log2(float(_scaled(x, 62 - top)) / 2**62)
        return BigInt(math.ldexp(2 ** ((rest + fraction) / n), precision))
    half = (precision + n.bit_length()) // 2 + 3
    y = _root_mantissa(x, n, half)
    power, exponent = _rounded_power(y, n, precision + 8)
    excess = _scaled(x, n * (half - whole) - exponent) - power
    return (y << (precision - half)) + (y * excess << (precision - half)) // (n * power)


def nth_root(x: BigInt, n: int) -> tuple[BigInt, bool]:
    """The floor of x**(1/n), and whether it is exact, for 2 <= n < x.bit_length().

    The work is on numbers as long as the root. Only a root too close to an integer for the guard
    bits to tell is raised to the full power.
    """
    estimate = _root_mantissa(x, n, (x.bit_length() - 1) // n + _GUARD_BITS)
    root = (estimate + 2) >> _GUARD_BITS
    if root == (estimate - 3) >> _GUARD_BITS:
        return root, False
    power = root**n
    return (root - 1, False) if power > x else (root, power == x)
