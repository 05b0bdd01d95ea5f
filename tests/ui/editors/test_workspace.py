from PySide6.QtWidgets import QWidget

from planner.ui.editors.workspace import Live, Workspace


def test_a_fault_while_a_page_is_first_shown_is_reported_and_survived(qtbot, document):
    page = QWidget()
    qtbot.addWidget(page)
    Live(page, Workspace(document), lambda: 1 / 0)
    with qtbot.captureExceptions() as caught:
        page.show()
    assert [kind for kind, _, _ in caught] == [ZeroDivisionError] and page.isVisible()
