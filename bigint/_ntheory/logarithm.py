"""Logarithms of integers that are too large for a float."""

from __future__ import annotations

import math

from bigint import _core
from bigint._core import BigInt, index

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import SupportsIndex

_MAX_FLOAT_BITS = 1023
_POINT = 128
_LN2 = 0xB17217F7D1CF79ABC9E3B39803F2F6AF  # the floor of log(2) * 2**_POINT


def _fits_float(x: BigInt | float) -> bool:
    return isinstance(x, float) or x.bit_length() <= _MAX_FLOAT_BITS


def _fixed_point_log(x: BigInt | float) -> int:
    """log(x) * 2**_POINT. Only the logarithm of a mantissa near 1 is rounded to a float."""
    cut = 0
    if isinstance(x, BigInt):
        cut = max(0, x.bit_length() - _POINT)
        x = float(x >> cut)
    mantissa, exponent = math.frexp(x)
    if mantissa < 0.75:
        mantissa, exponent = 2 * mantissa, exponent - 1
    return int(math.ldexp(math.log(mantissa), _POINT)) + (exponent + cut) * _LN2


def _logarithm(x: BigInt, base: BigInt | float | None) -> float:
    if base is None:
        return math.log(x) if _fits_float(x) else _fixed_point_log(x) / 2**_POINT
    if isinstance(base, float) and not math.isfinite(base):
        return _logarithm(x, None) / math.log(base)
    if _fits_float(x) and _fits_float(base):
        return math.log(x, base)
    return _fixed_point_log(x) / _fixed_point_log(base)


def log(x: SupportsIndex, base: SupportsIndex | float | None = None, /) -> float:
    """The logarithm of an integer of any size, as `math.log`. The base may also be a float.

    >>> bigint.log(BigInt(10) ** 400, 10)
    400.0
    """
    value = index(x)
    radix = base if base is None or isinstance(base, float) else index(base)
    if value <= 0:
        raise ValueError("math domain error: log() needs a positive x")
    if radix is not None and radix <= 0:
        raise ValueError("math domain error: log() needs a positive base")
    if radix == 1:
        raise ZeroDivisionError("log() is not defined for the base 1")
    return _core.unlimited(_core.to_nearest, _logarithm, value, radix)
