"""Which lines above the numbers are titles. One that could be data is refused, never dropped."""

import re
from itertools import pairwise

from bigint._files import numeral
from bigint._files.lines import Refusal, beginning, begins_with_letter
from bigint._files.reading import Request
from bigint._files.words import error_cell

Line = tuple[int, bytes]  # its number in the file, and its text

# A title with so many digits in a row could be data with a label or a typing error.
_SUSPECT_DIGITS = 20

_LABELLED = re.compile(
    rb"([^=:]{1,64}?)\s*(?::=|[=:])\s*[-+]?((?:0x[\da-fA-F]|\d)[\w, ]*)(\(0x.*)?;?"
)
_ABOUT_THE_FILE = re.compile(rb"count|digits|bits|length|rows|size|year|version", re.IGNORECASE)
_OEIS_NUMBER = re.compile(rb"A\d{6}")
_MISSING = re.compile(rb"n/?a|nan|null|none|inf|unknown|missing|error|err:\d+", re.IGNORECASE)
_ENDS_IN_NUMBER = re.compile(rb"[\s,;]\d+$|^\S*\d{3}\S*$")


def count_titles(lines: list[Line], request: Request) -> int:
    """How many of the first lines of a file of bare numbers are titles. The last never is."""
    count = 0
    while count < len(lines) - 1 and _is_text(lines[count][1], request):
        count += 1
    if count > 1 and _is_text(lines[count][1], request):
        count = 1  # no number follows, so the second line is at fault
    check_titles(lines[:count], lines[count][1], request)
    return count


def check_titles(titles: list[Line], below: bytes, request: Request) -> None:
    """For the titles of a single column, whose first number is `below`."""
    for title in titles:
        check_title(title, below, request, alone=len(titles) == 1)
    for (above_number, above), (number, line) in pairwise(titles):
        # Under a header, a word is more likely a bad cell than a second header.
        two_words = number == above_number + 1 and b" " not in above and b" " not in line
        heading = request.many and above[:1].isupper() and line.isalpha()  # `Primes` above `p`
        last = number == titles[-1][0]
        if (two_words and not (heading or line.endswith(b":"))) or (
            last and _ENDS_IN_NUMBER.search(line[-99:])
        ):
            cause = f"{beginning(line)!r} could be a title or a bad number: {chr(line[0])!a} is not"
            raise Refusal(number, f"{cause} a digit; if it is a title, begin it with #")


def check_title(title: Line, below: bytes, request: Request, *, alone: bool) -> None:
    """A title that is `alone` has the benefit of the doubt, as in `Digits: 50`."""
    number, line = title
    shown, base = repr(beginning(line)), request.base or 10
    if is_missing_value(line):
        raise Refusal(number, f"{shown} stands for a missing number")
    if _could_be_hexadecimal(line, below, request):
        raise Refusal(
            number,
            f"{shown} could be a title or hold data; if the file is hexadecimal, pass base=16, "
            "and if it is a title, begin it with #",
        )
    listed = request.many or request.wrapped
    labelled = _LABELLED.fullmatch(line)
    if (
        ((listed or labelled or not alone or b"=" in line) and holds_long_number(line, base))
        or (labelled and _is_like_data(labelled, below, base, alone))
        or (listed and _is_mistyped(line, below, base))
    ):
        cause = "could be a title or hold data; if it is a title, begin it with #"
        raise Refusal(number, f"{shown} {cause}")


def is_missing_value(text: bytes) -> bool:
    return bool(_MISSING.fullmatch(text) or error_cell(text))


def holds_long_number(line: bytes, base: int) -> bool:
    """Hexadecimal counts in any base, for the file whose base=16 was forgotten."""
    if base <= 16:  # in a higher base, this would turn words into digits
        line = line.translate(None, numeral.SEPARATORS)
    digits = numeral.alphabet(max(base, 16))
    digits_as_zeros = line.translate(bytes.maketrans(digits, b"0" * len(digits)))
    return b"0" * _SUSPECT_DIGITS in digits_as_zeros


def _is_text(line: bytes, request: Request) -> bool:
    if not begins_with_letter(line):
        return False
    if line.endswith(b"\\") or line[-4::3] == b"::":  # an unfinished line of bc or OpenSSL
        return False
    if line.translate(None, numeral.alphabet(request.base or 10) + numeral.SEPARATORS):
        return True
    if request.many or request.wrapped:  # where a lost line would go unnoticed
        return False
    return not numeral.is_number(line + b"00" if line.endswith(b":") else line, request.base)


def _could_be_hexadecimal(line: bytes, below: bytes, request: Request) -> bool:
    """One letter is a header, and above a lone number, so is a short name such as C100."""
    if request.base is not None or len(line) < 2 or not numeral.is_number(line, 16):
        return False
    if below[:2].lower() == b"0x" or (_OEIS_NUMBER.fullmatch(line) and len(below) != len(line)):
        return False
    if len(line) < _SUSPECT_DIGITS <= len(below) and below.isdigit():  # surely decimal
        return False
    return request.many or len(line) >= (len(below) if request.wrapped else _SUSPECT_DIGITS)


def _is_like_data(labelled: re.Match[bytes], below: bytes, base: int, alone: bool) -> bool:
    """`n = 3233` above 17 is. `Count: 2` is not, nor is `p = 127` above 2**127 - 1."""
    label, value = labelled[1], labelled[2].strip()
    if _ABOUT_THE_FILE.fullmatch(label) or not numeral.is_number(
        value, None if base == 10 else base
    ):
        return False
    is_symbol = len(label.rstrip(b"0123456789")) == 1
    return not alone or (len(below) < _SUSPECT_DIGITS and (is_symbol or len(value) >= len(below)))


def _is_mistyped(line: bytes, below: bytes, base: int) -> bool:
    """A number but for one letter, which is like a digit or leaves it as long as the next."""
    strays = line.translate(None, numeral.alphabet(base))
    if len(strays) != 1 or len(line) < 3 or line.isalpha() or not strays.isalpha():
        return False
    return strays in b"lIOo" or (len(line) == len(below) and not line[:1].isupper())
