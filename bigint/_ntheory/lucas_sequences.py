"""Lucas sequences with any parameters P and Q, under any modulus or none."""

from __future__ import annotations

import operator

from bigint._core import BigInt, index, isqrt, log
from bigint._ntheory.powers import Modulus

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import SupportsIndex


class LucasSequence:
    def __init__(self, p: SupportsIndex, q: SupportsIndex) -> None:
        self.p, self.q = index(p), index(q)
        self.discriminant = self.p * self.p - 4 * self.q
        if not self.discriminant:
            raise ValueError("a Lucas sequence needs p*p - 4*q other than 0")

    def bits_per_term(self) -> float:
        """At most the binary logarithm of the larger root of x**2 - P x + Q."""
        if self.discriminant < 0:
            return log(self.q, 2) / 2
        scaled_root = (abs(self.p) << 32) + isqrt(self.discriminant << 64)
        return log(scaled_root, 2) - 33

    def terms(self, k: BigInt, modulus: BigInt | None) -> tuple[BigInt, BigInt]:
        """U(k) and V(k), for k >= 0.

        Doubling the pair U(j), U(j + 1) needs no division and no powers of Q, as
        V(j) = 2 U(j + 1) - P U(j), U(2j) = U(j) V(j) and U(2j + 1) = U(j + 1)**2 - Q U(j)**2.
        """
        reduce = operator.pos if modulus is None else Modulus(modulus).reduce
        p, q = self.p, self.q
        low, high = BigInt(0), BigInt(1)
        for bit in k.digits(2):
            low, high = low * (2 * high - p * low), high * high - q * (low * low)
            if bit == "1":
                low, high = high, p * high - q * low
            low, high = reduce(low), reduce(high)
        return low, reduce(2 * high - p * low)
