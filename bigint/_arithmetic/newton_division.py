"""Division by multiplying with a reciprocal, which Newton's iteration finds.

Throughout, the divisor b has n bits, and beta = b / 2**n lies in [1/2, 1).
"""

from collections.abc import Callable
from math import isqrt

from bigint._arithmetic.kept_transform import keep
from bigint._core import BigInt, divide_with, hook, low_bits, require_memory, threshold_bits

_ZERO, _ONE = BigInt(0), BigInt(1)

Divider = Callable[[BigInt], tuple[BigInt, BigInt]]


def approximate_reciprocal(b: BigInt, precision: int) -> BigInt:
    """An integer within 2 of 2**precision / beta, for b > 0.

    In units of the last place: cutting b to `top` moves the true value by under 1/4. The estimate
    y at half the precision is off by d < 2.25 of its own units, and Newton's step y + y(1 - beta y)
    is off by under d**2, which the four extra bits bring below 0.04. Cutting the residual costs
    under 0.26, and rounding down under 1.
    """
    top_bits = min(b.bit_length(), precision + 4)
    top = b >> (b.bit_length() - top_bits)
    if precision < threshold_bits("reciprocal"):
        return divide_with(_ONE << (top_bits + precision), top, "recursive")[0]

    half = precision // 2 + 4
    estimate = approximate_reciprocal(top, half)
    factor = keep(estimate, partner_bits=top_bits + 2, result_bits=precision + 8)
    residual = factor.residual(_ONE << (top_bits + half), top)  # below 2.25 * 2**top_bits
    cut = max(0, top_bits + half - precision - 3)
    step = factor.times(residual >> cut) >> (top_bits + 2 * half - precision - cut)
    return (estimate << (precision - half)) + step


def correct(quotient: BigInt, remainder: BigInt, b: BigInt) -> tuple[BigInt, BigInt]:
    """Finishes a division whose quotient is the floor of a number within 1/2 of the true one."""
    if remainder < 0:
        return quotient - 1, remainder + b
    if remainder >= b:
        return quotient + 1, remainder - b
    return quotient, remainder


class Divisor:
    """b > 0, with its reciprocal and both transforms, for quotients in blocks of `block_bits`."""

    def __init__(self, b: BigInt, block_bits: int) -> None:
        self._b, self._bits, self._block_bits = b, b.bit_length(), block_bits
        reciprocal = approximate_reciprocal(b, block_bits + 3)
        self._reciprocal = keep(
            reciprocal, partner_bits=block_bits + 3, result_bits=2 * block_bits + 8
        )
        self._factor = keep(b, partner_bits=block_bits + 2, result_bits=self._bits + 1)

    def divmod(self, a: BigInt) -> tuple[BigInt, BigInt]:
        """For a >= 0. A long dividend is halved, so that the shifts stay cheap."""
        excess = a.bit_length() - self._bits
        if excess < 0:
            return _ZERO, a
        if excess <= self._block_bits:
            return self._divide_block(a)
        low = -(-excess // self._block_bits) // 2 * self._block_bits
        high_quotient, remainder = self.divmod(a >> low)
        low_quotient, remainder = self.divmod((remainder << low) | low_bits(a, low))
        return (high_quotient << low) | low_quotient, remainder

    def scaled(self, a: BigInt, bits: int) -> BigInt:
        """Within 5/4 of a * 2**bits / b, for a * 2**bits < 2**(block_bits + n) and a short enough.

        It takes up to block_bits + 3 bits. The reciprocal's error costs under 1/4, as below.
        """
        return self._reciprocal.times(a) >> (self._block_bits + 3 + self._bits - bits)

    def _divide_block(self, a: BigInt) -> tuple[BigInt, BigInt]:
        """The estimate of a / b = (a / 2**n) / beta is off by under 1/2.

        a / 2**n is below 2**block_bits, and is cut to three fractional bits; as 1 / beta <= 2, that
        costs under 1/4. The reciprocal is off by under 2 / 2**(block_bits + 3), which costs under
        1/4 more. So the remainder lies between -b/2 and 3b/2, and a wrapped product finds it.
        """
        cut = max(0, self._bits - 3)
        quotient = self._reciprocal.times(a >> cut) >> (self._block_bits + 3 + self._bits - cut)
        return correct(quotient, self._factor.residual(a, quotient), self._b)


def _block_bits(divisor_bits: int, quotient_bits: int, uses: int) -> int:
    """In transformed bits, a block of k costs 12k to set up and 4k + 2n each time it is used."""
    balanced = isqrt(6 * quotient_bits // (divisor_bits * uses))
    blocks = max(1, balanced, quotient_bits // (2 * divisor_bits) * 2)
    return max(1, -(-quotient_bits // blocks))


def divider(b: BigInt, quotient_bits: int, uses: int) -> Divider:
    """A function that divides natural numbers by b > 0, tuned for `uses` quotients of that size."""
    if b.bit_length() < threshold_bits("barrett" if uses > 1 else "div_newton"):
        return b.__rdivmod__
    return Divisor(b, _block_bits(b.bit_length(), quotient_bits, uses)).divmod


@hook
def newton_divmod(a: BigInt, b: BigInt) -> tuple[BigInt, BigInt]:
    """For a >= 0 and b > 0."""
    block_bits = _block_bits(b.bit_length(), max(0, a.bit_length() - b.bit_length()), uses=1)
    require_memory(2 * block_bits + b.bit_length())
    return Divisor(b, block_bits).divmod(a)


@hook
def floor_reciprocal(b: BigInt, exponent: BigInt) -> BigInt:
    """2**exponent // b, for b other than 0. Two extra bits bring the error under 1/2."""
    magnitude, n, bits = abs(b), b.bit_length(), int(exponent)
    require_memory(bits)
    precision = max(0, bits - n) + 2
    quotient = approximate_reciprocal(magnitude, precision) >> (precision - (bits - n))
    quotient, remainder = correct(quotient, (_ONE << bits) - quotient * magnitude, magnitude)
    return quotient if b > 0 else ~quotient if remainder else -quotient
