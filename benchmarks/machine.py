"""What a run was made on."""

import ctypes
import datetime
import os
import platform
import re
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

import gmpy2

import bigint
from benchmarks.libraries import peer_version

_PACKAGES = ("sympy", "mpmath", "ecdsa", "python-flint", "cryptography")
_GMP_LOOPS = 32  # of the table in a fat build, enough to reach the products


def _first_match(path: str, pattern: str) -> str | None:
    match = re.search(pattern, Path(path).read_text()) if Path(path).exists() else None
    return match[1] if match else None


def _product_loop(gmp: ctypes.CDLL) -> str:
    """The loop that a fat build has picked for this CPU, by the name of its symbol."""
    gmpy2.mul(3**200, 5**200)  # it picks on first use
    symbol = (ctypes.c_char_p * 4)()  # a Dl_info, whose third field is the name
    for address in (ctypes.c_void_p * _GMP_LOOPS).in_dll(gmp, "__gmpn_cpuvec"):
        found = ctypes.CDLL(None).dladdr(ctypes.c_void_p(address), symbol)
        if found and b"_mul_basecase_" in (name := symbol[2] or b""):
            return name.decode().removeprefix("__g")
    return "an unnamed loop"


def _gmp() -> str:
    """GMP's version, where it came from, and which of its loops it runs."""
    path = _first_match("/proc/self/maps", r"(/\S*/libgmp[-.]\S*)")
    if not path:
        return str(gmpy2.mp_version())
    origin = "from gmpy2's wheel" if "gmpy2" in path else "the system's"
    if hasattr(gmp := ctypes.CDLL(path), "__gmpn_cpuvec"):
        origin += f", running {_product_loop(gmp)}"
    return f"{gmpy2.mp_version()}, {origin}"


def _package_versions() -> Iterable[str]:
    for package in _PACKAGES:
        for found in metadata.distributions(name=package):
            yield f"{package} {found.version}"


def describe(peers: Iterable[str] = ()) -> dict[str, str]:
    cpu = _first_match("/proc/cpuinfo", r"model name\s*: (.*)") or platform.machine()
    if family := _first_match("/proc/cpuinfo", r"cpu family\s*: (.*)"):
        cpu += f" (family {family})"
    others = [*_package_versions(), *filter(None, map(peer_version, sorted(peers)))]
    return {
        "date": datetime.date.today().isoformat(),
        "CPU": cpu,
        "cores": str(os.cpu_count()),
        "system": platform.system(),
        "Python": f"{platform.python_version()} ({platform.python_compiler()})",
        "bigint": bigint.__version__,
        "gmpy2": gmpy2.version(),
        "GMP": _gmp(),
        "others": ", ".join(others),
    }
