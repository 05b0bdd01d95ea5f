"""Shows work that was split by hand, or in an imported file, as the pieces that it is in.

To a search an activity's downtime is closed time like any other, through which one piece runs on. Cutting the piece
there moves nothing, and frees its resources for the pause.
"""

from planner.model.schedules.checker import Checked, passed
from planner.model.schedules.schedule import in_time_order
from planner.model.time.slots import Run, SlotSet


def cut_at_pauses(checked: Checked) -> Checked:
    """As far as each activity has pieces to spare, and the checker and the objectives agree."""
    problem, old = checked.problem, checked.schedule
    splits = dict(old.splits)
    for index, activity in enumerate(problem.activities):
        pauses = activity.availability.downtime
        if pauses is None or not old.present[index] or activity.percent == 100:
            continue
        pieces = list(activity.done_pieces)
        for piece in old.pieces(index)[len(pieces) :]:
            pieces += _cut(piece, pauses, problem.domains[index])
        if len(old.pieces(index)) < len(pieces) <= activity.pieces:
            splits[index] = tuple(pieces)
    if splits == old.splits:
        return checked
    ranks = {index: checked.evaluation.place_in_sequence(index) for index in old.sequences}
    cut = passed(problem, in_time_order(problem, old.present, old.begins, old.ends, old.variables, ranks, splits))
    return cut if cut is not None and cut.cost <= checked.cost else checked


def _cut(piece: Run, pauses: SlotSet, domain: SlotSet) -> list[Run]:
    pieces = []
    begin, end = piece
    for start, stop in pauses.runs(begin, end):
        last, following = domain.previous_open(start), domain.next_open(stop)
        if last is not None and following is not None and begin <= last and following < end:
            pieces.append((begin, last + 1))
            begin = following
    return [*pieces, (begin, end)]
