"""One search on one problem: runs the strategy's threads, and shows what they find."""

import threading
from collections.abc import Callable
from contextlib import suppress

from planner.engine.incumbent import Incumbent, SolverSpent
from planner.engine.left_shift import tidy
from planner.engine.search.compile import CompiledPlan
from planner.engine.search.improving import Starts
from planner.engine.strategy import Options, Strategy
from planner.model.control import Control, Stopped
from planner.model.schedules.checker import Checked

PATIENCE = 1.0
"""Seconds without a schedule, after which the nearest attempt is worth showing."""
_WRAP_UP = 0.3
_POLL = 0.01
_SHOWING_SHARE = 1 / 8


class Search:
    """`shown` is the best schedule with nothing starting late. `on_news` is called on the thread that runs this."""

    def __init__(
        self,
        incumbent: Incumbent,
        plan: CompiledPlan | None,
        options: Options,
        control: Control,
        on_news: Callable[[], None],
    ) -> None:
        self.incumbent, self._plan, self._on_news = incumbent, plan, on_news
        self.shown: Checked | None = None
        self._errors: list[Exception] = []
        self._threads: list[threading.Thread] = []
        self._control = control.until(lambda: incumbent.settled or bool(self._errors))
        self._strategy = Strategy(incumbent, options, self._control, self._spawn)

    def run(self, starts: Starts | None, meanwhile: Callable[[], None] | None = None) -> None:
        """`meanwhile` is work for this thread once the others have started."""
        try:
            if not self._control.ended:
                self._spawn(lambda: self._strategy.lead(starts))
                if meanwhile is not None:
                    with suppress(Stopped):
                        meanwhile()
                self._watch()
        finally:
            self._control.stop()
        # CP-SAT can be slow to leave its presolve. It then ends by itself, and is not waited for.
        patience = self._control.overtime(_WRAP_UP)
        for thread in self._threads:
            thread.join(patience.remaining)
        if self._errors:
            raise self._errors[0]
        spare = min(self._control.remaining, 1.0) if self.incumbent.settled else 0
        self.show(self._control.overtime(max(_WRAP_UP, spare)), last=True)

    def show(self, control: Control, last: bool = False) -> None:
        best, is_tidy = self.incumbent.latest()
        if best is not None and not (is_tidy and best is self.shown) and (last or best is not self.shown):
            if not is_tidy and self._plan is not None and not (self._threads or last):
                best = tidy(best, self._plan, lambda: None, control)  # The first does not wait for OR-Tools to load.
            elif not is_tidy:
                best = tidy(best, self._plan, lambda: self._strategy.encoding_at_hand(control), control)
                is_tidy = not control.ended
                self.incumbent.keep(best, is_tidy)
            if is_tidy or last or self.shown is None or best.cost < self.shown.cost:
                self.shown = best
        self._on_news()

    def _watch(self) -> None:
        control, news = self._control, self.incumbent.news
        quiet_until, unshown = control.elapsed + 5 * _POLL, False
        is_patient = self.shown is None
        while not control.ended and any(thread.is_alive() for thread in self._threads):
            if news.wait(_POLL):
                news.clear()
                unshown = True
            if is_patient and self.incumbent.clock.elapsed >= PATIENCE:
                is_patient, unshown = False, True
            if unshown and (started := control.elapsed) >= quiet_until and not control.ended:
                self.show(control.overtime(_WRAP_UP))
                quiet_until, unshown = (
                    control.elapsed + max(2 * _POLL, (control.elapsed - started) / _SHOWING_SHARE),
                    False,
                )

    def _spawn(self, work: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                work()
            except (Stopped, SolverSpent):
                pass
            except Exception as error:
                self._errors.append(error)
            self.incumbent.news.set()

        thread = threading.Thread(target=guarded, name="planner-search")
        thread.start()
        self._threads.append(thread)
