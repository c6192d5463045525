"""Which method meets which number, for `factor` beyond one word.

Trial division goes first. What is left is a list of parts, and the least part is always next, so
that a timeout finds as much done as can be. A part is a word, a power or a prime, or else it is
split: by Fermat's method, rho, p - 1 and ever longer curves, until those have taken a small share
of what the quadratic sieve would, and then by the sieve. tuning.py holds the amounts.
"""

from __future__ import annotations

from math import inf, log10, prod

from bigint._core import BigInt, factor, hook, remove, require_bits, unlimited
from bigint._factoring import ecm, methods, quadratic_sieve, tuning
from bigint._factoring.methods import Pieces
from bigint._factoring.watch import OutOfTimeError, Watch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from concurrent.futures import Executor
    from typing import Any

_WORD_BITS = 64  # any longer number has the 20 digits that the sieve needs
_SIEVE_LIMIT = 10**quadratic_sieve.MAX_DIGITS


class FactorTimeout(TimeoutError):
    """`factor` ran out of time.

    `factors` holds the primes that were found, as `factor` gives them, and `remaining` the positive
    part that is not factored. Together they multiply to `n`. `remaining` may be a prime that there
    was no time to test.
    """

    __module__ = "bigint"

    def __init__(self, factors: dict[BigInt, int], remaining: BigInt) -> None:
        super().__init__(f"out of time, with {remaining.bit_length()} bits left to factor")
        self.factors, self.remaining = factors, remaining

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.factors, self.remaining), vars(self)


class _Part:
    """value**exponent is yet to be factored, and has met the first `curves` curves."""

    def __init__(self, value: BigInt, exponent: int, curves: int = 0) -> None:
        self.value, self.exponent, self.curves = value, exponent, curves


class _Factoring:
    """The primes and the parts always multiply to the number."""

    def __init__(self, n: BigInt, watch: Watch, executor: Executor | None) -> None:
        self.primes: dict[BigInt, int] = {}
        self.parts = [_Part(n, 1)]
        self._watch, self._executor = watch, executor

    def run(self) -> None:
        self._divide_out_small_primes(self.parts[0])
        while self.parts:
            part = min(self.parts, key=lambda part: part.value)
            self._work_on(part)
            self.parts = [part for part in self.parts if part.value != 1]

    def _divide_out(self, prime: BigInt) -> None:
        """From every part, so that no prime is looked for twice."""
        for part in self.parts:
            part.value, count = remove(part.value, prime)
            self.primes[prime] = self.primes.get(prime, 0) + count * part.exponent

    def _divide_out_small_primes(self, part: _Part) -> None:
        if (bits := part.value.bit_length()) >= tuning.LONG_BITS:
            self._watch.stage("trial division", tuning.trial_bound(bits))
        prime = 1
        while part.value.bit_length() > _WORD_BITS and (
            prime := methods.next_small_divisor(part.value, prime + 1, self._watch)
        ):
            self._divide_out(BigInt(prime))
            self._watch.advance(prime)

    def _work_on(self, part: _Part) -> None:
        if part.value.bit_length() <= _WORD_BITS:
            for prime in factor(part.value):
                self._divide_out(prime)
            return
        self._watch.check()
        root, exponent = methods.as_power(part.value, self._watch)
        if exponent > 1:
            part.value, part.exponent = root, part.exponent * exponent
        elif pieces := self._split(part):
            assert prod(pieces) == part.value
            # The greatest goes on from the last curve. The others were easy to find, and so may be
            # easy to split.
            *others, part.value = sorted(pieces)
            self.parts += [_Part(piece, part.exponent) for piece in others]
        else:
            self._divide_out(part.value)

    def _split(self, part: _Part) -> Pieces:
        """At least two pieces of the odd part, or none for a prime."""
        n, bits = part.value, part.value.bit_length()
        if bits >= tuning.LONG_BITS:
            pieces = self._search(part, tuning.effort_before_primality(bits))
            if len(pieces) > 1:
                return pieces
        if methods.is_prime_in_time(n, self._watch):
            return []
        if len(pieces := methods.fermat(n)) > 1:
            return pieces
        if n >= _SIEVE_LIMIT:
            pieces = self._search(part, inf)
            assert len(pieces) > 1, "the last level has curves for centuries"
            return pieces
        if len(pieces := self._search(part, tuning.effort_before_sieve(bits * log10(2)))) > 1:
            return pieces
        return quadratic_sieve.find_divisors(n, self._watch, self._executor)

    def _search(self, part: _Part, effort: float) -> Pieces:
        """The methods whose time depends on the factor, from where the part left off."""
        n, watch = part.value, self._watch
        if part.curves == 0 and len(pieces := methods.rho(n, watch)) > 1:
            return pieces
        for bound, curves in ecm.levels(effort):
            if part.curves >= curves.stop:
                continue
            if part.curves <= curves.start and bound >= tuning.LEAST_LEVEL_WITH_P_MINUS_1:
                pieces = methods.p_minus_1(n, tuning.P_MINUS_1_OVER_ECM * bound, watch)
                if len(pieces) > 1:
                    return pieces
            left = range(max(part.curves, curves.start), curves.stop)
            pieces, done = ecm.run_curves(n, bound, left, watch, self._executor)
            part.curves = left.start + done
            if len(pieces) > 1:
                return pieces
        return [n]


class _UnderCallersLimit:
    """An executor, called with `max_bits` in force: a thread that it starts may inherit that."""

    def __init__(self, executor: Executor) -> None:
        from contextvars import copy_context

        if not hasattr(executor, "submit"):
            raise TypeError(f"executor must be an Executor or None, not {type(executor).__name__}")
        self._executor, self._context = executor, copy_context()

    def submit(self, *arguments: Any) -> object:
        return self._context.run(lambda: self._executor.submit(*arguments))

    def __getattr__(self, name: str) -> object:
        return getattr(self._executor, name)


def _seconds(timeout: float | None) -> float | None:
    if timeout is None:
        return None
    if not hasattr(timeout, "__float__"):
        raise TypeError(f"timeout must be a number or None, not {type(timeout).__name__}")
    if not (seconds := float(timeout)) >= 0:
        raise ValueError(f"timeout must be at least 0 seconds, not {seconds}")
    return seconds


def _factor(n: BigInt, watch: Watch, executor: Executor | None) -> tuple[dict[BigInt, int], BigInt]:
    """The primes that were found in time, and the product of the rest."""
    work = _Factoring(abs(n), watch, executor)
    try:
        work.run()
    except OutOfTimeError:
        pass
    finally:
        watch.close()
    factors = {BigInt(-1): 1} if n < 0 else {}
    factors.update(sorted(work.primes.items()))
    return factors, prod((part.value**part.exponent for part in work.parts), start=BigInt(1))


@hook
def factor_by_strategy(
    n: BigInt, timeout: float | None, progress: object, executor: Executor | None
) -> dict[BigInt, int]:
    watch = Watch(_seconds(timeout), bool(progress))
    guarded: Any = None if executor is None else _UnderCallersLimit(executor)
    factors, remaining = unlimited(_factor, n, watch, guarded)
    require_bits(max(factors, default=0).bit_length())
    if remaining != 1:
        raise FactorTimeout(factors, remaining)
    return factors
