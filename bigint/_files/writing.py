"""Writing a file so that it is either complete or as it was."""

from __future__ import annotations

import errno
import operator
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial

from bigint._core import index, unlimited

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import SupportsIndex

_PREFIXES = {2: "0b", 8: "0o", 16: "0x"}
_CHUNK_CHARACTERS = 1 << 20


def save(path: str | os.PathLike[str], x: SupportsIndex, *, base: SupportsIndex = 10) -> None:
    """Write `x` to a text file as one line, with the prefix of base 2, 8 or 16.

    The write is atomic: after an error or Ctrl-C, the file is as it was. :func:`load` reads the
    number back, and needs to be told only a base other than 2, 8, 10 or 16.

    >>> import pathlib
    >>> path = pathlib.Path("number.txt")
    >>> bigint.save(path, -255, base=16)
    >>> path.read_text(), bigint.load(path)
    ('-0xff\\n', BigInt(-255))
    >>> path.unlink()
    """
    write_atomically(path, prefixed_line(x, base))


def prefixed_line(x: SupportsIndex, base: SupportsIndex) -> list[str]:
    """In pieces, so that the digits are not copied."""
    value, radix = index(x), operator.index(base)
    digits = unlimited(lambda: abs(value).digits(radix))
    return ["-" if value < 0 else "", _PREFIXES.get(radix, ""), digits, "\n"]


def chunks(pieces: Iterable[str]) -> Iterator[str]:
    """The same text in parts short enough to encode without a second copy of it all."""
    for piece in pieces:
        for start in range(0, len(piece), _CHUNK_CHARACTERS):
            yield piece[start : start + _CHUNK_CHARACTERS]


def write_atomically(path: str | os.PathLike[str], pieces: Iterable[str]) -> None:
    """A device, a pipe or an open descriptor cannot be replaced, and is written in place."""
    name = os.fsdecode(path)
    data = map(str.encode, chunks(pieces))
    try:
        old = _status(name)  # first, because it refuses a loop of links
        target = _follow_links(name)
        if isinstance(target, str) and (old is None or stat.S_ISREG(old.st_mode)):
            _replace(target, old, data)
            return
        if target == 1 and sys.stdout is not None:
            sys.stdout.flush()
        with open(target, "wb", closefd=isinstance(target, str)) as stream:
            stream.writelines(data)
    except OSError as error:  # name the caller's file, not the temporary one
        raise OSError(error.errno, error.strerror, name) from None


def _status(name: str) -> os.stat_result | None:
    try:
        return os.stat(name)
    except FileNotFoundError:
        return None


def _follow_links(name: str) -> str | int:
    """The path that a chain of links ends in, or the descriptor if it leads through /dev/fd.

    /dev/stdout may lead on to a regular file, which the shell has open and may be appending to.
    """
    while True:
        folder, entry = os.path.split(name)
        if entry.isdecimal() and os.path.realpath(folder) == os.path.realpath("/dev/fd"):
            return int(entry)
        if not os.path.islink(name):
            return name
        name = os.path.join(folder, os.readlink(name))


def _replace(target: str, old: os.stat_result | None, data: Iterable[bytes]) -> None:
    if old is not None and not os.access(target, os.W_OK):  # a rename would not ask
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    temporary = os.path.join(os.path.dirname(target), f".bigint-{os.urandom(8).hex()}.tmp")
    # The file may hold a private key, so the copy is never open to more readers than the original.
    mode = 0o666 if old is None else 0o600
    # An opener written in Python could be interrupted while it holds the bare descriptor.
    opener = partial(os.open, mode=mode)
    file = None
    try:
        with open(temporary, "xb", opener=opener) as file:
            if sys.platform == "win32" and old is not None:  # there `mode` hides nothing
                from bigint._files.windows import copy_access_list

                copy_access_list(target, temporary)
            file.writelines(data)
            file.flush()
            if sys.platform != "win32" and old is not None:
                _copy_permissions(old, file.fileno())
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):  # Ctrl-C can skip `__exit__`, and Windows removes no open file
            if file is not None:
                file.close()
        with suppress(OSError):
            os.unlink(temporary)
        raise


def _copy_permissions(old: os.stat_result, descriptor: int) -> None:
    with suppress(OSError):  # a member may set the group, but only root may set the owner
        os.fchown(descriptor, -1, old.st_gid)
        os.fchown(descriptor, old.st_uid, -1)
    os.fchmod(descriptor, stat.S_IMODE(old.st_mode))
