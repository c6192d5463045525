"""The functions that take integers and rationals alike."""

from typing import Any, SupportsIndex

from bigint._core import as_mpz
from bigint.compat._native import mpz
from bigint.compat._rational import as_mpq, mpq


def _exact(x: Any) -> Any:
    """x as an mpz or an mpq. gmpy2 would make an mpfr of a float, so here it is a TypeError."""
    return as_mpz(x) if hasattr(x, "__index__") else as_mpq(x)


def _comparable(x: Any) -> Any:
    return x if isinstance(x, float) else _exact(x)


def add(x: Any, y: Any, /) -> Any:
    """``x + y``."""
    return _exact(x) + _exact(y)


def sub(x: Any, y: Any, /) -> Any:
    """``x - y``."""
    return _exact(x) - _exact(y)


def mul(x: Any, y: Any, /) -> Any:
    """``x * y``."""
    return _exact(x) * _exact(y)


def div(x: Any, y: Any, /) -> Any:
    """``x / y``, which for two integers is a `float`."""
    return _exact(x) / _exact(y)


def floor_div(x: Any, y: Any, /) -> mpz:
    """``x // y``."""
    return as_mpz(_exact(x) // _exact(y))


def mod(x: Any, y: Any, /) -> Any:
    """``x % y``."""
    return _exact(x) % _exact(y)


def square(x: Any, /) -> Any:
    """``x * x``."""
    return _exact(x) ** 2


def fma(x: Any, y: Any, z: Any, /) -> Any:
    """``x * y + z``."""
    return add(mul(x, y), z)


def fms(x: Any, y: Any, z: Any, /) -> Any:
    """``x * y - z``."""
    return sub(mul(x, y), z)


def fmma(x: Any, y: Any, z: Any, t: Any, /) -> Any:
    """``x * y + z * t``."""
    return mul(x, y) + mul(z, t)


def fmms(x: Any, y: Any, z: Any, t: Any, /) -> Any:
    """``x * y - z * t``."""
    return mul(x, y) - mul(z, t)


def cmp(x: Any, y: Any, /) -> int:
    """-1, 0 or 1, as `x` is below, at or above `y`."""
    a, b = _comparable(x), _comparable(y)
    return int(a > b) - int(a < b)


def cmp_abs(x: Any, y: Any, /) -> int:
    """``cmp(abs(x), abs(y))``."""
    return cmp(abs(_comparable(x)), abs(_comparable(y)))


def sign(x: Any, /) -> int:
    """``cmp(x, 0)``."""
    return cmp(x, 0)


def numer(x: Any, /) -> mpz:
    """The numerator."""
    return as_mpq(x).numerator


def denom(x: Any, /) -> mpz:
    """The denominator."""
    return as_mpq(x).denominator


def qdiv(x: Any, y: Any = 1, /) -> mpz | mpq:
    """The exact ``x / y``: an mpz if it is an integer, and else an mpq."""
    quotient = mpq(as_mpq(x), y)
    return quotient.numerator if quotient.is_integer() else quotient


def digits(x: Any, base: SupportsIndex = 10, /) -> str:
    """The text in a base from 2 to 62."""
    number: mpz | mpq = _exact(x)
    return number.digits(base)
