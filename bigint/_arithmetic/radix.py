"""Conversion to and from text, by divide and conquer, for a base that is not a power of two.

The digits are halved until the pieces are short (Brent and Zimmermann, "Modern Computer
Arithmetic", algorithms 1.25 and 1.26). All pieces of one level are cut at the same power of the
base, so that power is prepared once. Its factors of two are shifts: 10**k is 5**k << k.
"""

from math import log2

from bigint._arithmetic.kept_transform import keep
from bigint._arithmetic.newton_division import divider
from bigint._core import (
    BigInt,
    from_digits_basecase,
    hook,
    join_text,
    low_bits,
    require_memory,
    threshold_bits,
    to_text_basecase,
)


class _Power:
    """base**digits, as `odd << shift`. `half` is its square root, or None at the leaves."""

    def __init__(self, digits: int, odd: BigInt, shift: int, half: "_Power | None") -> None:
        self.digits, self.odd, self.shift, self.half = digits, odd, shift, half


def _halving_power(count: int, base: int, leaf_bits: int) -> _Power:
    """The power that cuts `count` digits in two."""
    depth = max(1, int(count * log2(base) / leaf_bits).bit_length())
    digits, twos = -(-count >> depth), (base & -base).bit_length() - 1
    power = _Power(digits, BigInt(base >> twos) ** digits, twos * digits, None)
    for _ in range(depth - 1):
        power = _Power(2 * power.digits, power.odd * power.odd, 2 * power.shift, power)
    return power


def _most_bits(digits: int, base: int) -> int:
    return int(digits * log2(base)) + 2


class _Writer:
    """Writes numbers below the square of a power."""

    def __init__(self, power: _Power, base: int, uses: int) -> None:
        self._digits, self._shift, self._base = power.digits, power.shift, base
        self._divide = divider(power.odd, _most_bits(power.digits, base) + 1, uses)
        self._lower = power.half and _Writer(power.half, base, 2 * uses)

    def write(self, x: BigInt, pieces: list[str]) -> None:
        """Appends the digits. Until there is a first piece, halves that are 0 are left out."""
        high, low = self._divide(x >> self._shift)
        low = low << self._shift | low_bits(x, self._shift)
        del x
        if high or pieces:
            self._write_half(high, pieces)
        del high
        self._write_half(low, pieces)

    def _write_half(self, x: BigInt, pieces: list[str]) -> None:
        if self._lower:
            self._lower.write(x, pieces)
        else:
            pieces.append(to_text_basecase(x, self._digits, self._base))


@hook
def to_text(x: BigInt, base: int) -> str:
    """For x other than 0."""
    # The text, its pieces and the transforms that are kept come to four products of this size.
    require_memory(4 * x.bit_length())
    count = int(x.bit_length() / log2(base)) + 2
    pieces: list[str] = []
    _Writer(_halving_power(count, base, threshold_bits("to_text")), base, 1).write(abs(x), pieces)
    pieces[0] = "-" * (x < 0) + pieces[0].lstrip("0")
    return join_text(tuple(pieces))


class _Reader:
    """Reads up to twice the digits of a power. A power that is used once is not transformed."""

    def __init__(self, power: _Power, base: int, *, reused: bool) -> None:
        self._digits, self._shift, self._base = power.digits, power.shift, base
        bits = _most_bits(power.digits, base)
        self._times_odd = (
            keep(power.odd, partner_bits=bits, result_bits=bits + power.odd.bit_length()).times
            if reused
            else power.odd.__mul__
        )
        self._lower = power.half and _Reader(power.half, base, reused=True)

    def read(self, digits: bytes, start: int, stop: int) -> BigInt:
        middle = max(start, stop - self._digits)
        high = self._times_odd(self._read_half(digits, start, middle)) << self._shift
        return high + self._read_half(digits, middle, stop)

    def _read_half(self, digits: bytes, start: int, stop: int) -> BigInt:
        if self._lower and start < stop:
            return self._lower.read(digits, start, stop)
        return from_digits_basecase(digits, start, stop, self._base)


@hook
def from_digits(digits: bytes, count: int, base: int) -> BigInt:
    """The value of the first `count` digit values, the most significant first."""
    # The last product, and as much again in kept transforms.
    require_memory(2 * _most_bits(count, base))
    power = _halving_power(count, base, threshold_bits("from_text"))
    return _Reader(power, base, reused=False).read(digits, 0, count)
