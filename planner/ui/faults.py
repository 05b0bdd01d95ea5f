"""What happens on an error that nothing expected: the work is kept, and a log is written."""

import platform
import sys
import traceback
from datetime import datetime

from PySide6.QtWidgets import QMessageBox, QWidget

import planner
from planner.ui.questions import tell
from planner.ui.recovery import Autosave, state_folder

_TITLE = "Unexpected Error"
_LARGEST_LOG = 2**20


def report_fault(window: QWidget, error: BaseException, autosave: Autosave) -> None:
    log = state_folder() / "errors.log"
    versions = f"Planner {planner.__version__}, Python {platform.python_version()}, {sys.platform}"
    heading = f"{datetime.now():%Y-%m-%d %H:%M:%S} {versions}"
    entry = f"{heading}\n{''.join(traceback.format_exception(error))}\n"
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open(
            "w" if log.exists() and log.stat().st_size > _LARGEST_LOG else "a", encoding="utf-8", errors="replace"
        ) as file:
            file.write(entry)
        details = f"The details are in {log}."
    except OSError:
        print(entry, file=sys.stderr)
        details = "The log could not be written, so the details went to the terminal."
    kept = (
        "Your work is still open, and a copy of any unsaved changes is kept."
        if autosave.save_now()
        else "Your work is still open. Save it now."
    )
    # An error in painting comes back at every frame.
    if not any(box.windowTitle() == _TITLE and box.isVisible() for box in window.findChildren(QMessageBox)):
        box = tell(
            window,
            _TITLE,
            f"Planner met an error that it did not expect: {type(error).__name__}: {str(error)[:300]}"
            f"\n\n{kept}\n\n{details}",
        )
        # The message may break a long path over lines. From here it is copied whole.
        box.setDetailedText(f"{log}\n\n{entry}")
