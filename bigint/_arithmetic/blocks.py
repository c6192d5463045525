"""Long lists, a block at a time: Ctrl-C waits for the end of a loop in C such as `map` or `max`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from bigint._core import BigInt

# At up to a microsecond an item, a block takes 30 ms at most.
BLOCK_ITEMS = 1 << 15


def blocks(count: int, size: int = BLOCK_ITEMS) -> Iterator[slice]:
    """Slices that cover `count` items, in order."""
    for start in range(0, count, size):
        yield slice(start, min(start + size, count))


def height(numbers: Sequence[BigInt]) -> int:
    """The length in bits of the longest number, or 0 if there is none."""
    longest = 0
    for block in blocks(len(numbers)):
        longest = max(longest, max(map(BigInt.bit_length, numbers[block])))
    return longest
