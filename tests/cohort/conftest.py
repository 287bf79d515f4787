from functools import cache

import pytest

from grader.execution import environment, machines
from grader.sandbox.sandbox import Sandbox


@pytest.fixture(scope="session")
def lasting_sandboxes():
    class Lasting(Sandbox):
        def close(self):
            """The next run uses it again."""

    started = {}

    def sandbox(limits, *, python, **_):
        if (limits, python) not in started:
            started[limits, python] = Lasting(limits, python=python)
        return started[limits, python]

    yield sandbox, cache(environment.packages_digest)
    for each in started.values():
        Sandbox.close(each)


@pytest.fixture
def shared_sandboxes(lasting_sandboxes, monkeypatch):
    """Starting a sandbox takes far longer than marking a tiny cohort in it."""
    sandbox, packages_digest = lasting_sandboxes
    monkeypatch.setattr(machines, "Sandbox", sandbox)
    monkeypatch.setattr(machines, "packages_digest", packages_digest)
    monkeypatch.setattr("grader.cohort.stored_cases.packages_digest", packages_digest)
