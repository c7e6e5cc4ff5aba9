"""The public holidays of a country, from the `holidays` library. It is imported when it is first needed."""

from collections.abc import Collection
from datetime import MAXYEAR, date, timedelta
from functools import cache

from msgspec.structs import replace

from lekin_py.model.calendars.days import as_dates, dated, ready_for_holidays, with_days_off
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.shop.conversion import checked
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import date_of, has_dates, parse_date

MOST_YEARS = 30
_OVERRUN = timedelta(days=92)
"""How long work is taken to go on after the last date that is known."""


@cache
def countries() -> list[str]:
    """The two-letter codes of the countries whose holidays are known."""
    import holidays

    return list(holidays.list_supported_countries(include_aliases=False))


def regions_of(country: str) -> dict[str, str]:
    """The names of a country's states or provinces, by their codes."""
    import holidays

    aliases = holidays.country_holidays(country).get_subdivision_aliases()
    return {code: max(names, key=len, default=code) for code, names in aliases.items()}


@cache
def holiday_names(country: str, region: str | None, year: int) -> dict[date, str]:
    """The public holidays of one year, in order. Country and region may be in any case, and a region go by its name."""
    import holidays

    if (code := country.upper()) not in countries():
        raise InputError(f"no holidays are known for the country {country!r}; give its two letters, like 'DE' or 'US'")
    if region:
        regions = regions_of(code)
        found = [short for short, name in regions.items() if region.lower() in (short.lower(), name.lower())]
        if not found:
            raise InputError(f"{code} has no region {region!r}{suggestion(region, regions.values())}")
        region = found[0]
    return dict(sorted(holidays.country_holidays(code, subdiv=region or None, years=year, language="en_US").items()))


def years_spanned(shop: Shop, end: Number = 0) -> range:
    """The years from time 0 until three months after the last release, the last due date and the `end` of a plan."""
    times = (time or 0 for job in shop.jobs for time in (job.release, job.due, *(o.release for o in job.operations)))
    first, last = parse_date(shop.time.origin or "").year, date_of(max([end, *times]), shop.time)
    last_year = (last + _OVERRUN).year if last and last.year < MAXYEAR else MAXYEAR
    return range(first, min(last_year + 1, first + MOST_YEARS))


@checked
def add_public_holidays(
    shop: Shop, country: str, region: str | None = None, years: Collection[int] | None = None
) -> Shop:
    """Close every calendar of a shop on a country's public holidays.

    A holiday takes the shifts that start on it, so the night shift before it is worked to its end. Days that are closed
    already and days before time 0 are passed over, and overtime stays. Machines without a calendar get the calendar
    `Around the clock`, unless their workcenter is unlimited.

    Args:
        shop: The shop, which is not changed. It needs a time unit and an origin.
        country: The country's two letters, such as `DE` or `US`.
        region: The code or name of a state or province, such as `BY`. Without one, only nationwide holidays count.
        years: The years to fill in. By default those from time 0 until three months after the last release or due date.

    Returns:
        The shop with these holidays.

    Raises:
        InputError: The shop has no dates, the country or region is unknown, or no holidays are known for a year.

    Example:
        >>> import lekin_py
        >>> scale = lekin_py.TimeScale("hour", origin="2027-12-01T00:00")
        >>> shop = lekin_py.Shop([lekin_py.Workcenter("Saw", ["Saw"])], [], time=scale)
        >>> lekin_py.add_public_holidays(shop, "DE", years=[2027]).calendars[0].closed
        (('2027-12-25T00:00', '2027-12-27T00:00'),)
    """
    if not has_dates(shop.time):
        raise InputError("holidays need the shop's time unit and origin")
    first, days = parse_date(shop.time.origin or "").date(), list[date]()
    for year in years_spanned(shop) if years is None else years:
        names = holiday_names(country, region, year)
        if not names and years is not None:
            raise InputError(f"no holidays of {country} are known for the year {year}")
        days += [day for day in names if day >= first]
    if not days:
        return shop
    calendars, centers = ready_for_holidays(shop)
    closed = [replace(c, closed=as_dates(with_days_off(dated(c.closed), c.week, days, shop.time))) for c in calendars]
    return replace(shop, calendars=closed, workcenters=centers)
