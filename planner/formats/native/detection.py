"""Tells the files that only MPXJ reads, and finds the MS Project XML in one of ProjectLibre's."""

import re

from planner.formats.files import ZIP_MARK

SUFFIXES = (
    *(".mpp", ".mpt", ".mpx", ".mpd", ".pmxml", ".pp", ".planner", ".fts", ".prx", ".stx", ".ppx", ".sdef", ".sp"),
    *(".cdpx", ".cdpz", ".cdptz", ".pep", ".gnt", ".pc", ".bk3", ".schedule_grid", ".edpx"),
)
POD_MARK = b"\xac\xed\x00\x05"
"""A serialised Java object."""

_DATABASE_MARKS = (b"SQLite format 3\0", b"\x00\x01\x00\x00Standard Jet DB")
_COMPOUND_MARK = b"\xd0\xcf\x11\xe0"
_MPP_MARK = b"MSProject.MP"
_MPX_START = re.compile(r"MPX[^\w\s]")
_XML_ROOTS = re.compile(r"<(?:\w+:)?(?:(?:API)?BusinessObjects\b|project\b[^>]*mrproject-version|Gantt Version=)")
_POD_SEPARATOR = b"@@@@@@@@@@ProjectLibreSeparator_MSXML@@@@@@@@@@"


def is_for_mpxj(data: bytes, start: str, suffix: str) -> bool:
    """`start` is the file's first text. Only for a container, which may hold anything, does its suffix count."""
    if data.startswith(_COMPOUND_MARK):
        return suffix in SUFFIXES or _MPP_MARK in data
    if data.startswith(ZIP_MARK):
        return suffix in SUFFIXES
    if start.startswith("<"):
        return bool(_XML_ROOTS.search(start))
    return data.startswith(_DATABASE_MARKS) or bool(_MPX_START.match(start))


def xml_of_pod(data: bytes) -> bytes | None:
    """ProjectLibre writes its objects, and in all but its first versions the same plan as MS Project XML after them."""
    _, found, xml = data.rpartition(_POD_SEPARATOR)
    return xml if found else None
