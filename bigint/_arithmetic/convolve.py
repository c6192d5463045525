"""Exact products of polynomials with integer coefficients."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, SupportsIndex

from bigint import _core
from bigint._core import BigInt, index

if TYPE_CHECKING:
    from collections.abc import Iterable

    from bigint._arithmetic.substitution_arrays import Words

# From this many coefficients of the product, packing them with NumPy pays.
_VECTOR_FROM = 200


def convolve(
    f: Iterable[SupportsIndex], g: Iterable[SupportsIndex], *, modulus: SupportsIndex | None = None
) -> list[BigInt]:
    """The exact product of two polynomials, low coefficient first.

    `f` and `g` are iterables of integers of any size, or one-dimensional NumPy integer arrays. The
    result has ``len(f) + len(g) - 1`` coefficients, or none if either is empty. With a `modulus`,
    each is reduced as by ``%``.

    >>> bigint.convolve([1, 2, 3], [4, -5])
    [BigInt(4), BigInt(3), BigInt(2), BigInt(-15)]
    >>> bigint.convolve([1, 2, 3], [4, -5], modulus=7)
    [BigInt(4), BigInt(3), BigInt(2), BigInt(6)]
    """
    m = None if modulus is None else index(modulus)
    if m == 0:
        raise ValueError("modulus must not be 0")
    left, right = _read(f, m), _read(g, m)
    if len(left) == 0 or len(right) == 0:
        return []

    h = _word_product(left, right, m) or _list_product(left, right, m)
    if m is not None:
        h = [coefficient % m for coefficient in h]
    _core.require_bits(max(map(BigInt.bit_length, h)))
    return h


def _read(f: Iterable[SupportsIndex], m: BigInt | None) -> Words | list[BigInt]:
    """An integer array as it is, and anything else as a list with nothing longer than m."""
    if sys.modules.get("numpy"):  # or else f cannot be an array
        import numpy as np

        if isinstance(f, np.ndarray):
            if f.ndim != 1:
                raise ValueError(f"coefficients must have one dimension, not {f.ndim}")
            if f.dtype.kind in "iu" and not hasattr(f, "mask"):
                return f
    if m is None:
        return list(map(index, f))
    bits = m.bit_length()  # reducing a short negative coefficient would only lengthen it
    return [c % m if c.bit_length() > bits else c for c in map(index, f)]


def _word_product(
    f: Words | list[BigInt], g: Words | list[BigInt], m: BigInt | None
) -> list[BigInt] | None:
    """The vectorised product, or None if the polynomials are short or do not fit machine words."""
    if len(f) + len(g) <= _VECTOR_FROM:
        return None
    if any(isinstance(p, list) and max(map(BigInt.bit_length, p)) > 63 for p in (f, g)):
        return None

    import numpy as np

    from bigint._arithmetic import substitution_arrays

    x, y = (np.fromiter(map(int, p), np.int64) if isinstance(p, list) else p for p in (f, g))
    return substitution_arrays.multiply(x, y, m)


def _list_product(
    f: Words | list[BigInt], g: Words | list[BigInt], m: BigInt | None
) -> list[BigInt]:
    from bigint._arithmetic import substitution

    x, y = (p if isinstance(p, list) else list(map(index, p.tolist())) for p in (f, g))
    if m is None and any(x) and any(y):
        # Gelfond's inequality: cancellation costs the longest coefficient under 2 bits a degree.
        least_bits = substitution.height(x) + substitution.height(y) - 2 * (len(x) + len(y))
        _core.require_bits(max(0, least_bits))
    return substitution.multiply(x, y)
