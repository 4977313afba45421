import os

import pytest
from hypothesis import HealthCheck, settings

# The tests are of machine code, and start no compilers in the background unless they say so.
os.environ.setdefault("COHESION_EXPLORER_COMPILE", "wait")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_sessionfinish(session):
    """With REQUIRE_ALL_TESTS set, as in CI, a skipped test fails the run."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("REQUIRE_ALL_TESTS") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
