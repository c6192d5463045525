"""Small primes, by a segmented sieve of Eratosthenes. Tables are built on first use, and kept."""

from array import array
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import compress

from bigint import _core
from bigint._core import BigInt

MAX_TABLE_BITS = 22  # all the tables together then take 2.4 MB
_SEGMENT = 1 << 19  # fits the cache, and is short enough for Ctrl-C to get through


@cache
def packed_primes(bits: int) -> bytes:
    """The primes below 2**bits, as the core takes them, for bits <= MAX_TABLE_BITS."""
    if bits <= 2:
        return array("I", (2, 3) if bits == 2 else ()).tobytes()
    upper_half = (array("I", primes).tobytes() for primes in _sieved(1 << (bits - 1), 1 << bits))
    return b"".join((packed_primes(bits - 1), *upper_half))


@cache
def prime_table(bits: int) -> Sequence[int]:
    """The primes below 2**bits, for bits <= MAX_TABLE_BITS."""
    return memoryview(packed_primes(bits)).cast("I")


def _sieved(start: int, stop: int) -> Iterator[list[int]]:
    """`start` must exceed the sieving primes, which stay below 2 * sqrt(stop)."""
    divisors = packed_primes(((stop - 1).bit_length() + 1) // 2)
    for low in range(start | 1, stop, _SEGMENT):
        high = min(low + _SEGMENT, stop)
        flags = _core.sieve(BigInt(low), high - low, divisors)
        yield list(compress(range(low, high, 2), flags[::2]))


def prime_segments(start: int, stop: int) -> Iterator[Sequence[int]]:
    """The primes in range(start, stop), in order and in runs, for stop <= 4**MAX_TABLE_BITS."""
    bits = min((stop - 1).bit_length(), MAX_TABLE_BITS)
    table = prime_table(bits)
    yield table[bisect_left(table, start) : bisect_left(table, stop)]
    if stop > 1 << bits:
        yield from _sieved(max(start, 1 << bits), stop)


def primes_between(start: int, stop: int) -> Iterator[int]:
    """The primes in range(start, stop)."""
    for segment in prime_segments(start, stop):
        yield from segment
