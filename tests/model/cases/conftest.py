from tests.ui.editors.plans import british_dates  # noqa: F401
