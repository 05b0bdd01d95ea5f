"""What every local search offers."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from planner.engine.search.compile import CompiledPlan
from planner.engine.search.jit.records import dtype_of
from planner.engine.search.scheduler import Placed, Recipe
from planner.model.control import Control


class LocalSearch(ABC):
    """Works in short steps, so that its caller can stop it and pass schedules in and out."""

    kernel_name: ClassVar[str]
    purpose: ClassVar[str]
    """What it is and why it was chosen, for the log."""
    sees_all_objectives: ClassVar[bool] = False

    def __init__(self, plan: CompiledPlan, kernel: Any, seed: int) -> None:
        self.plan, self.kernel = plan, kernel
        self.seconds = 0.0
        self.random: Any = np.array([(seed * 2654435761 + 12345) % 2**48], np.int64)

    @abstractmethod
    def adopt(self, recipe: Recipe, placed: Placed, control: Control) -> None:
        """Goes on from this schedule, which the recipe gave."""

    def allow(self, seconds: float) -> None:
        """Tells it how long its next turn is."""
        self.seconds = seconds

    @abstractmethod
    def step(self, effort: int, progress: float) -> None:
        """`progress` runs from 0 to 1 over the time that the search has."""

    @property
    @abstractmethod
    def record(self) -> float:
        """Falls whenever `best` has something better."""

    @abstractmethod
    def best(self) -> Recipe:
        """Only a proposal: the decoder gives the real times, and the checker has the last word."""


def zeros(count: int, kind: type = int) -> Any:
    """An array for a kernel, of numbers or of rows."""
    return np.zeros(count, dtype_of(kind))
