"""Polynomial products by Kronecker substitution: f(2**s) * g(2**s) holds the coefficients of f g,
one in each slot of s bits.

Every slot is as wide as the widest coefficient needs. So uneven polynomials are first taken apart
into pieces that waste little room.
"""

from __future__ import annotations

from collections.abc import Iterator
from io import BytesIO
from itertools import pairwise, repeat
from math import gcd
from operator import sub
from struct import Struct

from bigint._arithmetic.blocks import blocks, height
from bigint._arithmetic.memory import require_bytes
from bigint._core import BigInt

_ZERO = BigInt(0)

# Padding a coefficient by this many bits costs no more than handling it in Python once again.
_OVERHEAD_BITS = 256

# The bytes of slots for one call that Ctrl-C cannot interrupt. So many also stay in the cache.
_BLOCK_BYTES = 1 << 16


def slot_bytes(f_height: int, g_height: int, terms: int) -> int:
    """Room for a sum of `terms` products, with its sign."""
    return (f_height + g_height + (terms - 1).bit_length()) // 8 + 1


def require_slots(count: int, slot: int) -> None:
    """MemoryError unless eight copies of a packed product fit.

    They are the two factors together, the product, its three channels of scratch, and for unpacking
    the signs, their sum with the product, and the bytes of that.
    """
    require_bytes(8 * count * slot)


def slot_signs(count: int, slot: int) -> BigInt:
    """The top bit of each of `count` slots. Adding it makes every slot's value non-negative."""
    if count == 1 or count * slot <= _BLOCK_BYTES:
        return BigInt.from_bytes((b"\x80" + bytes(slot - 1)) * count)
    half = slot_signs(count - count // 2, slot)
    return half << (count // 2 * slot * 8) | half


def evaluate(slots: bytes, slot: int) -> BigInt:
    """f(256**slot), from f's coefficients in little-endian two's complement."""
    signs = slot_signs(len(slots) // slot, slot)
    return (BigInt.from_bytes(slots, "little") ^ signs) - signs


def unpack(value: BigInt, count: int, slot: int) -> list[BigInt]:
    """The `count` coefficients of the h with h(256**slot) = value."""
    data = (value + slot_signs(count, slot)).to_bytes(count * slot)
    bias = BigInt(1) << (8 * slot - 1)
    h: list[BigInt] = []
    for block in blocks(count, _BLOCK_BYTES // slot + 1):
        layout = Struct(f"{slot}s" * (block.stop - block.start))
        slots = layout.unpack_from(data, block.start * slot)
        h += map(sub, map(BigInt.from_bytes, slots), repeat(bias))
    h.reverse()  # `from_bytes` is quickest with its defaults, which are big-endian
    return h


class _Piece:
    """Some of a polynomial's non-zero terms, in order."""

    def __init__(self, f: list[BigInt], degrees: list[int]) -> None:
        self.degrees, self.coefficients = degrees, [f[degree] for degree in degrees]
        self.count, self.span = len(degrees), degrees[-1] - degrees[0]
        self.stride = 0
        for block in blocks(self.count):
            self.stride = gcd(self.stride, *map(sub, degrees[block], repeat(degrees[0])))
        self.height = height(self.coefficients)
        self._whole = f

    def terms(self) -> Iterator[tuple[int, BigInt]]:
        return zip(self.degrees, self.coefficients, strict=True)

    def runs(self, gap: int) -> Iterator[_Piece]:
        """This piece, cut wherever two neighbours are more than `gap` degrees apart."""
        cuts = [k for k, (low, high) in enumerate(pairwise(self.degrees), 1) if high - low > gap]
        for start, stop in pairwise([0, *cuts, self.count]):
            yield _Piece(self._whole, self.degrees[start:stop])

    def packed(self, slot: int, stride: int) -> BigInt:
        """The value where x**stride = 256**slot, with the lowest term in slot 0."""
        slots, lowest = BytesIO(), self.degrees[0]
        for degree, c in self.terms():
            slots.seek((degree - lowest) // stride * slot)  # a gap is filled with zeros
            slots.write(c.to_bytes(slot, "little", signed=True))
        return evaluate(slots.getvalue(), slot)


def _layers(f: list[BigInt]) -> list[_Piece]:
    """f's terms, grouped by size. Each layer leaves under a quarter of the terms to the next."""
    sizes = [c.bit_length() for c in f]
    degrees = [degree for degree, size in enumerate(sizes) if size]
    layers = []
    while degrees:
        limit = 4 * sum(sizes[degree] for degree in degrees) // len(degrees) + _OVERHEAD_BITS
        layers.append(_Piece(f, [degree for degree in degrees if sizes[degree] <= limit]))
        degrees = [degree for degree in degrees if sizes[degree] > limit]
    return layers


def _add_product(h: list[BigInt], f: _Piece, g: _Piece) -> None:
    """h += f g, by substitution, or term by term if there are hardly more products than slots."""
    stride = gcd(f.stride, g.stride) or 1
    count = (f.span + g.span) // stride + 1
    if f.count * g.count <= 2 * count:
        for i, x in f.terms():
            for j, y in g.terms():
                h[i + j] += x * y
        return
    slot = slot_bytes(f.height, g.height, min(f.count, g.count))
    require_slots(count, slot)
    value = f.packed(slot, stride) * g.packed(slot, stride)
    lowest = f.degrees[0] + g.degrees[0]
    for k, coefficient in enumerate(unpack(value, count, slot)):
        h[lowest + k * stride] += coefficient


def multiply(f: list[BigInt], g: list[BigInt]) -> list[BigInt]:
    """f g, for lists that are not empty.

    A gap in one piece that the other piece cannot bridge is a gap in their product, so it is cut
    out and takes no slots.
    """
    h = [_ZERO] * (len(f) + len(g) - 1)
    g_layers = _layers(g)
    for f_layer in _layers(f):
        for g_layer in g_layers:
            # Each term of one layer leaves a coefficient about as long as the other's longest.
            # Ten bits to the byte, and not eight, allow for those that come out shorter.
            bits = max(f_layer.count * g_layer.height, g_layer.count * f_layer.height)
            require_bytes(bits // 10)
            short, long = sorted((f_layer, g_layer), key=lambda piece: piece.span)
            for run in long.runs(gap=short.span + 8):
                _add_product(h, run, short)
    return h
