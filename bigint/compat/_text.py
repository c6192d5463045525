"""Integers as text by gmpy2's rules, which go up to base 62."""

import math
import string
from collections.abc import Callable
from functools import cache
from typing import SupportsIndex

from bigint._core import BigInt, index

Text = str | bytes | bytearray

PREFIXES = {2: "0b", 8: "0o", 16: "0x"}
_BASE_OF_PREFIX = {prefix: base for base, prefix in PREFIXES.items()}
_IGNORED = str.maketrans("", "", string.whitespace + "_")

# Above base 36, the case of a letter matters.
_CASELESS_BASE = 36
_ALPHABET = string.digits + string.ascii_uppercase + string.ascii_lowercase
_LEAF_DIGITS = 40


def _powers_of(base: int) -> Callable[[int], BigInt]:
    return cache(BigInt(base).__pow__)


def _read_cased(digits: str, base: int, power: Callable[[int], BigInt]) -> BigInt:
    if len(digits) <= _LEAF_DIGITS:
        value = 0
        for digit in digits:
            value = value * base + _ALPHABET.index(digit, 0, base)
        return BigInt(value)
    half = len(digits) // 2
    high, low = (_read_cased(part, base, power) for part in (digits[:-half], digits[-half:]))
    return high * power(half) + low


def _read(digits: str, base: int) -> BigInt:
    if not digits:
        raise ValueError
    if base > _CASELESS_BASE:
        return _read_cased(digits, base, _powers_of(base))
    return BigInt("00" + digits, base)  # after the zeros, a second sign or prefix is refused


def _write_cased(x: BigInt, count: int, base: int, power: Callable[[int], BigInt]) -> str:
    """Exactly `count` digits, for 0 <= x < base**count."""
    if count <= _LEAF_DIGITS:
        value = int(x)
        return "".join(_ALPHABET[value // base**k % base] for k in reversed(range(count)))
    half = count // 2
    high, low = divmod(x, power(half))
    return _write_cased(high, count - half, base, power) + _write_cased(low, half, base, power)


def cleaned(text: Text) -> str:
    """The text without its spaces and underscores, which gmpy2 allows anywhere."""
    if not text.isascii():
        raise ValueError("the text of a number must be ASCII")
    return (text if isinstance(text, str) else text.decode()).translate(_IGNORED)


def parse(text: Text, base: SupportsIndex) -> BigInt:
    """Base 0 reads a prefix, and without one means 10."""
    radix = int(index(base))
    if radix and not 2 <= radix <= len(_ALPHABET):
        raise ValueError("base must be 0, or from 2 to 62")
    digits = cleaned(text)
    negative = digits.startswith("-")
    digits = digits[digits.startswith(("+", "-")) :]
    prefixed = _BASE_OF_PREFIX.get(digits[:2].lower())
    if prefixed and radix in (0, prefixed):
        radix, digits = prefixed, digits[2:]
    radix = radix or 10
    try:
        value = _read(digits, radix)
    except ValueError:
        raise ValueError(f"invalid digits for base {radix}") from None
    return -value if negative else value


def write(x: BigInt, base: SupportsIndex) -> str:
    """A negative base, down to -36, asks for capital letters."""
    radix = int(index(base))
    if 2 <= abs(radix) <= _CASELESS_BASE:
        digits = BigInt.digits(x, abs(radix))
        return digits.upper() if radix < 0 else digits
    count = num_digits(x, radix)
    digits = _write_cased(abs(x), count, radix, _powers_of(radix)).lstrip("0") or "0"
    return "-" + digits if x < 0 else digits


def num_digits(x: SupportsIndex, base: SupportsIndex = 10, /) -> int:
    """The number of digits in ``abs(x)``. It may be 1 too many, unless `base` is a power of 2."""
    bits, radix = index(x).bit_length() or 1, int(index(base))
    if not 2 <= radix <= len(_ALPHABET):
        raise ValueError("base must be from 2 to 62")
    if radix.bit_count() == 1:
        return -(-bits // (radix.bit_length() - 1))
    return int(bits / math.log2(radix) * (1 + 2**-50)) + 1  # rounding must not make it too few
