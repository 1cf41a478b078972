import os

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from remembering import OnceEachInterpreter
from umop.testing import reference

reference.Interpreter = OnceEachInterpreter

# Hypothesis mixes in constants from whatever modules are loaded, so its examples would vary with test order.
providers._get_local_constants = lambda: providers._local_constants
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Under UMOP_NO_SKIPS, a test that lacks a tool fails instead of skipping."""
    report = yield
    if (
        report.skipped
        and os.environ.get("UMOP_NO_SKIPS")
        and "empty parameter set" not in str(report.longrepr)
    ):
        report.outcome = "failed"
        report.longrepr = f"skipped, which is not allowed here: {report.longrepr}"
    return report
