import pytest

from planner.ui.commands import Commands
from planner.ui.editors.activities.grid import ActivityGrid
from planner.ui.editors.pages import PAGES
from tests.ui.editors.acting import settle, show
from tests.ui.editors.plans import british_dates, house  # noqa: F401


@pytest.fixture
def load(qtbot, document):
    def load(project):
        document.load(project)
        settle(qtbot, document)

    return load


@pytest.fixture
def grid(qtbot, document, load):
    load(house())
    return show(qtbot, ActivityGrid(document))


@pytest.fixture
def commands(grid):
    made = Commands(grid)
    made.add(grid.commands())
    return made


@pytest.fixture
def page(qtbot, document, load):
    def page(name, project=None):
        load(project or house())
        return show(qtbot, next(each for each in PAGES if each.id == name).make(document))

    return page
