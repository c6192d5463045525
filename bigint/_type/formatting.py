"""The format mini-language. `int` formats what is short, and decides what is valid."""

from _locale import CHAR_MAX, localeconv
from bisect import bisect_left
from itertools import pairwise
from sys import maxsize

from bigint._core import BigInt, hook, require_bits, require_memory

# Under the lowest digit cap that `int` can be given, which is 640.
_SHORT_BITS = 2000
_BASES = {"": 10, "d": 10, "n": 10, "b": 2, "o": 8, "x": 16, "X": 16}


class _Specification:
    """[[fill]align][sign][z][#][0][width][separator], and whatever follows as `kind`."""

    def __init__(self, text: str) -> None:
        self._rest = text
        self.fill = self._take(text[0]) if text[1:2] in tuple("<>=^") else ""
        self.align, self.sign = self._take("<>=^"), self._take("+- ")
        self._take("z")
        self.alternate, self.zero = self._take("#"), self._take("0")
        head, self.width = text.removesuffix(self._rest), 0
        while self._rest[:1].isdecimal():
            self.width = min(10 * self.width + int(self._take(self._rest[0])), maxsize + 1)
        self.narrowed = head + "1" * bool(self.width) + self._rest
        self.separator, self.kind = self._take(",_"), self._rest

    def _take(self, choices: str) -> str:
        taken = self._rest[:1] if self._rest[:1] in choices else ""
        self._rest = self._rest[len(taken) :]
        return taken


class _Grouping:
    """Groups of digits from the right: some of their own sizes, then any number of one size.

    A repeated size of 0 leaves the rest in one piece.
    """

    def __init__(self, separator: str, first_sizes: list[int], repeated_size: int) -> None:
        self.separator, self.first_sizes, self.repeated_size = separator, first_sizes, repeated_size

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
    conventions = localeconv()
    *sizes, ending = conventions["grouping"] or [CHAR_MAX]
    return _Grouping(conventions["thousands_sep"], sizes, sizes[-1] if sizes and not ending else 0)


def _check_width(x: BigInt, width: int) -> None:
    """Padding counts against max_bits at 8 bits a character. The number's own text does not."""
    if 2 * x.bit_length() + 8 < width <= maxsize:
        require_bits(8 * width)
        require_memory(4 * width)


@hook
def format_integer(x: BigInt, specification: str) -> str:
    parts = _Specification(specification)
    kind, width = parts.kind, parts.width
    _check_width(x, width)
    if x.bit_length() <= _SHORT_BITS or kind not in _BASES or width > maxsize:
        return format(int(x), specification)
    format(0, parts.narrowed)

    digits = x.digits(_BASES[kind]).removeprefix("-")
    prefix = "-" if x < 0 else parts.sign.strip("-")
    if parts.alternate and _BASES[kind] != 10:
        prefix += "0" + kind
    fill = parts.fill or parts.zero or " "
    align = parts.align or ("=" if parts.zero else ">")
    grouping = _grouping(parts.separator, kind)
    if fill == "0" and align == "=":  # such zeros are digits, and are grouped
        room = width - len(prefix)
        digits = digits.zfill(bisect_left(range(1, room), room, key=grouping.length) + 1)
    body = grouping.apply(digits.upper() if kind == "X" else digits)

    padding = max(0, width - len(prefix) - len(body))
    if align == "=":
        return prefix + fill * padding + body
    left = {"<": 0, "^": padding // 2, ">": padding}[align]
    return fill * left + prefix + body + fill * (padding - left)
