"""Another process that works on request: another build of bigint, kernel or backend."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module
from typing import Any, Self, TypeVar

from benchmarks import ROOT
from benchmarks.timing import Contestant, Job

T = TypeVar("T")

# The checkout is first on the path for this package, which another editable install has too. Then
# it goes last, so that it does not hide another Python's own bigint.
_START = """
import sys
sys.path.insert(0, sys.argv[1])
import benchmarks
sys.path.append(sys.path.pop(0))
from benchmarks.worker import serve
serve()
"""


class Worker:
    """With `python`, it runs the bigint installed there. Without, it runs ours."""

    def __init__(self, python: str | None = None, variables: Mapping[str, str] = {}) -> None:
        command = [python, "-I"] if python else [sys.executable]
        self._process = subprocess.Popen(
            [*command, "-c", _START, str(ROOT)],
            env={**os.environ, **variables},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )

    def call(self, function: Callable[..., T], *arguments: object) -> T:
        """Calls a module's function there, and raises what it raises."""
        assert self._process.stdin and self._process.stdout
        pickle.dump((function, arguments), self._process.stdin)
        self._process.stdin.flush()
        try:
            reply: T | Exception = pickle.load(self._process.stdout)
        except EOFError:
            raise ChildProcessError(f"a worker ended with status {self._process.wait()}") from None
        if isinstance(reply, Exception):
            raise reply
        return reply

    def prepare(self, job: Job) -> Contestant:
        """The job, timed inside the worker. It replaces the worker's last one."""
        calls = self.call(_hold, job)
        return Contestant(partial(self.call, _first_pass), partial(self.call, _passes), calls)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.communicate()


def locate_bigint() -> str:
    return os.path.realpath(import_module("bigint").__path__[0])


_held: list[Contestant] = []


def _hold(job: Job) -> int:
    _held.clear()
    _held.append(job.prepare())
    return _held[0].calls


def _first_pass() -> tuple[float, str]:
    return _held[0].first_pass()


def _passes(count: int) -> float:
    return _held[0].passes(count)


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not be read as a reply
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        function, arguments = pickle.load(sys.stdin.buffer)
        try:
            reply: Any = function(*arguments)
        except Exception as error:
            reply = error
        pickle.dump(reply, replies)
        replies.flush()
