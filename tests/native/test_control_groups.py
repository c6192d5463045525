"""A container's limits are read as Linux documents them, here from files that the tests write."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not shutil.which("cc"), reason="needs Linux and a C compiler"
)

HERE = Path(__file__).parent
NATIVE = HERE.parents[1] / "bigint/_native"
NONE = 2**64 - 1


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    path = tmp_path_factory.mktemp("build") / "group_limits"
    linux = NATIVE / "kernel/platform/linux"
    sources = [HERE / "group_limits.c", linux / "control_groups.c", linux / "cpu_count.c"]
    subprocess.run(["cc", "-I", NATIVE, *sources, "-o", path], check=True)
    return path


def run(program, root):
    return [int(number) for number in subprocess.check_output([program, root]).split()]


def v1(controllers, point="/g", top="/"):
    return f"30 20 0:30 {top} {point} rw shared:9 - cgroup cgroup rw,{controllers}\n"


def v2(point="/g", top="/"):
    return f"31 20 0:31 {top} {point} rw - cgroup2 cgroup2 rw,nsdelegate\n"


def memory_v1(folder, limit, usage):
    return {f"{folder}/memory.limit_in_bytes": limit, f"{folder}/memory.usage_in_bytes": usage}


def memory_v2(folder, limit, usage):
    return {f"{folder}/memory.max": limit, f"{folder}/memory.current": usage}


def quota_v1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": quota, f"{folder}/cpu.cfs_period_us": 50_000}


STAT_V1 = "inactive_file 1\nactive_file 2\ntotal_inactive_file 100\ntotal_active_file 20"
STAT_V2 = "inactive_file 100\nactive_file 20\nslab_reclaimable 3\nslab_unreclaimable 50\nslab 53"

# The process's groups, the mounts, the groups' files, and the memory and CPUs that they allow.
CASES = {
    "no groups": ("", "", {}, NONE, NONE),
    "v1, memory last in a list": (
        "4:cpuset,memory:/",
        v1("cpuset,memory"),
        memory_v1("g", 1000, 300),
        700,
        NONE,
    ),
    "v1, memory first in a list": (
        "4:memory,pids:/a",
        v1("memory,pids"),
        memory_v1("g/a", 1000, 300),
        700,
        NONE,
    ),
    "v1, file cache": (
        "4:memory:/",
        v1("memory"),
        memory_v1("g", 1000, 300) | {"g/memory.stat": STAT_V1},
        820,
        NONE,
    ),
    "v1, no limits": (
        "4:cpu,memory:/",
        v1("cpu,memory"),
        memory_v1("g", 2**63 - 4096, 300) | quota_v1("g", -1),
        NONE,
        NONE,
    ),
    "v1, quota of an ancestor": (
        "2:cpu,cpuacct:/a/b",
        v1("cpu,cpuacct"),
        quota_v1("g/a/b", -1) | quota_v1("g/a", 125_000) | quota_v1("g", 400_000),
        NONE,
        3,
    ),
    "v1, cpuset is not cpu": (
        "3:cpuset:/a\n1:cpu:/b",
        v1("cpuset", "/s") + v1("cpu"),
        quota_v1("g/a", 1) | quota_v1("s/b", 1) | quota_v1("g/b", 100_000),
        NONE,
        2,
    ),
    "v1, the mount is the container's group": (
        "4:memory:/box/1/job",
        v1("memory", top="/box/1"),
        memory_v1("g", 1000, 300) | memory_v1("g/job", 500, 100),
        400,
        NONE,
    ),
    "v1, the mount is another group": (
        "4:memory:/box/12",
        v1("memory", top="/box/1"),
        memory_v1("g", 1000, 300),
        NONE,
        NONE,
    ),
    "v2, file cache and slab": (
        "0::/",
        v2(),
        memory_v2("g", 1000, 300) | {"g/memory.stat": STAT_V2},
        823,
        NONE,
    ),
    "v2, over the limit": ("0::/", v2(), memory_v2("g", 1000, 1300), 0, NONE),
    "v2, no limits": (
        "0::/",
        v2(),
        memory_v2("g", "max", 300) | {"g/cpu.max": "max 100000"},
        NONE,
        NONE,
    ),
    "v2, limits of ancestors": (
        "0::/a/b:c",
        v2(),
        memory_v2("g/a/b:c", 900, 0)
        | memory_v2("g/a", 1000, 300)
        | {"g/a/b:c/cpu.max": "800000 100000", "g/cpu.max": "150000 100000"},
        700,
        2,
    ),
    "v2, less than a CPU": ("0::/", v2(), {"g/cpu.max": "1000 100000"}, NONE, 1),
    "v2, nothing above the mount": ("0::/", v2("/up/g"), memory_v2("up", 1, 0), NONE, NONE),
    "v2, outside the namespace": ("0::/../a", v2(), memory_v2("g", 1, 0), NONE, NONE),
    "v2, a space in the path": ("0::/", v2(r"/my\040g"), memory_v2("my g", 9, 2), 7, NONE),
    "both versions": (
        "4:memory:/\n0::/a",
        v1("memory", "/m") + v2(),
        memory_v1("m", 1000, 300) | {"g/a/cpu.max": "400000 100000"},
        700,
        4,
    ),
    "malformed": (
        "\n:\n0::/",
        " - \n1 - cgroup2 a b\n" + v2(),
        memory_v2("g", "", "x") | {"g/cpu.max": "5 0"},
        NONE,
        NONE,
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_limits(program, tmp_path, name):
    groups, mounts, files, memory, cpus = CASES[name]
    for path, text in (files | {"proc/self/cgroup": groups, "proc/self/mountinfo": mounts}).items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(f"{text}\n")
    assert run(program, tmp_path)[:2] == [memory, cpus]


def test_usable_cpus_follow_the_affinity_mask_and_the_quota(program):
    allowed = os.sched_getaffinity(0)
    _, quota, usable = run(program, "")
    assert usable == min(len(allowed), quota)
    os.sched_setaffinity(0, [min(allowed)])
    try:
        assert run(program, "")[2] == 1
    finally:
        os.sched_setaffinity(0, allowed)
