"""`max_bits`, for results of the public functions."""

from bigint._core import BigInt, require_bits


def limited(result: BigInt) -> BigInt:
    require_bits(result.bit_length())
    return result
