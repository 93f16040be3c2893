import datetime as dt
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ras_desktop.day import clock
from ras_desktop.errors import UserError
from ras_desktop.importing import values
from ras_desktop.importing.cells import NO_RESULT, cell_name, cell_position
from ras_desktop.importing.values import Unit, words


def wrong(parse, cases):
    return {cell: found for cell, expected in cases.items() if (found := parse(cell)) != expected}


def test_spellings_of_half_past_eight():
    texts = (
        "8:30|08:30:00|8.30|8,30|0830|830|8u30|8h30|8:30 AM|8.30am|830am|8:30 a.m.|8:30 Uhr|8 Uhr 30|８：３０"
    )
    stamps = [
        "2027-01-11T08:30:00+01:00",
        "11.01.2027 08:30",
        "1/11/2027 8:30 AM",
        "8:30\u202fAM",
        "0,354166667",
        "8.30E+00",
    ]
    cells = [
        dt.time(8, 30),
        dt.time(8, 29, 59),
        dt.datetime(2027, 1, 11, 8, 30),
        8.3,
        830,
        8.5 / 24,
        46398 + 8.5 / 24,
    ]
    assert not wrong(values.parse_time, dict.fromkeys([*texts.split("|"), *stamps, *cells], 510))


def test_times_round_noon_and_midnight():
    cases = {
        "12 am": 0,
        "12:15 AM": 15,
        "12 pm": 720,
        "noon": 720,
        "1 PM": 780,
        "24:00": 1440,
        9: 540,
        "0.30": 30,
    }
    assert not wrong(
        values.parse_time, cases | {dt.timedelta(hours=25): 1500, "": None, "any": None, "-": None}
    )


def test_spellings_of_an_hour_and_a_half():
    texts = (
        "90|90,0|90 min|90min.|90'|1:30|01:30:00|1.5 h|1,5 Std.|1h30|1 h 30 min|1 uur 30|5400 s|5.400 "
        "sec|1½ hours"
    )
    cells = [
        *texts.split("|"),
        "PT1H30M",
        "9e1",
        "９０",
        "anderhalf uur",
        "1 hour and 30 minutes",
        dt.time(1, 30),
    ]
    assert not wrong(values.parse_duration, dict.fromkeys([*cells, dt.timedelta(minutes=90)], 90))


@pytest.mark.parametrize(
    ("cell", "unit", "minutes"),
    [
        ("1,800", Unit.SECONDS, 30),
        ("1 800", Unit.SECONDS, 30),
        ("0,33", Unit.HOURS, 20),
        ("1.250", Unit.HOURS, 75),
        (1.15, Unit.HOURS_MINUTES, 75),
        ("30:30", Unit.MINUTES_SECONDS, 30.5),
        ("20 min", Unit.HOURS, 20),
    ],
)
def test_bare_numbers_take_the_columns_unit(cell, unit, minutes):
    assert values.parse_duration(cell, unit) == minutes


def test_windows():
    both = (
        "8:00-9:30|8.00 – 9.30|0800-0930|van 8 tot 9.30|8 bis 9:30 Uhr|between 8 and 9:30|8am to "
        "9:30am|8:45 ± 45"
    )
    cases = {"1-3 pm": (780, 900), "11-1 pm": (660, 780), "after 10": (600, None), "vóór 12:00": (None, 720)}
    cases |= {
        "ab 14 Uhr": (840, None),
        "10:15": (615, 615),
        "'s ochtends": (420, 720),
        "any time": (None, None),
    }
    cases |= {
        "2027-01-11 08:00 - 2027-01-11 09:30": (480, 570),
        "08:00-": (480, None),
        "11-01-2027 08:00-09:30": (480, 570),
    }
    assert not wrong(values.parse_window, dict.fromkeys(both.split("|"), (480, 570)) | cases)


def test_dates():
    texts = (
        "2027-03-14|14/03/2027|3/14/27|14.3.2027|14 March 2027|Mar 14th, 2027|zo 14 mrt 2027|14. März "
        "2027|20270314"
    )
    cells = [*texts.split("|"), "14-Mar-27", "2027-03-14T00:00:00Z", 46460, dt.datetime(2027, 3, 14, 8)]
    assert not wrong(values.parse_date, dict.fromkeys(cells, dt.date(2027, 3, 14)))
    assert values.parse_date("01/02/2027", day_first=False) == dt.date(2027, 1, 2)
    assert values.parse_date("Monday 01/02/2027") == values.parse_date("01.02.2027") == dt.date(2027, 2, 1)


