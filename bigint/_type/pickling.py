"""The stored format, described in docs/pickle.md. It is frozen: a change needs a new version."""

from __future__ import annotations

from bigint import _core
from bigint._core import BigInt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeVar

    _BigIntT = TypeVar("_BigIntT", bound=BigInt)

_VERSION = 1
_CHECKSUM_CHUNK_BYTES = 1 << 24  # a pause between chunks lets Ctrl-C through


def _checksum(data: bytes) -> int:
    from zlib import crc32

    view, checksum = memoryview(data), 0
    for start in range(0, len(data), _CHECKSUM_CHUNK_BYTES):
        checksum = crc32(view[start : start + _CHECKSUM_CHUNK_BYTES], checksum)
    return checksum


def reduce(x: BigInt) -> tuple[object, ...]:
    data = _core.shortest_bytes(x)
    state = None if type(x) is BigInt else x.__getstate__()
    return _restore, (type(x), _VERSION, data, _checksum(data)), state


def _restore(cls: type[_BigIntT], version: int, data: bytes, checksum: int) -> _BigIntT:
    if version != _VERSION:
        raise ValueError(
            f"unknown BigInt pickle version {version!r}; this release reads {_VERSION}"
        )
    if not isinstance(data, bytes) or not data or _checksum(data) != checksum:
        raise ValueError("the pickled BigInt is damaged: its checksum does not match")
    return _core.convert(cls, BigInt.from_bytes(data, "little", signed=True))


_restore.__module__ = "bigint"
