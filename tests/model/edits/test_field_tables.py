"""The tables that renaming, deleting, retiming and cases go by must know every key of the file."""

import pytest
from msgspec import inspect
from msgspec.structs import fields

from planner.model.case_records import SavedSchedule
from planner.model.cases.fields import PLAN, Record, Rows
from planner.model.edits.references.fields import SHAPES
from planner.model.project import STATEMENT_KEYS, Project

WITHOUT_REFERENCES = {"name", "text", "comment", "colour", "unit", "indices", "elements", "week", "holidays"}
WITHOUT_REFERENCES |= {"zone", "label_format", "labels", "code", "fields", "at"}
WALKED_APART = {"/parameters/data", "/timeline/first", "/timeline/last"}
WALKED_APART |= {f"/orders/{key}" for key in ("product", "after", "done")}
WALKED_APART |= {f"/routings/{key}" for key in ("operation", "product", "order", "group")}
ONE_FIELD = {"/progress/pieces", "/activities/repeat"}
"""Lists that a case overrides as a whole."""
SECTIONS = [each for each in inspect.type_info(Project).fields if each.name in (*STATEMENT_KEYS, "settings")]


def within(kind):
    yield kind
    inner = [*getattr(kind, "types", ()), *getattr(kind, "item_types", ()), getattr(kind, "item_type", None)]
    for each in filter(None, [*inner, getattr(kind, "value_type", None)]):
        yield from within(each)


def first(kind, wanted):
    return next((each for each in within(kind) if isinstance(each, wanted)), None)


def missing_from_shapes(keys, shapes, where=""):
    for key in keys:
        place, shape = f"{where}/{key.name}", shapes.get(key.name)
        if record := first(key.type, inspect.StructType):
            yield from missing_from_shapes(record.fields, shape[0] if isinstance(shape, list) else shape or {}, place)
        elif shape is None and first(key.type, inspect.StrType) and key.name not in WITHOUT_REFERENCES:
            yield place


def missing_from_cases(keys, record, where=""):
    for key in keys:
        place, merge = f"{where}/{key.name}", record.keys.get(key.name)
        inner = merge.record if isinstance(merge, Rows) else merge
        if isinstance(inner, Record) and (declared := first(key.type, inspect.StructType)):
            yield from missing_from_cases(declared.fields, inner, place)
        elif merge is None and first(key.type, inspect.TupleType | inspect.VarTupleType | inspect.StructType):
            yield place


def test_every_key_that_can_hold_a_name_or_a_time_is_walked():
    assert set(missing_from_shapes(SECTIONS, SHAPES)) == WALKED_APART


def test_every_list_and_pair_says_how_cases_merge_it():
    assert set(missing_from_cases(SECTIONS, PLAN)) == ONE_FIELD


@pytest.mark.parametrize("key", ["work", "cost"])
def test_a_key_that_is_left_out_is_noticed(key):
    shape = {name: holds for name, holds in SHAPES["activities"][0].items() if name != key}
    assert f"/activities/{key}" in missing_from_shapes(SECTIONS, SHAPES | {"activities": [shape]})


def test_a_saved_schedule_has_only_the_keys_that_edits_follow():
    """A new one needs its line in renaming, in retiming, and where cases leave out `no_save`."""
    followed = {"activities", "sequences", "variables", "pieces", "optimal_for", "costs"}
    assert {each.name for each in fields(SavedSchedule)} == followed