def test_weekdays():
    cases = {
        "ma, wo en vr": {0, 2, 4},
        "Mo.-Mi.": {0, 1, 2},
        "za t/m ma": {5, 6, 0},
        "täglich": set(range(7)),
    }
    assert not wrong(values.parse_weekdays, cases)


def test_coordinates():
    cases = {"52,5": 52.5, "52°30'0\"N": 52.5, "52.500": 52.5, "S 33.5": -33.5, "−33.5°": -33.5}
    assert not wrong(values.parse_latitude, cases)
    pairs = ["52.5, 5.25", "52,5; 5,25", "52,5 5,25", "(52.5,5.25)", "POINT(5.25 52.5)", "52°30'N 5°15'E"]
    assert not wrong(values.parse_point, dict.fromkeys(pairs, (52.5, 5.25)))


@pytest.mark.parametrize(
    ("parse", "cell", "cause"),
    [
        (values.parse_time, 8.5, "ambiguous"),
        (values.parse_time, "8:75", "not a time"),
        (values.parse_time, 510, "not a time"),
        (values.parse_time, dt.date(2027, 8, 30), "not a time"),
        (values.parse_duration, "30-45", "not a length"),
        (values.parse_duration, "about long", "not a length"),
        (values.parse_duration, "2 x 15", "not a length"),
        (values.parse_duration, "15:00", "ambiguous"),
        (values.parse_duration, "1.30 h", "ambiguous"),
        (values.parse_duration, -5, "between 0"),
        (values.parse_duration, True, "not a length"),
        (values.parse_duration, "#DEEL/0!", "error"),
        (values.parse_duration, NO_RESULT, "formula"),
        (values.parse_window, "8-9 or 14-15", "one window only"),
        (values.parse_date, "01/02/2027", "ambiguous"),
        (values.parse_date, "31-02-2027", "not a date"),
        (values.parse_number, "1.234", "ambiguous"),
        (values.parse_chance, 1, "ambiguous"),
        (values.parse_latitude, 121.5, "swapped"),
        (values.parse_latitude, 520907, "decimal mark"),
        (values.parse_point, "52,09", "Type both"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(parse, cell, cause):
    with pytest.raises(UserError, match=cause):
        parse(cell)


@given(st.integers(0, 1439))
def test_a_written_time_reads_back(minutes):
    time = dt.time(*divmod(minutes, 60))
    half = f"{time.hour % 12 or 12}:{time.minute:02d} {'pm' if time.hour > 11 else 'am'}"
    for cell in (clock(minutes), f"{time:%H.%M}", f"{time:%H%M}", half, time, minutes / 1440):
        assert values.parse_time(cell) == minutes


@given(st.integers(0, 1_048_575), st.integers(0, 16_383))
def test_a_cells_name_reads_back(row, column):
    assert cell_position(cell_name(row, column)) == (row, column)


PIECES = [
    "0",
    "1",
    "8",
    "12",
    "30",
    "59",
    "99",
    "2027",
    "1e99",
    ":",
    ".",
    ",",
    "-",
    "/",
    "'",
    "°",
    "%",
    "h",
    "u",
    "min",
    "am",
    "pm",
    "t",
    "z",
    "n",
    "mon",
    "mar",
    "to",
    "½",
    "²",
    "٣",
    "±",
    "+01:00",
    "(",
    "=",
    "_",
]
CELLS = st.one_of(
    st.lists(st.sampled_from([*PIECES, " "]), max_size=9).map("".join),
    st.text(max_size=12),
    st.floats(),
    st.integers(-(10**20), 10**20),
    st.booleans(),
    st.datetimes(),
    st.times(),
    st.timedeltas(),
)
PARSERS = [getattr(values, name) for name in values.__all__ if name.startswith("parse_")]


@settings(max_examples=400)
@given(CELLS, st.sampled_from(Unit))
def test_any_cell_gives_a_sound_value_or_a_message(cell, unit):
    with_unit = [lambda c: values.parse_duration(c, unit), lambda c: values.parse_window(c, unit)]
    for parse in (*PARSERS, *with_unit, words.parse_priority, words.parse_crew, words.parse_yes):
        try:
            value = parse(cell)
        except UserError as error:
            assert str(error).endswith((".", "?"))
            continue
        lowest = -180 if parse in (values.parse_latitude, values.parse_longitude, values.parse_point) else 0
        for number in value if isinstance(value, tuple) else (value,):
            assert not isinstance(number, float) or lowest <= number < math.inf
