"""Turns a cell or typed text into a value. A blank gives None; anything unusable raises `UserError`."""

from ras_desktop.importing.values.coordinates import parse_latitude, parse_longitude, parse_point
from ras_desktop.importing.values.dates import parse_date, parse_weekdays
from ras_desktop.importing.values.durations import Unit, parse_duration
from ras_desktop.importing.values.kinds import PARSERS, parser_for
from ras_desktop.importing.values.numbers import parse_chance, parse_number
from ras_desktop.importing.values.text import parse_names, parse_text
from ras_desktop.importing.values.times import parse_time, parse_window
from ras_desktop.importing.values.words import parse_transport

__all__ = [
    "PARSERS",
    "Unit",
    "parse_chance",
    "parse_date",
    "parse_duration",
    "parse_latitude",
    "parse_longitude",
    "parse_names",
    "parse_number",
    "parse_point",
    "parse_text",
    "parse_time",
    "parse_transport",
    "parse_weekdays",
    "parse_window",
    "parser_for",
]
