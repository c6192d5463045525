"""The place and the cause of a fault in a number, once it is known that there is one."""

import re
from itertools import accumulate

from bigint._files.lines import beginning
from bigint._files.numeral import (
    SEPARATORS,
    NumeralError,
    alphabet,
    first_and_full_width,
    is_digits,
)
from bigint._files.words import error_cell


def irregular_groups(
    lines: list[bytes], glue: bytes, text: bytes, separator: bytes
) -> NumeralError:
    """Points at the first group that breaks the pattern."""
    first, width = first_and_full_width(text, separator)
    offset = 0
    if 0 < first <= width:
        full_groups = re.compile(b"(?:[^%b]{%d}%b)*+" % (separator, width, separator))
        if match := full_groups.match(text, first + 1):
            offset = min(match.end(), len(text) - 1)
    ends = accumulate(len(line) + len(glue) for line in lines)
    return NumeralError(
        f"the groups of digits are irregular at {beginning(text[offset:])!r}; "
        "a list needs one number on each line",
        next(position for position, end in enumerate(ends) if end > offset),
    )


def stray_character(lines: list[bytes], base: int) -> NumeralError | None:
    allowed = alphabet(base) + SEPARATORS
    for position, line in enumerate(lines):
        if strays := line.translate(None, allowed):
            offset = line.index(strays[0])
            if cell := error_cell(line[offset:]):
                return NumeralError(
                    f"{cell.decode()} is a spreadsheet's error, not a number", position
                )
            character = beginning(line[offset : offset + 4])[0]
            start = max(0, offset - 10)
            shown = ("..." if start else "") + beginning(line[start:])
            return NumeralError(
                f"{character!a} in {shown!r} {_fault(line, offset, base)}", position
            )
    return None


def _fault(line: bytes, offset: int, base: int) -> str:
    if line.startswith(b".", offset):
        return "could be a decimal point; only integers are read, and a point never splits groups"
    if base == 10 and offset and re.fullmatch(rb"[eE][-+]?\d{1,12}", line[offset:]):
        advice = "; if the file is hexadecimal, pass base=16" if is_digits(line, 16) else ""
        return f"looks like an exponent, and digits may have been rounded away{advice}"
    if line.startswith((b"\t", b";"), offset):
        return "splits columns; a list needs one number on each line"
    if line[offset] >= 0x80 or line[offset] == 0:
        return "is not an ASCII digit; the file must be text in UTF-8 or UTF-16"
    if base == 10 and not line.translate(None, alphabet(16) + b" _:"):
        return "is not a digit in base 10; if the file is hexadecimal, pass base=16"
    return f"is not a digit in base {base}"
