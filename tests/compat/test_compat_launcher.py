"""``python -m bigint.compat``."""

import os
import subprocess
import sys
from importlib.metadata import version

import pytest

REPORT = """
import importlib.metadata, sys, gmpy2
print(gmpy2.__name__, importlib.metadata.version("gmpy2") == gmpy2.version())
print(__name__, __file__, __spec__ and __spec__.name, sys.argv, sys.path[0], list(globals())[:5])
sys.exit(3)
"""

WORKERS = """
import atexit, multiprocessing, pickle, sys
import gmpy2

def square(x):
    return gmpy2.__name__, x * x

def nested(method):
    with multiprocessing.get_context(method).Pool(1) as pool:
        print(pool.apply(square, [gmpy2.mpz(3)]), flush=True)

if __name__ == "__main__":
    multiprocessing.set_start_method(sys.argv[1])
    if sys.argv[1] == "forkserver":
        multiprocessing.set_forkserver_preload(["__main__", "gmpy2"])
    worker = multiprocessing.Process(target=nested, args=[sys.argv[1]])
    worker.start()
    worker.join()
    atexit.register(pickle.dumps, square)
"""


def slow(*values):
    return [pytest.param(value, marks=pytest.mark.slow) for value in values]


def python(folder, *arguments):
    path = os.pathsep.join(map(os.path.abspath, sys.path))
    return subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
        timeout=120,
    )


@pytest.mark.parametrize("program", ["app/__main__.py", *slow("app", "-m app")])
def test_a_program_runs_as_under_python(tmp_path, program):
    (tmp_path / "app").mkdir()
    (tmp_path / "app/__main__.py").write_text(REPORT)
    arguments = [*program.split(), "-m", "--help"]
    ours = python(tmp_path, "-m", "bigint.compat", *arguments)
    assert (ours.returncode, ours.stderr) == (3, "")
    expected = python(tmp_path, *arguments).stdout.splitlines()[1]
    assert ours.stdout.splitlines() == ["bigint.compat True", expected]


@pytest.mark.parametrize("method", ["spawn", *slow("fork", "forkserver")])
def test_workers_and_their_workers(tmp_path, method):
    (tmp_path / "work.py").write_text(WORKERS)
    result = python(tmp_path, "-m", "bigint.compat", "work.py", method)
    assert (result.stdout, result.stderr) == ("('bigint.compat', mpz(9))\n", "")


@pytest.mark.parametrize(
    ("arguments", "message"), [([], "usage"), (["-m"], "usage"), (["absent.py"], "absent.py")]
)
def test_bad_commands(tmp_path, arguments, message):
    result = python(tmp_path, "-m", "bigint.compat", *arguments)
    assert result.returncode == 2 and message in result.stderr


def test_the_version_does_not_come_from_an_installed_gmpy2(tmp_path):
    code = "from importlib.metadata import *; print(metadata('gmpy2')['Summary'], version('numpy'))"
    (tmp_path / "ask.py").write_text(code)
    output = python(tmp_path, "-m", "bigint.compat", "ask.py").stdout
    assert output == f"bigint.compat, standing in for gmpy2 {version('numpy')}\n"
