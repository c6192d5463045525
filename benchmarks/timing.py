"""Interleaved timing."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol


class NotRunError(Exception):
    """A name, a package or a program that the row needs is missing."""


class Contestant(NamedTuple):
    """One side of a comparison, ready to run."""

    first_pass: Callable[[], tuple[float, str]]  # its seconds, and the digest of its answers
    passes: Callable[[int], float]  # the seconds of that many more
    calls: int = 1  # in each pass


class Job(Protocol):
    """A description of work. It pickles, so that another process can do it."""

    def prepare(self) -> Contestant: ...


class Pace(NamedTuple):
    sample_seconds: float  # a sample is about this long, or else one pass
    budget_seconds: float  # rounds beyond the fewest must fit in this
    fewest_rounds: int
    most_rounds: int


CAREFUL = Pace(0.005, 0.5, 3, 15)
LONG_ROUND_SECONDS = 2  # a round this long is little moved by noise, so one follows the first pass


def _calibrate(contestant: Contestant, seconds: float, pace: Pace) -> tuple[int, float]:
    """How many passes make a sample, and how long they took."""
    count = 1
    if seconds < 10 * pace.sample_seconds:  # a first pass is cold, and says little of a short one
        while (seconds := contestant.passes(count)) < pace.sample_seconds / 2:
            count = math.ceil(count * pace.sample_seconds / max(seconds, 1e-7))
    return count, seconds


def best_times(
    contestants: Sequence[Contestant], first_seconds: Sequence[float], pace: Pace
) -> list[float]:
    """The best time of one call for each. They take turns, so that noise falls on all alike."""
    samples = [_calibrate(*pair, pace) for pair in zip(contestants, first_seconds, strict=True)]
    counts, best = [count for count, _ in samples], [seconds for _, seconds in samples]
    one_round = sum(best)
    fewest = 1 if one_round > LONG_ROUND_SECONDS else pace.fewest_rounds
    for _ in range(max(fewest, min(pace.most_rounds, int(pace.budget_seconds / one_round)))):
        for i, contestant in enumerate(contestants):
            best[i] = min(best[i], contestant.passes(counts[i]))
    return [best[i] / (counts[i] * contestant.calls) for i, contestant in enumerate(contestants)]


def spread(low: float, high: float, count: int = 0) -> tuple[int, ...]:
    """Sizes evenly spaced on a logarithmic scale, from just above low to just below high."""
    steps = count - 1 if count else max(4, round(3 * math.log10(high / low)))
    low, high = 1.037 * low, 0.971 * high  # any factors would do that leave the round numbers
    return tuple(round(low * (high / low) ** (step / steps)) for step in range(steps + 1))
