"""Why work waits though no rule about times or resources holds it. This takes a run of the checker."""

from collections.abc import Iterator

from planner.engine.explain.drivers.inquiry import Driver, Inquiry
from planner.engine.explain.drivers.levels import peak_raisers
from planner.engine.explain.drivers.step_back import StepBack
from planner.engine.explain.wording import listing
from planner.model import expressions as ex
from planner.model.numbers import Number
from planner.model.problem import Objective
from planner.model.schedules.checker import BrokenSchedule, Checked
from planner.model.schedules.comparison import number_text, objective_text
from planner.model.schedules.costs import assignment_cost, changeover_cost

_MOST_VIOLATIONS = 3


def drivers_by_trial(say: Inquiry, step: StepBack) -> list[Driver]:
    """The rules that the step breaks, or else how it makes an objective worse. None if it does no harm."""
    try:
        moved = Checked(say.problem, step.schedule(say.checked, say.outline))
    except BrokenSchedule as broken:
        violations = broken.violations[:_MOST_VIOLATIONS]
        return [Driver("rule", f"Any earlier, this would go wrong: {each.text}", each.where) for each in violations]
    if moved.cost <= say.checked.cost:
        return []
    rows = zip(say.problem.objectives, say.checked.objectives, moved.objectives, strict=True)
    objective, old, new = next(row for row in rows if row[1] != row[2])
    if terms := list(_terms(say, step, moved, objective)):
        return terms
    values = (objective_text(say.problem, objective, value) for value in (old, new))
    text = f"Any earlier, the objective “{objective.label}” would get worse, from {' to '.join(values)}."
    return [Driver("objective", text, objective.where)]


def _terms(say: Inquiry, step: StepBack, moved: Checked, objective: Objective) -> Iterator[Driver]:
    """The cost, earliness and peaks by which the objective gets worse."""
    terms = objective.expression.terms if isinstance(objective.expression, ex.Linear) else ((1, objective.expression),)
    for weight, term in terms:
        old, new = say.evaluation.value(term), moved.evaluation.value(term)
        if new <= old or (weight > 0) == objective.maximize:
            continue
        if term == ex.Total("cost"):
            yield Driver("objective", _dearer(say, step, moved, new - old), objective.where)
        elif term == ex.Total("earliness"):
            yield from _too_early(say, step, moved)
        elif isinstance(term, ex.Peak):
            resource = say.problem.resources[term.resource]
            amounts = (f"{number_text(level)} {resource.unit}".strip() for level in (old, new))
            text = f"Any earlier, it would raise the peak of {resource.label} from {' to '.join(amounts)}"
            if (relief := peak_raisers(say, step).get(term.resource)) is None:
                yield Driver("objective", f"{text}.", objective.where)
            else:
                text += f", so it waits until {relief.what} {relief.verb}."
                yield Driver("objective", text, objective.where, relief.bar)


def _dearer(say: Inquiry, step: StepBack, moved: Checked, more: Number) -> str:
    problem, before, after = say.problem, say.evaluation, moved.evaluation
    used = [each for part in step.mode for each in problem.assignments_of[part]]
    dearer = [each.resource for each in used if assignment_cost(after, each) > assignment_cost(before, each)]
    names = [problem.resources[index].label for index in dearer if len(problem.tariffs[index]) > 1]
    for index in (each.resource for each in used if each.resource in problem.machines):
        if changeover_cost(after, index) > changeover_cost(before, index):
            names.append(f"changing {problem.resources[index].label} over")
    text = f"Any earlier, it would cost {number_text(more)} more"
    if not names:
        return f"{text}."
    return f"{text}, as {listing(names)} {'is' if len(set(names)) == 1 else 'are'} dearer then."


def _too_early(say: Inquiry, step: StepBack, moved: Checked) -> Iterator[Driver]:
    for index in (*step.mode, *say.outline.summaries_over(step.task)):
        activity, early = say.problem.activities[index], moved.evaluation.earliness(index)
        if activity.due is not None and early > say.evaluation.earliness(index):
            name = "It" if index in step.mode else say.name(index)
            text = f"{name} is due by {say.finish(activity.due)}, and finishing early counts against the plan."
            yield Driver("objective", text, f"{activity.where}/due")
