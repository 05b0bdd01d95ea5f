"""Internal: what the commands of the command line do."""

import gc
import json
import logging
import math
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

import msgspec

from planner.engine.explain.conflicts import Conflict, find_conflict
from planner.engine.repair import mend
from planner.engine.solve import DEFAULT_TIME_LIMIT, options_for, solve, time_limit_for
from planner.formats.reading import NATIVE, ReadOptions, open_file
from planner.formats.result_file import ResultFile
from planner.formats.result_json import error_json, result_json
from planner.formats.summary import progress_line, remarks, schedule_table, status_line
from planner.formats.writing import WriteOptions, needs_schedule, write_file
from planner.model.cases import collisions_of, plan_of, with_plan
from planner.model.control import Control, Stopped
from planner.model.errors import Finding, PlanError
from planner.model.expansion import expand
from planner.model.problem import Problem
from planner.model.project import Project
from planner.model.schedules.checker import BrokenSchedule, Checked, Violation
from planner.model.schedules.comparison import counted
from planner.model.schedules.outcome import Outcome
from planner.model.schedules.saving import from_saved, review_saved, with_outcome, without_levelling
from planner.model.schedules.staleness import STALE, mended_text

T = TypeVar("T")
FINE, BROKEN, BAD_INPUT, NO_SCHEDULE = range(4)
_EXIT_STATUS = {"optimal": FINE, "feasible": FINE, "infeasible": BROKEN, "unknown": NO_SCHEDULE}
_LEAST_TIME_TO_EXPLAIN = 2.0


@dataclass(frozen=True)
class _Input:
    """`plan` is the case that was asked for, and `stored` the whole file."""

    path: Path
    stored: Project
    plan: Project
    report: tuple[Finding, ...]
    control: Control


def run(arguments: Namespace) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    if arguments.command == "solve" and arguments.output is not None and len(arguments.files) > 1:
        _say("planner: -o writes one plan, so give it one FILE.")
        return BAD_INPUT
    if getattr(arguments, "verbose", False):
        logging.basicConfig(format="%(relativeCreated)6d ms  %(message)s")
        logging.getLogger("planner").setLevel(logging.INFO)
    commands = {"solve": _solve, "check": _check, "convert": _convert, "render": _render, "update": _update}
    command = commands[arguments.command]
    status = FINE
    with _stopped_by_ctrl_c() as session, _fewer_collections():
        for path in arguments.files if arguments.command == "solve" else [arguments.file]:
            status = max(status, _run_on(path, command, arguments, session.within(arguments.time_limit or math.inf)))
    return status


def _run_on(path: Path, command: Callable[[_Input, Namespace], int], arguments: Namespace, control: Control) -> int:
    as_json, stage, notes = getattr(arguments, "json", False), "the file was being read", []
    try:
        given = _read(path, arguments, control)
        stage, notes = "the plan was being expanded", list(given.report)
        return command(given, arguments)
    except PlanError as error:
        _report(path, error.findings)
        if as_json:
            _print_json(error_json(error))
        return BAD_INPUT
    except Stopped:
        text = f"The time limit of {control.time_limit:g} s ran out while {stage}. Allow more with --time-limit."
        if control.stopped:
            text = f"Stopped while {stage}."
        _say(f"{path}: {text}")
        if as_json:
            _print_json(result_json(Outcome("unknown"), notes=[*notes, Finding("", text, "warning")]))
        return NO_SCHEDULE


@contextmanager
def _stopped_by_ctrl_c() -> Iterator[Control]:
    session = Control()

    def stop(*_: object) -> None:
        session.stop()
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # A second one ends the process.

    on_main_thread = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGINT, stop) if on_main_thread else None
    try:
        yield session
    finally:
        if before is not None:
            signal.signal(signal.SIGINT, before)


@contextmanager
def _fewer_collections() -> Iterator[None]:
    """A large plan is millions of objects without cycles, which the collector would scan again and again."""
    thresholds = gc.get_threshold()
    gc.set_threshold(500_000, 20, 20)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _on_a_thread(work: Callable[[], T]) -> T:
    """Python only hears Ctrl+C on the main thread, and not while that is inside CP-SAT."""
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work)
        while wait([future], 0.05).not_done:
            pass
        return future.result()


def _read_options(arguments: Namespace) -> ReadOptions:
    return ReadOptions(
        format=arguments.format,
        encoding=arguments.encoding,
        date_order=arguments.date_order,
        decimal=arguments.decimal,
        sheet=arguments.sheet,
        columns=tuple(arguments.column),
        start=arguments.start,
        projects=tuple(arguments.project),
        assume=tuple(arguments.assume),
        levelling=not arguments.no_levelling,
    )


