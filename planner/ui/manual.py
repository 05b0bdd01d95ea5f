"""Shows the manual, which ships with the application."""

import re

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextDocument
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

from planner import bundled
from planner.ui import layouts

_PICTURE_WIDTH = 760


class _Pages(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        image = QImage(str(bundled.folder("docs") / QUrl(name).path()))
        image.setDevicePixelRatio(ratio := self.devicePixelRatioF())
        width = round(_PICTURE_WIDTH * ratio)
        return (
            image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation) if image.width() > width else image
        )


class Manual(QDialog):
    """Its pages are those that docs/README.md lists."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Planner Manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(1040, 680)
        index = (bundled.folder("docs") / "README.md").read_text("utf-8")
        self._files = {file: title for title, file in re.findall(r"^\| \[(.+?)\]\((.+?\.md)\)", index, re.MULTILINE)}
        self.contents, self.page = QListWidget(), _Pages()
        self.contents.setAccessibleName("Contents")
        self.contents.setFixedWidth(210)
        self.contents.setSpacing(3)
        self.contents.addItems(list(self._files.values()))
        self.page.setAccessibleName("Page")
        self.page.setOpenLinks(False)
        self.page.anchorClicked.connect(self._follow)
        self.contents.currentRowChanged.connect(self._turn_to)
        layouts.tight(QHBoxLayout(self), self.contents, self.page)
        self.contents.setCurrentRow(0)

    def _turn_to(self, row: int) -> None:
        self.page.setMarkdown((bundled.folder("docs") / list(self._files)[row]).read_text("utf-8"))
        self.page.document().setDocumentMargin(20)

    def _follow(self, url: QUrl) -> None:
        if url.path() in self._files:
            self.contents.setCurrentRow(list(self._files).index(url.path()))
        elif url.scheme() in ("http", "https"):
            QDesktopServices.openUrl(url)
