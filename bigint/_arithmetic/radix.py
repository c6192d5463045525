"""Conversion to and from text, by divide and conquer, for a base that is not a power of two.

The digits are halved until the pieces are short. All pieces of one level are cut at the same power
of the base, so that power is prepared once. Its factors of two are shifts: 10**k is 5**k << k.
"""

from collections.abc import Callable
from math import log2

from bigint import _core
from bigint._arithmetic.kept_transform import keep
from bigint._arithmetic.newton_division import divider
from bigint._core import BigInt, low_bits, threshold_bits

# The digits of the low half, and base**digits as an odd number and a shift.
_Level = tuple[int, BigInt, int]
# The same, with the shift second and the odd number as a function that multiplies by it.
_Joint = tuple[int, int, Callable[[BigInt], BigInt]]


def _levels(count: int, base: int, leaf_bits: int) -> list[_Level]:
    """The cuts for `count` digits, from the shortest to the one that halves them all."""
    depth = max(1, int(count * log2(base) / leaf_bits).bit_length())
    digits, twos = -(-count >> depth), (base & -base).bit_length() - 1
    levels = [(digits, BigInt(base >> twos) ** digits, twos * digits)]
    while len(levels) < depth:
        digits, odd, shift = levels[-1]
        levels.append((2 * digits, odd * odd, 2 * shift))
    return levels


def _most_bits(digits: int, base: int) -> int:
    return int(digits * log2(base)) + 2


def to_text(x: BigInt, base: int) -> str:
    _core.require_memory(4 * x.bit_length())
    count = int(x.bit_length() / log2(base)) + 2
    levels = _levels(count, base, threshold_bits("to_text"))
    cuts = [
        (shift, divider(odd, _most_bits(digits, base) + 1, 1 << (len(levels) - 1 - level)))
        for level, (digits, odd, shift) in enumerate(levels)
    ]
    leaf_digits = levels[0][0]
    del levels

    pieces: list[str] = []
    pending = [(abs(x), len(cuts))]
    while pending:
        value, level = pending.pop()
        while level and (value or pieces):
            level -= 1
            shift, divide = cuts[level]
            high, low = divide(value >> shift)
            pending.append(((low << shift) | low_bits(value, shift), level))
            value = high
        if pieces:
            pieces.append(_core.to_text_basecase(value, leaf_digits, base))
        elif value:
            leading = _core.to_text_basecase(value, leaf_digits, base).lstrip("0")
            pieces.append("-" + leading if x < 0 else leading)
    return _core.join_text(tuple(pieces))


def from_digits(digits: bytes, count: int, base: int) -> BigInt:
    """The value of the first `count` digit values, the most significant first."""
    _core.require_memory(2 * _most_bits(count, base))
    *lower, (top_digits, top_odd, top_shift) = _levels(count, base, threshold_bits("from_text"))
    cuts: list[_Joint] = []
    for low_digits, odd, shift in lower:
        bits = _most_bits(low_digits, base)
        factor = keep(odd, partner_bits=bits, result_bits=bits + odd.bit_length())
        cuts.append((low_digits, shift, factor.times))
    cuts.append((top_digits, top_shift, top_odd.__mul__))
    return _read_range(digits, 0, count, base, cuts, len(cuts))


def _read_range(
    digits: bytes, start: int, stop: int, base: int, cuts: list[_Joint], level: int
) -> BigInt:
    if level == 0 or start == stop:
        return _core.from_digits_basecase(digits, start, stop, base)
    low_digits, shift, times_odd = cuts[level - 1]
    middle = max(start, stop - low_digits)
    high = times_odd(_read_range(digits, start, middle, base, cuts, level - 1)) << shift
    return high + _read_range(digits, middle, stop, base, cuts, level - 1)
