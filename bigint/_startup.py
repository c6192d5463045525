"""Loads the compiled core and connects it to the Python half of the library."""

import numbers
import os
import sys


def _started_as_command() -> bool:
    program = sys.argv[0] if sys.argv else ""
    if program == "-m":  # until the module is found, only the original arguments name it
        return sys.orig_argv[-len(sys.argv)] in ("bigint", "-mbigint")
    return os.path.basename(program) == "bigint"


def _report_in_one_line(failure: Exception) -> None:
    """The command imports this package before its own code runs, so it cannot catch `failure`."""
    usual_hook = sys.excepthook
    message = " ".join(str(failure).splitlines())
    sys.excepthook = lambda kind, error, traceback: (
        print(f"bigint: {message}", file=sys.stderr)
        if error is failure
        else usual_hook(kind, error, traceback)
    )


def _start() -> None:
    try:
        import bigint._core as _core
    except ModuleNotFoundError as error:
        raise ImportError(
            "bigint's compiled core is missing. A source checkout hides an installed bigint: run "
            "`pip install -e .` in the checkout, or start Python from another folder."
        ) from error

    from bigint import _settings
    from bigint._type import hooks

    hooks.install()
    _settings.configure_from_environment()
    numbers.Integral.register(_core.BigInt)


try:
    _start()
except (ImportError, ValueError) as failure:
    if _started_as_command():
        _report_in_one_line(failure)
    raise
