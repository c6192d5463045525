"""Random integers from Python's generator: reproducible, but not gmpy2's, and not for secrets."""

from random import Random
from typing import SupportsIndex

from bigint._core import BigInt, as_mpz, index, low_bits, require_bits, require_memory
from bigint.compat._arguments import unsigned
from bigint.compat._native import mpz

_CHUNK_BYTES = 1 << 20  # `Random` refuses long requests, and cannot be interrupted in one


def random_state(seed: SupportsIndex = 0, /) -> Random:
    """A generator for the ``mpz_*random*`` functions. A seed gives other numbers than in gmpy2."""
    return Random(int(index(seed)))


def _admit(state: Random, bit_count: SupportsIndex) -> int:
    if not isinstance(state, Random):
        raise TypeError(f"expected the result of random_state(), not {type(state).__name__}")
    bits = unsigned(bit_count)
    require_bits(bits)
    require_memory(bits)
    return bits


def mpz_urandomb(state: Random, bit_count: SupportsIndex, /) -> mpz:
    """A uniform integer from 0 to ``2**bit_count - 1``."""
    bits = _admit(state, bit_count)
    whole_bytes, spare_bits = divmod(bits, 8)
    sizes = (min(left, _CHUNK_BYTES) for left in range(whole_bytes, 0, -_CHUNK_BYTES))
    data = b"".join(map(state.randbytes, sizes)) + bytes([state.getrandbits(spare_bits)])
    return as_mpz(BigInt.from_bytes(data, "little"))


def mpz_random(state: Random, n: SupportsIndex, /) -> mpz:
    """A uniform integer from 0 to ``abs(n) - 1``."""
    stop = abs(index(n))
    if not stop:
        raise ValueError("mpz_random() needs an n other than 0")
    bits = (stop - 1).bit_length()
    while (candidate := mpz_urandomb(state, bits)) >= stop:
        pass
    return candidate


def mpz_rrandomb(state: Random, bit_count: SupportsIndex, /) -> mpz:
    """An integer of exactly `bit_count` bits, with long runs of ones and zeros."""
    bits = _admit(state, bit_count)
    longest_run = bits // state.randint(1, 4) + 1
    value: BigInt = mpz(0)
    while bits > 0:
        value ^= low_bits(BigInt(-1), bits)
        bits -= state.randint(1, longest_run)
    return as_mpz(value)
