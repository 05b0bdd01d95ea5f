"""The local searches as the engine runs them. Each lays a plan out for one method, and takes its results back."""

from planner.engine.search.compile import CompiledPlan
from planner.engine.search.drivers.annealing import ListAnnealing
from planner.engine.search.drivers.base import LocalSearch
from planner.engine.search.drivers.crews import GeneticSearch
from planner.engine.search.drivers.problem_classes import in_working_time, is_flow_line
from planner.engine.search.drivers.routes import RouteSearch
from planner.engine.search.drivers.shops import JobReinsertion, TabuSearch
from planner.engine.search.parameters import POLISHING_SHARE

Portfolio = list[tuple[type[LocalSearch], float]]
"""Searches in the order of their turns, each with its share of a round."""


def portfolio_for(plan: CompiledPlan) -> Portfolio:
    """The searches for a plan. Those that see only its first objective leave the later ones to annealing."""
    portfolio = _by_structure(plan)
    if len(plan.problem.objectives) > 1 and not any(kind.sees_all_objectives for kind, _ in portfolio):
        portfolio.append((ListAnnealing, POLISHING_SHARE / 2))
    return portfolio


def _by_structure(plan: CompiledPlan) -> Portfolio:
    """Annealing can take any plan. Where a plan has more structure, a search that uses it is many times faster."""
    if RouteSearch.suits(plan):
        return [(RouteSearch, 1.0)]
    network = in_working_time(plan)
    if network is None:
        return [(ListAnnealing, 1.0)]
    if TabuSearch.suits(plan, network):
        if is_flow_line(plan):
            return [(ListAnnealing, 1 - POLISHING_SHARE), (TabuSearch, POLISHING_SHARE)]
        return [(TabuSearch, 1.0)]
    if JobReinsertion.suits(plan, network):
        return [(JobReinsertion, 1.0)]
    return [(GeneticSearch if GeneticSearch.suits(plan, network) else ListAnnealing, 1.0)]
