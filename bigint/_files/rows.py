"""The rows of a table, and the separator that splits them."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from bigint._files import numeral
from bigint._files.lines import Refusal, beginning, raw_lines, without_comment
from bigint._files.reading import SAMPLE_LINES
from bigint._files.words import error_cell

Row = tuple[int, list[bytes], bytes]  # the number of its first line, its cells, and that line

_DECLARATION = re.compile(rb'"?sep=([^\w\r\n"])"?[,;\t ]*[\r\n]', re.IGNORECASE)
_NUMBERED_ROW = re.compile(rb'#[^\s,;]+[,;\t]"?[-+]?\d')

# csv limits a field to 131072 characters, by a setting that belongs to the whole program. So a long
# number passes through it as one character that Latin-1 lacks.
_LONG_NUMBER = re.compile(r'(?<=")[-+\d][\w,: ]{1000,}+(?=")|(?<!\w)\w{1000,}', re.ASCII)
_STAND_IN = "\ufffc"


def rows(text: bytes, separator: bytes) -> Iterator[Row]:
    """Without comments and empty rows. A space stands for any run of spaces and tabs."""
    lines = enumerate(raw_lines(text), 1)
    if _DECLARATION.match(text):
        next(lines)
    spaced = separator == b" "
    for number, line in lines:
        if b"#" in line:
            content = line.lstrip()
            if content.startswith(b"#") and not error_cell(content):
                if not spaced and _NUMBERED_ROW.match(content):
                    cause = "could be a comment or a row; put a space after # or quote the cell"
                    raise Refusal(number, f"{beginning(content)!r} {cause}")
                continue
            if spaced and b'"' not in line:
                line = without_comment(line)
        if b'"' in line:
            first = line.strip().replace(b"\t", b" ") if spaced else line
            cells = _quoted_cells(number, chain([first], (more for _, more in lines)), separator)
        else:
            cells = line.split(None if spaced else separator)
        cells = list(map(bytes.strip, cells))
        if any(cells):
            yield number, cells, line


def _quoted_cells(number: int, lines: Iterator[bytes], separator: bytes) -> list[bytes]:
    """Takes as many lines as the row has."""
    long_numbers: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        long_numbers.append(match[0])
        return _STAND_IN

    texts = (line.decode("latin-1") + "\n" for line in lines)
    short = (_LONG_NUMBER.sub(set_aside, text) if len(text) > 1000 else text for text in texts)
    delimiter = separator.decode("latin-1")
    try:
        cells = next(csv.reader(short, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise Refusal(number, f"the quotes of this row are not in pairs ({error})") from None
    if long_numbers:
        originals = iter(long_numbers)
        cells = [re.sub(_STAND_IN, lambda _: next(originals), cell) for cell in cells]
    return [cell.encode("latin-1") for cell in cells]


def bare_cell(cell: bytes) -> bytes:
    """Without a comment, or the marks that keep a spreadsheet from rounding a long number."""
    if cell.startswith(b'="') and cell.endswith(b'"'):
        cell = cell[2:-1]
    if b" #" in cell:
        cell = without_comment(cell).rstrip()
    return cell.removeprefix(b"'").replace(b"\xa0", b" ")  # the no-break space of Latin-1


def is_number(cell: bytes, base: int | None) -> bool:
    return numeral.is_number(bare_cell(cell), base)


def is_data(cell: bytes, base: int | None) -> bool:
    """A number, or an attempt at one: a fraction, an error cell, hexadecimal without its base."""
    if re.fullmatch(rb"[-+]?\d*\.?\d+([eE][-+]?\d+)?", cell[:99]) or error_cell(cell):
        return True
    return is_number(cell, base) or (len(cell) >= 8 and not cell.isalpha() and is_number(cell, 16))


def used_width(cells: list[bytes]) -> int:
    """Without the empty cells at the end."""
    width = len(cells)
    while not cells[width - 1]:
        width -= 1
    return width


def find_separator(text: bytes, base: int | None) -> bytes:
    """The first that splits numbers off most rows. A tab or a semicolon is never part of one."""
    if declared := _DECLARATION.match(text):
        return declared[1]
    by_space = _split_sample(text, b" ", base)
    if _split_sample(text, b"\t", base) and not _mixes_tabs_and_spaces(by_space, base):
        return b"\t"
    if _split_sample(text, b";", base):
        return b";"
    by_comma = _split_sample(text, b",", base)
    if not (by_comma and by_space):
        return b" " if by_space else b","
    body = [row for row in by_space if any(is_number(cell, base) for cell in row[1])]
    with_comma = [cell for _, cells, _ in body for cell in cells if b"," in cell]
    if not with_comma or not all(is_number(cell, base) for cell in with_comma):
        return b"," if with_comma or 2 * len(body) <= len(by_space) else b" "
    above = [row for row in by_space if row[0] < body[0][0]]
    if above and (b"," in above[-1][2] or len(above[-1][1]) == len(body[0][1])):
        return b"," if b"," in above[-1][2] else b" "
    raise Refusal(
        body[0][0],
        f"the columns of {beginning(body[0][2])!r} could be split by commas or by spaces; "
        "add a header that is split as they are",
    )


def _mixes_tabs_and_spaces(by_space: list[Row], base: int | None) -> bool:
    """Whether rows of one width are split by tabs here and by spaces there, as people type them."""
    body = [row for row in by_space if is_data(row[1][0], base)]
    regular = len({len(cells) for _, cells, _ in body}) == 1
    return regular and any(b"\t" not in line for *_, line in body)


def _split_sample(text: bytes, separator: bytes, base: int | None) -> list[Row]:
    """The first rows, if from the first with a number on, half have one among several cells."""
    sample: list[Row] = []
    with suppress(Refusal):  # the rows so far decide, and reading them all will meet it again
        sample.extend(islice(rows(text, separator), SAMPLE_LINES))
    body = [any(is_data(cell, base) for cell in cells) and len(cells) > 1 for _, cells, _ in sample]
    if True not in body:
        return []
    # The last rows must split too, or a title such as `Report 2024` would make a table.
    ends_split = len(sample[-1][1]) > 1 or sum(body[-3:]) == 2
    return sample if ends_split and 2 * sum(body) >= len(body) - body.index(True) else []
