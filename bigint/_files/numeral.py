"""The value of one number as it is written: a sign, a prefix, and digits in groups.

A number may have 10**8 digits on a million lines, so a valid one meets only a few bulk operations.
The slower search for the place of a fault starts once it is known that there is one.
"""

import io

from bigint._core import BigInt
from bigint._files.lines import beginning

SEPARATORS = b" _,:"

_DIGITS = b"0123456789abcdefghijklmnopqrstuvwxyz"
_PREFIX_BASES = {b"0b": 2, b"0o": 8, b"0x": 16}
_BATCH_LINES = 4096


class NumeralError(ValueError):
    """`line` counts from 0 among the lines that were given."""

    def __init__(self, cause: str, line: int = 0) -> None:
        super().__init__(cause)
        self.line = line


def alphabet(base: int) -> bytes:
    return _DIGITS[:base] + _DIGITS[10:base].upper()


def parse(lines: list[bytes], base: int | None) -> BigInt:
    """The number that is written across `lines`. Without a `base`, it is decimal or prefixed."""
    sign = lines[0][:1] if lines[0].startswith((b"+", b"-")) else b""
    unsigned = lines[0].removeprefix(sign)
    prefixed = _base_of_prefix(unsigned, base)
    if sign or prefixed:
        lines = [unsigned[2:].removeprefix(b"_") if prefixed else unsigned, *lines[1:]]
    base = prefixed or base or 10

    try:
        digits = _without_groups(lines, base, bool(prefixed))
    except NumeralError as error:
        raise _stray_character(lines, base) or error from None
    if not digits:
        raise NumeralError("the number has no digits")

    # BigInt checks every digit, but at the ends it would let margins, a sign and a prefix pass.
    if not (digits[:2] + digits[-1:]).translate(None, alphabet(base)):
        try:
            magnitude = BigInt(digits, base)
        except ValueError:
            pass
        else:
            return -magnitude if sign == b"-" else magnitude
    raise _stray_character(lines, base) or NumeralError(f"not a number in base {base}")


def is_digits(text: bytes, base: int) -> bool:
    return bool(text) and not text.translate(None, alphabet(base))


def is_number(text: bytes, base: int | None) -> bool:
    if is_digits(text, base or 10):
        return True
    try:
        parse([text], base)
    except NumeralError:
        return False
    except OverflowError:
        pass
    return True


def cut_short(line: bytes) -> str:
    return f"the line ends with '{chr(line[-1])}', but no digits follow; the file may be cut short"


def _base_of_prefix(text: bytes, base: int | None) -> int | None:
    prefix = text[:2].lower()
    named = _PREFIX_BASES.get(prefix)
    if named is None or base in (None, named):
        return named
    if prefix[1] not in _DIGITS[:base]:
        raise NumeralError(f"the prefix {prefix.decode()} contradicts base={base}")
    if len(text) > 2 and not text[2:].translate(None, alphabet(named) + b"_"):
        raise NumeralError(
            f"{beginning(text)!r} is a number in base {named} as well as in base {base}; "
            f"if it is in base {base}, leave out the leading 0"
        )
    return None


def _join(lines: list[bytes], glue: bytes) -> bytes:
    """In batches, because bytes.join takes more scratch for an item than a line has digits."""
    if len(lines) <= _BATCH_LINES:
        return glue.join(lines)
    text = io.BytesIO()
    for start in range(0, len(lines), _BATCH_LINES):
        text.writelines((glue if start else b"", glue.join(lines[start : start + _BATCH_LINES])))
    return text.getvalue()


def _separators_in(text: bytes) -> list[bytes]:
    return [bytes([mark]) for mark in SEPARATORS if mark in text]


def _without_groups(lines: list[bytes], base: int, prefixed: bool) -> bytes:
    """The digits, once their groups are known to be sound.

    A line break either stands for a separator, or was put in without regard to the groups. Both
    readings give the same digits, and the first line shows which one to try first.
    """
    inner = [mark for mark in _separators_in(lines[0]) if not lines[0].endswith(mark)]
    likely_glue = inner[0] if inner else b""
    text = _join(lines, likely_glue)
    if not (separators := _separators_in(text)):
        return text
    separator = separators[0]
    if len(separators) > 1:
        raise NumeralError(
            f"the groups are split by both {separator.decode()!r} and {separators[1].decode()!r}; "
            "a list needs one number on each line",
            max(_first_line_with(mark, lines) for mark in separators[:2]),
        )

    digits = text.translate(None, separator)
    faults: list[NumeralError] = []
    for glue in (likely_glue, b"" if likely_glue else separator):
        if faults:
            text = _join(lines, glue)
        shape = _regular_shape(text, separator, len(digits))
        if shape is None:
            from bigint._files.faults import irregular_groups

            faults.append(irregular_groups(lines, glue, text, separator))
        elif doubt := _other_reading(text, separator, shape, base, prefixed):
            line = _first_line_with(separator, lines)
            faults.append(NumeralError(f"{beginning(text)!r} {doubt}", line))
        else:
            return digits
    raise max(faults, key=lambda fault: fault.line)  # the reading that went further


def _first_line_with(mark: bytes, lines: list[bytes]) -> int:
    return next(position for position, line in enumerate(lines) if mark in line)


def first_and_full_width(text: bytes, separator: bytes) -> tuple[int, int]:
    first = text.find(separator)
    second = text.find(separator, first + 1)
    return first, second - first - 1 if second >= 0 else max(first, len(text) - first - 1)


def _regular_shape(text: bytes, separator: bytes, digits: int) -> tuple[int, int, int] | None:
    """The widths of the first group, a full one and the last, if only one end's is short."""
    first, width = first_and_full_width(text, separator)
    last = len(text) - text.rfind(separator) - 1
    if min(first, last) == 0 or max(first, last) != width:
        return None
    marks = text[first :: width + 1]
    return (first, width, last) if marks == separator * (len(text) - digits) else None


def _other_reading(
    text: bytes, separator: bytes, shape: tuple[int, int, int], base: int, prefixed: bool
) -> str | None:
    """Why groups that are regular may still be something other than one integer."""
    first, width, last = shape
    if separator == b":":
        if base != 16 or shape != (2, 2, 2):
            return "has colons, which may only split pairs of hexadecimal digits, with base=16"
    elif separator == b",":
        if base != 10 or (width, last) != (3, 3) or text.startswith(b"0"):
            return "could be a fraction or a list: commas may only split decimal thousands"
    elif separator == b" " and not prefixed:
        customary = 3 <= width <= 10 or (base == 16 and width in (2, 16))
        lopsided_pair = len(text) == first + 1 + last and first != last and width != 3
        if not customary or lopsided_pair or last < width <= 3:
            return "could be a list, which needs one number on each line"
    return None


def _stray_character(lines: list[bytes], base: int) -> NumeralError | None:
    from bigint._files.faults import stray_character

    return stray_character(lines, base)
