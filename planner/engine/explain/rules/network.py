"""The rules that have a row of their own: pins, links, structures and formulas."""

from collections.abc import Iterable, Iterator
from typing import Self

from msgspec.structs import replace

from planner.engine.explain.rules.draft import Draft
from planner.engine.explain.rules.rule import Editor, Remedy, Rule, Statement, Teller
from planner.engine.explain.rules.survey import Survey
from planner.engine.explain.wording import Wording, listing
from planner.model import expressions as ex
from planner.model import project
from planner.model.places import locate
from planner.model.problem import Problem, Structure, expressions_of


class PinRule(Rule, frozen=True):
    @classmethod
    def found_in(cls, survey: Survey) -> Iterable[Self]:
        return (cls(at) for at, pin in enumerate(survey.problem.pins) if pin.activity not in survey.appointments)

    def about(self, problem: Problem) -> tuple[int, ...]:
        return (problem.pins[self.item].activity,)

    def lift(self, draft: Draft) -> None:
        del draft.pins[self.item]

    def tell(self, say: Teller) -> Statement:
        problem, pin = say.problem, say.problem.pins[self.item]
        if pin.begin is None:
            on = listing(problem.resources[index].label for index in problem.resources_of[pin.activity])
            text = f"is pinned to {on or 'take place'}"
            if pin.actual:
                text = f"is under way on {on}" if on else "is under way"
        elif problem.activities[pin.activity].done is not None:
            text = f"{'actually resumed' if pin.actual else 'is pinned to resume'} {say.on(pin.begin)}"
        else:
            text = f"{'actually started' if pin.actual else 'is pinned to start'} {say.on(pin.begin)}"
        text = f"{say.name(pin.activity)} {text}{say.once(pin.activity, ' and ')}"
        return say.statement(pin.where, text, [pin.activity])

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        if not (pin := edit.problem.pins[self.item]).actual:
            yield edit.remedy(f"Unpin {edit.name(pin.activity)}", pin.where)


class LinkRule(Rule, frozen=True):
    @classmethod
    def found_in(cls, survey: Survey) -> Iterable[Self]:
        return map(cls, range(len(survey.problem.links)))

    def about(self, problem: Problem) -> tuple[int, ...]:
        return problem.links[self.item].source, problem.links[self.item].target

    def lift(self, draft: Draft) -> None:
        del draft.links[self.item]

    def tell(self, say: Teller) -> Statement:
        link = say.problem.links[self.item]
        text = say.link(link) + say.once(link.source, f"; {say.name(link.source)} ")
        return say.statement(link.where, text, self.about(say.problem))

    def leverage(self, say: Wording) -> int:
        return say.duration(say.problem.links[self.item].source)[0]

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        link = edit.problem.links[self.item]
        declared = edit.declared(link.where)
        if not isinstance(declared, project.Link) or declared.for_:
            return
        between = f"from {edit.name(link.source)} to {edit.name(link.target)}"
        if isinstance(delay := link.delay, int) and delay != 0 and not link.exact:
            if delay > 0:
                change, most = "Shorten the delay", delay
            elif link.kind == "end_before_begin":
                change, most = "Widen the overlap", max(1, edit.duration(link.source)[0] + delay)
            else:
                change, most = "Widen the limit", edit.timeline.last - edit.timeline.first
            yield Remedy(
                lambda steps: f"{change} {between} to {edit.time(abs(delay - steps), link.calendar is not None)}",
                lambda steps: edit.with_keys(link.where, delay=delay - steps),
                most,
            )
        yield edit.remedy(f"Remove the link {between}", link.where)


