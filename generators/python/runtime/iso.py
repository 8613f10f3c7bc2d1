"""Dates, times and durations in ISO 8601, as underlying values. A second has 10^digits ticks."""

import re
from datetime import date

from .errors import refuse
from .logical import EPOCH_DAY, Duration

_SECONDS_A_DAY = 86_400
_DAYS_IN_400_YEARS = 146_097

_DATE = re.compile(r"([-+]?\d{4,9})-(\d\d)-(\d\d)", re.ASCII)
_CLOCK = r"([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d+))?)?"
_OFFSET = r"Z|([-+])([01]\d|2[0-3])(?::?([0-5]\d)(?::([0-5]\d))?)?"
_TIME = re.compile(_CLOCK, re.ASCII)
_TIMESTAMP = re.compile(rf"([-+\d]+)[T ]{_CLOCK}({_OFFSET})?", re.ASCII | re.IGNORECASE)
_PART = r"0*(\d{1,20})"
_DURATION = re.compile(
    rf"P(?!$)(?:{_PART}Y)?(?:{_PART}M)?(?:{_PART}W)?(?:{_PART}D)?"
    rf"(?:T(?!$)(?:{_PART}H)?(?:{_PART}M)?(?:{_PART}(?:\.(\d+))?S)?)?",
    re.ASCII,
)


def date_text(days: int) -> str:
    # The calendar repeats every 400 years, which brings every day within the reach of a date.
    eras, days = divmod(days, _DAYS_IN_400_YEARS)
    near = date.fromordinal(EPOCH_DAY + days)
    year = near.year + 400 * eras
    year_text = f"{year:04}" if 0 <= year <= 9999 else f"{year:+07}"
    return f"{year_text}-{near.month:02}-{near.day:02}"


def parse_date(text: object) -> int:
    days = _days_of(text) if isinstance(text, str) else None
    if days is None or not -(2**31) <= days < 2**31:
        refuse('a date as a string, such as "2026-01-31"', text)
    return days


def _days_of(text: str) -> int | None:
    found = _DATE.fullmatch(text)
    if not found:
        return None
    eras, year = divmod(int(found[1]) - 2000, 400)
    try:
        near = date(2000 + year, int(found[2]), int(found[3]))
    except ValueError:
        return None
    days = near.toordinal() - EPOCH_DAY + eras * _DAYS_IN_400_YEARS
    return days if date_text(days) == text else None


def is_time_of_day(ticks: int, digits: int) -> bool:
    return bool(0 <= ticks < _SECONDS_A_DAY * 10**digits)


def time_text(ticks: int, digits: int) -> str:
    seconds, fraction = divmod(ticks, 10**digits)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{fraction:0{digits}}"


def parse_time(text: object, digits: int) -> int:
    found = _TIME.fullmatch(text) if isinstance(text, str) else None
    if not found:
        refuse('a time as a string, such as "09:30:00"', text)
    return _ticks_of(found, 1, digits)


def timestamp_text(ticks: int, digits: int, zone: str) -> str:
    """The zone is "Z", or nothing for a local timestamp."""
    days, ticks = divmod(ticks, _SECONDS_A_DAY * 10**digits)
    return f"{date_text(days)}T{time_text(ticks, digits)}{zone}"


def parse_timestamp(text: object, digits: int, zone: str) -> int:
    found = _TIMESTAMP.fullmatch(text) if isinstance(text, str) else None
    days = _days_of(found[1]) if found else None
    if not found or days is None or bool(found[6]) != bool(zone):
        kind = (
            "a timestamp with Z or an offset"
            if zone
            else "a local timestamp with no offset"
        )
        refuse(f'{kind}, such as "2026-01-31T09:30:00{zone}"', text)
    offset = _seconds_of(found, 8) * (-1 if found[7] == "-" else 1)
    ticks: int = (days * _SECONDS_A_DAY - offset) * 10**digits + _ticks_of(
        found, 2, digits
    )
    if not -(2**63) <= ticks < 2**63:
        refuse(f"a timestamp that 64 bits can hold with {digits} digits", text)
    return ticks


def duration_text(duration: Duration) -> str:
    seconds, fraction = divmod(duration.milliseconds, 1000)
    return f"P{duration.months}M{duration.days}DT{seconds}.{fraction:03}S"


def parse_duration(text: object) -> Duration:
    """A year is 12 months and a week 7 days, but hours never become days."""
    found = _DURATION.fullmatch(text) if isinstance(text, str) else None
    if not found:
        refuse('a duration as a string, such as "P1M2DT3.5S"', text)
    years, months, weeks, days = (int(part or 0) for part in found.groups()[:4])
    months += 12 * years
    days += 7 * weeks
    milliseconds = _ticks_of(found, 5, 3)
    if max(months, days, milliseconds) >= 2**32:
        refuse("a duration with fewer than 2^32 months, days and milliseconds", text)
    return Duration(months=months, days=days, milliseconds=milliseconds)


def _seconds_of(found: re.Match[str], first: int) -> int:
    """The hours, minutes and seconds in three groups of a match."""
    hours, minutes, seconds = (int(found[first + index] or 0) for index in range(3))
    return (hours * 60 + minutes) * 60 + seconds


def _ticks_of(found: re.Match[str], first: int, digits: int) -> int:
    """The same, with the fraction in the group that follows."""
    fraction = found[first + 3] or ""
    if fraction[digits:].strip("0"):
        refuse(f"at most {digits} digits after the seconds", found.string)
    return int(f"{_seconds_of(found, first)}{fraction[:digits].ljust(digits, '0')}")
