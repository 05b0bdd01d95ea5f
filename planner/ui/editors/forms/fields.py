"""A field says how one attribute is shown and typed. Forms and tables are both made of fields."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

from msgspec.structs import replace as changed
from PySide6.QtGui import QColor

from planner.model.edits.reading import entries
from planner.model.edits.reading.members import indices_of
from planner.model.edits.reading.records import Path, label_of, value_at, with_value
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.reading.vocabulary import SUFFIXES
from planner.model.edits.references.renaming import rename
from planner.model.errors import BadValue
from planner.model.formulas.compiler import FUNCTIONS
from planner.model.formulas.syntax import KEYWORDS
from planner.ui import theme
from planner.ui.editors.cells.model import YES
from planner.ui.editors.entry.line import WHOLE, WORD, Typing, slot_typing
from planner.ui.editors.entry.numbers import refuse_thousands
from planner.ui.editors.workspace import Workspace


@dataclass(frozen=True)
class Codec:
    """Between a kind of value and its text. `read` raises BadValue."""

    show: Callable[[Sheet, Any], str]
    read: Callable[[Sheet, str], Any]
    editor: Literal["line", "date", "check", "pick", "formula", "notes"] = "line"
    choices: Callable[[Sheet], Sequence[str]] | None = None
    part: str = WHOLE
    numeric: bool = False

    def typing(self, workspace: Workspace) -> Typing:
        timeline, choices = workspace.sheet.timeline, self.choices
        if self.editor == "date":
            return slot_typing(timeline)
        return Typing(choices and (lambda: choices(workspace.sheet)), self.part, check=self.editor == "check")


def _as_text(_: Sheet, value: Any) -> str:
    return "" if value is None else str(value)


def formula_words(sheet: Sheet) -> list[str]:
    declared = sorted(word.name for word in sheet.vocabulary.words.values())
    return [*declared, *(function.name for function in FUNCTIONS.values()), *SUFFIXES, *sorted(KEYWORDS)]


def or_else(codec: Codec, default: Any) -> Codec:
    """An empty text gives the default."""
    return replace(codec, read=lambda sheet, text: codec.read(sheet, text) if text.strip() else default)


def pick(titles: Mapping[Any, str]) -> Codec:
    """One of a fixed list. In a cell its first letters are enough."""

    def read(_: Sheet, text: str) -> Any:
        wanted = text.strip().casefold()
        exact = [value for value, title in titles.items() if title.casefold() == wanted]
        if len(found := exact or [v for v, title in titles.items() if title.casefold().startswith(wanted)]) != 1:
            raise BadValue(f"Choose one of these: {', '.join(titles.values())}.")
        return found[0]

    return Codec(lambda _, value: titles.get(value, ""), read, "pick", lambda _: list(titles.values()))


def slot(last: bool = False) -> Codec:
    return Codec(lambda sheet, value: sheet.slot_text(value, last), partial(entries.read_slot, last=last), "date")


def declared(section: str, noun: str) -> Codec:
    return Codec(
        lambda sheet, name: entries.declared_text(getattr(sheet.project, section), name),
        lambda sheet, text: entries.read_declared(getattr(sheet.project, section), noun, text),
        choices=lambda sheet: list(map(label_of, getattr(sheet.project, section))),
    )


def duration(elapsed: bool) -> Codec:
    """Of a value whose kind of time is fixed, so that it needs no mark."""
    return Codec(
        lambda sheet, slots: (
            sheet.durations.text(slots, elapsed).replace("e", "") if isinstance(slots, int) else _as_text(sheet, slots)
        ),
        lambda sheet, text: entries.read_duration(sheet, text, elapsed)[0],
        choices=formula_words,
        part=WORD,
        numeric=True,
    )


def _activity_choices(sheet: Sheet) -> list[str]:
    families = [label_of(each) for each in sheet.project.activities if each.for_]
    return list(dict.fromkeys([*families, *(sheet.label(sheet.rows.all[index]) for index in sheet.rows.order)]))


def _read_set(sheet: Sheet, text: str) -> str | None:
    word = sheet.vocabulary.words.get(text.strip().casefold())
    return (
        word.name
        if word and word.kind in ("set", "calendar")
        else entries.read_declared(sheet.project.sets, "set", text)
    )


def _read_binding(sheet: Sheet, text: str) -> str:
    """The name of a set stands for its index."""
    position = entries.find_labelled(sheet.project.sets, text)
    if position is not None and sheet.project.sets[position].indices:
        return sheet.project.sets[position].indices[0]
    binding = (
        text.strip() if text.lstrip().startswith("(") or "," not in text.partition("|")[0] else f"({text.strip()})"
    )
    sheet.vocabulary.check(binding)
    words = [sheet.vocabulary.words.get(name.casefold()) for name in indices_of(binding)]
    if not words or any(word is None or word.kind != "index" for word in words):
        raise BadValue("Type the index of a set, such as j, or (j, k), or j | heavy(j).")
    return binding


_COLOURS = dict(
    zip(
        ("Blue", "Orange", "Green", "Pink", "Sky", "Red", "Yellow", "Purple", "Grey", "Brown"),
        theme.LIGHT.series,
        strict=False,
    )
)


def _read_colour(_: Sheet, text: str) -> str:
    colour = QColor.fromString(_COLOURS.get(text.strip().title(), text.strip()))
    if not colour.isValid():
        raise BadValue("Choose a colour from the list, or type one like #2f83bd.")
    return colour.name()


TEXT = Codec(_as_text, lambda _, text: text.strip())
NOTES = Codec(_as_text, lambda _, text: text, "notes")
CHECK = Codec(
    lambda _, value: YES * bool(value), lambda _, text: text.strip().casefold() not in ("", "no", "0", "false"), "check"
)
AMOUNT = Codec(_as_text, entries.read_amount, choices=formula_words, part=WORD, numeric=True)
FORMULA = Codec(_as_text, entries.read_formula, "formula", formula_words, WORD)
TEXT_FORMULA = replace(FORMULA, editor="line", read=lambda sheet, text: str(entries.read_formula(sheet, text)))
"""For keys that the file has as text, even if it is only a number."""
BINDING = or_else(Codec(_as_text, _read_binding, choices=formula_words, part=WORD), None)
CALENDAR = declared("calendars", "calendar")
SET = replace(declared("sets", "set"), read=_read_set)
ACTIVITY = Codec(entries.activity_text, entries.read_activity, choices=_activity_choices)
COLOUR = or_else(
    Codec(
        lambda _, value: next((name for name, each in _COLOURS.items() if each == value), value or ""),
        _read_colour,
        choices=lambda _: list(_COLOURS),
    ),
    None,
)


@dataclass(frozen=True)
class Field:
    """`key` leads from the item to the value. `show` and `store` replace that where it takes more.

    `apply` makes the whole undo step itself, for a change that reaches beyond the item.
    A new row joins the plan once its `required` fields are filled in.
    """

    title: str
    key: Path = ()
    codec: Codec = TEXT
    tip: str = ""
    hint: str = ""
    width: int = 14
    required: bool = False
    read_only: bool = False
    when: Callable[[Any], object] = lambda _: True
    show: Callable[[Sheet, Any], str] | None = None
    store: Callable[[Sheet, Any, str], Any] | None = None
    apply: Callable[[Workspace, list[Path], str], None] | None = None
    ink: str = ""
    """One of the theme's colours, for what should catch the eye."""

    def text(self, sheet: Sheet, item: Any) -> str:
        return self.show(sheet, item) if self.show else self.codec.show(sheet, value_at(item, self.key))

    def entered(self, sheet: Sheet, item: Any, text: str) -> Any:
        if self.required and not text.strip():
            raise BadValue(f"{self.title} cannot be empty.")
        if self.codec.numeric:
            refuse_thousands(text)
        if self.store:
            return self.store(sheet, item, text)
        return with_value(item, self.key, self.codec.read(sheet, text))

    @property
    def step(self) -> str:
        return f"Change {self.title[0].lower()}{self.title[1:]}"


