"""What became of the rows of resources and the entries of structures, over all members of their families."""

from dataclasses import dataclass, field


@dataclass
class RowLog:
    """Each holds the places of rows. They are dictionaries where the order of the warnings comes from them."""

    selects: dict[str, bool] = field(default_factory=dict)
    """Whether a row has ever given an activity."""
    unlisted: dict[str, None] = field(default_factory=dict)
    """Rows that have given an activity which their resource does not list."""
    applied: set[str] = field(default_factory=set)
    """Rows that have given one which it lists. A plain row of a single resource is not worth noting."""

    def note_selection(self, where: str, found: bool) -> None:
        self.selects[where] = found or self.selects.get(where, False)

    def selecting_nothing(self) -> list[str]:
        """The rows that gave no activity for any member."""
        return [
            where
            for where, found in self.selects.items()
            if not found and where not in self.applied and where not in self.unlisted
        ]

    def selecting_only_unlisted(self) -> list[str]:
        """The rows that gave activities, but never one that the resource lists."""
        return [where for where in self.unlisted if where not in self.applied]
