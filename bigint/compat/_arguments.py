"""The counts and bit positions that gmpy2 takes as unsigned machine words."""

from operator import index
from typing import SupportsIndex


def unsigned(n: SupportsIndex) -> int:
    count = index(n)
    if count >> 64:
        raise OverflowError("a count or a bit position must be from 0 to 2**64 - 1")
    return count
