"""A pytest plugin for runs under QEMU's user mode, which .ci/aarch64 loads."""

import pytest
from hypothesis import settings

# Of each property, to keep the run to minutes.
MOST_EXAMPLES = 15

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
        # A profile would not overrule a test's own settings, and there is no public way to them.
        if getattr(item.function, "is_hypothesis_test", False):
            own = item.function._hypothesis_internal_use_settings
            fewer = settings(own, max_examples=min(own.max_examples, MOST_EXAMPLES))
            item.function._hypothesis_internal_use_settings = fewer
