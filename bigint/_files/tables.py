"""One column of a table: where its header is, and the number in each row below."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from bigint._core import BigInt
from bigint._files import numeral, titles
from bigint._files.columns import comment_above, counts_up, is_prose
from bigint._files.lines import Refusal, beginning, begins_with_letter
from bigint._files.reading import SAMPLE_LINES, Request
from bigint._files.rows import (
    Row,
    bare_cell,
    find_separator,
    is_data,
    is_number,
    rows,
    used_width,
)
from bigint._files.words import as_name, listing

_TOTALS = {b"total", b"totals", b"sum", b"grand total"}


def _is_hexadecimal(cell: bytes) -> bool:
    """One letter is a header."""
    return len(cell) > 1 and not cell.isdigit() and is_number(cell, 16)


class Table:
    """The layout, as the first rows show it: titles, perhaps a header, and then the body."""

    def __init__(self, text: bytes, request: Request) -> None:
        self._text, self._request, self._base = text, request, request.base
        self.separator = find_separator(text, self._base)
        self._sample = list(islice(rows(text, self.separator), SAMPLE_LINES))
        self._start = self._start_of_body()
        self.body = self._sample[self._start :]
        self.width = max((used_width(cells) for _, cells, _ in self.body), default=0)
        self.header = self._header()
        self.names = [as_name(cell) for cell in self.header[1]] if self.header else []
        if self.header:
            self.width = used_width(self.header[1])

    def filled_columns(self) -> list[int]:
        return sorted({i for _, cells, _ in self.body for i, cell in enumerate(cells) if cell})

    def counts_up(self) -> bool:
        return counts_up([cells[0] for _, cells, _ in self.body])

    def index_of(self, column: str | int) -> int:
        line = self._sample[0][0] if self.header is None and self._sample else 1
        if isinstance(column, int):
            if self._sample and column >= self.width:
                raise Refusal(line, f"there is no column {column} among {self.width}, from 0")
            self._refuse_split_groups(column)
            return column
        if self.header is None:
            raise Refusal(line, f"no header names the columns, so {column!r} is not among them")
        found = self._places(column, self.header[1])
        if len(found) != 1:
            cause = f"{len(found)} columns are" if found else "no column is"
            raise Refusal(self.header[0], f"{cause} called {column!r}, among {listing(self.names)}")
        return found[0]

    def numbers(
        self, index: int, *, alone: bool = False, limit: int | None = None
    ) -> Iterator[tuple[int, BigInt]]:
        """The line and the value of each cell. If it must be `alone`, the others must be empty."""
        self._check_titles(index)
        if not self.body:
            return
        self._check_first_row(index)
        lengths = Counter(len(cells) for _, cells, _ in self.body)
        usual, width = max(lengths.most_common(1)[0][0], self.width), self.width
        # A separator at the end is harmless, unless a row that is one cell too long could hide it.
        full = all(used_width(cells) == width for _, cells, _ in self.body)
        decimal = self._base in (None, 10)
        for number, cells, line in islice(rows(self._text, self.separator), self._start, limit):
            fits = len(cells) == usual and not any(cells[width:])
            if not (fits or (full and used_width(cells) == width)):
                count = used_width(cells) if any(cells[width:]) else len(cells)
                cause = f"has {count} cell{'s' * (count != 1)}, where the table has {width}"
                raise Refusal(number, f"{beginning(line)!r} {cause}")
            if alone and any(cells[:index] + cells[index + 1 :]):
                raise Refusal(number, f"{beginning(line)!r} has a cell in a second column")
            cell = cells[index]
            try:
                value = BigInt(cell) if decimal and cell.isdigit() else self._parse(cell, line)
            except (numeral.NumeralError, OverflowError) as error:
                kind = OverflowError if isinstance(error, OverflowError) else ValueError
                raise Refusal(number, str(error), kind) from None
            yield number, value
        if limit is None and index and cells[0].lower().rstrip(b":") in _TOTALS:
            raise Refusal(number, "the last row could be a total; if so, begin it with '# '")

    def _parse(self, cell: bytes, line: bytes) -> BigInt:
        if not bare_cell(cell).strip(b"+-"):
            raise numeral.NumeralError(f"the cell holds no number in {beginning(line)!r}")
        value = numeral.parse([bare_cell(cell)], self._base)
        # Spreadsheets write semicolons where the comma is the decimal mark.
        doubtful = self.separator == b";" and cell.count(b",") == 1 and b'"%b"' % cell not in line
        if doubtful and not self._request.grouped:
            raise numeral.NumeralError(
                f"{beginning(cell)!r} could be a fraction, in a table with semicolons; "
                "if the comma splits thousands, pass grouped=True"
            )
        return value

    def _has_data(self, cells: list[bytes]) -> bool:
        return any(is_data(cell, self._base) for cell in cells)

    def _places(self, name: str, cells: list[bytes]) -> list[int]:
        """Case matters only where it tells two names apart."""
        names, name = list(map(as_name, cells)), name.strip()
        exact = [i for i, other in enumerate(names) if other == name]
        return exact or [i for i, other in enumerate(names) if other.casefold() == name.casefold()]

    def _start_of_body(self) -> int:
        sample = [cells for _, cells, _ in self._sample]
        with_data = [cells for cells in reversed(sample) if self._has_data(cells)] or [[b"0"]]
        usual = Counter(map(len, with_data)).most_common(1)[0][0]
        width = max(used_width(cells) for cells in with_data if len(cells) == usual)
        if isinstance(column := self._request.column, str):
            for position, cells in enumerate(sample):
                numbers_only = all(cell.isdigit() for cell in cells)
                if self._places(column, cells) and not numbers_only and len(cells) >= width:
                    following = sample[position + 1 : position + 2]
                    if not (
                        following and self._places(column, following[0]) and cells[0].isalpha()
                    ):
                        return position + 1
        start = next((i for i, cells in enumerate(sample) if self._has_data(cells)), len(sample))
        # A row such as `Year,2024` is a title if it is not of the table's shape and a header is.
        for position, cells in enumerate(sample[start:], start):
            if used_width(cells) == width:
                if width > 1 and not self._has_data(cells):
                    return position + 1
                if self._has_data(cells) and self._is_header_of_letters(position):
                    return position + 1
                break
        return start

    def _is_header_of_letters(self, position: int) -> bool:
        """In `n,e` the second name is a number in base 16, but the first shows what the row is."""
        cells, *below = (cells for _, cells, _ in self._sample[position : position + 2])
        return all(cell.isalpha() or not is_data(cell, self._base) for cell in cells) and any(
            name and not is_data(name, self._base) and is_data(cell, self._base)
            for name, cell in zip(cells, below[0] if below else [], strict=False)
        )

    def _commented_header(self) -> Row | None:
        comment = comment_above(self._text)
        if b'"' in comment or self.width < 2:
            return None
        names = [*map(bytes.strip, comment.split(self.separator.strip(b" ") or None))]
        return (
            (1, names, comment) if len(names) == self.width and not self._has_data(names) else None
        )

    def _header(self) -> Row | None:
        if self._start == 0:
            return self._commented_header()
        spaced = self.separator == b" "
        row = self._sample[self._start - 1]
        width, column = used_width(row[1]), self._request.column
        if width == self.width or not self.body:
            return row
        if width == 1 or (spaced and (width > self.width or is_prose(row[1]))):
            return row if isinstance(column, str) and self._places(column, row[1]) else None
        return row

    def _check_titles(self, index: int) -> None:
        """No row above the body may be one of its own."""
        above = self._sample[: self._start]
        named = isinstance(self._request.column, str)
        if named and self.header in above:
            above.remove(self.header)
        single = len(self.filled_columns()) <= 1
        below = b"".join(self.body[0][1][index : index + 1]) if self.body else b""
        texts = [(number, b" ".join(filter(None, cells))) for number, cells, _ in above]
        if single:
            titles.check_titles(texts, below, self._request)
        numbered = all(is_data(cells[0], self._base) for _, cells, _ in self.body)
        headers = 0
        for (number, cells, line), (_, text) in zip(above, texts, strict=True):
            cell = cells[index] if index < len(cells) else b""
            shaped = not single and used_width(cells) == self.width
            headers += shaped
            like_body = is_data(cells[0], self._base) or (shaped and not numbered)
            if (
                (single and not begins_with_letter(text))
                or (like_body and (cell[:1].isdigit() or titles.is_missing_value(cell)))
                or (shaped and headers > 1 and not numbered)  # a row whose cell is a word
                or (shaped and self._base is None and _is_hexadecimal(cell))
                or (not self.body and (number, cells, line) != self._sample[0])
                or any(titles.holds_long_number(cell, self._base or 10) for cell in cells)
            ):
                cause = "could be a title or hold data; if it is a title, begin it with '# '"
                raise Refusal(number, f"{beginning(line)!r} {cause}")

    def _check_first_row(self, index: int) -> None:
        """A header may have numbers for names: `year,2023,2024`, or `a,b` in base 16."""
        if self.header or len(self.body) < 2 or len(self.body[0][1]) <= max(index, 1):
            return
        (number, cells, line), *others = self.body
        numbered = all(is_data(other[0], self._base) for _, other, _ in others)
        letters = all(len(cell) == 1 and cell.isalpha() for cell in cells)
        if letters or (numbered and not is_data(cells[0], self._base)):
            cause = "could be a header or a row; if it is a header, begin it with '# '"
            raise Refusal(number, f"{beginning(line)!r} {cause}")

    def _refuse_split_groups(self, index: int) -> None:
        """Under a header of one word, the first column of `3,233` is hardly meant to be 3."""
        if index or self.header or not self._start or self.width < 2 or self.counts_up():
            return
        number, _, title = self._sample[self._start - 1]
        if title.strip().isalpha() and all(is_number(line, self._base) for *_, line in self.body):
            raise Refusal(
                number,
                f"{beginning(title)!r} names one column, and each line below could be one number; "
                "if so, ask for no column, and if not, begin this line with '# '",
            )