def end_of(title: str, key: str, end: int, codec: Codec, unset: tuple[Any, Any], **more: Any) -> Field:
    """One end of a pair that may be left out altogether."""

    def store(sheet: Sheet, item: Any, text: str) -> Any:
        pair = getattr(item, key) if isinstance(getattr(item, key), tuple) else unset
        low, high = pair = with_value(pair, (end,), codec.read(sheet, text))
        if isinstance(low, int | float) and isinstance(high, int | float) and high < low:
            raise BadValue("The maximum would be below the minimum.")
        return changed(item, **{key: None if pair == (None, None) else pair})

    return Field(title, (key, end), codec, store=store, **more)


def _rename(workspace: Workspace, paths: list[Path], text: str) -> None:
    if len(paths) > 1:
        raise BadValue("Each needs an identifier of its own. Select one at a time.")
    old, new = value_at(workspace.sheet.project, paths[0]).name, text.strip()
    workspace.document.apply_to_all_cases(f"Rename {old}", lambda project: rename(project, old, new))


def _name_new_item(sheet: Sheet, item: Any, text: str) -> Any:
    sheet.vocabulary.require_free(text.strip())
    return changed(item, name=text.strip())


def _store_label(sheet: Sheet, item: Any, text: str) -> Any:
    text = " ".join(text.split())
    return changed(item, text=text, name=item.name or sheet.name_maker.make(text))


IDENTIFIER = Field(
    "Identifier",
    ("name",),
    tip="What formulas call it. They follow when it changes.",
    required=True,
    store=_name_new_item,
    apply=_rename,
)
NAME = Field("Name", ("text",), width=20, required=True, show=lambda _, item: label_of(item), store=_store_label)
DESCRIPTION = Field("Description", ("text",), width=22)
OPTIONAL_NAME = Field("Identifier", ("name",), or_else(TEXT, None))
COMMENT = Field("Notes", ("comment",), NOTES)
FOR_EACH = Field(
    "For each",
    ("for_",),
    BINDING,
    "Makes a family, with a member for each element of a set: j, (j, k) or j | heavy(j)",
    "Just this one",
    12,
)
DOMAIN = Field(
    "Only during", ("domain",), or_else(TEXT_FORMULA, None), "A formula that gives a set of time steps", "Any time"
)
COLOURED = Field("Colour", ("colour",), COLOUR, hint="Automatic")
NOT_SAVED = Field("Leave its results out of cases", ("no_save",), CHECK)


def _in_order(field: Field) -> Field:
    def store(sheet: Sheet, item: Any, text: str) -> Any:
        row = with_value(item, field.key, field.codec.read(sheet, text))
        first, last = (value_at(row, (*field.key[:-1], end)) for end in (0, 1))
        written = all(isinstance(end, int) or sheet.timeline.looks_like_slot(end or "") for end in (first, last))
        if written and sheet.timeline.read_last(last) < sheet.timeline.read(first):
            if field.key[-1]:
                raise BadValue("It would end before it starts.")
            last = None
        # A range is one day long until its end is typed.
        return (
            with_value(row, (*field.key[:-1], 1), first)
            if last is None and field.required and not field.key[-1]
            else row
        )

    return replace(field, store=store)


def date_range(required: bool = True) -> list[Field]:
    """For rows that begin with a first and a last slot."""
    return [
        _in_order(Field(title, (end,), slot(bool(end)), width=0, required=required))
        for end, title in enumerate(("From", "To"))
    ]
