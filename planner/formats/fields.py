"""The named values of one record in an outside file."""

import math
import re
from datetime import datetime
from xml.etree.ElementTree import Element

from planner.model.errors import PlanError

_LONE_DIGIT = re.compile(r"(?<=[-T ])\d(?=[-T :]|$)")


def field_number(number: float) -> int | float:
    """For one of the user's own fields, where 3 should not show as 3.0."""
    return int(number) if number == int(number) else round(number, 6)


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
            moment = datetime.fromisoformat(_LONE_DIGIT.sub(r"0\g<0>", self[key])).replace(tzinfo=None)
        except ValueError:
            raise self.wrong(key, "a date such as 2024-03-30") from None
        if moment.year == 1:
            return None  # How .NET programs write that there is no date.
        if not 1899 <= moment.year <= 2200:
            raise self.wrong(key, "a date in the years 1900 to 2200")
        return moment
