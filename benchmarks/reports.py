"""The Workload and Costs pages on 10,000 activities, from a new schedule to the painted page. Takes half a minute.

xvfb-run -s "-screen 0 1600x1000x24" python -m benchmarks.reports
"""

import random
import time
from collections.abc import Callable
from functools import partial
from statistics import median

from msgspec.structs import replace

from benchmarks.common import print_heading, print_row
from benchmarks.projects import programme
from planner.engine.solve import first_schedules
from planner.model.control import Control
from planner.model.expansion import expand
from planner.model.project import Project, Unit
from planner.model.schedules.checker import Checked
from planner.model.schedules.outcome import Outcome
from planner.model.schedules.saving import to_saved
from planner.model.timephased.spending import baseline_costs
from planner.ui.application import make_application
from planner.ui.document import Document, Version
from planner.ui.reports.costs_page import CostsPage
from planner.ui.reports.page import ReportPage
from planner.ui.reports.workload_page import WorkloadPage


def priced(unit: Unit) -> tuple[Project, Checked]:
    """Each crew has a rate and a week off of its own, and the plan has a baseline."""
    plan = programme(random.Random(1), 10_000, unit)
    crews = (
        replace(crew, rate=40 + at, downtime=((f"2027-{at % 12 + 1:02}-08", f"2027-{at % 12 + 1:02}-14"),))
        for at, crew in enumerate(plan.resources)
    )
    plan = replace(plan, resources=tuple(crews))
    best = first_schedules(plan, expand(plan), Control(60))[0].best
    assert best is not None
    return replace(plan, baseline=replace(to_saved(best), costs=baseline_costs(best))), best


def milliseconds(page: ReportPage, best: Checked, show: Callable[[], object]) -> int:
    """Of processor time. Each try has a schedule for which nothing has been worked out yet."""
    times = []
    for _ in range(3):
        page.document.outcome = Outcome("feasible", best.problem, Checked(best.problem, best.schedule))
        started = time.process_time()
        show()
        page.grab()
        times.append(time.process_time() - started)
    return round(1000 * median(times))


def main() -> None:
    application = make_application()
    print_heading("Time step", "Workload by day", "by week", "by month", "Costs")
    units: tuple[Unit, ...] = "day", "hour"
    for unit in units:
        plan, best = priced(unit)
        document = Document(application)
        document.version = Version(plan, None, plan)
        workload, costs = WorkloadPage(document), CostsPage(document)
        for page in (workload, costs):
            page.resize(1400, 800)
            page.show()
        scales = ("Day", "Week", "Month")
        times = [milliseconds(workload, best, partial(workload.show_by, scale)) for scale in scales]
        print_row(unit, *(f"{each} ms" for each in (*times, milliseconds(costs, best, costs.live.request))))
        document.close()


if __name__ == "__main__":
    main()
