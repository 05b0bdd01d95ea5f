"""What a plan remembers of the tables that it came from."""

from collections.abc import Iterable, Sequence
from dataclasses import replace as with_options
from pathlib import Path

from msgspec.structs import replace

from planner.formats.options import ReadOptions
from planner.formats.tables.guesses import Guess
from planner.model.errors import Finding
from planner.model.project import Project, Source

_REMEMBERED = ("date_order", "encoding", "decimal", "sheet")


def _by_key(choices: Iterable[str]) -> tuple[str, ...]:
    """Of two choices about one topic, the later holds."""
    return tuple({choice.partition("=")[0].strip().lower(): choice for choice in choices}.values())


def with_source(
    plan: Project, paths: Sequence[Path], options: ReadOptions, seen: dict[str, str], findings: Iterable[Finding] = ()
) -> Project:
    """The guesses among `findings` are kept too, so that tomorrow's rows cannot tip them the other way."""
    guessed = [f"{each.topic}={each.chosen}" for each in findings if isinstance(each, Guess)]
    source = replace(
        plan.source or Source(),
        files=tuple(str(path.absolute()) for path in paths),
        options={key: value for key in _REMEMBERED if (value := getattr(options, key))},
        columns=options.columns,
        assume=_by_key([*guessed, *options.assume]),
        seen=seen,
    )
    return replace(plan, source=source)


def as_remembered(plan: Project, options: ReadOptions) -> ReadOptions:
    """What is given now wins over what the plan remembers."""
    source = plan.source or Source()
    fields = {choice.partition("=")[0] for choice in options.columns}
    columns = [choice for choice in source.columns if choice.partition("=")[0] not in fields]
    keys = {key: getattr(options, key) or source.options.get(key) for key in _REMEMBERED}
    assume = _by_key([*source.assume, *options.assume])
    return with_options(options, columns=(*columns, *options.columns), assume=assume, **keys)  # type: ignore[arg-type]


def remembered_files(plan: Project, folder: Path | None) -> list[Path]:
    """A file that is no longer where it was is looked for in the plan's folder, as both may have been moved."""
    paths = [Path(name) for name in plan.source.files] if plan.source else []
    return [
        folder / path.name if folder and not path.exists() and (folder / path.name).exists() else path for path in paths
    ]
