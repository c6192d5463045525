"""Tasks that are more than one expression: π in mpmath, an RSA signature, and loading a file."""

import tempfile
from pathlib import Path

from benchmarks.answers import calling, require_agreement
from benchmarks.operands import Operands
from benchmarks.programs.program import VARIABLES, Program
from benchmarks.results import BASELINE, OURS
from benchmarks.rows.row import Measure, Row, exactly, race
from benchmarks.run import Run
from benchmarks.statements import Statement
from benchmarks.timing import NotRunError
from benchmarks.worker import Worker

_TABLE = "applications"


def _pi_in_mpmath(run: Run, _: int) -> dict[str, float]:
    """Each run has a new process, as mpmath remembers the value."""
    sides: dict[str, tuple[str | None, str]] = {OURS: (None, "compat"), "gmpy2": (None, "gmpy2")}
    if run.baseline:
        sides[BASELINE] = run.baseline, "compat"
    times: dict[str, list[float]] = {label: [] for label in sides}
    digests = {}
    for label, (python, backend) in [*sides.items()] * (1 if run.check else 3):
        with Worker(python, VARIABLES) as worker:
            program = worker.prepare(Program("packages", "mpmath_pi", "mpmath", backend))
            seconds, digests[label] = program.first_pass()
        times[label].append(seconds)
    require_agreement("π in mpmath", digests)
    return {label: min(each) for label, each in times.items()}


def _rsa(run: Run, bits: int) -> dict[str, float]:
    """A private operation by the CRT. OpenSSL's also pads, blinds and runs in constant time."""
    try:
        from cryptography.hazmat.primitives import hashes
        from cryptography.hazmat.primitives.asymmetric import padding, rsa
    except ImportError:
        raise NotRunError("cryptography is not installed") from None
    key = rsa.generate_private_key(public_exponent=65537, key_size=bits)
    k = key.private_numbers()

    def sign() -> bytes:
        return key.sign(b"", padding.PKCS1v15(), hashes.SHA256())

    padded = pow(int.from_bytes(sign()), 65537, k.p * k.q)
    values = {"x": padded, "p": k.p, "q": k.q, "dp": k.dmp1, "dq": k.dmq1, "u": k.iqmp}
    expression = "(low := pow(x, dq, q)) + (pow(x, dp, p) - low) * u % p * q"
    ours = Statement("bigint", expression, constants=values)
    sides = {
        OURS: ours.prepare(),
        "OpenSSL": calling(lambda: [int.from_bytes(sign())]),
        "gmpy2": ours._replace(library="gmpy2").prepare(),
    }
    return run.compare("RSA", sides | run.on_baseline(ours))


def _loading(*, wrapped: bool) -> Measure:
    def measure(run: Run, digits: int) -> dict[str, float]:
        bits = digits * 10_000 // 3010
        text = Operands("bigint", bits, 0).decimal
        width = 70 if wrapped else len(text)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "number.txt")
            path.write_text("".join(text[i : i + width] + "\n" for i in range(0, len(text), width)))
            ours = Statement("bigint", f"load({str(path)!r}, wrapped={wrapped})")
            return race(ours, {"BigInt(text)": Statement("bigint", "Z(decimal)")})(run, bits)

    return measure


_LOADED, _LOAD_TARGET = exactly(1e8, unit="digits"), {"BigInt(text)": 0.67}

ROWS = [
    Row(_TABLE, "pi in mpmath", exactly(3e6, unit="digits"), _pi_in_mpmath, {"gmpy2": 1.8}),
    Row(_TABLE, "RSA private operation", exactly(2048), _rsa),
    Row(_TABLE, "load, one line", _LOADED, _loading(wrapped=False), _LOAD_TARGET, is_long=True),
    Row(_TABLE, "load, wrapped", _LOADED, _loading(wrapped=True), _LOAD_TARGET, is_long=True),
]
