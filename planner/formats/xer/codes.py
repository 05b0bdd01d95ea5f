"""Reads activity codes and user-defined fields, as the user's own fields."""

from planner.formats.fields import Fields, field_date, field_number
from planner.formats.programmes.records import Task
from planner.formats.xer.tables import Tables
from planner.model.control import watched
from planner.model.project import FieldValue


def read_fields(tables: Tables, tasks: dict[str, Task], headings: dict[str, Task]) -> None:
    """`tasks` and `headings` are by their ids in the file."""
    titles = {row["actv_code_type_id"]: row["actv_code_type"] for row in tables.get("ACTVTYPE", ())}
    codes = {row["actv_code_id"]: (row["actv_code_type_id"], _code_text(row)) for row in tables.get("ACTVCODE", ())}
    for row in watched(tables.get("TASKACTV", ()), "Reading codes"):
        kind, text = codes.get(row["actv_code_id"], ("", ""))
        if task := tasks.get(row["task_id"]):
            task.add_field(titles.get(kind) or "Activity code", text)
    kinds = {row["udf_type_id"]: row for row in tables.get("UDFTYPE", ())}
    owners = {"TASK": tasks, "PROJWBS": headings}
    for row in watched(tables.get("UDFVALUE", ()), "Reading codes"):
        if (udf := kinds.get(row["udf_type_id"])) and (task := owners.get(udf["table_name"], {}).get(row["fk_id"])):
            task.add_field(udf["udf_type_label"] or udf["udf_type_name"], _value(row))


def _code_text(row: Fields) -> str:
    """Its value and its description, as P6 heads a group."""
    return ": ".join(dict.fromkeys(filter(None, (row["short_name"], row["actv_code_name"]))))


def _value(row: Fields) -> FieldValue:
    if row["udf_number"]:
        return field_number(row.number("udf_number"))
    if moment := row.moment("udf_date"):
        return field_date(moment)
    return row["udf_text"]
