"""The type mpq."""

from __future__ import annotations

import importlib
import math
import numbers
import operator
import re
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Self, SupportsIndex, TypeVar

from bigint import gcd
from bigint._core import BigInt, as_mpz, index
from bigint.compat import _text as text
from bigint.compat._native import mpz

_Ratio = tuple[BigInt, BigInt]  # in lowest terms, with a positive denominator
_Method = Callable[["mpq", Any], Any]
_MpqT = TypeVar("_MpqT", bound="mpq")

_ONE, _TEN = BigInt(1), BigInt(10)
_DECIMAL = re.compile(r"([-+]?\d*)(?:\.(\d*))?(?:[eE]([-+]?\d+))?")


def _make(cls: type[_MpqT], numerator: BigInt, denominator: BigInt) -> _MpqT:
    x = object.__new__(cls)
    x._ratio = numerator, denominator
    return x


def _operand(x: object) -> _Ratio | None:
    """Other libraries' rationals, such as SymPy's, are left to decide the result themselves."""
    if isinstance(x, mpq):
        return x._ratio
    if isinstance(x, (int, BigInt)):
        return index(x), _ONE
    if isinstance(x, Fraction):
        return index(x.numerator), index(x.denominator)
    return None


def _exact_ratio(x: object) -> _Ratio:
    if ratio := _operand(x):
        return ratio
    if isinstance(x, numbers.Rational):
        return index(x.numerator), index(x.denominator)
    if hasattr(x, "__mpq__"):
        return _exact_ratio(x.__mpq__())
    if hasattr(x, "__mpz__"):
        return index(x.__mpz__()), _ONE
    raise TypeError(f"expected an integer or a rational, not {type(x).__name__}")


def as_mpq(x: object) -> mpq:
    """Unlike the constructor, it refuses floats and text."""
    return _make(mpq, *_exact_ratio(x))


