"""What the caller asks for, and which lines of a file of bare numbers belong to each number."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterator
from itertools import chain, islice

from bigint._core import BigInt
from bigint._files import numeral
from bigint._files.lines import Refusal, begins_with_letter, is_der, line_blocks, read_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import SupportsIndex

# The form of a file is judged by this many lines. Every later line must then keep to it.
SAMPLE_LINES = 200

# bc ends an unfinished line with a backslash, and OpenSSL with a colon.
_CONTINUATIONS = b"\\:"

# The ending of a line is its last byte if that is a continuation, and else this.
_FINISHED = ord(".")
_ENDINGS = bytes(byte if byte in _CONTINUATIONS else _FINISHED for byte in range(256))


class Request:
    """The checked arguments of `load`, or with `many`, of `load_all`."""

    def __init__(
        self,
        base: SupportsIndex | None,
        name: str | None,
        column: str | SupportsIndex | None,
        grouped: bool,
        *,
        wrapped: bool,
        many: bool,
    ) -> None:
        self.base = None if base is None else operator.index(base)
        if self.base is not None and not 2 <= self.base <= 36:
            raise ValueError(f"base must be from 2 to 36, or None, not {self.base}")
        if not (name is None or isinstance(name, str)):
            raise TypeError(f"name must be a str or None, not {type(name).__name__}")
        self.column = (
            column if column is None or isinstance(column, str) else operator.index(column)
        )
        if isinstance(self.column, int) and self.column < 0:
            raise ValueError(f"column must be a header or an index from 0, not {self.column}")
        if column is not None and name is not None:
            raise ValueError("give name or column, not both")
        self.name, self.grouped, self.wrapped, self.many = name, grouped, wrapped, many


def read(path: str | os.PathLike[str], request: Request) -> list[BigInt]:
    """Exactly one number, unless the request is for many."""
    file_name = os.fsdecode(path)
    try:
        return _numbers(read_text(path), request)
    except Refusal as refusal:
        raise refusal.kind(f"{file_name}, line {refusal.line}: {refusal.cause}") from None


def _numbers(text: bytes, request: Request) -> list[BigInt]:
    as_bare = None
    if request.name is None and request.column is None and not is_der(text):
        try:
            return bare_numbers(text, request)
        except Refusal as refusal:
            if refusal.kind is not ValueError:
                raise
            as_bare = refusal.with_traceback(None)  # which would keep every line in memory
    from bigint._files.forms import read_other_form

    return read_other_form(text, request, as_bare)


def bare_numbers(text: bytes, request: Request) -> list[BigInt]:
    file = _NumberFile(text, request.base)
    while len(file.lines) < SAMPLE_LINES and file.read_block():
        pass
    file.drop_titles(request)
    if not request.many:
        return [file.only_number(request.wrapped)]
    numbers = []
    while file.read_block():
        numbers += file.take_numbers(file.finished_lines())
    numbers += file.take_numbers(len(file.lines))
    return numbers


class _NumberFile:
    """`lines` holds those that are read and not yet dropped, without blank lines and comments.

    Positions count from 0 in `lines`.
    """

    def __init__(self, text: bytes, base: int | None) -> None:
        self._text, self._base = text, base
        self._blocks = line_blocks(text)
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

    def drop_titles(self, request: Request) -> None:
        """Also refuses the lines below them, if they could well be columns."""
        title = None
        if len(self.lines) > 1 and begins_with_letter(self.lines[0]):
            from bigint._files.titles import count_titles

            sample = list(zip(self._line_numbers(), self.lines[:SAMPLE_LINES], strict=False))
            if count := count_titles(sample, request):
                title = self.lines[count - 1]
                self.drop(count)
        rows = self.lines[:SAMPLE_LINES]
        if not request.grouped and any(b"," in row or b" " in row for row in rows):
            from bigint._files.columns import sign_of_columns

            if sign := sign_of_columns(self._text, title, rows, request):
                raise Refusal(self.line_number(0), f"the lines could be columns, as {sign}")

    def finished_lines(self) -> int:
        """How many lines belong to numbers that the next block cannot continue."""
        return self._endings.rfind(_FINISHED) + 1

    def take_numbers(self, stop: int) -> list[BigInt]:
        """The numbers in the lines before `stop`, which are then dropped."""
        numbers = [self.number(*span) for span in self.spans(0, stop)]
        self.drop(stop)
        return numbers

    def only_number(self, wrapped: bool) -> BigInt:
        while (wrapped or self._endings.count(_FINISHED) < 2) and self.read_block():
            pass
        if not self.lines:
            raise Refusal(1, "the file holds no number")
        spans = (
            [(0, len(self.lines))] if wrapped else list(islice(self.spans(0, len(self.lines)), 2))
        )
        if len(spans) == 1:
            return self.number(*spans[0])
        usual = numeral.alphabet(36) + numeral.SEPARATORS + _CONTINUATIONS + b"+-"
        for span in spans:
            line = self.lines[span[0]]
            if begins_with_letter(line) or line.translate(None, usual):
                self.number(*span)  # its own error is the better one, as no option would help
        raise Refusal(
            self.line_number(spans[1][0]),
            "a second line of digits could be a list or the rest of the number",
        )

    def _line_numbers(self) -> Iterator[int]:
        every_line = chain.from_iterable(line_blocks(self._text))
        return (number for number, line in enumerate(every_line, 1) if line)

    def line_number(self, position: int) -> int:
        return next(islice(self._line_numbers(), self._dropped + position, None))

    def spans(self, start: int, stop: int) -> Iterator[tuple[int, int]]:
        """The start and stop of each run of lines that continue one another."""
        while start < stop:
            end = self._endings.find(_FINISHED, start) + 1 or stop
            yield start, end
            start = end

    def number(self, start: int, stop: int) -> BigInt:
        lines = self.lines[start:stop]
        if lines[-1][-1] in _CONTINUATIONS:
            raise Refusal(self.line_number(stop - 1), numeral.cut_short(lines[-1]))
        if b"\\" in self._endings[start:stop]:
            lines = [line.rstrip(b"\\ \t") for line in lines]
        try:
            return numeral.parse(lines, self._base)
        except numeral.NumeralError as error:
            raise Refusal(self.line_number(start + error.line), str(error)) from None
        except OverflowError as error:
            raise Refusal(self.line_number(start), str(error), OverflowError) from None
