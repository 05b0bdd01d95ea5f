"""Span, alternative and synchronize."""

from planner.engine.cpsat.state import State, Times
from planner.engine.cpsat.terms import constant, linear, negated, zero_or_one


def add_structures(state: State) -> None:
    """States the spans, alternatives and synchronisations."""
    for structure in state.problem.structures:
        state.control.checkpoint()
        parent = state.times[structure.parent]
        members = [times for member in structure.members if (times := state.times[member]).present is not False]
        if structure.kind != "synchronize":
            for member in members:
                state.clause(parent.present, negated(member.present))
        if structure.kind == "span":
            _span(state, parent, members)
            continue
        for member in members:
            both = [member.present, parent.present] if structure.kind == "synchronize" else [member.present]
            state.equal(member.begin, parent.begin, both)
            state.equal(member.end, parent.end, both)
            state.equal(member.length, parent.length, both)
        if structure.kind == "alternative":
            chosen = linear((1, zero_or_one(member.present)) for member in members)
            if structure.count != 1:
                state.equal(chosen, state.value(structure.count), [parent.present])
                continue
            state.model.add_exactly_one([negated(parent.present), *(member.present for member in members)])
            if members:
                state.require(parent.length, min(m.length.low for m in members), None, [parent.present])


def _span(state: State, parent: Times, members: list[Times]) -> None:
    state.clause(negated(parent.present), *(member.present for member in members))
    if not members:
        return
    for member in members:
        state.at_most(parent.begin, member.begin, [member.present])
        state.at_most(member.end, parent.end, [member.present])
    begins = [
        state.if_else(member.present, state.begin_of(member.activity), constant(state.last)) for member in members
    ]
    ends = [state.if_else(member.present, member.end, constant(state.first)) for member in members]
    state.equal(parent.begin, state.least(begins), [parent.present])
    state.equal(parent.end, state.greatest(ends), [parent.present])
