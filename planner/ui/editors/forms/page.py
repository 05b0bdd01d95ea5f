"""What all pages share."""

from PySide6.QtWidgets import QWidget

from planner.model.edits.reading.records import Path
from planner.ui.document import Document
from planner.ui.editors.forms import parts
from planner.ui.editors.forms.form import Form
from planner.ui.editors.forms.table import Table
from planner.ui.editors.workspace import Workspace


class Editor(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.workspace = document, Workspace.of(document)

    def refresh_parts(self) -> None:
        """For when its forms and tables are about something else, with the plan unchanged."""
        for form in self.findChildren(Form):
            form.live.request()
        for table in self.findChildren(Table):
            table.live.request()

    def reveal(self, where: str) -> None:
        """Goes to the declaration, and then to the row or field inside it."""
        tables = self.findChildren(Table)
        for table in tables:
            if _depth(table) <= 1:
                table.reveal(where)
        if not any(table.reveal(where) for table in tables if _depth(table) > 1):
            any(form.reveal(where) for form in self.findChildren(Form))


def _depth(table: Table) -> int:
    """1 for a table of a whole section of the file."""
    owner = table.source.owner()
    return len(owner) if isinstance(owner, tuple) else 2


def list_and_details(listing: Table, details: QWidget, *buttons: QWidget, shares: tuple[int, int] = (1, 1)) -> QWidget:
    """The usual layout: a table under its buttons, and beside it what is selected there."""
    bar = parts.row(*buttons, parts.STRETCH, *listing.order_buttons(), listing.delete_button())
    listing.drives(*details.findChildren(Form), *details.findChildren(Table))
    listing.current_changed.connect(lambda: details.setEnabled(listing.path() is not None))
    details.setEnabled(False)
    return parts.side_by_side((parts.column(bar, listing, margin=parts.MARGIN), shares[0]), (details, shares[1]))


def position_in(path: Path | None) -> int | None:
    return None if path is None else int(path[1])
