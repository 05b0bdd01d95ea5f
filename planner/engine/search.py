"""One search on one problem: decides which method each thread runs, and shows what they find."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from planner.engine.fast.flattening import FlatPlan
from planner.engine.incumbent import Incumbent
from planner.engine.tidying import tidy
from planner.model.checker import Checked
from planner.model.control import Control, Stopped
from planner.model.problem import Problem, Sequential

if TYPE_CHECKING:
    from planner.engine.cpsat.encoding import Encoding
    from planner.engine.cpsat.searches import WholeSearch
    from planner.engine.fast.improving import Improver, Starts

_TINY = 40
"""Up to so many nodes CP-SAT usually finishes before the local search would have loaded."""
_LIGHT_MODEL = 2500
_HEAVIEST_MODEL = 400_000
_WRAP_UP = 0.35


@dataclass(frozen=True)
class Options:
    workers: int
    seed: int = 0
    cp_sat_only: bool = False


def model_weight(problem: Problem) -> int:
    """Roughly how many constraints CP-SAT's model has."""
    pairs = sum(
        len(r.activities) ** 2 // 2 for r in problem.resources if isinstance(r, Sequential) and r.transitions
    )
    runs = sum(len(domain.pattern.starts) for domain in problem.domains) // 20
    return 2 * len(problem.activities) + len(problem.links) + pairs // 2 + runs


