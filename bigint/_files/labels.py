"""Labelled values: `n = 3233`, and the text that OpenSSL prints, with or without its keys."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from bigint._core import BigInt
from bigint._files import keys, numeral
from bigint._files.lines import Refusal, beginning, line_blocks
from bigint._files.reading import Request
from bigint._files.words import as_name

_LABEL = re.compile(rb"""["']?([A-Za-z_\x80-\xff][^=:"',;]{0,63}?)["']?\s*(?::=|[=:])\s*""")
_NEXT_ON_LINE = re.compile(rb"(?<=\w)(?:[,;] *| +)(?=[A-Za-z_]\w* *=)")
_PAIRS = re.compile(rb"(?:[\da-fA-F]{2}:)++(?:[\da-fA-F]{2})?")
_IN_BOTH_BASES = re.compile(rb"(-?\d+) \((-?0x[\da-fA-F]+)\)")

# `openssl rsa -modulus` and `openssl x509 -serial` print hexadecimal with no prefix.
_BARE_HEXADECIMAL = (b"Modulus=", b"serial=")


class Entry(NamedTuple):
    """A label with its value, a line without a label, or a key."""

    line: int
    label: bytes  # as it is written, up to the value
    name: str
    value: list[bytes]  # its lines
    is_key: bool = False


def entries(text: bytes, request: Request) -> Iterator[Entry]:
    lines = enumerate(chain.from_iterable(line_blocks(text)), 1)
    last = None
    for number, line in lines:
        if not line:
            continue
        if last and last.name and _continues(last.value, line, request):
            last.value.append(line)
            continue
        if last:
            yield last
        if key := keys.take_key(number, line, lines):
            last = Entry(number, b"", "", key, is_key=True)
            continue
        label = _LABEL.match(line)
        several = label and b"=" in label[0] and line.count(b"=") > 1
        *others, last = (
            _entry(number, part) for part in (_NEXT_ON_LINE.split(line) if several else [line])
        )
        yield from others
    if last:
        yield last


def _entry(number: int, line: bytes) -> Entry:
    label = None if _PAIRS.fullmatch(line) else _LABEL.match(line)
    if label is None:
        return Entry(number, b"", "", [line])
    value = line[label.end() :]
    return Entry(number, label[0], as_name(label[1]), [value] if value else [])


def _continues(value: list[bytes], line: bytes, request: Request) -> bool:
    if value and value[-1].endswith(b"\\"):
        return True
    if value and value[-1].endswith(b":"):
        return bool(_PAIRS.fullmatch(line if len(line) > 2 else line + b":"))
    return (request.wrapped or not value) and is_digits(line, request.base)


def is_digits(line: bytes, base: int | None) -> bool:
    """Whether a line without a label could be a number, or more of the one above."""
    if _PAIRS.fullmatch(line):
        return True
    if line.lstrip(b"+-")[:1].isdigit():
        return b"=" not in line and b": " not in line
    return not line.translate(None, numeral.alphabet(max(base or 0, 16)) + b" _\\")


def value_of(entry: Entry, base: int | None) -> BigInt:
    if not entry.value:
        raise Refusal(entry.line, f"no number follows {entry.name!r}")
    if entry.value[-1].endswith((b"\\", b":")):
        cause = numeral.cut_short(entry.value[-1])
        raise Refusal(entry.line, f"in the value of {entry.name!r}, {cause}")
    lines = [line.rstrip(b"\\ \t") for line in entry.value]
    lines[-1] = lines[-1].rstrip(b",;")
    if len(lines) == 1 and lines[0][:1] in (b'"', b"'") and lines[0].endswith(lines[0][:1]):
        lines = [lines[0][1:-1]]
    try:
        return _parse(entry.label, lines, base)
    except numeral.NumeralError as error:
        raise Refusal(entry.line, f"in the value of {entry.name!r}, {error}") from None
    except OverflowError as error:
        raise Refusal(entry.line, str(error), OverflowError) from None


def _parse(label: bytes, lines: list[bytes], base: int | None) -> BigInt:
    """OpenSSL's forms show their own base, and may stand beside values in another."""
    first = lines[0]
    if len(lines) == 1 and (both := _IN_BOTH_BASES.fullmatch(first)):
        value = numeral.parse([both[1]], 10)
        if value != numeral.parse([both[2]], 16):
            raise numeral.NumeralError(f"the two numbers of {beginning(first)!r} differ")
        return value
    if _PAIRS.fullmatch(first) and not re.fullmatch(rb"\d\d(:\d\d){1,2}", first):  # a time of day
        return numeral.parse(lines, 16)
    if label in _BARE_HEXADECIMAL and base is None and numeral.is_digits(first, 16):
        if all(map(bytes.isdigit, lines)):
            raise numeral.NumeralError(
                f"{beginning(first)!r} could be decimal or hexadecimal; "
                "if OpenSSL printed it, pass base=16; if it is decimal, pass base=10"
            )
        return numeral.parse([b"0x" + first, *lines[1:]], 16)
    return numeral.parse(lines, base)


