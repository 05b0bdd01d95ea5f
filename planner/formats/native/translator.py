"""A program that has MPXJ translate a file into one that Planner reads: `python translator.py FILE`.

It is a process of its own because a Java machine can be neither stopped nor unloaded. It imports nothing of Planner's,
and leaves its results beside the file.
"""

import json
import os
import sys
import threading
from enum import IntEnum
from pathlib import Path
from typing import Any

XER, MSPDI, EXTRAS, CAUSE = "out.xer", "out.xml", "extras.json", "cause.txt"
_P6_READERS = ("PrimaveraPMFileReader", "PrimaveraDatabaseFileReader", "PrimaveraXERFileReader")
_JAVA_OPTIONS = (
    "-Djava.awt.headless=true",
    "-XX:+IgnoreUnrecognizedVMOptions",
    # The run is short, so it should start quickly and leave the other cores alone.
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
)


class Exit(IntEnum):
    DONE = 0
    NO_JAVA = 10
    UNKNOWN_FORMAT = 11
    UNREADABLE = 12


def translate(source: Path) -> Exit:
    import jpype
    import mpxj  # noqa: F401  It puts its jars on the class path.

    try:
        jpype.startJVM(*_JAVA_OPTIONS, f"-Djava.io.tmpdir={source.parent}", convertStrings=True)
    except (OSError, ValueError, RuntimeError) as error:
        source.with_name(CAUSE).write_text(str(error), "utf-8")
        return Exit.NO_JAVA
    try:
        return _translate(jpype.JClass, source)
    except jpype.JException as error:
        source.with_name(CAUSE).write_text(str(error.getMessage() or type(error).__name__), "utf-8", "replace")
        return Exit.UNREADABLE


def _translate(java_class: Any, source: Path) -> Exit:
    """P6 has rules of its own, which only XER carries. All else becomes MS Project XML."""
    kind, projects = _read(java_class, source)
    if not projects:
        return Exit.UNKNOWN_FORMAT
    if kind in _P6_READERS:
        for task in (task for project in projects for task in project.getTasks()):
            # P6 XML has early dates only for what remains.
            task.setEarlyStart(task.getEarlyStart() or task.getRemainingEarlyStart())
            task.setEarlyFinish(task.getEarlyFinish() or task.getRemainingEarlyFinish())
        writer = java_class("org.mpxj.primavera.PrimaveraXERFileWriter")()
        writer.setCharset(java_class("java.nio.charset.StandardCharsets").UTF_8)
        writer.write(java_class("java.util.ArrayList")(projects), str(source.with_name(XER)))
        extras = {"tasks": {key: extra for project in projects for key, extra in _baselines(project).items()}}
    else:
        for task in projects[0].getTasks() if kind == "MPPReader" else ():
            # MPXJ reads this flag wrongly from newer files, but not the pattern of recurrence.
            task.setRecurring(any(each and each.getRecurringTask() for each in (task, task.getParentTask())))
        writer = java_class("org.mpxj.mspdi.MSPDIWriter")()
        writer.setWriteTimephasedData(True)  # The only place where the format has splits.
        writer.write(projects[0], str(source.with_name(MSPDI)))
        extras = {"tasks": _codes(projects[0])}
    source.with_name(EXTRAS).write_text(json.dumps(extras | {"projects": len(projects)}), "utf-8")
    return Exit.DONE


def _read(java_class: Any, source: Path) -> tuple[str, list[Any]]:
    """The name of the reader that knows the file, and its projects."""
    if source.read_bytes().startswith(b"MPX"):
        return "MPXReader", [_with_times_of_day(_read_mpx(java_class, source))]
    proxy = java_class("org.mpxj.reader.UniversalProjectReader")().getProjectReaderProxy(str(source))
    if proxy is None or (reader := proxy.getProjectReader()) is None:
        return "", []
    if hasattr(reader, "setLinkCrossProjectRelations"):
        reader.setLinkCrossProjectRelations(True)
    if hasattr(reader, "setReadPresentationData"):
        reader.setReadPresentationData(False)
    return reader.getClass().getSimpleName(), [project for project in proxy.readAll() if project is not None]


def _read_mpx(java_class: Any, source: Path) -> Any:
    """An MPX file names its fields and units in the language of its writer, and does not say which that is."""
    reader_class, failure = java_class("org.mpxj.mpx.MPXReader"), java_class("java.lang.Exception")
    errors = []
    for locale in reader_class().getSupportedLocales():
        reader = reader_class()
        reader.setLocale(locale)
        try:
            return reader.read(str(source))
        except failure as error:
            errors.append(error)
    raise errors[0]


def _with_times_of_day(project: Any) -> Any:
    """MPX has dates as they were shown, which is mostly without a time. A finish is then the end of its day."""
    for task in project.getTasks():
        calendar, length = task.getEffectiveCalendar(), task.getDuration()
        if calendar is None or (length is not None and not length.getDuration()):
            continue
        ends = ["Finish", "ActualFinish", "BaselineFinish"]
        if "FINISH" in str(task.getConstraintType()):
            ends.append("ConstraintDate")
        for name in ends:
            moment = getattr(task, f"get{name}")()
            if moment is not None and not moment.toLocalTime().toSecondOfDay():
                time = calendar.getFinishTime(moment.toLocalDate()) or moment.toLocalTime().withHour(17)
                getattr(task, f"set{name}")(moment.toLocalDate().atTime(time))
    return project


def _baselines(project: Any) -> dict[str, Any]:
    """By activity ID. XER has no place for them."""
    return {
        task.getActivityID(): {"baseline": [str(task.getBaselineStart()), str(task.getBaselineFinish())]}
        for task in project.getTasks()
        if not task.getSummary() and None not in (task.getBaselineStart(), task.getBaselineFinish())
    }


def _codes(project: Any) -> dict[str, Any]:
    """By unique ID. MS Project XML has no place for activity IDs and activity codes."""
    found = {}
    for task in project.getTasks():
        values = task.getActivityCodeValues()
        fields = {code.getName(): values[code].getDescription() or values[code].getName() for code in values}
        if fields or task.getActivityID():
            found[str(task.getUniqueID())] = {"code": task.getActivityID(), "fields": fields}
    return found


def _end_with_the_parent() -> None:
    """The parent holds the other end of standard input, and so closes it even if it is killed."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    os._exit(translate(Path(sys.argv[1])))
