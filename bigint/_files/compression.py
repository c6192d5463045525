"""The content of a gzip, bzip2 or xz file.

`bz2.open` and `lzma.open` take a damaged stream after the first for the end of the file, and would
lose its lines in silence. So the streams are joined here.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from bigint._files.lines import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from bz2 import BZ2Decompressor
    from lzma import LZMADecompressor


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
