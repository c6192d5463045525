"""Running out of memory is an exception, and nothing leaks."""

import gc
import itertools
import os
import pickle
import sys
import tracemalloc

import pytest
from support import random_bits, run_python

import bigint
from bigint import BigInt, _core

A, B, M = BigInt(-random_bits(24_000)), BigInt(random_bits(11_000)), BigInt(random_bits(700) | 1)
LONG_INT, TEXT = -random_bits(9000), str(random_bits(1500))
SHORT = BigInt(random_bits(1500))

OPERATIONS = {
    "linear": lambda: [
        A + LONG_INT,
        LONG_INT - A,
        A ^ LONG_INT,
        -A,
        ~A,
        A << 70,
        A >> 70,
        A - (A + 1),
    ],
    "compare and convert": lambda: [
        A < LONG_INT,
        int(A),
        BigInt(LONG_INT),
        A.to_bytes(4000, signed=True),
    ],
    "multiply": lambda: [
        A * B,
        A * A,
        A * M,
        *(bigint.multiply(A, B, algorithm=name) for name in ("karatsuba", "ntt")),
    ],
    "divide": lambda: [
        divmod(A, B),
        A // 7,
        SHORT % -M,
        A / (B << 12_900),
        bigint.reciprocal(M, 2000),
    ],
    "power": lambda: [(M * 4) ** 5, pow(SHORT, 11, -M), pow(SHORT, 5, 2 * M), pow(M + 2, -1, M)],
    "special power": lambda: [pow(SHORT, e, (BigInt(3) << 4000) + 1) for e in (2, 99)],
    "secret power": lambda: bigint.powmod_secret(-SHORT, 11, M | 1),
    "Modulus": lambda: [bigint.Modulus(-m).mul(-SHORT, SHORT) for m in (M, B)],
    "comb": lambda: bigint.powmod_many(-3, [(-1) ** k * SHORT - k for k in range(20)], 7**200),
    "batch": lambda: bigint.powmod_many([SHORT + k for k in range(5)], 5, M),
    "text": lambda: [str(SHORT), BigInt(TEXT), BigInt("\u0661" + TEXT), f"{B:x}"],
    "gcd": lambda: [bigint.gcd(SHORT, M), bigint.gcdext(SHORT, M)],
    "pickle": lambda: pickle.loads(pickle.dumps(A)),
}

needs_plain_allocator = pytest.mark.skipif(
    "asan" in os.environ.get("LD_PRELOAD", "") or sys.platform != "linux",
    reason="needs Linux, and an address space that AddressSanitizer has not reserved",
)


def fail_each_allocation(operation, expected):
    for count in itertools.count():
        _core.fail_allocation_after(count)
        try:
            result = operation()
            break
        except MemoryError:
            pass
        finally:
            unused = _core.fail_allocation_after(-1)
    assert unused >= 0, "a failure was swallowed"
    assert result == expected
    return count


@pytest.mark.parametrize("name", OPERATIONS)
def test_each_allocation_can_fail(thresholds, name):
    expected = OPERATIONS[name]()
    blocks = _core.blocks_in_use()
    tracemalloc.start()
    try:
        held = []
        for _ in range(2):
            failures = fail_each_allocation(OPERATIONS[name], expected)
            gc.collect()
            assert _core.blocks_in_use() == blocks
            held.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert failures > 0
    assert held[1] - held[0] < 1500


def test_building_the_tables_can_fail():
    run_python("""
        import itertools
        from bigint import BigInt, _core, multiply
        a = 3**100_000
        x = BigInt(a)
        for algorithm in "fft", "ntt":
            for count in itertools.count():
                _core.fail_allocation_after(count)
                try:
                    square = multiply(x, x, algorithm=algorithm)
                    break
                except MemoryError:
                    pass
            _core.fail_allocation_after(-1)
            assert count >= 3 and square == a * a
    """)


@needs_plain_allocator
def test_under_an_address_space_limit():
    run_python("""
        import resource
        from bigint import BigInt, configure
        configure(threads=2)
        x = (BigInt(1) << 4 * 10**8) - 12345
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 180 * 2**20, resource.RLIM_INFINITY))
        for operation in [lambda: x * x, lambda: x << 2**33, lambda: x**3, lambda: str(x),
                          lambda: x // (x >> 2 * 10**8)]:
            try:
                operation()
            except MemoryError:
                assert x % 2**20 == -12345 % 2**20 and (BigInt(7) ** 10**6) % 10 == 1
            else:
                raise AssertionError("it should not have fitted")
    """)


def test_work_beyond_the_machine_is_refused_before_it_starts():
    with bigint.settings(max_bits=2**60):
        for operation in (
            lambda: BigInt(1) << 2**50,
            lambda: BigInt(3) ** 2**46,
            lambda: bigint.reciprocal(3, 2**50),
            lambda: BigInt(1).to_bytes(2**47),
            lambda: format(BigInt(1), str(2**47)),
        ):
            with pytest.raises(MemoryError):
                operation()


RESIDENT = """
    import resource
    from bigint import BigInt, gcd
    def resident():
        return int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
"""


@needs_plain_allocator
def test_a_million_mixed_operations_leave_memory_flat():
    run_python(f"""{RESIDENT}
    values = [BigInt(3) ** n * (-1) ** n for n in (1, 30, 45, 200, 3000)]
    def work(rounds):
        for i in range(rounds):
            x, y = values[i % 5], values[i // 5 % 5]
            x + y, x * int(y), divmod(x, y), x << 9, BigInt(str(x)), x & y, gcd(x, y), pow(x, 3, y)
    work(5000)
    before = resident()
    work(100_000)
    assert resident() - before < 2**20
    """)


@needs_plain_allocator
def test_scratch_over_the_cap_is_returned():
    run_python(f"""{RESIDENT}
    x = (BigInt(1) << 3 * 10**8) - 1
    before = resident()
    assert (x * (x - 1)) % 7 == (x % 7) * (x % 7 - 1) % 7
    assert resident() - before < (128 + 49) * 2**20
    """)
