"""What the chart knows of a shop's orders: their routes, their colours, and labels that tell them apart."""

import colorsys
from functools import cached_property

from planner.model.operation_names import SET_UP
from planner.model.problem import Problem
from planner.model.problem.operations import Operation

_GOLDEN_TURN = 0.381966
_SHADES = (0.42, 0.62), (0.70, 0.62), (0.56, 0.50)
"""Lightness and saturation. Neighbouring hues get different ones."""


def distinct_colour(number: int) -> str:
    """Each turns the hue by the golden angle, so that any few in a row lie far apart and none comes twice."""
    lightness, saturation = _SHADES[number % len(_SHADES)]
    channels = colorsys.hls_to_rgb((0.58 + number * _GOLDEN_TURN) % 1, lightness, saturation)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


class OrderFacts:
    """`bars` has those of each order's operations, in the order of its route."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.bars: dict[str, list[int]] = {}
        self.products: dict[str, int] = {}
        for index, activity in enumerate(problem.activities):
            if (operation := activity.operation) is not None and operation.name == activity.name:
                self.bars.setdefault(operation.order.name, []).append(index)
                self.products.setdefault(operation.order.product, len(self.products))

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.bars)}

    @cached_property
    def _shared(self) -> dict[int, int]:
        """For each length of order number, how many leading characters all of that length share."""
        alike: dict[int, list[str]] = {}
        for name in self.bars:
            alike.setdefault(len(name), []).append(name)
        pairs = {length: zip(min(names), max(names), strict=True) for length, names in alike.items()}
        return {length: next((at for at, (a, b) in enumerate(pair) if a != b), 0) for length, pair in pairs.items()}

    def labels(self, operation: Operation) -> list[str]:
        """Ever shorter. What goes first is the operation's number, and then what other orders begin with too."""
        name = operation.order.name
        digits = name.lstrip("".join(set(name) - set("0123456789"))) or name
        shortest = name[min(self._shared[len(name)], max(0, len(name) - 2)) :]
        return [f"{name}/{operation.number}", name, digits, shortest]

    def is_setting(self, bar: int) -> bool:
        """Whether the bar is the time of an operation's setters."""
        return self._problem.activities[bar].name.endswith(f"@{SET_UP}")
