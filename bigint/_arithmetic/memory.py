"""The memory check, for an algorithm that counts its needs in bytes."""

from bigint import _core


def require_bytes(count: int) -> None:
    """MemoryError if `count` bytes cannot fit.

    The core allows a product four times its own size, which is half a byte for each bit.
    """
    _core.require_memory(2 * count)
