"""Users' text, without the characters that other programs cannot hold or show."""

import re

_LINE_BREAKS = re.compile("\r\n|[\r\x0b\x0c\x85\u2028\u2029]")
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """For notes. Every kind of line break becomes a line feed, and control characters other than tab are dropped."""
    if text.isprintable():
        return text
    return _UNPRINTABLE.sub("", _LINE_BREAKS.sub("\n", text))


def one_line(text: str) -> str:
    """For names. As `printable`, with a space in place of line breaks and tabs."""
    if text.isprintable():
        return text
    return re.sub("[\n\t]+", " ", printable(text))
