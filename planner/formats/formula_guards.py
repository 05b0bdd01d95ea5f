"""The apostrophe that stops a spreadsheet from running a CSV cell as a formula.

A spreadsheet that splits on semicolons or tabs ignores the quotes of a comma-separated cell. To it, a new cell
starts after each of those and after each line break, so those places need a guard too.
"""

import re

_CELL_START = r"(?<![^;\t\r\n])"
_FORMULA = r"""(?=(?:['"]|[^\S\t\r\n])*+[-=+@－＝＋＠])"""
_NEEDS_GUARD = re.compile(_CELL_START + _FORMULA)
_GUARD = re.compile(f"{_CELL_START}'{_FORMULA}")


def guarded(text: str) -> str:
    """The text with an apostrophe wherever a formula could start."""
    return _NEEDS_GUARD.sub("'", text)


def unguarded(text: str) -> str:
    """The inverse of `guarded`."""
    if "'" not in text:
        return text
    return _GUARD.sub("", text)
