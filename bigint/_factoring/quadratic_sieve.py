"""The self-initialising quadratic sieve."""

from __future__ import annotations

from bigint._core import BigInt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from concurrent.futures import Executor

    from bigint._factoring.watch import Watch

MAX_DIGITS = 90


def find_divisors(n: BigInt, watch: Watch, executor: Executor | None = None) -> list[BigInt]:
    """At least two numbers above 1 whose product is n.

    n is odd, composite, no perfect power, and has from 20 to MAX_DIGITS digits.
    """
    raise NotImplementedError
