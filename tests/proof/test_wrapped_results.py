"""A build with assertions stops at a wrapped result that was promised to fit and does not."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import not_on_windows

from bigint import _core

RESIDUAL = """
import resource
from bigint import BigInt
from bigint._arithmetic.kept_transform import keep
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
x = BigInt(3) ** 100_000
kept = keep(x, partner_bits=x.bit_length(), result_bits=x.bit_length())
print(kept.residual(x * x + 5, x), flush=True)
kept.residual(BigInt(5), x)
"""


@pytest.mark.skipif(
    b"BI_ASSERT(" not in Path(_core.__file__).read_bytes(), reason="needs a build with assertions"
)
@not_on_windows("setrlimit or SIGABRT status")
def test_a_result_that_does_not_fit_is_asserted():
    done = subprocess.run([sys.executable, "-c", RESIDUAL], capture_output=True, text=True)
    assert done.stdout == "5\n"
    assert done.returncode == -signal.SIGABRT
    assert "expression->fits" in done.stderr