def _lowest_terms(n: BigInt, d: BigInt) -> _Ratio:
    if not d:
        raise ZeroDivisionError("division by zero")
    g = gcd(n, d) if d > 0 else -gcd(n, d)
    return (n, d) if g == 1 else (n // g, d // g)


def _parse(source: text.Text, base: SupportsIndex) -> _Ratio:
    digits = text.cleaned(source)
    if base == 10 and (match := _DECIMAL.fullmatch(digits)):
        whole, fraction, exponent = match.groups("")
        mantissa, scale = index(mpz(whole + fraction, 10)), int(exponent or 0) - len(fraction)
        return _lowest_terms(mantissa * _TEN ** max(scale, 0), _TEN ** max(-scale, 0))
    top, slash, bottom = digits.partition("/")
    return _lowest_terms(index(mpz(top, base)), index(mpz(bottom, base)) if slash else _ONE)


# Sums and products cancel before they multiply, so that each gcd has the shortest operands.


def _sum(a: BigInt, b: BigInt, c: BigInt, d: BigInt) -> mpq:
    if b == 1 or d == 1 or (g := gcd(b, d)) == 1:
        return _make(mpq, a * d + c * b, b * d)
    b //= g
    top = a * (d // g) + c * b
    common = gcd(top, g)
    return _make(mpq, top // common, b * (d // common))


def _difference(a: BigInt, b: BigInt, c: BigInt, d: BigInt) -> mpq:
    return _sum(a, b, -c, d)


def _product(a: BigInt, b: BigInt, c: BigInt, d: BigInt) -> mpq:
    if d != 1:
        a, d = _lowest_terms(a, d)
    if b != 1:
        c, b = _lowest_terms(c, b)
    return _make(mpq, a * c, b * d)


def _quotient(a: BigInt, b: BigInt, c: BigInt, d: BigInt) -> mpq:
    return _product(a, b, d, c)  # which also moves the sign of c up, and refuses 0


def _floor_quotient(a: BigInt, b: BigInt, c: BigInt, d: BigInt) -> mpz:
    return as_mpz(a * d // (b * c))


def _divmod(a: BigInt, b: BigInt, c: BigInt, d: BigInt) -> tuple[mpz, mpq]:
    quotient, rest = divmod(a * d, b * c)
    return as_mpz(quotient), _make(mpq, *_lowest_terms(rest, b * d))


def _remainder(a: BigInt, b: BigInt, c: BigInt, d: BigInt) -> mpq:
    return _divmod(a, b, c, d)[1]


def _operators(
    exact: Callable[[BigInt, BigInt, BigInt, BigInt], object], inexact: Callable[[Any, Any], object]
) -> tuple[_Method, _Method]:
    """An operator and its reflection. `exact` takes a/b and c/d as a, b, c, d."""

    def forward(self: mpq, other: Any) -> Any:
        if ratio := _operand(other):
            return exact(*self._ratio, *ratio)
        return inexact(float(self), other) if isinstance(other, float | complex) else NotImplemented

    def reflected(self: mpq, other: Any) -> Any:
        if ratio := _operand(other):
            return exact(*ratio, *self._ratio)
        return inexact(other, float(self)) if isinstance(other, float | complex) else NotImplemented

    return forward, reflected


def _comparison(holds: Callable[[Any, Any], bool]) -> _Method:
    def compare(self: mpq, other: Any) -> Any:
        if isinstance(other, float):
            if not math.isfinite(other):
                return holds(0.0, other)
            other = mpq(other)
        if ratio := _operand(other):
            (a, b), (c, d) = self._ratio, ratio
            return holds(a * d, c * b)
        return NotImplemented

    return compare


class mpq:
    """``mpq(number=0)``, ``mpq(numerator, denominator)`` or ``mpq(text, base=10)``: a rational.

    It is immutable and in lowest terms. Where gmpy2 gives an ``mpfr``, it gives a `float`.
    """

    __module__ = "bigint.compat"
    __slots__ = ("_ratio",)
    _ratio: _Ratio

    def __new__(cls, value: Any = 0, /, *more: Any, base: SupportsIndex | None = None) -> Self:
        if len(more) + (base is not None) > 1:
            raise TypeError("mpq() takes at most 2 arguments")
        if isinstance(value, text.Text):
            return _make(cls, *_parse(value, more[0] if more else 10 if base is None else base))
        if base is not None:
            raise TypeError("mpq() takes a base only with text")
        if more:
            (a, b), (c, d) = _exact_ratio(value), _exact_ratio(more[0])
            return _make(cls, *_lowest_terms(a * d, b * c))
        if ratio := _operand(value):
            return _make(cls, *ratio)
        if hasattr(value, "as_integer_ratio"):
            return _make(cls, *map(index, value.as_integer_ratio()))
        return _make(cls, *_exact_ratio(value))

    @classmethod
    def from_float(cls, x: Any, /) -> Self:
        """The exact value of a `float` or a `decimal.Decimal`."""
        return cls(*x.as_integer_ratio())

    from_decimal = from_float

    @property
    def numerator(self) -> mpz:
        return as_mpz(self._ratio[0])

    @property
    def denominator(self) -> mpz:
        return as_mpz(self._ratio[1])

    @property
    def real(self) -> mpq:
        return self

    @property
    def imag(self) -> mpz:
        return mpz(0)

    def conjugate(self) -> mpq:
        """The number itself."""
        return self

    def as_integer_ratio(self) -> tuple[mpz, mpz]:
        """The numerator and the denominator."""
        return self.numerator, self.denominator

    def is_integer(self) -> bool:
        """Whether the denominator is 1."""
        return self._ratio[1] == 1

    def limit_denominator(self, max_denominator: SupportsIndex = 1_000_000) -> mpq:
        """The closest rational whose denominator is at most `max_denominator`."""
        fraction = Fraction(*map(int, self._ratio))
        return mpq(fraction.limit_denominator(operator.index(max_denominator)))

    def digits(self, base: SupportsIndex = 10, /) -> str:
        """The text in a base from 2 to 62. In the bases 2, 8 and 16, each part has a prefix."""
        n, d = self._ratio
        prefix = text.PREFIXES.get(operator.index(base), "")
        parts = (abs(n),) if d == 1 else (abs(n), d)
        return "-" * (n < 0) + "/".join(prefix + as_mpz(part).digits(base) for part in parts)

    __add__, __radd__ = _operators(_sum, operator.add)
    __sub__, __rsub__ = _operators(_difference, operator.sub)
    __mul__, __rmul__ = _operators(_product, operator.mul)
    __truediv__, __rtruediv__ = _operators(_quotient, operator.truediv)
    __floordiv__, __rfloordiv__ = _operators(_floor_quotient, operator.floordiv)
    __mod__, __rmod__ = _operators(_remainder, operator.mod)
    __divmod__, __rdivmod__ = _operators(_divmod, divmod)

    __lt__ = _comparison(operator.lt)
    __le__ = _comparison(operator.le)
    __gt__ = _comparison(operator.gt)
    __ge__ = _comparison(operator.ge)

    def __eq__(self, other: object) -> bool:
        if ratio := _operand(other):
            return self._ratio == ratio
        if isinstance(other, float):
            return math.isfinite(other) and self == mpq(other)
        return NotImplemented

    def __hash__(self) -> int:
        """Python's rule for all numbers: n/d modulo a prime."""
        n, d = self._ratio
        prime = sys.hash_info.modulus
        if d % prime == 0:
            return -sys.hash_info.inf if n < 0 else sys.hash_info.inf
        return hash(n * pow(int(d % prime), -1, prime))

    def __pow__(self, exponent: Any) -> Any:
        if isinstance(exponent, int | BigInt):
            n, d = self._ratio if exponent >= 0 else (1 / self)._ratio
            count = abs(index(exponent))
            return _make(mpq, n**count, d**count)
        if _operand(exponent):
            exponent = float(exponent)
        return float(self) ** exponent if isinstance(exponent, float | complex) else NotImplemented

    def __rpow__(self, base: Any) -> Any:
        if _operand(base):
            base = float(base)
        return base ** float(self) if isinstance(base, float | complex) else NotImplemented

    def __neg__(self) -> mpq:
        n, d = self._ratio
        return _make(mpq, -n, d)

    def __pos__(self) -> mpq:
        return self

    def __abs__(self) -> mpq:
        return -self if self._ratio[0] < 0 else self

    def __floor__(self) -> mpz:
        n, d = self._ratio
        return as_mpz(n // d)

    def __ceil__(self) -> mpz:
        n, d = self._ratio
        return as_mpz(-(-n // d))

    def __trunc__(self) -> mpz:
        return self.__ceil__() if self._ratio[0] < 0 else self.__floor__()

    def __round__(self, ndigits: SupportsIndex | None = None, /) -> Any:
        """A tie goes to the even neighbour."""
        if ndigits is not None:
            scale = mpq(10) ** index(ndigits)
            return round(self * scale) / scale
        n, d = self._ratio
        nearest, rest = divmod(2 * n + d, 2 * d)
        return as_mpz(nearest if rest else nearest & ~1)

    def __bool__(self) -> bool:
        return bool(self._ratio[0])

    def __int__(self) -> int:
        return int(self.__trunc__())

    def __float__(self) -> float:
        n, d = self._ratio
        return n / d

    def __str__(self) -> str:
        return self.digits()

    def __repr__(self) -> str:
        return "mpq({},{})".format(*self._ratio)

    def __reduce__(self) -> tuple[type[Self], _Ratio]:
        return type(self), self._ratio

    def _sympy_(self) -> object:
        """Without this, a SymPy that runs on other integers would round the number to a float."""
        return importlib.import_module("sympy").Rational(*map(int, self._ratio))


numbers.Rational.register(mpq)
