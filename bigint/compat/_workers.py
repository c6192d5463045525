"""Importing this module stands in for gmpy2, in this process and in its `multiprocessing` workers.

A forked worker inherits that. Any other is made to import this module before the program's own.
The environment is left alone, as it also reaches Pythons that have no bigint.
"""

import sys
from multiprocessing import spawn
from typing import Any

from bigint.compat import install


class _ImportWhenUnpickled:
    def __reduce__(self) -> tuple[Any, ...]:
        return _arrive, ()


def _arrive() -> None:
    """Does nothing: to find it, pickle has imported this module."""


def _reach_spawned_workers() -> None:
    """A new worker first unpickles its preparation data, and ignores the keys it does not know."""
    original = spawn.get_preparation_data

    def get_preparation_data(name: str) -> dict[str, Any]:
        return {**original(name), __name__: _ImportWhenUnpickled()}

    spawn.get_preparation_data = get_preparation_data


def _reach_the_fork_server() -> None:
    """The server would import ``__main__`` before any other module, so that is left to workers."""
    from multiprocessing import forkserver

    original = forkserver.set_forkserver_preload

    def set_forkserver_preload(modules_names: list[str], **options: Any) -> None:
        original([__name__, *(name for name in modules_names if name != "__main__")], **options)

    forkserver.set_forkserver_preload = set_forkserver_preload
    set_forkserver_preload([])


install()
_reach_spawned_workers()
if sys.platform != "win32":
    _reach_the_fork_server()
