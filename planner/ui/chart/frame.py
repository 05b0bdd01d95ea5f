"""One painting of the chart: where it looks, and what is marked on it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

from PySide6.QtGui import QColor

from planner.model.schedules.checker import Checked
from planner.model.time.slots import Run
from planner.ui.chart.scene import Swatch
from planner.ui.theme import Colours

_FAR_OUTSIDE = 4000.0


@dataclass(frozen=True)
class Frame:
    """`left` is the time at x = 0, `scale` the pixels in a slot, and `top` how many pixels are scrolled away."""

    left: float
    scale: float
    top: float
    width: float
    height: float
    row_height: float
    colours: Colours

    def x(self, time: float) -> float:
        """Kept near the view, as Qt draws very long shapes slowly and wrongly."""
        return min(max((time - self.left) * self.scale, -_FAR_OUTSIDE), self.width + _FAR_OUTSIDE)

    def time(self, x: float) -> float:
        return self.left + x / self.scale

    @property
    def right(self) -> float:
        return self.time(self.width)

    @property
    def slots(self) -> Run:
        return int(self.left // 1), int(self.right // 1) + 1

    def y(self, row: float) -> float:
        return row * self.row_height - self.top

    def row(self, y: float) -> int:
        return int((y + self.top) // self.row_height)

    def rows(self, count: int) -> range:
        return range(max(0, self.row(0)), min(count, self.row(self.height - 1) + 1))

    def paint_of(self, swatch: Swatch) -> QColor:
        own = swatch.own is not None and QColor.isValidColorName(swatch.own)
        return colour(swatch.own if own else self.colours.series[swatch.series % len(self.colours.series)])


@cache
def colour(name: str, alpha: int = 255) -> QColor:
    made = QColor(name)
    made.setAlpha(alpha)
    return made


@dataclass(frozen=True)
class Preview:
    """Where a gesture would put something. `tip` says so in words."""

    row: int
    begin: float
    end: float
    tip: str = ""
    kind: str = "bar"
    to_row: int = 0
    allowed: bool = True
    off_limits: tuple[Run, ...] = ()
    breaks: frozenset[str] = frozenset()
    pieces: tuple[Run, ...] = ()
    """The stretches that it is drawn in, if it is not one from `begin` to `end`."""


@dataclass
class Marks:
    """Bars go by name. `ghosts` is the schedule before the last change, and `reference` one to compare with."""

    selected: frozenset[str] = frozenset()
    resource: str | None = None
    chain: dict[str, int] = field(default_factory=dict)
    critical: frozenset[str] = frozenset()
    clashing: frozenset[str] = frozenset()
    clashing_rules: frozenset[str] = frozenset()
    ghosts: Checked | None = None
    reference: dict[str, Run] = field(default_factory=dict)
    reference_pieces: dict[str, tuple[Run, ...]] = field(default_factory=dict)
    reference_levels: Checked | None = None
    reference_name: str = ""
    outdated: bool = False
    overruns: bool = False
    negative_float: Callable[[str], str] | None = None
    """Gives the text for a bar that has any."""
    show_links: bool = True
    show_labels: bool = True
    preview: Preview | None = None
    by_resource: bool = False
    """For the legend: there a ghost is only a trace."""
