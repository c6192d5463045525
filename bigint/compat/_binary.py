"""gmpy2's portable format, which its pickles also hold.

A byte gives the type, and a byte the sign. An integer's magnitude follows, low byte first. For a
rational there follow the length of the numerator, the numerator and the denominator.
"""

from bigint._core import BigInt, as_mpz
from bigint.compat._native import mpz
from bigint.compat._rational import mpq

_MPZ, _XMPZ, _MPQ = 1, 2, 3
_POSITIVE, _NEGATIVE = 1, 2
_LONG_LENGTH = 4  # a flag beside the sign: the length takes 8 bytes, not 4


def _write(x: BigInt) -> bytes:
    return abs(x).to_bytes((x.bit_length() + 7) // 8, "little")


def _read(data: bytes) -> BigInt:
    return BigInt.from_bytes(data, "little")


def to_binary(x: mpz | mpq, /) -> bytes:
    """The bytes that `from_binary` reads, here or in gmpy2."""
    if not isinstance(x, mpz | mpq):
        raise TypeError(f"to_binary() needs an mpz or an mpq, not {type(x).__name__}")
    kind = _MPZ if isinstance(x, mpz) else _MPQ
    if not x:
        return bytes([kind, 0])
    flags, top = _NEGATIVE if x < 0 else _POSITIVE, _write(x.numerator)
    if kind == _MPZ:
        return bytes([kind, flags]) + top
    flags, width = (flags | _LONG_LENGTH, 8) if len(top) >> 32 else (flags, 4)
    return bytes([kind, flags]) + len(top).to_bytes(width, "little") + top + _write(x.denominator)


def from_binary(data: bytes, /) -> mpz | mpq:
    """The number that `to_binary` wrote, here or in gmpy2. An ``xmpz`` is read as an mpz."""
    if not isinstance(data, bytes):
        raise TypeError(f"from_binary() needs bytes, not {type(data).__name__}")
    if len(data) < 2 or data[0] not in (_MPZ, _XMPZ, _MPQ):
        raise ValueError("from_binary() needs the bytes of an integer or a rational")
    kind, flags = data[:2]
    sign = -1 if flags & _NEGATIVE else flags & _POSITIVE
    if kind != _MPQ:
        return as_mpz(sign * _read(data[2:]))
    if not sign:
        return mpq()
    start = 10 if flags & _LONG_LENGTH else 6
    stop = start + int.from_bytes(data[2:start], "little")
    if not (denominator := _read(data[stop:])):
        raise ValueError("from_binary() found a rational without its denominator")
    return mpq(sign * _read(data[start:stop]), denominator)
