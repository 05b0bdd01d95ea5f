"""What the Resources and Changeovers pages share."""

from planner.model.edits.reading.records import pointer
from planner.ui.editors.forms.page import Editor
from planner.ui.editors.forms.table import Table


class ResourceEditor(Editor):
    def reveal(self, where: str) -> None:
        """A list that the resource cannot have is wrong as a whole, so the cursor goes to its first row."""
        super().reveal(where)
        for table in self.findChildren(Table):
            if isinstance(owner := table.source.owner(), tuple) and pointer(owner) == where:
                table.reveal(f"{where}/0")
