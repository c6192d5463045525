"""Running an unmodified program, as Python would, with `bigint.compat` in the place of gmpy2."""

import builtins
import io
import os
import pkgutil
import runpy
import sys
from importlib import import_module
from importlib.machinery import SourceFileLoader
from types import ModuleType
from typing import Any, NoReturn

_USAGE = """\
usage: python -m bigint.compat SCRIPT [ARGS]
       python -m bigint.compat -m MODULE [ARGS]

Runs the program with bigint.compat in the place of gmpy2."""


def _refuse(message: str) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(2)


def _new_main() -> dict[str, Any]:
    """The public functions of `runpy` put the old ``__main__`` back after the program's last line,
    when its threads, pools and exit handlers may still have to pickle its functions."""
    module = sys.modules["__main__"] = ModuleType("__main__")
    vars(module).update(__builtins__=builtins)
    return vars(module)


def _run_module(name: str, *, alter_argv: bool) -> None:
    _new_main()
    runpy._run_module_as_main(name, alter_argv)  # type: ignore[attr-defined]


def _run_script(script: str) -> None:
    path = os.path.abspath(script)
    if not sys.flags.safe_path:
        del sys.path[0]  # the working folder, which ``-m`` put there
    if pkgutil.get_importer(path):  # a folder or a zip file
        sys.path.insert(0, path)
        _run_module("__main__", alter_argv=False)
        return
    if not sys.flags.safe_path:
        sys.path.insert(0, os.path.dirname(os.path.realpath(path)))
    try:
        with io.open_code(path) as file:
            source = file.read()
    except OSError as error:
        _refuse(f"bigint.compat: can't open file {script!r}: {error.strerror}")
    names = _new_main()
    names.update(__file__=path, __cached__=None, __loader__=SourceFileLoader("__main__", path))
    exec(compile(source, path, "exec", dont_inherit=True), names)


def main() -> None:
    import_module("bigint.compat._workers")
    match sys.argv[1:]:
        case ["-h" | "--help", *_]:
            print(_USAGE)
        case ["-m", module, *arguments]:
            sys.argv[:] = ["-m", *arguments]
            _run_module(module, alter_argv=True)
        case [script, *_] if not script.startswith("-"):
            del sys.argv[0]
            _run_script(script)
        case _:
            _refuse(_USAGE)
