"""The type mpz."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, Self, SupportsIndex

from bigint import _core
from bigint._core import BigInt, convert, index, trailing_zeros
from bigint._ntheory import roots
from bigint.compat import _primality as primality
from bigint.compat import _text as text
from bigint.compat._arguments import unsigned


@_core.close_type
class mpz(BigInt):
    """``mpz(number=0)`` or ``mpz(text, base=0)``: a `BigInt` with gmpy2's methods.

    Arithmetic with an mpz gives an mpz, except that ``/`` and negative powers give a `float`.
    """

    __module__ = "bigint.compat"
    __slots__ = ()

    def __new__(cls, value: Any = 0, /, base: SupportsIndex | None = None) -> Self:
        if isinstance(value, text.Text):
            return convert(cls, text.parse(value, 0 if base is None else base))
        if base is not None:
            raise TypeError("mpz() takes a base only with text")
        if not isinstance(value, BigInt) and hasattr(value, "__mpz__"):
            return convert(cls, value.__mpz__())
        return super().__new__(cls, value)

    @property
    def numerator(self) -> mpz:  # type: ignore[override]
        return as_mpz(self)

    @property
    def denominator(self) -> mpz:  # type: ignore[override]
        return ONE

    def as_integer_ratio(self) -> tuple[mpz, mpz]:  # type: ignore[override]
        """The pair ``(self, mpz(1))``."""
        return as_mpz(self), ONE

    def digits(self, base: SupportsIndex = 10) -> str:
        """The text in a base from 2 to 62, with no prefix."""
        return text.write(self, base)

    def num_digits(self, base: SupportsIndex = 10, /) -> int:
        """The number of digits. It may be 1 too many, unless `base` is a power of 2."""
        return text.num_digits(self, base)

    def bit_test(self, n: SupportsIndex, /) -> bool:
        """Whether bit `n` is set, in two's complement."""
        position = unsigned(n)
        return self < 0 if position > self.bit_length() else _core.test_bit(self, position)

    def bit_flip(self, n: SupportsIndex, /) -> mpz:
        """The number with bit `n` inverted."""
        return as_mpz(self ^ (ONE << unsigned(n)))

    def bit_set(self, n: SupportsIndex, /) -> mpz:
        """The number with bit `n` set."""
        return as_mpz(self) if self.bit_test(n) else self.bit_flip(n)

    def bit_clear(self, n: SupportsIndex, /) -> mpz:
        """The number with bit `n` cleared."""
        return self.bit_flip(n) if self.bit_test(n) else as_mpz(self)

    def bit_scan1(self, n: SupportsIndex = 0, /) -> int | None:
        """The position of the first 1 from bit `n` upward, or None."""
        start = unsigned(n)
        rest = self >> start if start else self
        return start + trailing_zeros(rest) if rest else None

    def bit_scan0(self, n: SupportsIndex = 0, /) -> int | None:
        """The position of the first 0 from bit `n` upward, or None."""
        return as_mpz(~self).bit_scan1(n)

    def is_even(self) -> bool:
        """Whether the number is even."""
        return not _core.test_bit(self, 0)

    def is_odd(self) -> bool:
        """Whether the number is odd."""
        return _core.test_bit(self, 0)

    def is_divisible(self, d: SupportsIndex, /) -> bool:
        """Whether the number is a multiple of `d`. Only 0 is a multiple of 0."""
        divisor = index(d)
        return not (self % divisor if divisor else self)

    def is_congruent(self, y: SupportsIndex, m: SupportsIndex, /) -> bool:
        """Whether ``self - y`` is a multiple of `m`."""
        return as_mpz(self - index(y)).is_divisible(m)

    def is_square(self) -> bool:
        """Whether the number is the square of an integer."""
        return roots.is_square(self)

    def is_power(self) -> bool:
        """Whether the number is ``a**n`` for some integers `a` and ``n > 1``."""
        return roots.is_power(self)

    def is_prime(self, n: SupportsIndex = primality.DEFAULT_ROUNDS, /) -> bool:
        """As the function `is_prime`."""
        return primality.is_prime(self, n)

    def is_probab_prime(self, n: SupportsIndex = primality.DEFAULT_ROUNDS, /) -> int:
        """As the function `is_probab_prime`."""
        return primality.is_probab_prime(self, n)


# Unlike the constructor it refuses floats and text, and it runs no Python code.
as_mpz: Callable[[SupportsIndex], mpz] = partial(convert, mpz)

ZERO, ONE = mpz(0), mpz(1)