def _read(path: Path, arguments: Namespace, control: Control) -> _Input:
    options = ReadOptions() if arguments.command == "update" else _read_options(arguments)
    # Only a solve has a limit without being given one. The other commands take as long as the file needs.
    import_limit = math.inf
    if arguments.command == "solve":
        import_limit = arguments.time_limit or DEFAULT_TIME_LIMIT
    with control.in_charge():
        opened = open_file(path, options, import_limit, getattr(arguments, "more", ()))
        if arguments.command == "update" and (opened.format != NATIVE or arguments.case is not None):
            raise PlanError.at("", "An update is made to the base plan of a .plan.json file, and its cases follow.")
        if opened.format == "table" and str(getattr(arguments, "output", "")).endswith(".json"):
            from planner.formats.updating import remembering

            opened = replace(opened, project=remembering(opened.project, path, options))
    _report(path, opened.report)
    plan = plan_of(opened.project, arguments.case)
    _report(path, collisions := collisions_of(opened.project, arguments.case))
    if arguments.no_levelling and arguments.command == "check":
        plan = msgspec.structs.replace(plan, levelling=False)
    elif arguments.no_levelling:
        plan = without_levelling(plan)
    return _Input(path, opened.project, plan, (*opened.report, *collisions), control)


def _solved(given: _Input, problem: Problem, arguments: Namespace) -> tuple[Outcome, Conflict | None]:
    plan, control = given.plan, given.control
    options = options_for(plan, arguments.workers, arguments.seed, arguments.cp_sat_only)
    shown = [-1.0]

    def show_progress(outcome: Outcome) -> None:
        if outcome.best is not None and outcome.status == "feasible" and outcome.elapsed >= shown[0] + 1:
            shown[0] = outcome.elapsed
            _say(f"{given.path}: {progress_line(outcome)}")

    outcome = _on_a_thread(lambda: solve(plan, control, options, show_progress, problem))
    return outcome, _tell_outcome(given, outcome)


def _tell_outcome(given: _Input, outcome: Outcome) -> Conflict | None:
    """If there is no schedule, this also finds the rules that clash."""
    control = given.control
    _report(given.path, outcome.warnings)
    _say(f"{given.path}: {status_line(outcome)}")
    if outcome.best is not None:
        _tell_remarks(given, outcome.best)
    if outcome.status != "infeasible" or (problem := outcome.problem) is None:
        return None
    explaining = control.overtime(max(control.remaining, _LEAST_TIME_TO_EXPLAIN)).until(lambda: control.stopped)
    conflict = _on_a_thread(lambda: find_conflict(problem, explaining))
    _say("\n  ".join([conflict.heading, *(str(Finding(each.where, each.text)) for each in conflict.digest)]))
    return conflict


def _tell_remarks(given: _Input, checked: Checked) -> None:
    for remark in remarks(checked):
        _say(f"{given.path}: {remark}")


def _solve(given: _Input, arguments: Namespace) -> int:
    given.control.time_limit = time_limit_for(given.plan, arguments.time_limit)
    outcome, conflict = _solved(given, expand(given.plan, given.control), arguments)
    status = _EXIT_STATUS[outcome.status]
    if arguments.json:
        result = result_json(outcome, conflict.findings() if conflict else (), given.report)
        _print_json(
            result | ({"conflict_summary": conflict.heading, "conflict_minimal": conflict.minimal} if conflict else {})
        )
    elif outcome.best is not None and arguments.output is None:
        print(schedule_table(outcome.best), flush=True)
    if arguments.output is not None and outcome.best is not None:
        try:
            _write(given, outcome, arguments)
        except PlanError as error:  # The result has been printed, and a file gets only one line.
            _report(arguments.output, error.findings)
            return BAD_INPUT
    return status


def _write(given: _Input, outcome: Outcome, arguments: Namespace) -> None:
    plan, path = with_outcome(given.plan, outcome), arguments.output
    if needs_schedule(path) and path.exists() and path.samefile(given.path):
        raise PlanError.at(
            "", f"{path} is the input, and an export would lose part of it. Give the output another name."
        )
    whole = (
        plan if needs_schedule(path) and arguments.case is not None else with_plan(given.stored, arguments.case, plan)
    )
    with _writing(path):
        _report(
            path,
            write_file(
                path,
                whole,
                outcome.best,
                WriteOptions(
                    arguments.resource,
                    arguments.case,
                    with_plan(given.stored, arguments.case, plan),
                    given.path,
                    arguments.report,
                ),
            ),
        )


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise PlanError.at("", f"{path} cannot be written: {error.strerror}.") from None


def _start_search_clock(given: _Input, arguments: Namespace) -> None:
    """A limit that was given has run since the reading began. The plan's own is for the search alone."""
    if arguments.time_limit is None:
        given.control.restart(time_limit_for(given.plan))


