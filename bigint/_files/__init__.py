"""Numbers in files: read as people and programs write them, and written atomically.

The readers of tables, labels and keys load on use, so `import bigint` does not pay for them.
"""

from __future__ import annotations

import os

from bigint._core import BigInt
from bigint._files.reading import Request, read
from bigint._files.writing import save

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import SupportsIndex

__all__ = ["load", "load_all", "save"]


def load(
    path: str | os.PathLike[str],
    *,
    base: SupportsIndex | None = None,
    wrapped: bool = False,
    name: str | None = None,
    column: str | SupportsIndex | None = None,
    grouped: bool = False,
) -> BigInt:
    """The one number in a file, which may be compressed.

    Without a `base`, it is decimal unless it begins with ``0x``, ``0o`` or ``0b``. Blank lines,
    ``#`` comments, titles and regular groups of digits are understood. Several bare lines could be
    a list, so they are joined only if `wrapped` is true. `name` picks a labelled value or a part of
    an RSA key, and `column` a cell of a table with one row. `grouped` says that groups of digits
    are not columns. Whatever is ambiguous is a `ValueError` that names the file, the line and the
    cause.

    >>> import pathlib
    >>> path = pathlib.Path("number.txt")
    >>> _ = path.write_text("The eighth Mersenne prime\\n2,147,483,647\\n")
    >>> bigint.load(path)
    BigInt(2147483647)
    >>> _ = path.write_text("n = 3233\\ne = 17\\n")
    >>> bigint.load(path, name="e")
    BigInt(17)
    >>> path.unlink()
    """
    return read(path, Request(base, name, column, grouped, wrapped=wrapped, many=False))[0]


def load_all(
    path: str | os.PathLike[str],
    *,
    base: SupportsIndex | None = None,
    name: str | None = None,
    column: str | SupportsIndex | None = None,
    grouped: bool = False,
) -> list[BigInt]:
    """The numbers in a file, one on each line, each in any form that :func:`load` reads.

    `column` picks a column of a table, by its header or by its index from 0. `name` picks every
    value with that label, or that part of every RSA key. Lines such as ``26,101`` are refused where
    they could well be columns, unless `grouped` says that each is one number.

    >>> import pathlib
    >>> path = pathlib.Path("numbers.txt")
    >>> _ = path.write_text("# three moduli\\n15\\n0xff\\n1_001\\n")
    >>> bigint.load_all(path)
    [BigInt(15), BigInt(255), BigInt(1001)]
    >>> _ = path.write_text("n,prime\\n26,101\\n27,103\\n")
    >>> bigint.load_all(path, column="prime")
    [BigInt(101), BigInt(103)]
    >>> path.unlink()
    """
    return read(path, Request(base, name, column, grouped, wrapped=False, many=True))
