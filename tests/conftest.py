import os
from datetime import date

import pytest
from hypothesis import HealthCheck, settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def compiled_kernels():
    """Takes a minute the first time, and comes from the cache after that."""
    from planner.engine.search.jit import kernels

    kernels.compile_now()


@pytest.fixture
def set_holidays(monkeypatch):
    """Stands in for another release of the holidays package."""
    from planner.model.time import calendars
    from planner.model.time.official_days import OfficialDays

    def use(*days):
        listed = OfficialDays(
            {date.fromisoformat(day): "Founders' Day" for day in days}, frozenset(), frozenset({5, 6})
        )
        monkeypatch.setattr(calendars, "days_of", lambda *_: listed)

    return use