def _scheduled(given: _Input, problem: Problem, arguments: Namespace) -> Outcome:
    """The plan's own schedule, mended if it has to be, or a new one if it has none."""
    saved, why = review_saved(given.plan, problem)
    if saved is not None:
        return saved
    if why:
        return _mended(given, problem, why, arguments)
    _start_search_clock(given, arguments)
    return _solved(given, problem, arguments)[0]


def _mended(given: _Input, problem: Problem, why: str, arguments: Namespace) -> Outcome:
    _report(given.path, [Finding("/schedule", f"{STALE} {why}", "warning")])
    _start_search_clock(given, arguments)
    outcome = _on_a_thread(lambda: mend(given.plan, problem, given.control))
    if outcome.best is not None and given.plan.schedule is not None:
        _say(f"{given.path}: {mended_text(given.plan.schedule, outcome.best)}")
    _tell_outcome(given, outcome)
    return outcome


def _convert(given: _Input, arguments: Namespace) -> int:
    problem = expand(given.plan, given.control)
    if not needs_schedule(arguments.output):
        # A project needs no schedule, so one that cannot be mended is passed on as it is.
        outcome = Outcome("unknown", problem)
        if why := review_saved(given.plan, problem)[1]:
            outcome = _mended(given, problem, why, arguments)
        _write(given, outcome, arguments)
        return FINE
    outcome = _scheduled(given, problem, arguments)
    if outcome.best is not None:
        _write(given, outcome, arguments)
    return _EXIT_STATUS[outcome.status]


def _update(given: _Input, arguments: Namespace) -> int:
    """The plan is written even if its rules now clash, so that the window can say why."""
    from planner.update_command import update

    plan, outcome = _on_a_thread(
        lambda: update(given.stored, given.path, _read_options(arguments), arguments, given.control)
    )
    if outcome is not None and outcome.best is None:
        _tell_outcome(given, outcome)
    if not arguments.dry_run:
        with _writing(path := arguments.output or given.path):
            _report(path, write_file(path, plan, outcome.best if outcome else None))
    return FINE if outcome is None else _EXIT_STATUS[outcome.status]


def _render(given: _Input, arguments: Namespace) -> int:
    from planner.ui.launching import picture_writer

    write = picture_writer(arguments.output)
    outcome = _scheduled(given, expand(given.plan, given.control), arguments)
    if outcome.best is not None:
        with _writing(arguments.output):
            named = msgspec.structs.replace(given.plan, name=given.plan.name or given.path.name.partition(".")[0])
            write(named, outcome.best, arguments.by_resource)
    return _EXIT_STATUS[outcome.status]


def _check(given: _Input, arguments: Namespace) -> int:
    problem = expand(given.plan, given.control)
    _report(given.path, problem.warnings)
    for case in given.stored.cases if arguments.case is None else ():
        try:
            _report(given.path, collisions_of(given.stored, case.name))
            expand(plan_of(given.stored, case.name), given.control)
        except PlanError as error:
            _report(
                given.path, (Finding(f.where, f"In case '{case.name}': {f.text}", "warning") for f in error.findings)
            )
    violations = _violations(given, problem, arguments.schedule)
    _report(given.path, (Finding(violation.where, violation.text) for violation in violations))
    size = f"{counted(len(problem.activities), 'activity')}, {counted(len(problem.resources), 'resource')}"
    verdict = (
        f" Its schedule breaks {counted(len(violations), 'rule')}." if violations else " Its schedule keeps every rule."
    )
    has_schedule = arguments.schedule is not None or given.plan.schedule is not None
    _say(f"{given.path}: The plan is valid: {size}.{verdict * has_schedule}")
    return BROKEN if violations else FINE


def _violations(given: _Input, problem: Problem, result_path: Path | None) -> list[Violation]:
    """Those of the result if one is given, and otherwise of the plan's saved schedule."""
    result = None
    if result_path is not None:
        result = ResultFile.read(result_path)
        problem = expand(msgspec.structs.replace(given.plan, schedule=result.saved()), given.control)
        schedule = result.schedule(problem)
    elif given.plan.schedule is not None:
        schedule = from_saved(problem, given.plan.schedule)
    else:
        return []
    try:
        checked = Checked(problem, schedule)
    except BrokenSchedule as broken:
        return broken.violations
    _tell_remarks(given, checked)
    if result is None:
        return []
    violations, warnings = result.false_claims(checked)
    _report(given.path, warnings)
    return violations


def _report(path: Path, findings: Iterable[Finding]) -> None:
    for finding in findings:
        _say(f"{path}: {finding.severity}: {finding}")


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _print_json(result: object) -> None:
    """In ASCII, so that it reads the same whatever the console's encoding."""
    print(json.dumps(result), flush=True)
