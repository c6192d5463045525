"""Many operations under one modulus, and many modular powers at once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, SupportsIndex

from bigint import _core, _executors
from bigint._arithmetic import barrett
from bigint._core import BigInt, index, threshold_bits
from bigint._ntheory.limits import limited

if TYPE_CHECKING:
    from concurrent.futures import Executor

_Power = tuple[BigInt, BigInt, BigInt]  # base, exponent, modulus

# In the units of `_cost`, a chunk of some tens of milliseconds. Many chunks balance the load.
_LEAST_CHUNK_COST = 1 << 26
_MOST_CHUNKS = 256


class Modulus:
    """Arithmetic modulo `m`, with the reciprocal and its transforms computed once.

    Results have the sign of `m`, as with ``%``. It is immutable, and pickles as its modulus.

    >>> ring = bigint.Modulus(1009)
    >>> ring.reduce(-1), ring.mul(500, 4), ring.pow(2, -1)
    (BigInt(1008), BigInt(991), BigInt(505))
    """

    __module__ = "bigint"
    __slots__ = ("_divide", "_magnitude", "_modulus")

    def __init__(self, m: SupportsIndex) -> None:
        self._modulus = index(m)
        if not self._modulus:
            raise ValueError("the modulus cannot be 0")
        self._magnitude = abs(self._modulus)
        self._divide = barrett.reducer(self._magnitude)

    def reduce(self, x: SupportsIndex) -> BigInt:
        """``x % m``."""
        value = index(x)
        if value < 0:  # x = -1 - ~x
            return self._with_sign(self._magnitude - 1 - self._divide(~value)[1])
        return self._with_sign(self._divide(value)[1])

    def mul(self, a: SupportsIndex, b: SupportsIndex) -> BigInt:
        """``a * b % m``."""
        return self.reduce(index(a) * index(b))

    def pow(self, base: SupportsIndex, exponent: SupportsIndex) -> BigInt:
        """``pow(base, exponent, m)``. It does not run in constant time."""
        b, e = index(base), index(exponent)
        if e <= 0 or self._magnitude.bit_length() < threshold_bits("pow_barrett"):
            return limited(pow(b, e, self._modulus))
        return self._with_sign(barrett.power(b % self._magnitude, e, self._divide))

    def _with_sign(self, residue: BigInt) -> BigInt:
        return limited(residue + self._modulus if self._modulus < 0 and residue else residue)

    def __reduce__(self) -> tuple[type[Modulus], tuple[BigInt]]:
        return type(self), (self._modulus,)

    def __eq__(self, other: object) -> bool:
        return self._modulus == other._modulus if isinstance(other, Modulus) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._modulus)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._modulus})"


def _broadcast(**arguments: SupportsIndex | Iterable[SupportsIndex]) -> list[list[BigInt]]:
    """Repeats each single integer to the length of the sequences."""
    columns: list[BigInt | list[BigInt]] = []
    for name, argument in arguments.items():
        if isinstance(argument, str | bytes | bytearray):
            raise TypeError(f"{name} must be an integer or integers, not {type(argument).__name__}")
        if isinstance(argument, Iterable) and getattr(argument, "ndim", None) != 0:
            columns.append([index(x) for x in argument])
        else:
            columns.append(index(argument))  # type: ignore[arg-type]
    lengths = {len(column) for column in columns if isinstance(column, list)} or {1}
    if len(lengths) > 1:
        raise ValueError(f"the sequences have different lengths: {sorted(lengths)}")
    (length,) = lengths
    return [column if isinstance(column, list) else [column] * length for column in columns]


def _powers_here(powers: Sequence[_Power]) -> list[BigInt]:
    """The kernel takes the ordinary powers as one batch. The rest go one by one."""
    results: dict[int, BigInt] = {}
    batch: dict[int, _Power] = {}
    huge = threshold_bits("pow_barrett")
    for position, (base, exponent, modulus) in enumerate(powers):
        if not exponent or not 1 < modulus.bit_length() < huge:
            results[position] = pow(base, exponent, modulus)
            continue
        magnitude = abs(modulus)
        residue = pow(base, -1, magnitude) if exponent < 0 else base % magnitude
        batch[position] = (residue, abs(exponent), magnitude)
    for position, result in zip(batch, _core.power_mod_many(tuple(batch.values())), strict=True):
        modulus = powers[position][2]
        results[position] = result % modulus if modulus < 0 else result
    return [results[position] for position in range(len(powers))]


def _cost(power: _Power) -> int:
    """About the number of word products."""
    _, exponent, modulus = power
    return (modulus.bit_length() // 64 + 4) ** 2 * (exponent.bit_length() + 1)


def _powers_on(executor: Executor, powers: Sequence[_Power]) -> list[BigInt]:
    groups = _executors.split(
        powers,
        [_cost(power) for power in powers],
        least_cost=_LEAST_CHUNK_COST,
        most_chunks=_MOST_CHUNKS,
        unit=_core.LANES if _fill_lanes(powers) else 1,
    )
    return [result for part in _executors.run(executor, _powers_here, groups) for result in part]


def _fill_lanes(powers: Sequence[_Power]) -> bool:
    """Whether the powers run a vector at a time, so that a chunk should hold whole vectors."""
    least, huge = threshold_bits("pow_lanes"), threshold_bits("pow_barrett")
    return all(least <= modulus.bit_length() < huge for _, _, modulus in powers)


def powmod_many(
    bases: SupportsIndex | Iterable[SupportsIndex],
    exponents: SupportsIndex | Iterable[SupportsIndex],
    moduli: SupportsIndex | Iterable[SupportsIndex],
    *,
    executor: Executor | None = None,
) -> list[BigInt]:
    """A list of ``pow(base, exponent, modulus)``, spread over threads and vector lanes.

    Each argument is one integer or a sequence. With a `concurrent.futures` executor, the work goes
    to it in chunks. It does not run in constant time.

    >>> bigint.powmod_many([2, 3, 4], 5, 7)
    [BigInt(4), BigInt(5), BigInt(2)]
    """
    columns = _broadcast(bases=bases, exponents=exponents, moduli=moduli)
    powers = [(b, e, m) for b, e, m in zip(*columns, strict=True)]
    results = _powers_here(powers) if executor is None else _powers_on(executor, powers)
    return [limited(result) for result in results]
