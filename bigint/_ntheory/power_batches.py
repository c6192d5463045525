"""Many modular powers at once. A batch is three columns: bases, exponents and moduli."""

from __future__ import annotations

from collections.abc import Iterable

from bigint import _core, _executors
from bigint._arithmetic.blocks import blocks, height
from bigint._core import BigInt, index, threshold_bits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from concurrent.futures import Executor
    from typing import SupportsIndex

_Column = list[BigInt]

# In the units of `_cost`, a chunk of some tens of milliseconds. Many chunks balance the load.
_LEAST_CHUNK_COST = 1 << 26
_MOST_CHUNKS = 256


def _read_column(numbers: Iterable[SupportsIndex]) -> _Column:
    """A run of one `int`, as in ``[base] * count``, is converted once."""
    column: _Column = []
    previous = None
    for x in numbers:
        column.append(column[-1] if x is previous and type(x) is int else index(x))
        previous = x
    return column


def _broadcast(**arguments: SupportsIndex | Iterable[SupportsIndex]) -> list[_Column]:
    """Repeats each single integer to the length of the sequences."""
    columns: list[BigInt | _Column] = []
    for name, argument in arguments.items():
        if isinstance(argument, str | bytes | bytearray):
            raise TypeError(f"{name} must be an integer or integers, not {type(argument).__name__}")
        if isinstance(argument, Iterable) and getattr(argument, "ndim", None) != 0:
            columns.append(_read_column(argument))
        else:
            columns.append(index(argument))  # type: ignore[arg-type]
    lengths = {len(column) for column in columns if isinstance(column, list)} or {1}
    if len(lengths) > 1:
        raise ValueError(f"the sequences have different lengths: {sorted(lengths)}")
    (length,) = lengths
    return [column if isinstance(column, list) else [column] * length for column in columns]


def _block_of_powers(bases: _Column, exponents: _Column, moduli: _Column) -> _Column:
    """The kernel takes the ordinary powers together. The rest go one by one."""
    results: dict[int, BigInt] = {}
    batch: dict[int, tuple[BigInt, BigInt, BigInt]] = {}
    huge = threshold_bits("pow_barrett")
    powers = zip(bases, exponents, moduli, strict=True)
    for position, (base, exponent, modulus) in enumerate(powers):
        if not exponent or not 1 < modulus.bit_length() < huge:
            results[position] = pow(base, exponent, modulus)
            continue
        magnitude = abs(modulus)
        residue = pow(base, -1, magnitude) if exponent < 0 else base % magnitude
        batch[position] = (residue, abs(exponent), magnitude)
    for position, result in zip(batch, _core.power_mod_many(tuple(batch.values())), strict=True):
        modulus = moduli[position]
        results[position] = result % modulus if modulus < 0 else result
    return [results[position] for position in range(len(moduli))]


def _powers_here(bases: _Column, exponents: _Column, moduli: _Column) -> _Column:
    """In blocks, because the kernel cannot be interrupted while it reads and sorts a batch."""
    results: _Column = []
    for block in blocks(len(moduli)):
        results += _block_of_powers(bases[block], exponents[block], moduli[block])
    return results


def _cost(base: BigInt, exponent: BigInt, modulus: BigInt) -> int:
    """About the number of word products, with four more words for the overhead of each step."""
    words = modulus.bit_length() // 64 + 4
    return words * (base.bit_length() // 64) + words**2 * (exponent.bit_length() + 1)


def _fill_lanes(moduli: _Column) -> bool:
    """Whether the powers run a vector at a time, so that a chunk should hold whole vectors."""
    least, huge = threshold_bits("pow_lanes"), threshold_bits("pow_barrett")
    return all(least <= modulus.bit_length() < huge for modulus in moduli)


def _powers_on(executor: Executor, bases: _Column, exponents: _Column, moduli: _Column) -> _Column:
    chunks = _executors.split(
        [_cost(*power) for power in zip(bases, exponents, moduli, strict=True)],
        least_cost=_LEAST_CHUNK_COST,
        most_chunks=_MOST_CHUNKS,
        unit=_core.LANES if _fill_lanes(moduli) else 1,
    )
    columns = ([column[chunk] for chunk in chunks] for column in (bases, exponents, moduli))
    return [result for part in _executors.run(executor, _powers_here, *columns) for result in part]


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
    b, e, m = _broadcast(bases=bases, exponents=exponents, moduli=moduli)
    if executor is None:
        results = _core.unlimited(_powers_here, b, e, m)
    else:
        results = _powers_on(executor, b, e, m)
    _core.require_bits(height(results))
    return results