def named_values(text: bytes, name: str, request: Request) -> Iterator[tuple[int, BigInt]]:
    """The line and the value of each label that answers to `name`, and of that part of each key."""
    wanted = _spellings(text, name, request) - {""}
    elsewhere = re.compile(
        rb"""(?<![\w-])%b["']?(?:\s*[=:]\s*|\s+)["']?[-+]?\d""" % re.escape(name.encode())
    )
    part = keys.part_called(name)
    previous: Entry | None = None  # the entry just above, if it was taken
    printed: tuple[Entry, BigInt] | None = None  # the last one taken since a key
    for entry in _without_printed_keys(entries(text, request), wanted, request.base):
        if (
            previous
            and not (entry.name or entry.is_key)
            and is_digits(entry.value[0], request.base)
        ):
            advice = "" if request.many else "; if it is the rest, pass wrapped=True"
            cause = f"could be the rest of {previous.name!r} or another number{advice}"
            raise Refusal(entry.line, f"{beginning(entry.value[0])!r} {cause}")
        previous = None
        if entry.is_key:
            if part:
                yield entry.line, keys.read_part(entry.line, b"\n".join(entry.value), part)
            printed = None
        elif _fold(entry.name) in wanted:
            value = value_of(entry, request.base)
            # With both -text and -modulus, OpenSSL prints one key's modulus twice.
            again = (
                printed and entry.label == b"Modulus=" != printed[0].label and value == printed[1]
            )
            if not again:
                yield entry.line, value
            previous, printed = entry, (entry, value)
        elif entry.value and _mentions(entry, elsewhere):
            shown = beginning(entry.label + entry.value[0])
            raise Refusal(entry.line, f"{shown!r} could hold {name!r}, but not as its label")


def _without_printed_keys(
    found: Iterator[Entry], wanted: set[str], base: int | None
) -> Iterator[Entry]:
    """OpenSSL prints a key above or below its text. If the text has the value, the key is left out.

    The modulus shows which text and key belong together.
    """
    waiting: Entry | None = None  # a key whose text may follow
    modulus: Entry | None = None
    has_value = False
    for entry in found:
        if entry.is_key:
            if waiting:
                yield waiting
            printed = has_value and modulus and keys.holds(entry.value, value_of(modulus, base))
            waiting, modulus, has_value = None if printed else entry, None, False
            continue
        if entry.name.casefold() == "modulus":
            same = has_value and modulus and value_of(modulus, base) == value_of(entry, base)
            modulus, has_value = entry, bool(same)
        if _fold(entry.name) in wanted:
            has_value = True
            if waiting and modulus and keys.holds(waiting.value, value_of(modulus, base)):
                modulus = None
            elif waiting:
                yield waiting
            waiting = None
        yield entry
    if waiting:
        yield waiting


def _mentions(entry: Entry, pattern: re.Pattern[bytes]) -> bool:
    """As `key 2: n = 5` and `n 5` do."""
    found = pattern.search(entry.value[0][:1000])
    if found is None:
        return False
    return b"=" in found[0] or b":" in found[0] or (found.start() == 0 and not entry.name)


def _fold(name: str) -> str:
    """Case matters in a symbol, such as n beside N, and not in a word."""
    return name.casefold() if len(name) > 2 else name


def _spellings(text: bytes, name: str, request: Request) -> set[str]:
    """A symbol also answers for OpenSSL's word, or for its other case, if no label is just that."""
    if len(name) > 2:
        return {name.casefold()}
    if any(entry.name == name for entry in entries(text, request)):
        return {name}
    return {name.lower(), name.upper(), *keys.OPENSSL_NAMES.get(name, ())}
