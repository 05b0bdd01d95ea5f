import logging
import weakref

from planner.ui import application
from planner.ui.recovery import state_folder


class Knot:
    def __init__(self):
        self.itself = self


def test_cycles_are_collected_during_a_long_job_but_not_at_once():
    collector, knot = application.Collector(), weakref.ref(Knot())
    collector.tick(busy=True)
    assert knot() is not None
    for _ in range(30):
        collector.tick(busy=True)
    assert knot() is None


def test_the_engines_warnings_reach_the_log(monkeypatch):
    monkeypatch.setattr(logging.getLogger("planner"), "handlers", handlers := [])
    application._keep_a_log()
    logging.getLogger("planner.engine.search.jit.kernels").warning("The cache is damaged.")
    handlers[0].close()
    assert "The cache is damaged." in (state_folder() / "errors.log").read_text()