class StructureRule(Rule, frozen=True):
    """An alternative whose options all hide behind it is no rule, but what its bar is."""

    @classmethod
    def found_in(cls, survey: Survey) -> Iterable[Self]:
        option_of = survey.outline.modes.option_of
        for index, each in enumerate(survey.problem.structures):
            if each.kind != "alternative" or any(option_of.get(member) != each.parent for member in each.members):
                yield cls(index)

    def about(self, problem: Problem) -> tuple[int, ...]:
        return (problem.structures[self.item].parent,)

    def brings(self, problem: Problem) -> Iterable[int]:
        structure = problem.structures[self.item]
        return structure.members if structure.kind == "alternative" else ()

    def lift(self, draft: Draft) -> None:
        del draft.structures[self.item]

    def tell(self, say: Teller) -> Statement:
        structure = say.problem.structures[self.item]
        members = [member for member in structure.members if member in say.work]
        verb = {"span": "covers", "synchronize": "runs together with", "alternative": "is one of"}[structure.kind]
        names = listing(map(say.name, members)) or "its members, and has none"
        text = f"{say.name(structure.parent)} {verb} {names}"
        return say.statement(structure.where, text, [structure.parent, *members])


class MandatoryOptions(Rule, frozen=True):
    """Some members of an alternative are not optional."""

    @classmethod
    def found_in(cls, survey: Survey) -> Iterable[Self]:
        problem = survey.problem
        return (cls(index) for index, each in enumerate(problem.structures) if _mandatory(problem, each))

    def about(self, problem: Problem) -> tuple[int, ...]:
        return (problem.structures[self.item].parent,)

    def lift(self, draft: Draft) -> None:
        if self.item in draft.structures:
            for member in draft.structures[self.item].members:
                draft.set_activity(member, optional=True)

    def tell(self, say: Teller) -> Statement:
        structure = say.problem.structures[self.item]
        options = [say.problem.activities[member] for member in _mandatory(say.problem, structure)]
        names, count = listing(option.label for option in options), structure.count
        takes = "as many as its count says" if isinstance(count, ex.Node) else str(count)
        text = (
            f"{say.name(structure.parent)} takes {takes} of its options, but {names} cannot be left out; "
            "the options of an alternative must be optional"
        )
        return say.statement(f"{options[0].where}/optional", text, [structure.parent])

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        """All alternatives of the same declaration have the same fault."""
        problem, structure = edit.problem, edit.problem.structures[self.item]
        alike = (each for each in problem.structures if each.where == structure.where)
        options = {locate(problem.activities[m].where)[1] for each in alike for m in _mandatory(problem, each)}
        activities = tuple(
            replace(a, optional=True) if at in options else a for at, a in enumerate(edit.plan.activities)
        )
        parent = problem.activities[structure.parent]
        text = f"Make the options of {edit.subject(parent.where, parent.label)} optional"
        yield Remedy(lambda _: text, lambda _: replace(edit.plan, activities=activities), removes_it=True)


def _mandatory(problem: Problem, structure: Structure) -> list[int]:
    if structure.kind != "alternative":
        return []
    return [member for member in structure.members if not problem.activities[member].optional]


class Formula(Rule, frozen=True):
    @classmethod
    def found_in(cls, survey: Survey) -> Iterable[Self]:
        return map(cls, range(len(survey.problem.constraints)))

    def about(self, problem: Problem) -> tuple[int, ...]:
        nodes = ex.walk(expressions_of(problem.constraints[self.item]))
        return tuple(dict.fromkeys(node.activity for node in nodes if isinstance(node, ex.Suffix | ex.Neighbour)))

    def lift(self, draft: Draft) -> None:
        del draft.constraints[self.item]

    def tell(self, say: Teller) -> Statement:
        where, about = say.problem.constraints[self.item].where, self.about(say.problem)
        on = f" on {listing(map(say.name, about))}" if about else ""
        return say.statement(where, f"{say.problem.constraint_labels.get(where, 'A formula')}{on} must hold", about)

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        section, position, _ = locate(edit.problem.constraints[self.item].where)
        if label := edit.problem.constraint_labels.get(where := f"/{section}/{position}"):
            yield edit.remedy(f"Remove {label[0].lower()}{label[1:]}", where)
