"""The property tests and the hard inputs again, on each other kernel that the processor has."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import run_python

import bigint
from bigint import _core

KERNELS = ["portable", "neon", "avx2", "avx512"]
OTHER_KERNELS = [name for name in KERNELS if name != bigint.info()["kernel"]]


def run_on(kernel, topics, *options, examples=100):
    probe = run_python("import bigint", env={"BIGINT_KERNEL": kernel}, check=False)
    if "this processor cannot run" in probe.stderr:
        pytest.skip(f"this processor cannot run {kernel}")
    paths = [next(Path(__file__).parents[1].rglob(f"test_{topic}.py")) for topic in topics]
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-x", "-p", "no:cacheprovider", *options, *paths],
        env=os.environ | {"BIGINT_KERNEL": kernel, "BIGINT_TEST_EXAMPLES": str(examples)},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout + result.stderr


def test_an_unknown_kernel_is_answered_with_the_known_ones():
    probe = run_python("import bigint", env={"BIGINT_KERNEL": "sse"}, check=False)
    assert probe.stderr.split("expected one of")[-1].split() == KERNELS


@pytest.mark.skipif(platform.machine() not in ("aarch64", "arm64"), reason="needs 64-bit Arm")
def test_neon_is_the_default_on_arm():
    probe = run_python("import bigint; print(bigint.info()['kernel'])", env={"BIGINT_KERNEL": ""})
    assert probe.stdout.split() == ["neon"]


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("nm"), reason="needs Linux and nm")
def test_no_kernel_calls_the_c_librarys_fma():
    """Without the instruction it is slow, and need not be exact."""
    listing = subprocess.check_output(["nm", "-D", "--undefined-only", _core.__file__], text=True)
    imported = {symbol.partition("@")[0] for symbol in listing.split()}
    assert "PyLong_FromSize_t" in imported
    assert "fma" not in imported


@pytest.mark.parametrize("kernel", OTHER_KERNELS)
def test_on_kernel(kernel):
    run_on(kernel, ["multiply", "power"], examples=20)


@pytest.mark.slow
@pytest.mark.parametrize("kernel", OTHER_KERNELS)
def test_the_rest_on_kernel(kernel):
    run_on(kernel, ["multiply", "power"], "-m", "hypothesis and not slow")
    run_on(
        kernel, ["operators", "power_batches", "moduli", "weighted", "transform", "divide", "text"]
    )
    run_on(kernel, ["weighted"], "-m", "slow")
    run_on(kernel, ["multiply"], "-m", "slow", "-k", "up_to_2_to_the_24 or borrows")
