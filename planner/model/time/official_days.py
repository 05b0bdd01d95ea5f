"""A country's public holidays, and the weekend days that it works to make up for them."""

from collections import Counter
from datetime import date
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from planner.model.errors import BadValue

if TYPE_CHECKING:
    from holidays import HolidayBase

_SET_BY_REGIONS = frozenset({"AU", "CH", "ES", "GB", "MY"})
"""Here the national list lacks days that nearly everybody has off, such as Easter Monday in Britain."""
_SHARE_OF_REGIONS = 2 / 3
_FEDERAL_LIST = frozenset({"CA"})
"""Here the federal holidays, such as Thanksgiving, are the library's category "government"."""


class OfficialDays(NamedTuple):
    holidays: dict[date, str]
    make_up_days: frozenset[date]
    weekend: frozenset[int]
    """Monday is 0."""


@lru_cache(maxsize=64)
def days_of(place: str, first_year: int, last_year: int) -> OfficialDays:
    """What a calendar follows for `place`: a country code, with a region after a hyphen if wanted."""
    import holidays  # Slow to load, and most plans do without.

    country, _, region = place.partition("-")
    years = range(first_year, last_year + 1)
    try:
        if country.upper() not in holidays.list_supported_countries():
            raise NotImplementedError
        nation = holidays.country_holidays(country.upper())
        listed = _listed(nation, region or None, years)
    except NotImplementedError:
        raise BadValue(f"No public holidays are known for '{place}'. Write a code such as NL or DE-BY.") from None
    days_off = dict(listed)
    if not region and nation.country in _SET_BY_REGIONS:
        days_off = _kept_by_most_regions(nation, years) | days_off
    worked = frozenset(day for day in listed.weekend_workdays if day.year in years)
    return OfficialDays(days_off, worked, frozenset(listed.weekend))


def _listed(nation: "HolidayBase", region: str | None, years: range) -> "HolidayBase":
    categories = [nation.default_category]
    if "de_facto" in nation.supported_categories:
        categories.append("de_facto")  # Days off in all but name, such as Midsummer Eve in Sweden.
    if region is None and nation.country in _FEDERAL_LIST:
        categories.append("government")
    return type(nation)(subdiv=region, years=years, categories=categories)


def _kept_by_most_regions(nation: "HolidayBase", years: range) -> dict[date, str]:
    regions = [_listed(nation, region, years) for region in nation.subdivisions]
    counts = Counter(day for region in regions for day in region)
    least = _SHARE_OF_REGIONS * len(regions)
    return {day: name for region in regions for day, name in region.items() if counts[day] >= least}
