"""Opening other tools' files, and exporting results. The dialogs load when they are first needed."""

from planner.ui.exchange.exporting import exchange_commands
from planner.ui.exchange.findings import show_findings
from planner.ui.exchange.opening import OPEN_FILTERS, open_interactively

__all__ = ["OPEN_FILTERS", "exchange_commands", "open_interactively", "show_findings"]