class Search:
    """`shown` is the best schedule with nothing starting late. `on_news` is called on the thread that runs this."""

    def __init__(
        self,
        incumbent: Incumbent,
        plan: FlatPlan | None,
        options: Options,
        control: Control,
        on_news: Callable[[], None],
    ) -> None:
        self.incumbent, self.plan, self.options = incumbent, plan, options
        self.shown: Checked | None = None
        self._control = control.within()
        self._on_news = on_news
        self._errors: list[Exception] = []
        self._tidied: Checked | None = None
        self._whole_lock = threading.Lock()
        self._whole: WholeSearch | None = None

    def run(self, starts: "Starts | None") -> None:
        try:
            self.show(self._control.within(_WRAP_UP))
            if not self.incumbent.settled and not self._control.ended:
                self._run_threads(starts)
        finally:
            self._control.stop()
        if self._errors:
            raise self._errors[0]
        spare = min(self._control.remaining, 1.0) if self.incumbent.settled else 0
        self.show(self._control.overtime(max(_WRAP_UP, spare)), last=True)

    def show(self, control: Control, last: bool = False) -> None:
        best, is_tidy = self.incumbent.latest()
        if best is not None and best is not self.shown:
            if not is_tidy:
                with suppress(Stopped):
                    best = tidy(best, self.plan, lambda: self._encoding(control), control)
                    is_tidy = not control.ended
                self.incumbent.keep(best, is_tidy)
            if is_tidy or last or self.shown is None or best.cost < self.shown.cost:
                self.shown = best
        self._on_news()

    def _encoding(self, control: Control) -> "Encoding | None":
        if self._whole is not None and self._whole.encoding is not None:
            return self._whole.encoding
        return self.whole.encoded(control) if self._weight < _LIGHT_MODEL else None

    @cached_property
    def _weight(self) -> int:
        return model_weight(self.incumbent.problem)

    @property
    def whole(self) -> "WholeSearch":
        from planner.engine.cpsat.searches import WholeSearch  # OR-Tools takes half a second to load.

        with self._whole_lock:
            self._whole = self._whole or WholeSearch(self.incumbent, self.options.seed)
            return self._whole

    @property
    def _over(self) -> bool:
        return self._control.ended or self.incumbent.settled or bool(self._errors)

    def _run_threads(self, starts: "Starts | None") -> None:
        threads: list[threading.Thread] = []

        def spawn(work: Callable[[], None]) -> None:
            threads.append(
                thread := threading.Thread(target=self._guarded, args=[work], name="planner-search")
            )
            thread.start()

        spawn(lambda: self._lead(starts, spawn))
        quiet_until, unshown = self._control.elapsed + 0.05, False
        while not self._over and any(thread.is_alive() for thread in threads):
            if self.incumbent.news.wait(0.01):
                self.incumbent.news.clear()
                unshown = True
            if unshown and self._control.elapsed >= quiet_until and not self._over:
                started, unshown = self._control.elapsed, False
                self.show(self._control.within(_WRAP_UP))
                quiet_until = self._control.elapsed + max(0.02, 8 * (self._control.elapsed - started))
        self._control.stop()
        # CP-SAT can be slow to leave its presolve. It then ends by itself, and is not waited for.
        patience = self._control.overtime(_WRAP_UP)
        for thread in threads:
            thread.join(patience.remaining)

    def _guarded(self, work: Callable[[], None]) -> None:
        try:
            work()
        except Stopped:
            pass
        except Exception as error:
            self._errors.append(error)
        self.incumbent.news.set()

    def _lead(self, starts: "Starts | None", spawn: Callable[[Callable[[], None]], None]) -> None:
        options, control = self.options, self._control
        if options.cp_sat_only:
            self._cp_sat_alone(control)
            return
        if len(self.plan or self.incumbent.problem.activities) <= _TINY:
            self.whole.encoded(control)
            self._prove(control.within(0.3), 1)
        if self._over:
            return
        improver = self._await_improver(starts)
        if starts is not None and improver is not None and not self._over:
            self._beside_local_search(starts, improver, spawn)
        elif not self._over:
            self._without_local_search(spawn)

    def _prove(
        self, control: Control, workers: int, until: Callable[[], bool] = lambda: False, **parameters: object
    ) -> None:
        while not (control.ended or self._over or until()):
            self.whole.encoded(self._control)
            self.whole.run(control.until(until), workers, None, **parameters)

    def _cp_sat_alone(self, control: Control) -> None:
        """If the first objective is not proven in time, the others still get a turn."""
        count, workers = len(self.incumbent.problem.objectives), self.options.workers
        turn = control.within(control.remaining * (0.75 if count > 1 else 1))
        self._prove(
            control,
            workers,
            lambda: (
                turn.ended and self.incumbent.best is not None and self.incumbent.open_objective < count - 1
            ),
        )
        for objective in range(self.incumbent.open_objective + 1, count):
            self.whole.run(control.within(control.remaining / (count - objective)), workers, objective)
        self._prove(control, workers)

    def _await_improver(self, starts: "Starts | None") -> "Improver | None":
        """The local search, if it suits the plan. While it is first compiled, CP-SAT has all the workers."""
        from planner.engine.fast.improving import Improver

        if starts is None or not (starts.plan.exact or (starts.valid and starts.plan.costs.exact)):
            return None
        control, improver = self._control, Improver(starts, self.incumbent, self.options.seed)
        if not improver.ready(control):
            starts.try_rules(control, min(1.0, control.remaining / 5))
            if self._weight < _HEAVIEST_MODEL or self.incumbent.best is None:
                self._prove(control, self.options.workers, improver.ready)
            while not self._over and not improver.ready(control):
                threading.Event().wait(0.05)
        starts.try_rules(control, min(1.0, control.remaining / 10))
        return improver

    def _beside_local_search(
        self, starts: "Starts", first: "Improver", spawn: Callable[[Callable[[], None]], None]
    ) -> None:
        """This thread takes turns between local search and CP-SAT. The others only search locally."""
        from planner.engine.fast.improving import Improver

        control, incumbent, workers = self._control, self.incumbent, self.options.workers
        light = self._weight < _LIGHT_MODEL
        proving = max(1, workers // 2) if light else 1
        for number in range(1, workers - proving + 1):
            other = Improver(starts, incumbent, self.options.seed + number)
            spawn(lambda other=other: self._improve(other))  # type: ignore[misc]
        turn = 0.25
        first.run(
            control.within(min(0.05 + self._weight / 2000, control.remaining / 2)).until(
                lambda: incumbent.stale
            ),
            control,
        )
        while not self._over:
            stuck = incumbent.stale or incumbent.best is None or first.misled
            if light or (stuck and (self._weight < _HEAVIEST_MODEL or incumbent.best is None)):
                self.whole.encoded(control)
                before, spell = incumbent.best, control.within(turn)
                # A proof goes on undisturbed, unless there is a better schedule to start again from.
                yields = workers == 1 or not light
                self._prove(
                    control,
                    proving,
                    lambda: spell.ended and (yields or incumbent.best is not before),
                    **_PROVING,
                )
            if workers == 1 or not light:
                first.run(control.within(turn).until(lambda: not stuck and incumbent.stale), control)  # noqa: B023
            turn *= 2

    def _improve(self, improver: "Improver") -> None:
        """Where a local search gets nowhere, or breaks rules that it cannot see, neighbourhoods take over."""
        control, incumbent = self._control, self.incumbent
        improver.run(control, control)
        if improver.misled and incumbent.best is not None:
            self._search_neighbourhoods(1)

    def _search_neighbourhoods(self, number: int, control: Control | None = None) -> None:
        from planner.engine.cpsat.searches import NeighbourhoodSearch

        NeighbourhoodSearch(self.whole, self.options.seed + number).run(control or self._control)

    def _without_local_search(self, spawn: Callable[[Callable[[], None]], None]) -> None:
        control, incumbent, workers = self._control, self.incumbent, self.options.workers
        if len(incumbent.problem.activities) <= 2 * _TINY or workers > 2:
            self._cp_sat_alone(control)
            return
        self._prove(control, workers, lambda: incumbent.best is not None)
        if workers > 1:
            spawn(lambda: self._search_neighbourhoods(1))
        turn = 0.5 + self._weight / 10_000
        while not self._over:
            self._prove(control.within(turn), 1)
            self._search_neighbourhoods(round(4 * turn) + 2, control.within(turn))
            turn *= 2


_PROVING: dict[str, object] = {}
