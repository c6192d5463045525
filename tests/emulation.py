"""A pytest plugin for runs under QEMU's user mode, which .ci/aarch64 loads."""

import pytest

# What the emulator lacks, by the name of the test that needs it.
NO_FAST_FLOATS = "QEMU computes floats in software, too slowly for a product of 3 * 10^8 bits"
LACKS = {
    "test_under_an_address_space_limit": "QEMU ignores RLIMIT_AS",
    "test_workers_start_on_need_and_are_joined_before_a_fork": "QEMU's own thread is counted",
    "test_fork_while_another_thread_computes": "QEMU aborts if such a child starts a thread",
    "test_a_handler_may_compute_fork_or_raise_inside_a_threaded_product": NO_FAST_FLOATS,
    "test_scratch_over_the_cap_is_returned": NO_FAST_FLOATS,
}


def pytest_collection_modifyitems(items):
    for item in items:
        if item.originalname in LACKS:
            item.add_marker(pytest.mark.skip(reason=LACKS[item.originalname]))
