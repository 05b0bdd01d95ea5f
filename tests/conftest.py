import os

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
    from planner.engine.fast import compiling

    compiling.compile_now()


@pytest.fixture
def set_holidays(monkeypatch):
    """Stands in for another release of the holidays package."""
    import holidays

    from planner.model.time.calendars import public_holidays

    def use(*days):
        data = holidays.HolidayBase()
        data.update(dict.fromkeys(days, "Founders' Day"))
        monkeypatch.setattr(holidays, "country_holidays", lambda *_, **__: data)
        public_holidays.cache_clear()

    yield use
    public_holidays.cache_clear()
