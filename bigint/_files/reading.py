"""Which lines of a file are a title, and which belong to each number."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterator
from itertools import chain, islice

from bigint._core import BigInt
from bigint._files import numeral
from bigint._files.lines import beginning, line_blocks, read_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import SupportsIndex

# bc ends an unfinished line with a backslash, and OpenSSL with a colon.
_CONTINUATIONS = b"\\:"

# The ending of a line is its last byte if that is a continuation, and else this.
_FINISHED = ord(".")
_ENDINGS = bytes(byte if byte in _CONTINUATIONS else _FINISHED for byte in range(256))

# A title with so many digits in a row could be data with a label or a typing error.
_SUSPECT_DIGITS = 20


def load(
    path: str | os.PathLike[str], *, base: SupportsIndex | None = None, wrapped: bool = False
) -> BigInt:
    """The one number in a text file.

    Without a `base`, it is decimal unless it begins with ``0x``, ``0o`` or ``0b``. Blank lines,
    ``#`` comments, a title line and regular groups of digits are understood. Several bare lines
    could be a list, so they are joined only if `wrapped` is true. Whatever is ambiguous is a
    `ValueError` that names the file, the line and the cause.

    >>> import pathlib
    >>> path = pathlib.Path("mersenne.txt")
    >>> _ = path.write_text("The eighth Mersenne prime\\n2,147,483,647\\n")
    >>> bigint.load(path)
    BigInt(2147483647)
    >>> path.unlink()
    """
    file = _NumberFile(path, base)
    while file.read_block():
        pass
    start = file.skip_title(many_lines=wrapped)
    if not file.lines:
        raise ValueError(f"{file.name}, line 1: the file holds no number")
    if wrapped:
        return file.number(start, len(file.lines))

    spans = list(islice(file.spans(start, len(file.lines)), 2))
    if len(spans) == 1:
        return file.number(*spans[0])
    for span in spans:
        if file.begins_with_letter(span[0]) or file.has_foreign_characters(span[0]):
            file.number(*span)  # its own error is the better one, as no option would help
    raise ValueError(
        f"{file.place(spans[1][0])}: a second line of digits could be a list or the rest of the "
        "number; join the lines with wrapped=True (--wrapped), or read a list with load_all"
    )


def load_all(path: str | os.PathLike[str], *, base: SupportsIndex | None = None) -> list[BigInt]:
    """The numbers in a text file, one on each line, each in any form that :func:`load` reads.

    >>> import pathlib
    >>> path = pathlib.Path("moduli.txt")
    >>> _ = path.write_text("# three moduli\\n15\\n0xff\\n1_001\\n")
    >>> bigint.load_all(path)
    [BigInt(15), BigInt(255), BigInt(1001)]
    >>> path.unlink()
    """
    file = _NumberFile(path, base)
    while len(file.lines) < 2 and file.read_block():  # a title is known by the line after it
        pass
    file.drop(file.skip_title(many_lines=True))
    numbers = []
    while file.read_block():
        numbers += file.take_numbers(file.finished_lines())
    numbers += file.take_numbers(len(file.lines))
    return numbers


class _NumberFile:
    """`lines` holds those that are read and not yet dropped, without blank lines and comments.

    Positions count from 0 in `lines`.
    """

    def __init__(self, path: str | os.PathLike[str], base: SupportsIndex | None) -> None:
        self.name = os.fsdecode(path)
        self._base = None if base is None else operator.index(base)
        if self._base is not None and not 2 <= self._base <= 36:
            raise ValueError(f"base must be from 2 to 36, or None, not {self._base}")
        self._text = read_text(path)
        self._blocks = line_blocks(self._text)
        self.lines: list[bytes] = []
        self._endings = bytearray()
        self._dropped = 0

    def read_block(self) -> bool:
        """Adds to `lines`, or returns False at the end of the file."""
        block = next(self._blocks, None)
        if block is None:
            return False
        lines = list(filter(None, block))
        self.lines += lines
        self._endings += bytes(map(operator.itemgetter(-1), lines)).translate(_ENDINGS)
        return True

    def drop(self, count: int) -> None:
        del self.lines[:count], self._endings[:count]
        self._dropped += count

    def finished_lines(self) -> int:
        """How many lines belong to numbers that the next block cannot continue."""
        return self._endings.rfind(_FINISHED) + 1

    def take_numbers(self, stop: int) -> list[BigInt]:
        """The numbers in the lines before `stop`, which are then dropped."""
        numbers = [self.number(*span) for span in self.spans(0, stop)]
        self.drop(stop)
        return numbers

    def place(self, position: int) -> str:
        every_line = chain.from_iterable(line_blocks(self._text))
        numbers = (number for number, line in enumerate(every_line, 1) if line)
        return f"{self.name}, line {next(islice(numbers, self._dropped + position, None))}"

    def begins_with_letter(self, position: int) -> bool:
        head = self.lines[position][:4]
        first = beginning(head)[0]
        return (chr(head[0]) if first == "\ufffd" else first).isalpha()  # Latin-1, if not UTF-8

    def has_foreign_characters(self, position: int) -> bool:
        usual = numeral.alphabet(36) + numeral.SEPARATORS + _CONTINUATIONS + b"+-"
        return bool(self.lines[position].translate(None, usual))

    def skip_title(self, *, many_lines: bool) -> int:
        """The position of the first number. With `many_lines`, a lost line would go unnoticed."""
        if len(self.lines) < 2 or not self.begins_with_letter(0):
            return 0
        line, base = self.lines[0], self._base or 10
        if line.endswith(b"\\") or line[-4::3] == b"::":  # an unfinished line of bc or OpenSSL
            return 0
        if not line.translate(None, numeral.alphabet(base) + numeral.SEPARATORS):
            return 0 if many_lines or self._is_number(line) else 1
        if (many_lines or b"=" in line) and _holds_long_number(line, base):
            raise ValueError(
                f"{self.place(0)}: {beginning(line)!r} could be a title or hold data; "
                "begin a title with #, or leave only the digits"
            )
        return 1

    def _is_number(self, line: bytes) -> bool:
        """A line that ends in a colon is tried with one more pair of digits."""
        try:
            numeral.parse([line, b"00"] if line.endswith(b":") else [line], self._base)
        except numeral.NumeralError:
            return False
        return True

    def spans(self, start: int, stop: int) -> Iterator[tuple[int, int]]:
        """The start and stop of each run of lines that continue one another."""
        while start < stop:
            end = self._endings.find(_FINISHED, start) + 1 or stop
            yield start, end
            start = end

    def number(self, start: int, stop: int) -> BigInt:
        lines = self.lines[start:stop]
        if lines[-1][-1] in _CONTINUATIONS:
            raise ValueError(
                f"{self.place(stop - 1)}: the line ends with '{chr(lines[-1][-1])}', but no digits "
                "follow; the file may be cut short"
            )
        if b"\\" in self._endings[start:stop]:
            lines = [line.rstrip(b"\\ \t") for line in lines]
        try:
            return numeral.parse(lines, self._base)
        except numeral.NumeralError as error:
            raise ValueError(f"{self.place(start + error.line)}: {error}") from None
        except OverflowError as error:
            raise OverflowError(f"{self.place(start)}: {error}") from None


def _holds_long_number(line: bytes, base: int) -> bool:
    """Hexadecimal counts in any base, for the file whose base=16 was forgotten."""
    if base <= 16:  # in a higher base, this would turn words into digits
        line = line.translate(None, numeral.SEPARATORS)
    digits = numeral.alphabet(max(base, 16))
    digits_as_zeros = line.translate(bytes.maketrans(digits, b"0" * len(digits)))
    return b"0" * _SUSPECT_DIGITS in digits_as_zeros
