import pytest
from hypothesis import HealthCheck, settings

from tests.support import checks_left_out

settings.register_profile(
    "seeded", derandomize=True, database=None, max_examples=40, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    """A test that left out a check can still fail, but cannot pass."""
    try:
        result = yield
        if checks_left_out:
            pytest.skip(f"passed, but without {' or '.join(sorted(checks_left_out))}")
        return result
    finally:
        checks_left_out.clear()
