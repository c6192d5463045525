"""Kronecker substitution for coefficients that fit machine words, packed by NumPy."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bigint import _core
from bigint._arithmetic import substitution
from bigint._core import BigInt

Words = NDArray[np.integer[Any]]

_BYTES_PER_RESULT = 64  # a short BigInt, and its place in a list


def _widened(f: Words, modulus: BigInt | None) -> Words:
    """f in contiguous 64-bit words, and reduced if the modulus fits one."""
    words: Words = np.ascontiguousarray(f, np.uint64 if f.dtype.kind == "u" else np.int64)
    if modulus is None or modulus.bit_length() > 63:
        return words
    return words % words.dtype.type(abs(int(modulus)))


def _height(f: Words) -> int:
    return max(int(f.min()).bit_length(), int(f.max()).bit_length())


def _pack(f: Words, slot: int) -> BigInt:
    slots = np.zeros((len(f), slot), np.uint8)
    slots[:, :8] = f.view(np.uint8).reshape(-1, 8)[:, :slot]
    slots[f < 0, 8:] = 0xFF
    return substitution.evaluate(slots.tobytes(), slot)


def _unpack_words(value: BigInt, count: int, slot: int) -> list[BigInt]:
    """As `substitution.unpack`, for slots of up to 8 bytes."""
    signs = substitution.slot_signs(count, slot)
    data = ((value + signs) ^ signs).to_bytes(count * slot + 8, "little")
    words: Words = np.ndarray(count, np.int64, data, strides=(slot,))
    spare = 64 - 8 * slot
    return list(map(BigInt, (words << spare >> spare).tolist()))


def multiply(f: Words, g: Words, modulus: BigInt | None) -> list[BigInt]:
    """f g, for arrays that are not empty; or, with a modulus, a polynomial congruent to it."""
    count = len(f) + len(g) - 1
    _core.require_memory(count * _BYTES_PER_RESULT * 2)
    f, g = _widened(f, modulus), _widened(g, modulus)
    slot = substitution.slot_bytes(_height(f), _height(g), min(len(f), len(g)))
    _core.require_memory(count * slot * 16)
    unpack = _unpack_words if slot <= 8 else substitution.unpack
    return unpack(_pack(f, slot) * _pack(g, slot), count, slot)
