"""Which resource works on which activity in which slots."""

from collections.abc import Iterable

import numpy as np

from planner.model.expressions import Node
from planner.model.schedules.usage import Usage
from planner.model.timephased.runs import ANY_TIME, Floats, Piece, Runs, integers, open_parts, sums_by_owner


class Bookings:
    """A booking is an assignment, an appointment, or a setter's part in the changeover before an activity.

    The arrays go by booking, which is also the owner of `runs`. A stock does no work, and has none.
    """

    def __init__(self, usage: Usage, resources: Iterable[int] | None = None) -> None:
        problem, schedule = usage.problem, usage.schedule
        present, begins, ends, domains = schedule.present, schedule.begins, schedule.ends, problem.domains
        irregular = {*schedule.splits, *problem.recurring}
        rows: list[tuple[int, int, float]] = []
        pieces: list[Piece] = []
        setting_up = []
        for index in range(len(problem.resources)) if resources is None else resources:
            resource = problem.resources[index]
            for each in resource.assignments + resource.appointments if resource.kind != "stock" else ():
                if not present[activity := each.activity]:
                    continue
                if activity in irregular:
                    pieces += [(len(rows), ANY_TIME, *run) for run in usage.worked_by(each)]
                else:
                    pieces.append((len(rows), domains[activity].pattern, begins[activity], ends[activity]))
                units = usage.value(each.units) if isinstance(each.units, Node) else each.units
                rows.append((index, activity, float(units)))
            for machine, units in problem.changeovers_needing.get(index, ()):
                for done in usage.changeovers(machine):
                    pieces.append((len(rows), problem.changeover_slots[machine].pattern, done.begin, done.end))
                    setting_up.append(len(rows))
                    rows.append((index, done.later[0], float(units)))
        self.resource, self.activity = integers([row[0] for row in rows]), integers([row[1] for row in rows])
        self.units: Floats = np.array([row[2] for row in rows])
        self.is_changeover = np.zeros(len(rows), bool)
        self.is_changeover[setting_up] = True
        self.runs: Runs = open_parts(pieces)

    @property
    def work(self) -> Floats:
        """In slots for one unit."""
        return sums_by_owner(self.runs, 1.0, len(self.units)) * self.units


def working_level(usage: Usage, index: int) -> Floats:
    """The times at which the units at work on a resource change, and then to what. Appointments change no level."""
    bookings, problem = Bookings(usage, [index]), usage.problem
    meetings = [each.activity for each in problem.resources[index].appointments]
    units = np.where(np.isin(bookings.activity, meetings), 0, bookings.units)[bookings.runs.owner]
    times, places = np.unique(
        np.r_[problem.timeline.first, bookings.runs.start, bookings.runs.stop], return_inverse=True
    )
    levels = np.bincount(places, np.r_[0, units, -units]).cumsum().round(6) + 0.0
    changes = np.r_[True, levels[1:] != levels[:-1]]
    return np.array([times[changes], levels[changes]], np.float64)
