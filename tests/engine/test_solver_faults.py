"""Whatever CP-SAT answers, nothing raises, no valid schedule is lost, and nothing false is claimed."""

import math
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import pytest
from msgspec.structs import replace
from ortools.sat.python import cp_model

from planner.engine.cpsat.encoding import Encoding
from planner.engine.cpsat.neighbourhoods import NeighbourhoodSearch
from planner.engine.cpsat.searches import WholeSearch
from planner.engine.explain.conflicts import find_conflict
from planner.engine.explain.fixes import find_fixes
from planner.engine.horizons import might_do_better_beyond
from planner.engine.incumbent import Incumbent, SolverSpent
from planner.engine.left_shift import tidy
from planner.engine.repair import repair
from planner.engine.solve import first_schedules
from planner.formats.project_file import read_project
from planner.model.control import Control
from planner.model.errors import PlanError
from planner.model.expansion import expand
from planner.model.project import Objective
from planner.model.schedules.checker import Checked
from planner.model.schedules.saving import to_saved
from planner.model.schedules.schedule import in_time_order
from tests.plans import crew, machine, plan, solved

REAL = cp_model.CpSolver
WORK = [{"name": "a", "length": 3}, {"name": "b", "length": 2}]
# The best makespan is 10.
WAITING = plan(activities=WORK, resources=[machine("m", "ab")], constraints=[{"definition": "a.Begin >= b.End + 5"}])


class Infeasible(REAL):
    deterministic_time = 0.0

    def solve(self, *_):
        return cp_model.INFEASIBLE


class Invalid(REAL):
    def solve(self, *_):
        return cp_model.MODEL_INVALID


class Raising(REAL):
    def solve(self, *_):
        raise RuntimeError("Check failed")


class Wrong(REAL):
    best_objective_bound = 20.0

    def solve(self, model, _=None):
        self.values = [0] * len(model.proto.variables)
        return cp_model.OPTIMAL

    @property
    def response_proto(self):
        return SimpleNamespace(solution=self.values)


class Incomplete(Wrong):
    response_proto = SimpleNamespace(solution=[])


class BoundPast(Infeasible):
    def solve(self, *_):
        if self.best_bound_callback is not None:
            self.best_bound_callback(29.0)
        return cp_model.INFEASIBLE if not self.parameters.cp_model_presolve else cp_model.UNKNOWN


class InfeasibleInPresolve(REAL):
    deterministic_time = 1.0

    def solve(self, *given):
        return cp_model.INFEASIBLE if self.parameters.cp_model_presolve else super().solve(*given)


FAULTY = [Infeasible, Invalid, Raising, Wrong, Incomplete, BoundPast]


def slow_schedule(project=WAITING):
    problem = expand(project)
    return Checked(problem, in_time_order(problem, [True, True], [17, 0], [20, 2], ()))


@pytest.fixture
def use(monkeypatch):
    """Leaves the plan to this CP-SAT alone."""
    for module in ("solve", "search.compile.pinning", "explain.feasibility"):
        monkeypatch.setattr(f"planner.engine.{module}.compile_plan", lambda *_: None)
    return lambda solver: monkeypatch.setattr(cp_model, "CpSolver", solver)


@pytest.mark.parametrize("cp_sat_only", [False, True])
@pytest.mark.parametrize("solver", FAULTY)
def test_a_solve_keeps_its_schedule_and_claims_nothing(use, solver, cp_sat_only):
    use(solver)
    outcome = solved(replace(WAITING, schedule=to_saved(slow_schedule())), cp_sat_only=cp_sat_only)
    assert (outcome.status, outcome.best.objectives) == ("feasible", (20,))
    assert (outcome.bounds[0] or 0) <= 10 and len(outcome.warnings) == 1


@pytest.mark.parametrize("solver", [Raising, Wrong, Incomplete])
def test_without_a_schedule_a_failure_is_no_proof(use, solver):
    use(solver)
    outcome = solved(WAITING)
    assert (outcome.status, len(outcome.warnings)) == ("unknown", 1)


@pytest.mark.parametrize("solver", [Invalid, Raising])
def test_the_local_search_goes_on_without_cp_sat(solver, monkeypatch, compiled_kernels):
    monkeypatch.setattr(cp_model, "CpSolver", solver)
    slow = replace(
        WAITING, schedule=to_saved(slow_schedule()), objectives=(Objective(minimize="makespan + a.End * b.End"),)
    )
    outcome = solved(slow, seconds=0.5)
    assert (outcome.status, outcome.best.objectives) == ("feasible", (30,))


