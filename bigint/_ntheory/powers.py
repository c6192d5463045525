"""Many operations under one modulus."""

from __future__ import annotations

from operator import mul

from bigint._arithmetic import barrett
from bigint._core import BigInt, index, threshold_bits, unlimited
from bigint._ntheory.limits import limited

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import SupportsIndex


class Modulus:
    """Arithmetic modulo `m`, with the reciprocal and its transforms computed once.

    Results have the sign of `m`, as with ``%``. It is immutable, and pickles as its modulus.

    >>> ring = bigint.Modulus(1009)
    >>> ring.reduce(-1), ring.mul(500, 4), ring.pow(2, -1)
    (BigInt(1008), BigInt(991), BigInt(505))
    """

    __module__ = "bigint"
    __slots__ = ("_divide", "_magnitude", "_modulus")

    def __init__(self, m: SupportsIndex) -> None:
        self._modulus = index(m)
        if not self._modulus:
            raise ValueError("the modulus cannot be 0")
        self._magnitude = abs(self._modulus)
        self._divide = unlimited(barrett.reducer, self._magnitude)

    def reduce(self, x: SupportsIndex) -> BigInt:
        """``x % m``."""
        value = index(x)
        if value < 0:  # x = -1 - ~x
            return self._with_sign(self._magnitude - 1 - unlimited(self._divide, ~value)[1])
        return self._with_sign(unlimited(self._divide, value)[1])

    def mul(self, a: SupportsIndex, b: SupportsIndex) -> BigInt:
        """``a * b % m``."""
        return self.reduce(unlimited(mul, index(a), index(b)))

    def pow(self, base: SupportsIndex, exponent: SupportsIndex) -> BigInt:
        """``pow(base, exponent, m)``. It does not run in constant time."""
        b, e = index(base), index(exponent)
        if e <= 0 or self._magnitude.bit_length() < threshold_bits("pow_barrett"):
            return limited(pow(b, e, self._modulus))
        return self._with_sign(unlimited(barrett.power, b % self._magnitude, e, self._divide))

    def _with_sign(self, residue: BigInt) -> BigInt:
        return limited(residue + self._modulus if self._modulus < 0 and residue else residue)

    def __reduce__(self) -> tuple[type[Modulus], tuple[BigInt]]:
        return type(self), (self._modulus,)

    def __eq__(self, other: object) -> bool:
        return self._modulus == other._modulus if isinstance(other, Modulus) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._modulus)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._modulus})"
