"""Conversion to and from text, by divide and conquer, for a base that is not a power of two.

The digits are halved until the pieces are short. All pieces of one level are cut at the same power
of the base, so that power is transformed once, and the level's products run side by side.

Reading is algorithm 1.25 of Brent and Zimmermann's "Modern Computer Arithmetic". Writing is a
scaled remainder tree (Bouvier and Zimmermann, "Division-free binary-to-decimal conversion"). A
piece with k digits and the value v is held as a fraction y, with

    y * base**k = v + t,    where t is within 2**-20 of 1/2,

so that the first k digits of y are those of v, with room to spare on both sides, whatever runs of
9s or 0s it has. A fraction's last place is at most 2**-64 of its last digit.
"""

from math import log2

from bigint._arithmetic.kept_transform import keep
from bigint._arithmetic.newton_division import Divisor
from bigint._core import (
    BigInt,
    fractions_to_text,
    hook,
    low_bits,
    read_leaves,
    require_memory,
    threshold_bits,
)

_Level = tuple[BigInt, ...]

_WORD_BITS = 64
_CENTRING_BITS = 32


class _Power:
    """base**digits, as `odd << shift`: 10**k is 5**k << k."""

    def __init__(self, digits: int, odd: BigInt, shift: int, least_precision: int = 0) -> None:
        self.digits, self.odd, self.shift = digits, odd, shift
        self.bits = odd.bit_length() + shift
        # The bits of a fraction with these digits.
        self.precision = _whole_words(max(self.bits + _WORD_BITS, least_precision))

    def squared(self) -> "_Power":
        """Its fractions keep this power's precision even after the shift."""
        odd, least_precision = self.odd * self.odd, self.precision + self.shift
        return _Power(2 * self.digits, odd, 2 * self.shift, least_precision)


def _whole_words(bits: int) -> int:
    return -(-bits // _WORD_BITS) * _WORD_BITS


def _powers(count: int, base: int, threshold: str) -> list[_Power]:
    """The powers for `count` digits, from that of a leaf to the one that halves them all."""
    leaf_bits = min(threshold_bits(threshold), threshold_bits("text_leaf"))
    depth = max(1, int(count * log2(base) / leaf_bits).bit_length())
    digits, twos = -(-count >> depth), (base & -base).bit_length() - 1
    powers = [_Power(digits, BigInt(base >> twos) ** digits, twos * digits)]
    while len(powers) < depth:
        powers.append(powers[-1].squared())
    return powers


def _first_fractions(x: BigInt, power: _Power) -> _Level:
    """The halves of x, by the only division. Each is (v + 1/2) / power, within 5/4 of a place."""
    divisor = Divisor(power.odd, power.precision)
    high, low = divisor.divmod(x >> power.shift)
    low = low << power.shift | low_bits(x, power.shift)
    return tuple(divisor.scaled(2 * v + 1, power.precision - power.shift - 1) for v in (high, low))


def _halve(fractions: _Level, precision: int, power: _Power) -> _Level:
    """Each y, of `precision` bits, becomes two fractions with the digits of `power`.

    The low half is the fractional part of y * power. It keeps the t of y, and cutting it, with the
    1 that a wrapped product may lose, moves t by under 2**-63. As t is far from 0 and 1, so is that
    part, in its last places, and it cannot wrap around.

    The high half is y itself, but its t is the low half's value, which may be anywhere in (0, 1).
    Taking (low - 1/2) / power from y centres it again. The top bits of both are enough for that:
    each is cut by a relative 2**-31 at most, so t is within 2**-30 of 1/2.
    """
    stop = precision - power.shift
    start, factor_bits = stop - power.precision, _whole_words(stop)
    room = max(factor_bits, factor_bits + power.odd.bit_length() - start)
    odd = keep(power.odd, partner_bits=factor_bits, result_bits=room)
    lows = odd.windows(fractions, start, stop)

    top_of_power = (power.odd << _WORD_BITS) >> power.odd.bit_length()
    step = (1 << power.precision - power.bits + _WORD_BITS - _CENTRING_BITS) // top_of_power
    half, low_cut = 1 << _CENTRING_BITS - 1, power.precision - _CENTRING_BITS
    halves: list[BigInt] = []
    for y, low in zip(fractions, lows, strict=True):
        halves += (y >> precision - power.precision) - ((low >> low_cut) - half) * step, low
    return tuple(halves)


@hook
def to_text(x: BigInt, base: int) -> str:
    # The text, two levels of fractions and the transforms come to four products of this size.
    require_memory(4 * x.bit_length())
    powers = _powers(int(x.bit_length() / log2(base)) + 2, base, "to_text")
    power = powers.pop()
    fractions = _first_fractions(abs(x), power)
    while powers:
        precision, power = power.precision, powers.pop()
        fractions = _halve(fractions, precision, power)
    return fractions_to_text(fractions, power.precision // _WORD_BITS, power.digits, base, x < 0)


def _join(values: _Level, power: _Power) -> _Level:
    """Joins each pair, of which the lower comes first. A power for one pair is not transformed."""
    lows, highs, bits = values[0::2], values[1::2], power.bits + power.odd.bit_length()
    if len(highs) > 1:
        highs = keep(power.odd, partner_bits=power.bits, result_bits=bits).windows(highs, 0, bits)
    else:
        highs = tuple(high * power.odd for high in highs)
    pairs = zip(lows, highs, strict=False)
    return (*((high << power.shift) + low for low, high in pairs), *lows[len(highs) :])


@hook
def from_digits(digits: bytes, count: int, base: int) -> BigInt:
    """The value of the first `count` digit values, the most significant first."""
    # The last product, and as much again in its factors and the level below.
    require_memory(2 * int(count * log2(base)))
    powers = _powers(count, base, "from_text")
    values = read_leaves(digits, count, powers[0].digits, base)
    for power in powers:
        values = _join(values, power)
    return values[0]
