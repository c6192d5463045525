import gc
import os
import sys

import pytest
from hypothesis import HealthCheck, settings
from support import THRESHOLD_SETS

import bigint

# The tests start hundreds of interpreters, and each would compile all that it imports.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

# The oracle must print what we print.
sys.set_int_max_str_digits(0)

# The `thresholds` fixture holds no state that one example could leave for the next.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.register_profile("given seed", settings.get_profile("seeded"), derandomize=False)


class MissingPackages:
    """Skips whatever imports a package that .ci/pythons has not installed on this Python."""

    names = os.environ.get("BIGINT_TEST_WITHOUT", "").split()

    @classmethod
    def find_spec(cls, name, path=None, target=None):
        if name in cls.names:
            pytest.skip(f"{name} is not installed on this Python", allow_module_level=True)


if MissingPackages.names:
    sys.meta_path.append(MissingPackages)


def pytest_configure(config):
    """`--hypothesis-seed=N` draws other examples, which `derandomize` would overrule."""
    given = config.getoption("--hypothesis-seed") is not None
    settings.load_profile("given seed" if given else "seeded")


def pytest_collection_modifyitems(items):
    """BIGINT_TEST_EXAMPLES bounds each property, for runs that repeat the tests in another way."""
    most = int(os.environ.get("BIGINT_TEST_EXAMPLES", 0))
    for item in items:
        # A profile would not overrule a test's own settings, and there is no public way to them.
        if most and getattr(item.function, "is_hypothesis_test", False):
            own = item.function._hypothesis_internal_use_settings
            fewer = settings(own, max_examples=min(own.max_examples, most))
            item.function._hypothesis_internal_use_settings = fewer


def pytest_collection_finish():
    """Many tests collect garbage, and would each go through all the tests and their packages."""
    gc.freeze()


@pytest.fixture(params=THRESHOLD_SETS)
def thresholds(request):
    """Runs a test with the default thresholds, and again so that small inputs reach every tier."""
    with bigint.settings(thresholds=THRESHOLD_SETS[request.param]):
        yield
