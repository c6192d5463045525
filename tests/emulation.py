"""A pytest plugin for runs under QEMU's user mode, which .ci/aarch64 loads."""

import pytest
from hypothesis import settings

# Emulated, Python is about ten times as slow.
MOST_EXAMPLES = 15

# What the emulator lacks, by the name of the test that needs it.
LACKS = {}


def pytest_collection_modifyitems(items):
    for item in items:
        if item.originalname in LACKS:
            item.add_marker(pytest.mark.skip(reason=LACKS[item.originalname]))
        # A profile would not overrule a test's own settings, and there is no public way to them.
        if getattr(item.function, "is_hypothesis_test", False):
            own = item.function._hypothesis_internal_use_settings
            fewer = settings(own, max_examples=min(own.max_examples, MOST_EXAMPLES))
            item.function._hypothesis_internal_use_settings = fewer
