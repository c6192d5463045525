"""The property tests and the hard inputs again, on each other kernel that the processor has."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import run_python

import bigint

OTHER_KERNELS = [name for name in ("portable", "avx2", "avx512") if name != bigint.info()["kernel"]]


def run_on(kernel, topics, *options):
    probe = run_python("import bigint", env={"BIGINT_KERNEL": kernel}, check=False)
    if "this processor cannot run" in probe.stderr:
        pytest.skip(f"this processor cannot run {kernel}")
    paths = [next(Path(__file__).parents[1].rglob(f"test_{topic}.py")) for topic in topics]
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-x", "-p", "no:cacheprovider", *options, *paths],
        env=os.environ | {"BIGINT_KERNEL": kernel},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize("kernel", OTHER_KERNELS)
def test_on_kernel(kernel):
    run_on(kernel, ["operators", "multiply", "power", "power_batches", "moduli", "weighted"])


@pytest.mark.slow
@pytest.mark.parametrize("kernel", OTHER_KERNELS)
def test_the_rest_on_kernel(kernel):
    run_on(kernel, ["transform", "divide", "text"])
    run_on(kernel, ["weighted"], "-m", "slow")
    run_on(kernel, ["multiply"], "-m", "slow", "-k", "up_to_2_to_the_24 or borrows")
