"""Files that are not text: those of gzip, bzip2 and xz are expanded, and the rest are refused.

`bz2.open` and `lzma.open` take a damaged stream after the first for the end of the file, and would
lose its lines in silence. So the streams are joined here.
"""

from __future__ import annotations

import codecs
from collections.abc import Iterator
from itertools import chain

from bigint._files.lines import Refusal, begins_with_letter, split_lines

TYPE_CHECKING = False
if TYPE_CHECKING:
    from bz2 import BZ2Decompressor
    from lzma import LZMADecompressor

# The first bytes of each. Those of bzip2 are letters, so the mark of its first block must follow.
_COMPRESSIONS = {
    "gzip": (b"\x1f\x8b",),
    "xz": (b"\xfd7zXZ\0",),
    "bzip2": tuple(b"BZh%d%b" % (n, mark) for n in range(1, 10) for mark in (b"1AY&", b"\x17rE8")),
}
_UNREAD_FORMATS = {
    b"PK\3\4": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    b"\x28\xb5\x2f\xfd": "compressed by Zstandard; expand it first",
}


def compression_of(head: bytes) -> str | None:
    return next((method for method, marks in _COMPRESSIONS.items() if head.startswith(marks)), None)


def refuse_binary(head: bytes, encoding: str | None) -> None:
    """A title and the comments may hold any bytes."""
    if description := _UNREAD_FORMATS.get(head[:4]):
        raise Refusal(1, f"the file is {description}")
    if encoding:  # without a character that the end of the head cuts in two
        head = codecs.getincrementaldecoder(encoding)("replace").decode(head).encode()
    marks = ("\0", "\ufffd") if encoding else ("\0",)
    lines = split_lines(head.removeprefix(codecs.BOM_UTF8))
    numbered = [(number, line) for number, line in enumerate(lines, 1) if line]
    for number, line in numbered[bool(numbered and begins_with_letter(numbered[0][1])) :]:
        for mark in marks:
            if mark.encode() in line:
                cause = "is not an ASCII digit; the file must be text in UTF-8 or UTF-16"
                raise Refusal(number, f"{mark!a} {cause}")


def expand(blocks: Iterator[bytes], method: str, size: int) -> Iterator[bytes]:
    """In pieces of at most `size` bytes, however well they were compressed."""
    data = b""
    while True:
        while not (data := data.lstrip(b"\0")):  # gzip and xz allow padding after a stream
            if not (data := next(blocks, b"")):
                return
        stream, damage = _open_stream(method)
        for data in chain([data], blocks):  # noqa: B020
            try:
                yield stream.decompress(data, size)
                while not (stream.eof or stream.needs_input):
                    yield stream.decompress(b"", size)
            except damage as error:
                raise Refusal(1, f"the {method} data is damaged ({error})") from None
            if stream.eof:
                break
        else:
            raise Refusal(1, f"the {method} data is cut short")
        data = stream.unused_data


def _open_stream(method: str) -> tuple[_Gzip | BZ2Decompressor | LZMADecompressor, type[Exception]]:
    """A decompressor, and the error that it raises. Python may be built without any of them."""
    if method == "gzip":
        import zlib

        return _Gzip(), zlib.error
    if method == "bzip2":
        import bz2

        return bz2.BZ2Decompressor(), OSError
    import lzma

    return lzma.LZMADecompressor(lzma.FORMAT_XZ), lzma.LZMAError


class _Gzip:
    """zlib's decompressor, with the interface of the other two."""

    def __init__(self) -> None:
        import zlib

        self._stream = zlib.decompressobj(16 + zlib.MAX_WBITS)  # 16 asks for gzip's framing
        self.eof, self.needs_input, self.unused_data = False, True, b""

    def decompress(self, data: bytes, size: int) -> bytes:
        piece = self._stream.decompress(self._stream.unconsumed_tail + data, size)
        self.eof, self.unused_data = self._stream.eof, self._stream.unused_data
        self.needs_input = len(piece) < size
        return piece
