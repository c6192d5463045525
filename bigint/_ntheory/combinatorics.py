"""The primes that long factorials, binomial coefficients and primorials are built from."""

from array import array

from bigint._core import hook
from bigint._ntheory.sieve import prime_segments


@hook
def primes_as_words(first: int, last: int) -> bytes:
    """The primes from `first` to `last`, in 64 bits each."""
    return b"".join([array("Q", list(primes)) for primes in prime_segments(first, last + 1)])
