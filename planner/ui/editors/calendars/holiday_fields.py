"""Chooses public holidays by country and region. The file has them as one code: NL, DE-BY."""

from collections.abc import Callable
from functools import cache

from PySide6.QtCore import QLocale

from planner.model.edits.reading.entries import unknown
from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue
from planner.ui.editors.forms.fields import Codec, Field


def _country_name(code: str) -> str:
    territory = QLocale.codeToTerritory(code)
    return code if territory == QLocale.Country.AnyTerritory else QLocale.territoryToString(territory)


@cache
def _countries() -> dict[str, str]:
    import holidays  # Slow to load, and most plans do without.

    codes = holidays.list_supported_countries(include_aliases=False)
    return dict(sorted(((code, _country_name(code)) for code in codes), key=lambda each: each[1]))


@cache
def _regions(country: str) -> dict[str, str]:
    import holidays

    if country not in _countries():
        return {}
    known = holidays.country_holidays(country)
    names = {code: name for name, code in reversed(known.subdivisions_aliases.items()) if not name.isupper()}
    return {code: names.get(code, code) for code in known.subdivisions}


def _code(known: dict[str, str], noun: str, text: str) -> str:
    wanted = text.strip().casefold()
    if found := [code for code, name in known.items() if wanted in (code.casefold(), name.casefold())]:
        return found[0]
    raise unknown(f"list of holidays for the {noun}", text, known.values())


def _region_text(_: Sheet, place: str) -> str:
    country, _dash, region = place.partition("-")
    return region and _regions(country.upper()).get(region, region)


def _store_region(_: Sheet, place: str, text: str) -> str:
    if not (country := place.partition("-")[0].upper()):
        raise BadValue("Choose the country first.")
    return f"{country}-{_code(_regions(country), 'region', text)}" if text.strip() else country


def holiday_fields(current: Callable[[], str]) -> list[Field]:
    """`current` gives the place in the row that is being edited."""
    country = Codec(
        lambda _, place: place and _country_name(place.partition("-")[0]),
        lambda _, text: _code(_countries(), "country", text),
        choices=lambda _: list(_countries().values()),
    )
    region = Codec(
        _region_text, lambda *_: None, choices=lambda _: list(_regions(current().partition("-")[0].upper()).values())
    )
    return [
        Field("Country", (), country, required=True),
        Field("Region", (), region, hint="Whole country", store=_store_region),
    ]
