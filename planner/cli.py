"""The command line. Its commands, flags, exit statuses and JSON result stay as they are from release to release."""

import argparse
import math
import os
import sys
from collections.abc import Sequence
from pathlib import Path

COMMANDS = ("solve", "check", "convert", "render", "update")
_USAGE = """planner [FILE]                 open the window
       planner --example [NAME]       open an example, or with "list" name them
       planner solve FILE...          find the best schedule
       planner check FILE             check a plan, or a schedule for it
       planner convert IN OUT         write a plan in another format
       planner render FILE OUT        draw the chart as PNG, SVG or PDF
       planner update PLAN [FILE...]  read a plan's orders or task list again"""


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        if words and words[0] in COMMANDS:
            from planner.commands import run

            return run(_command_parser().parse_args(words))
        if len(words) > 1 and words[0].isalpha() and not Path(words[0]).exists():
            print(f"planner: There is no command '{words[0]}'. Choose from {', '.join(COMMANDS)}.", file=sys.stderr)
            return 2
        return _open_window(_window_parser().parse_args(words))
    except KeyboardInterrupt:
        return 3
    except BrokenPipeError:
        # The reader has gone, as with `| head`. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _open_window(arguments: argparse.Namespace) -> int:
    from planner import bundled
    from planner.model.errors import PlanError, suggestion
    from planner.ui.launching import launch

    try:
        if arguments.install_desktop_entry:
            print(f"Installed {bundled.install_desktop_entry()}", file=sys.stderr)
            return 0
        if arguments.example == "list":
            print("\n".join(f"{example.name:<16}{example.title}" for example in bundled.examples()))
            return 0
        if arguments.file is not None and not arguments.file.exists():
            raise PlanError.at("", f"There is no file {arguments.file}.{suggestion(str(arguments.file), COMMANDS)}")
        example = None if arguments.example is None else bundled.example_named(arguments.example)
        return launch(arguments.file, example)
    except PlanError as error:
        print(f"planner: {error}", file=sys.stderr)
        return 2


def _window_parser() -> argparse.ArgumentParser:
    from planner import __version__

    parser = argparse.ArgumentParser("planner", _USAGE, epilog="Each command has its own --help.")
    parser.add_argument("file", metavar="FILE", nargs="?", type=Path, help="a project, or a file to import")
    parser.add_argument("--example", metavar="NAME", nargs="?", const="house", help="open an example")
    parser.add_argument("--install-desktop-entry", action="store_true", help="add Planner to a Linux desktop's menu")
    parser.add_argument("--version", action="version", version=f"Planner {__version__}")
    return parser


def _command_parser() -> argparse.ArgumentParser:
    reading = argparse.ArgumentParser(add_help=False)
    group = reading.add_argument_group("reading")
    group.add_argument("--format", metavar="F", help="the input's format, if its content leaves doubt")
    group.add_argument("--case", metavar="NAME", help="use this what-if case in place of the base plan")
    group.add_argument("--no-levelling", action="store_true", help="treat every resource as not limited")
    group.add_argument("--encoding", metavar="E", help="such as cp1252")
    group.add_argument("--date-order", choices=["dmy", "mdy", "ymd"], help="how a table writes dates")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="a table's decimal mark: . or ,")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument(
        "--column", metavar="FIELD=HEADER", action="append", default=[], help="which column holds a field"
    )
    group.add_argument(
        "--assume", metavar="TOPIC=CHOICE", action="append", default=[], help="overrule a guess about a table"
    )
    group.add_argument("--start", metavar="DATE", help="the start of a shop, or of a task list without dates")
    group.add_argument("--project", metavar="NAME", action="append", default=[], help="one project of an XER file")

    solving = argparse.ArgumentParser(add_help=False)
    group = solving.add_argument_group("solving")
    group.add_argument("--time-limit", metavar="S", type=_seconds, help="seconds for each file (the plan's own, or 10)")
    group.add_argument("--workers", metavar="N", type=_workers, help="threads (the plan's own, or the cores, up to 8)")
    group.add_argument("--seed", metavar="N", type=_seed)
    group.add_argument("--cp-sat-only", action="store_true", help="leave out the list scheduler and local search")
    group.add_argument("--verbose", action="store_true", help="tell which methods run, and why")

    parser = argparse.ArgumentParser("planner", _USAGE)
    commands = parser.add_subparsers(dest="command", prog="planner")
    solve = commands.add_parser("solve", parents=[reading, solving], description="Find the best schedule.")
    solve.add_argument("files", metavar="FILE", nargs="+", type=Path)
    solve.add_argument("--json", action="store_true", help="print one line of JSON for each file")
    solve.add_argument(
        "-o", "--output", metavar="OUT", type=Path, help="write the solved plan: .plan.json, .xlsx, .csv, .xml or .ics"
    )
    check = commands.add_parser("check", parents=[reading], description="Check a plan, or a schedule for it.")
    check.add_argument("file", metavar="FILE", type=Path)
    check.add_argument("--schedule", metavar="RESULT.json", type=Path, help="a result of 'planner solve --json'")
    check.add_argument("--time-limit", metavar="S", type=_seconds, help="seconds to read and expand it (no limit)")
    convert = commands.add_parser("convert", parents=[reading, solving], description="Write a plan in another format.")
    convert.add_argument("file", metavar="IN", type=Path)
    convert.add_argument("more", metavar="IN", nargs="*", type=Path, help="further tables of a shop")
    convert.add_argument("output", metavar="OUT", type=Path, help="ends in .plan.json, .xlsx, .csv, .xml or .ics")
    for writer in (solve, convert):
        writer.add_argument("--resource", metavar="NAME", help="export only this resource's work")
        writer.add_argument(
            "--report", choices=["dispatch", "dates", "orders", "load"], help="export this report of a shop's"
        )
    render = commands.add_parser("render", parents=[reading, solving], description="Draw the chart and the curves.")
    render.add_argument("file", metavar="FILE", type=Path)
    render.add_argument("output", metavar="OUT", type=Path, help="ends in .png, .svg or .pdf")
    render.add_argument("--by-resource", action="store_true", help="a row for each resource")
    update = commands.add_parser("update", parents=[reading], description="Read a plan's orders or task list again.")
    update.add_argument("file", metavar="PLAN", type=Path)
    update.add_argument(
        "sources", metavar="FILE", nargs="*", type=Path, help="the tables (those that it was read from)"
    )
    update.add_argument("-o", "--output", metavar="OUT", type=Path, help="write the plan here (over PLAN)")
    update.add_argument("--now", metavar="DATE", help="move the status date up to this day or time")
    update.add_argument("--as-planned", action="store_true", help="record the operations before --now as worked")
    update.add_argument("--dry-run", action="store_true", help="print the changes, and write nothing")
    update.add_argument("--time-limit", metavar="S", type=_seconds, help="seconds to mend the schedule")
    return parser


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds > 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number of seconds above 0")
    return seconds


def _whole(text: str, least: int, most: int) -> int:
    if not (text.isdecimal() and len(text) < 12 and least <= int(text) <= most):
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from {least} to {most}")
    return int(text)


def _workers(text: str) -> int:
    return _whole(text, 1, 256)


def _seed(text: str) -> int:
    return _whole(text, 0, 2**31 - 1)
