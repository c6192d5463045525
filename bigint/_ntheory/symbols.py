"""The Jacobi and Kronecker symbols."""

from __future__ import annotations

from bigint import _core
from bigint._core import BigInt, index, unlimited
from bigint._ntheory import half_gcd

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import SupportsIndex


def _jacobi(a: BigInt, n: BigInt) -> int:
    residue = a % n
    return unlimited(half_gcd.jacobi, residue, n) if residue else int(n == 1)


def jacobi(a: SupportsIndex, n: SupportsIndex, /) -> int:
    """The Jacobi symbol (a/n), for an odd ``n > 0``. For a prime `n` it is the Legendre symbol.

    >>> bigint.jacobi(2, 7), bigint.jacobi(3, 7), bigint.jacobi(3, 9)
    (1, -1, 0)
    """
    top, bottom = index(a), index(n)
    if bottom <= 0 or not bottom & 1:
        cause = "not positive" if bottom <= 0 else "even"
        raise ValueError(f"jacobi() needs an odd positive n, but n is {cause}")
    return _jacobi(top, bottom)


@_core.hook
def kronecker(a: SupportsIndex, n: SupportsIndex, /) -> int:
    """The Kronecker symbol (a/n), which extends the Jacobi symbol to every integer `n`.

    >>> bigint.kronecker(3, 8), bigint.kronecker(-1, -1)
    (-1, -1)
    """
    top, bottom = index(a), index(n)
    if not bottom:
        return int(top in (1, -1))
    twos = _core.trailing_zeros(bottom)
    if twos and not top & 1:
        return 0
    sign = -1 if top < 0 and bottom < 0 else 1
    if twos % 2 and top & 7 in (3, 5):
        sign = -sign
    return sign * _jacobi(top, abs(bottom) >> twos)