def test_a_refused_model_is_an_error_only_without_a_schedule(use):
    use(Invalid)
    with pytest.raises(PlanError, match="fewer decimals"):
        solved(WAITING)


def test_a_false_infeasible_is_caught_by_a_second_opinion(use):
    use(InfeasibleInPresolve)
    outcome = solved(WAITING)
    assert (outcome.status, outcome.best.objectives) == ("feasible", (10,))


def test_a_bound_is_withdrawn_when_a_later_schedule_beats_it():
    slow = slow_schedule()
    incumbent = Incumbent(slow.problem, Control())
    incumbent.start_from([5])
    incumbent.raise_floor(0, 25)
    incumbent.keep(slow, tidy=True)
    incumbent.raise_floor(0, 20)
    assert (incumbent.floors, incumbent.settled) == ([5], False)


@pytest.mark.parametrize("solver", [Invalid, Raising, Incomplete])
def test_neighbourhoods_give_up_on_a_solver_that_fails(use, solver):
    use(solver)
    slow = slow_schedule()
    incumbent = Incumbent(slow.problem, Control())
    incumbent.keep(slow, tidy=True)
    with pytest.raises(SolverSpent):
        NeighbourhoodSearch(WholeSearch(incumbent, 0), 0).run(Control(60))
    assert incumbent.best is slow


@pytest.mark.parametrize("solver", FAULTY)
def test_tidying_and_repair_keep_the_schedule(use, solver):
    use(solver)
    slow = slow_schedule()
    assert tidy(slow, None, lambda: Encoding(slow.problem, Control()), Control()) is slow
    outcome = repair(replace(WAITING, schedule=to_saved(slow)), slow.problem, None, Control(60))
    assert (outcome.status, outcome.best.objectives) == ("feasible", (20,))


@pytest.mark.parametrize("solver", FAULTY)
def test_nothing_is_proven_about_later_schedules(use, solver):
    use(solver)
    later = plan(timeline={"kind": "integers"}, activities=WORK, objectives=[{"maximize": "a.End"}])
    best = slow_schedule(later)
    assert might_do_better_beyond(best.problem, best, 0, Control(60))


@pytest.mark.parametrize("solver", [Invalid, Raising, Wrong, Incomplete])
def test_a_clash_stays_true_and_is_not_called_minimal(use, solver):
    use(solver)
    project = plan(activities=WORK, constraints=[{"definition": "a.Begin > b.End"}, {"definition": "b.Begin > a.End"}])
    problem = expand(project)
    conflict = find_conflict(problem, Control(math.inf))
    assert {"/constraints/0", "/constraints/1"} <= {
        each.where.removesuffix("/definition") for each in conflict.statements
    }
    assert not conflict.minimal and "Time ran out" not in conflict.heading
    assert all(solver is Wrong or fix.complete for fix in find_fixes(project, problem, conflict, Control(60)))


@pytest.mark.parametrize("workers", [1, 2])
def test_an_objective_too_large_for_doubles_is_still_proven_exactly(workers):
    project = read_project((Path(__file__).parent / "plans" / "huge-objective.plan.json").read_bytes())
    outcome = solved(project, workers=workers, cp_sat_only=True)
    assert (outcome.status, outcome.warnings) == ("optimal", ())
    assert outcome.bounds == outcome.best.objectives == (-450_000_000_000 + Fraction(599, 10**6),)


@pytest.mark.parametrize("share", [1 / 3, 0.012345678901234567])
def test_an_amount_with_too_many_decimals_is_named_and_a_saved_schedule_is_kept(share):
    def staffed(first):
        needs = {f"a{n}": 21 + 7 * n % 31 for n in range(40)} | {"a0": first}
        work = [{"name": name, "length": 2 + n % 5} for n, name in enumerate(needs)]
        return plan(500, activities=work, resources=[crew("crew", 100, needs)])

    with pytest.raises(PlanError, match=r"/resources/0/level_change/0.* a0 on crew has too many decimals"):
        solved(staffed(share))
    saved = to_saved(first_schedules(staffed(50), expand(staffed(50)), Control())[0].best)
    outcome = solved(replace(staffed(share), schedule=saved))
    assert outcome.status == "feasible" and "too many decimals" in outcome.warnings[0].text
