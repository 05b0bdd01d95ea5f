"""The named values of one record in an outside file."""

import math
import re
from datetime import datetime
from xml.etree.ElementTree import Element

from planner.model.edits.reading.money import read_currency
from planner.model.errors import BadValue, PlanError

_LONE_DIGIT = re.compile(r"(?<=[-T ])\d(?=[-T :]|$)")
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_ORACLE_DATE = re.compile(rf"(\d\d?)-({'|'.join(_MONTHS)})-(\d{{4}}|\d\d)\b", re.IGNORECASE)


def _in_iso_order(text: str) -> str:
    """Oracle writes 29-JAN-24, and puts such a year between 1950 and 2049."""
    if (found := _ORACLE_DATE.match(text)) is None:
        return text
    year = int(found[3])
    if year < 100:
        year += 2000 if year < 50 else 1900
    return f"{year}-{_MONTHS.index(found[2].upper()) + 1}-{found[1]}{text[found.end() :]}"


def field_number(number: float) -> int | float:
    """For one of the user's own fields, where 3 should not show as 3.0."""
    return int(number) if number == int(number) else round(number, 6)


def currency_or_none(text: str) -> str:
    """Empty if a plan could not hold it. It is only a label."""
    try:
        return read_currency(text)
    except BadValue:
        return ""


def field_date(moment: datetime) -> str:
    return moment.isoformat(" ", "minutes").removesuffix(" 00:00")


class Fields:
    """Named texts, read as numbers and dates. A wrong one is an error that gives its place."""

    __slots__ = ("values", "where")

    def __init__(self, values: dict[str, str], where: str) -> None:
        self.values = values
        self.where = where

    @classmethod
    def of(cls, element: Element, where: str) -> "Fields":
        return cls({child.tag: child.text or "" for child in element} | element.attrib, where)

    def __getitem__(self, key: str) -> str:
        return self.values.get(key, "").strip()

    def wrong(self, key: str, wanted: str) -> PlanError:
        return PlanError.at(self.where, f"{key} is '{self[key][:60]}', which is not {wanted}.")

    def flag(self, key: str, default: bool = False) -> bool:
        return self[key].lower() in ("1", "true", "y") if self[key] else default

    def number(self, key: str, default: float = 0) -> float:
        try:
            number = float(self[key].replace(",", ".") or default)
        except ValueError:
            number = math.nan
        if not abs(number) < 1e12:
            raise self.wrong(key, "a number")
        return number

    def integer(self, key: str, default: int = 0) -> int:
        return int(self.number(key, default))

    def moment(self, key: str) -> datetime | None:
        if self[key] in ("", "NA"):
            return None
        try:
            moment = datetime.fromisoformat(_LONE_DIGIT.sub(r"0\g<0>", _in_iso_order(self[key]))).replace(tzinfo=None)
        except ValueError:
            raise self.wrong(key, "a date such as 2024-03-30") from None
        if moment.year == 1:
            return None  # How .NET programs write that there is no date.
        if not 1899 <= moment.year <= 2200:
            raise self.wrong(key, "a date in the years 1900 to 2200")
        return moment
