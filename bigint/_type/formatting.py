"""The format mini-language. `int` formats what is short, and decides what is valid."""

import bisect
import sys
from itertools import pairwise
from typing import NamedTuple

from bigint import _core
from bigint._core import BigInt

# Under the lowest digit cap that `int` can be given, which is 640.
_SHORT_BITS = 2000
_BASES = {"": 10, "d": 10, "n": 10, "b": 2, "o": 8, "x": 16, "X": 16}
_SPECIFICATION = (
    r"(?s)(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<sign>[-+ ]?)z?(?P<alternate>#?)(?P<zero>0?)"
    r"(?P<width>\d*)(?P<separator>[,_]?)(?P<kind>.*)"
)


class _Grouping(NamedTuple):
    """Groups of digits from the right: some of their own sizes, then any number of one size."""

    separator: str
    first_sizes: list[int]
    repeated_size: int  # 0 leaves the rest in one piece

    def cut(self, count: int) -> list[int]:
        """Where the first groups start among `count` digits, left to right, then the end."""
        cuts = [count]
        for size in self.first_sizes:
            if cuts[0] > size:
                cuts.insert(0, cuts[0] - size)
            else:
                break
        return cuts

    def repeats(self, cuts: list[int]) -> int:
        reached = self.repeated_size and len(cuts) > len(self.first_sizes)
        return (cuts[0] - 1) // self.repeated_size if reached else 0

    def length(self, count: int) -> int:
        cuts = self.cut(count)
        return count + (len(cuts) - 1 + self.repeats(cuts)) * len(self.separator)

    def apply(self, digits: str) -> str:
        cuts = self.cut(len(digits))
        repeats, size = self.repeats(cuts), self.repeated_size
        if len(cuts) == 1 and not repeats:
            return digits
        head = cuts[0] - repeats * size
        # One strided copy for each place in a group, rather than one slice for each group.
        source, middle = digits[head : cuts[0]].encode(), bytearray(b",") * (repeats * (size + 1))
        for place in range(size):
            middle[place + 1 :: size + 1] = source[place::size]
        tail = (digits[start:stop] for start, stop in pairwise(cuts))
        return self.separator.join(
            [digits[:head] + middle.decode().replace(",", self.separator), *tail]
        )


def _grouping(separator: str, kind: str) -> _Grouping:
    if kind != "n":
        return _Grouping(separator, [], 0 if not separator else 3 if _BASES[kind] == 10 else 4)
    import locale

    conventions = locale.localeconv()
    *sizes, ending = conventions["grouping"] or [locale.CHAR_MAX]
    return _Grouping(conventions["thousands_sep"], sizes, sizes[-1] if sizes and not ending else 0)


def _check_width(x: BigInt, width: int) -> None:
    """Padding counts against max_bits at 8 bits a character. The number's own text does not."""
    if 2 * x.bit_length() + 8 < width <= sys.maxsize:
        _core.require_bits(8 * width)
        _core.require_memory(4 * width)


def format_integer(x: BigInt, specification: str) -> str:
    import re

    parts = re.fullmatch(_SPECIFICATION, specification)
    assert parts is not None  # the last group takes anything
    kind = parts["kind"]
    width = int(parts["width"] or 0)
    _check_width(x, width)
    if x.bit_length() <= _SHORT_BITS or kind not in _BASES or width > sys.maxsize:
        return format(int(x), specification)
    if width:
        specification = (
            specification[: parts.start("width")] + "1" + specification[parts.end("width") :]
        )
    format(0, specification)

    digits = x.digits(_BASES[kind]).removeprefix("-")
    prefix = "-" if x < 0 else parts["sign"].strip("-")
    if parts["alternate"] and _BASES[kind] != 10:
        prefix += "0" + kind
    fill = parts["fill"] or parts["zero"] or " "
    align = parts["align"] or ("=" if parts["zero"] else ">")
    grouping = _grouping(parts["separator"], kind)
    if fill == "0" and align == "=":  # such zeros are digits, and are grouped
        room = width - len(prefix)
        digits = digits.zfill(bisect.bisect_left(range(1, room), room, key=grouping.length) + 1)
    body = grouping.apply(digits.upper() if kind == "X" else digits)

    padding = max(0, width - len(prefix) - len(body))
    if align == "=":
        return prefix + fill * padding + body
    left = {"<": 0, "^": padding // 2, ">": padding}[align]
    return fill * left + prefix + body + fill * (padding - left)
