"""Internal: the command `planner update`."""

import sys
from argparse import Namespace
from pathlib import Path

from planner.engine.repair import mend
from planner.engine.solve import time_limit_for
from planner.formats.options import ReadOptions
from planner.formats.sources import remembered_files
from planner.formats.updating import updated
from planner.model.control import Control
from planner.model.errors import Finding, PlanError
from planner.model.expansion import expand
from planner.model.project import Project
from planner.model.schedules.outcome import Outcome
from planner.model.schedules.saving import saved_outcome, with_outcome
from planner.model.schedules.staleness import mended_text
from planner.model.updates.tracking import summary


def update(
    plan: Project, path: Path, options: ReadOptions, arguments: Namespace, control: Control
) -> tuple[Project, Outcome | None]:
    """Prints the changes. Gives the plan to write, and the outcome of mending its schedule if it had one."""
    sources = arguments.sources or remembered_files(plan, path.parent)
    try:
        with control.in_charge():
            found = updated(plan, sources, options, arguments.now, arguments.as_planned)
    except PlanError as error:
        if len(sources) != 1:
            raise
        raise PlanError(_in_file(sources[0], finding) for finding in error.findings) from None
    for finding in found.report:
        print(f"{sources[0] if len(sources) == 1 else path}: {finding.severity}: {finding}", file=sys.stderr)
    print("\n".join([*map(str, found.changes), f"{summary(found.changes)}."]), flush=True)
    plan, problem = found.project, expand(found.project, control)
    if plan.schedule is None:
        return plan, None
    if arguments.time_limit is None:
        control.restart(time_limit_for(plan))
    if (outcome := None if found.changes else saved_outcome(plan, problem)) is None:
        outcome = mend(plan, problem, control)
        if outcome.best is not None:
            print(mended_text(plan.schedule, outcome.best), flush=True)
    return with_outcome(plan, outcome), outcome


def _in_file(path: Path, finding: Finding) -> Finding:
    if finding.where.startswith(("/", "--")):
        return finding
    return Finding(", ".join(filter(None, (path.name, finding.where))), finding.text, finding.severity)
