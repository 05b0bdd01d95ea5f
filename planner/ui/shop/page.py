"""The shop's page: its orders, routings, load and dispatch lists, with the morning's commands."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton, QWidget

from planner.model.places import locate
from planner.ui.commands import Commands
from planner.ui.document import Document
from planner.ui.editors.forms import parts
from planner.ui.shop.dispatch_page import DispatchPage
from planner.ui.shop.load_page import LoadPage
from planner.ui.shop.orders_page import OrdersPage
from planner.ui.shop.routings_page import RoutingsPage


class ShopPage(QWidget):
    def __init__(self, document: Document, commands: Commands) -> None:
        super().__init__()
        self.orders, self.routings = OrdersPage(document), RoutingsPage(document)
        self.load, self.dispatch = LoadPage(document), DispatchPage(document)
        pages = {"Orders": self.orders, "Routings": self.routings, "Load": self.load, "Dispatch lists": self.dispatch}
        self.tabs = parts.tabs("Shop", pages)
        buttons = []
        for name in ("update", "deliver", "freeze"):
            buttons.append(button := QToolButton())
            button.setDefaultAction(commands[name])
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.setAutoRaise(True)
        self.tabs.setCornerWidget(parts.row(*buttons))
        parts.fill(self, self.tabs)

    def reveal(self, where: str) -> None:
        page = self.routings if locate(where)[0] == "routings" else self.orders
        self.tabs.setCurrentWidget(page)
        page.search.clear()
        self.orders.only_late.setChecked(False)
        page.listing.reveal(where)
