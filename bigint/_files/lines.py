"""From the bytes of a file to its lines, without comments or margins.

Lines stay as bytes. Digits are ASCII, so a title or a comment may be in any 8-bit encoding.
"""

import codecs
import io
import os
from collections.abc import Iterator

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_WIDE_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# The minus sign; the no-break, figure, thin and narrow spaces; and Unicode's line ends.
_ASCII_FOR = (
    {"\u2212": b"-"}
    | dict.fromkeys("\u00a0\u2007\u2009\u202f", b" ")
    | dict.fromkeys("\u0085\u2028\u2029", b"\n")
)

# Ctrl-C waits while a block is read or split, which takes some milliseconds if the lines are short.
_BLOCK_BYTES = 1 << 18
_SNIFFED_BYTES = 4096
_SHOWN_CHARACTERS = 30


def read_text(path: str | os.PathLike[str]) -> bytes:
    """UTF-8, with ASCII for the signs, spaces and line ends that have a twin there."""
    content = io.BytesIO()
    with open(path, "rb") as file:
        while block := file.read(_BLOCK_BYTES):
            content.write(block)
    data = _as_utf8(content.getvalue())
    if not data.isascii():
        for character, replacement in _ASCII_FOR.items():
            encoded = character.encode()
            if encoded[-1] in data:  # one byte is found far faster than a sequence
                data = data.replace(encoded, replacement)
    return data


def line_blocks(text: bytes) -> Iterator[list[bytes]]:
    """One item for each line of the text, empty if the line is blank or a comment."""
    start = 0
    while start < len(text):
        stop = _end_of_block(text, start)
        yield _split_lines(text[start:stop])
        start = stop


def _end_of_block(text: bytes, start: int) -> int:
    """Just after the last line end in the first `_BLOCK_BYTES` that hold one."""
    for low in range(start, len(text) - _BLOCK_BYTES, _BLOCK_BYTES):
        end = max(text.rfind(mark, low, low + _BLOCK_BYTES) for mark in b"\r\n")
        if end >= 0:
            return end + (2 if text.startswith(b"\r\n", end) else 1)
    return len(text)


def _split_lines(data: bytes) -> list[bytes]:
    lines = data.splitlines()
    if b"#" in data:
        mark = ord("#")
        lines = [_without_comment(line) if mark in line else line for line in lines]
    return list(map(bytes.strip, lines))


def beginning(line: bytes) -> str:
    """Enough of a line to show in a message."""
    text = line[: 4 * _SHOWN_CHARACTERS + 1].decode(errors="replace")
    return text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "..."


def _as_utf8(data: bytes) -> bytes:
    """What cannot be decoded becomes U+FFFD, which is refused if it is part of a number."""
    if encoding := _wide_encoding(data):
        return data.decode(encoding, errors="replace").encode()
    return data.removeprefix(codecs.BOM_UTF8)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _WIDE_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    head = data[:_SNIFFED_BYTES]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if even == odd:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _without_comment(line: bytes) -> bytes:
    """A # that touches a word on both sides is kept, or the radix form 16#ff would read as 16."""
    before, _, after = line.partition(b"#")
    return line if before[-1:].isalnum() and after[:1].isalnum() else before
