"""`bigint factor`, and the example that breaks a key."""

import io
import subprocess
import sys
from pathlib import Path

import pytest

from bigint._cli import main


@pytest.fixture
def run(capsys):
    return lambda *argv: (main(list(argv)), *capsys.readouterr())


def test_prints_as_gnu_does(run):
    printed = "0:\n1:\n12: 2 2 3\n7: 7\n5: 5\n"
    assert run("factor", "0", "1", "12", "007", "+5") == (0, printed, "")
    assert run("factor", "--exponents", "360") == (0, "360: 2^3 3^2 5\n", "")


def test_expressions(run):
    printed = "147573952589676412927: 193707721 761838257287\n4: 2 2\n6: 2 3\n"
    assert run("factor", "2**67 - 1", "[4, 6]") == (0, printed, "")


def test_standard_input(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("6 10\n\n\t2**4\r\n"))
    assert run("factor") == (0, "6: 2 3\n10: 2 5\n16: 2 2 2 2\n", "")


@pytest.mark.parametrize("bad", ["-5", "x", "1.5", "1//0", "1<2", "", "9**9**9**9", "y" * 999])
def test_a_bad_number_does_not_stop_the_rest(run, bad):
    status, out, err = run("factor", "4", bad, "9")
    assert (status, out) == (1, "4: 2 2\n9: 3 3\n")
    assert err.startswith(f"bigint: '{bad[:20]}") and err.count("\n") == 1 and len(err) < 400


def test_progress_shows_only_on_a_terminal(run, monkeypatch):
    status, out, err = run("factor", "2**128+1")
    assert (status, err) == (0, "")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    status, same, err = run("factor", "2**128+1")
    assert (status, same) == (0, out) and "quadratic sieve" in err


@pytest.mark.parametrize("text", ["primes(10**15)", "primes(10**50)", "divisors(factorial(500))"])
def test_calc_refuses_a_list_that_cannot_fit(run, text):
    status, out, err = run("calc", text)
    assert (status, out) == (1, "") and "memory" in err


def test_breaking_a_key():
    def example(bits):
        path = Path(__file__).parents[2] / "examples" / "break_rsa.py"
        return subprocess.run([sys.executable, path, bits], capture_output=True, text=True)

    assert example("113").stdout.endswith("message:    Attack at dawn\n")
    assert "at least 113 bits" in example("112").stderr
