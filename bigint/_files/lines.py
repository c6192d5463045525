"""From the bytes of a file to its lines, without comments or margins.

Lines stay as bytes. Digits are ASCII, so a title or a comment may be in any 8-bit encoding.
"""

import codecs
import io
import os
from collections.abc import Iterator
from functools import partial
from itertools import chain

# A pipe may never end, and a small file may expand without bound. A regular file that is not
# compressed is read whatever its size.
MAX_TEXT_BYTES = 1 << 30

# The first bytes of gzip, xz and bzip2. Any other binary file is known by a zero byte.
_COMPRESSED = (b"\x1f\x8b", b"\xfd7zXZ\0", b"BZh")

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


class Refusal(Exception):
    """Why a file is not read. The caller sees an error of that `kind`, with the file's name."""

    def __init__(self, line: int, cause: str, kind: type[Exception] = ValueError) -> None:
        super().__init__(line, cause)
        self.line, self.cause, self.kind = line, cause, kind


def read_text(path: str | os.PathLike[str]) -> bytes:
    """UTF-8, with ASCII for the signs, spaces and line ends that have a twin there. DER is kept."""
    with open(path, "rb") as file:
        limit = max(MAX_TEXT_BYTES, os.fstat(file.fileno()).st_size)
        head, blocks = _with_head(iter(partial(file.read, _BLOCK_BYTES), b""))
        if head.startswith(_COMPRESSED):
            from bigint._files.binary import compression_of, expand

            if method := compression_of(head):
                head, blocks = _with_head(expand(blocks, method, _BLOCK_BYTES))
                limit = MAX_TEXT_BYTES
        if is_der(head):
            return _gather(blocks, limit, None)
        encoding = _wide_encoding(head)
        if b"\0" in head:
            from bigint._files.binary import refuse_binary

            refuse_binary(head, encoding)
        data = _gather(blocks, limit, encoding)
    if not data.isascii():
        for character, replacement in _ASCII_FOR.items():
            encoded = character.encode()
            if encoded[-1] in data:  # one byte is found far faster than a sequence
                data = data.replace(encoded, replacement)
    return data


def _with_head(blocks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The first bytes, and all the blocks."""
    head = b""
    while len(head) < _SNIFFED_BYTES and (block := next(blocks, None)) is not None:
        head += block
    return head, chain([head.removeprefix(codecs.BOM_UTF8)], blocks)


def _gather(blocks: Iterator[bytes], limit: int, encoding: str | None) -> bytes:
    """What cannot be decoded becomes U+FFFD, which is refused if it is part of a number."""
    decoder = codecs.getincrementaldecoder(encoding)("replace") if encoding else None
    content, size = io.BytesIO(), 0
    for block in blocks:
        size += len(block)
        if size > limit:
            raise Refusal(
                1,
                f"the text is longer than {limit:,} bytes, the limit for a pipe, a device or a "
                "compressed file; a regular file that is not compressed has none",
            )
        content.write(decoder.decode(block).encode() if decoder else block)
    if decoder:
        content.write(decoder.decode(b"", final=True).encode())
    return content.getvalue()


def is_der(data: bytes) -> bool:
    """An ASN.1 sequence that is long, or that begins with an integer or an algorithm."""
    short = data[2:3] == b"\2" or data[2:5:2] == b"0\6"
    return data[:1] == b"0" and (data[1:2] in (b"\x81", b"\x82", b"\x83") or short)


def line_blocks(text: bytes) -> Iterator[list[bytes]]:
    """One item for each line of the text, empty if the line is blank or a comment."""
    return map(split_lines, _blocks(text))


def raw_lines(text: bytes) -> Iterator[bytes]:
    """With their comments and margins."""
    for block in _blocks(text):
        yield from block.splitlines()


def _blocks(text: bytes) -> Iterator[bytes]:
    start = 0
    while start < len(text):
        stop = _end_of_block(text, start)
        yield text[start:stop]
        start = stop


def _end_of_block(text: bytes, start: int) -> int:
    """Just after the last line end in the first `_BLOCK_BYTES` that hold one."""
    for low in range(start, len(text) - _BLOCK_BYTES, _BLOCK_BYTES):
        end = max(text.rfind(mark, low, low + _BLOCK_BYTES) for mark in b"\r\n")
        if end >= 0:
            return end + (2 if text.startswith(b"\r\n", end) else 1)
    return len(text)


def split_lines(data: bytes) -> list[bytes]:
    lines = data.splitlines()
    if b"#" in data:
        mark = ord("#")
        lines = [without_comment(line) if mark in line else line for line in lines]
    return list(map(bytes.strip, lines))


def beginning(line: bytes) -> str:
    """Enough of a line to show in a message."""
    text = line[: 4 * _SHOWN_CHARACTERS + 1].decode(errors="replace")
    return text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "..."


def begins_with_letter(line: bytes) -> bool:
    first = beginning(line[:4])[0]
    return (chr(line[0]) if first == "\ufffd" else first).isalpha()  # Latin-1, if not UTF-8


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _WIDE_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    head = data[:_SNIFFED_BYTES]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    stray_zeros = 16 * (even + odd) < len(head) and head.isascii() and b"\n" in head
    if even == odd or (stray_zeros and b"\n\0" not in head and b"\0\n" not in head):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def without_comment(line: bytes) -> bytes:
    """A # that touches a word on both sides is kept, or the radix form 16#ff would read as 16.

    So is an error cell, or its row would be lost.
    """
    before, _, after = line.partition(b"#")
    if before[-1:].isalnum() and after[:1].isalnum():
        return line
    if after[:1].isupper() or not after[:1].isascii():
        from bigint._files.words import error_cell

        return line if error_cell(line[len(before) :]) else before
    return before
