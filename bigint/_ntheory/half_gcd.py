"""Euclid's algorithm in subquadratic time, after Möller's form of Schönhage's half-gcd.

A step takes a multiple of one number from the other, and is allowed only if both stay at least
2**floor. Steps found on the top 2k - 1 bits, with floor k, are valid for the whole numbers and
shorten them by about k bits; gcd/lehmer.c proves that, and is the base case.
"""

from bigint._arithmetic.kept_transform import Matrix, matrix_times
from bigint._core import (
    JACOBI_NEGATIVE,
    JACOBI_OVER_SECOND,
    BigInt,
    hook,
    jacobi_step,
    low_bits,
    reduce_pair,
    threshold_bits,
)

_ZERO, _ONE = BigInt(0), BigInt(1)
_IDENTITY = (_ONE, _ZERO, _ZERO, _ONE)

# So few bits go in a couple of linear passes, however long the numbers are.
_LEFTOVER_BITS = 128


class _Euclid:
    """Two numbers on their way down. The original ones are always `matrix` times these.

    `matrix` is None if it is not wanted. `jacobi` is the state of gcd/lehmer.h, or 0.
    """

    def __init__(self, a: BigInt, b: BigInt, *, with_matrix: bool, jacobi: int = 0) -> None:
        self.a, self.b, self.jacobi = a, b, jacobi
        self.matrix: Matrix | None = _IDENTITY if with_matrix else None

    def reduce(self, floor: int) -> None:
        """Takes steps until none is allowed."""
        half = (max(self.a.bit_length(), self.b.bit_length()) - floor + _LEFTOVER_BITS) // 2
        while min(self.a.bit_length(), self.b.bit_length()) > floor:
            bits = max(self.a.bit_length(), self.b.bit_length())
            if bits < 2 * threshold_bits("half_gcd") or bits - floor <= _LEFTOVER_BITS:
                self._reduce_in_kernel(floor)
                return
            self._shorten_from_top(bits, min(half, bits - floor, bits // (3 if floor else 5)))
            if not self._divide(floor):
                return

    def _reduce_in_kernel(self, floor: int) -> None:
        self.a, self.b, steps, self.jacobi = reduce_pair(
            self.a, self.b, floor, self.matrix is not None, self.jacobi
        )
        if steps is not None:
            self._record(steps)

    def _shorten_from_top(self, bits: int, removed: int) -> None:
        cut = bits - 2 * removed + 1
        top = _Euclid(self.a >> cut, self.b >> cut, with_matrix=True, jacobi=self.jacobi)
        top.reduce(removed)
        assert top.matrix is not None
        p, q, r, s = top.matrix
        [(a, b)] = matrix_times((s, -q, -r, p), (low_bits(self.a, cut), low_bits(self.b, cut)))
        self.a, self.b, self.jacobi = (top.a << cut) + a, (top.b << cut) + b, top.jacobi
        self._record(top.matrix)

    def _divide(self, floor: int) -> bool:
        """One step on the whole numbers, whatever its quotient. False if none is left."""
        least, second = _ONE << floor, self.a < self.b
        larger, smaller = (self.b, self.a) if second else (self.a, self.b)
        quotient, rest = divmod(larger - least, smaller)
        if not quotient:
            return False
        self.a, self.b = (smaller, rest + least) if second else (rest + least, smaller)
        if self.matrix is not None:
            p, q, r, s = self.matrix
            if second:
                self.matrix = (p + quotient * q, q, r + quotient * s, s)
            else:
                self.matrix = (p, q + quotient * p, r, s + quotient * r)
        if self.jacobi:
            self.jacobi = jacobi_step(self.jacobi, second, int(quotient & 3))
        return True

    def _record(self, steps: Matrix) -> None:
        if self.matrix is _IDENTITY:
            self.matrix = steps
        elif self.matrix is not None:
            (p, r), (q, s) = matrix_times(self.matrix, steps[0::2], steps[1::2])
            self.matrix = (p, q, r, s)


def gcd(a: BigInt, b: BigInt) -> BigInt:
    """For a, b > 0."""
    euclid = _Euclid(a, b, with_matrix=False)
    euclid.reduce(0)
    return euclid.a


def extended_gcd(a: BigInt, b: BigInt) -> tuple[BigInt, BigInt, BigInt]:
    """(g, s, t) with s*a + t*b = g and the smallest s, for a, b > 0.

    Both numbers end as g, so each row of the inverse matrix gives a solution. Their values of s
    have opposite signs and differ by b/g, so one of them is the smallest.
    """
    euclid = _Euclid(a, b, with_matrix=True)
    euclid.reduce(0)
    assert euclid.matrix is not None
    p, q, r, s = euclid.matrix
    return (euclid.a, s, -q) if s <= r else (euclid.a, -r, p)


@hook
def invert(a: BigInt, modulus: BigInt) -> BigInt:
    """For modulus > 1."""
    if residue := a % modulus:
        g, s, _ = extended_gcd(residue, modulus)
        if g == 1:
            return s + modulus if s < 0 else s
    raise ValueError("base is not invertible for the given modulus")


def jacobi(a: BigInt, n: BigInt) -> int:
    """The Jacobi symbol (a/n), for a > 0 and an odd n > 0."""
    state = int(a & 3) | int(n & 3) << 2 | JACOBI_OVER_SECOND
    euclid = _Euclid(a, n, with_matrix=False, jacobi=state)
    euclid.reduce(0)
    if euclid.a != 1:
        return 0
    return -1 if euclid.jacobi & JACOBI_NEGATIVE else 1
