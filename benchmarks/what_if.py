"""How long a drag takes to give a repaired schedule, and a clash to be named. Takes a minute.

python -m benchmarks.what_if
"""

import random
import time
from statistics import median

from msgspec.structs import replace

from benchmarks.common import WORKLOADS, compile_kernels, least_seconds, print_row
from planner.engine.explain.conflicts import find_conflict
from planner.engine.repair import repair
from planner.engine.search.compile.pinning import LastCompiled
from planner.engine.search.jit import kernels
from planner.engine.solve import solve
from planner.formats.reading import open_file
from planner.model.control import Control
from planner.model.edits.activities.pinning import pinned
from planner.model.expansion import expand, expand_again
from planner.model.problem.outline import Outline
from planner.model.project import Project
from planner.model.schedules.checker import Checked
from planner.model.schedules.comparison import moved_activities
from planner.model.schedules.saving import saved_outcome, to_saved, with_outcome
from planner.ui.whatif.drag_preview import reach

DRAGS = 30


def drags(plan: Project, shown: Checked, chance: random.Random) -> None:
    """From the edit to the checked schedule: all that the window's worker does. A third of the drags go earlier."""
    problem, outline = shown.problem, Outline(shown.problem)
    seconds, moved, valid, compiled = [], [], 0, LastCompiled()
    while len(seconds) < DRAGS:
        bar = chance.choice(list(outline.modes.options))
        option = chance.choice(outline.modes.options[bar])
        begin = problem.domains[option].next_open(shown.schedule.begins[bar] + chance.randint(-12, 24))
        if begin is None or begin < reach(shown, outline, bar, Control())[0]:
            continue
        started = time.perf_counter()
        edited = pinned(plan, problem, outline, bar, begin, option)
        saved_outcome(edited, expanded := expand_again(edited, plan, problem, Control()))
        if (best := repair(edited, expanded, shown, Control(10), compiled).best) is not None:
            to_saved(best)
        seconds.append(time.perf_counter() - started)
        valid += best is not None
        moved += [sum(1 for _ in moved_activities(shown, best))] if best else []
    ratio = median(seconds) / least_seconds(lambda: expand(plan))
    print_row(
        plan.name,
        f"median {median(seconds) * 1000:.0f} ms ({ratio:.1f}× an expansion)",
        f"worst {max(seconds) * 1000:.0f} ms",
        f"{valid} of {DRAGS} valid",
        f"median {median(moved):.0f} bars moved",
    )


def clashes(plan: Project, chance: random.Random) -> None:
    """An earliest start, a link and a deadline."""
    seconds = []
    for link in chance.sample(plan.links, 5):
        windows = {link.from_: (200, None), link.to: (None, 201)}
        clashing = replace(
            plan,
            schedule=None,
            activities=tuple(replace(a, window=windows.get(a.name, a.window)) for a in plan.activities),
        )
        started = time.perf_counter()
        outcome = solve(clashing, Control(30))
        conflict = find_conflict(outcome.problem, Control(30))
        seconds.append(time.perf_counter() - started)
        assert outcome.status == "infeasible" and conflict.minimal and len(conflict.findings()) == 3
    print_row(plan.name, f"clash named in a median of {median(seconds):.2f} s", f"worst {max(seconds):.2f} s")


def main() -> None:
    compile_kernels()
    kernels.compile_now()
    for name in ("plant-40", "plant-200"):
        plan = open_file(WORKLOADS / f"{name}.plan.json").project
        outcome = solve(plan, Control(5))
        drags(with_outcome(plan, outcome), outcome.best, random.Random(1))
        clashes(plan, random.Random(1))


if __name__ == "__main__":
    main()
