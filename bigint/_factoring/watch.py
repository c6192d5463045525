"""The clock and the progress bar of one factorisation."""

from __future__ import annotations

import sys
from time import monotonic

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NoReturn

    from tqdm import tqdm

_WITH_TOTAL = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
_WITHOUT_TOTAL = "{desc}: {elapsed}"


class OutOfTimeError(Exception):
    """The timeout has passed. The strategy turns this into `FactorTimeout`."""


class Watch:
    """Long work reports to this often. Only `check` may be called from another thread."""

    def __init__(self, timeout: float | None = None, progress: bool = False) -> None:
        self._deadline = None if timeout is None else monotonic() + timeout
        self._shows_progress = progress and sys.stderr is not None
        self._bar: tqdm[NoReturn] | None = None

    def stage(self, name: str, total: int | None = None) -> None:
        """Starts a new bar. With a total, it shows the time left."""
        self.close()
        self.check()
        if not self._shows_progress:
            return
        from tqdm import tqdm

        layout = _WITHOUT_TOTAL if total is None else _WITH_TOTAL
        self._bar = tqdm(
            desc=name, total=total, bar_format=layout, leave=False, miniters=0, smoothing=0
        )

    def advance(self, done: int) -> None:
        """Shows the count so far, and checks the time."""
        if self._bar is not None:
            self._bar.update(done - self._bar.n)
        self.check()

    def check(self) -> None:
        if self._deadline is not None and monotonic() >= self._deadline:
            raise OutOfTimeError

    def close(self) -> None:
        """Wipes the bar."""
        if self._bar is not None:
            self._bar.close()
            self._bar = None
