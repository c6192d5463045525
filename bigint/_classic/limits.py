"""The refusals that come before any work."""

from bigint._core import BigInt


def require_size(algorithm: str, size: int, limit: int, unit: str = "bits") -> None:
    """OverflowError if two factors of `size` units together are too long for the algorithm."""
    if size > limit:
        raise OverflowError(
            f"{algorithm} takes factors of at most {limit} {unit} together, not {size}; "
            "the default algorithm, bigint.multiply(a, b) or a * b, goes further"
        )


def product_bits(a: BigInt, b: BigInt) -> int:
    """The length of a * b, or more."""
    return a.bit_length() + b.bit_length()
