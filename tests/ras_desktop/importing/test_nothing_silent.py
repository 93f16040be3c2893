"""A column, word or period that bears on the day is read, or else named and asked about."""

import datetime as dt
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ras_desktop import cli
from ras_desktop.day import Code
from ras_desktop.importing import Choices, read_list, read_week
from ras_desktop.importing.files.xlsx import iso_moment
from ras_desktop.importing.reading import read_again, remember_layout
from ras_desktop.importing.values.weeks import parse_weeks
from tests.ras_desktop.importing.lists import (
    answered,
    codes,
    errors,
    facts,
    is_clear,
    names,
    read_book,
    read_text,
    rows,
    said,
    warnings,
    write_book,
    write_text,
)

VISITS = rows("Client;Town;Minutes\nAnn;A;30\nBob;B;45")
TUESDAY = dt.date(2027, 1, 12)  # In week 2.


def with_column(folder, column, **choices):
    """Three visits, and further columns whose heading and cells stand between bars."""
    lines = zip(("Client;Town;Minutes", "Ann;A;30", "Bob;B;45", "Cy;C;20"), column.split("|"), strict=True)
    return read_text(folder, "\n".join(map(";".join, lines)), **choices)


@pytest.mark.parametrize(
    "column",
    [
        "Zorgstatus|in zorg|Opgenomen in ziekenhuis|actief",
        "VisitStatus|Confirmed|CANCELED_BY_CLIENT|Scheduled",
        "Lage|aktiv|verstorben|aktiv",
        "Stornogrund||Arzttermin|",
        "Cancelled?|not cancelled|Y|no",
        "Active|Yes|Suspended|TRUE",
        "IsDeleted|0|1|0",
        "Absage durch||Kunde|",
        "Pausiert bis||20.01.2027|",
        "Date of death||2026-12-01|",
        "Gültig von;Gültig bis|1.1.2026;|1.2.2027;|1.1.2026;12.1.2027",
        "From;To|2026-01-05;ongoing|2026-01-05;2027-01-11|2026-01-05;9999-12-31",
        "Afwezig van;Afwezig tot|;|10-01-2027;20-01-2027|13-01-2027;",
        "Week|even|oneven|1-4",
        "Turnus;Startdatum|wöchentlich;5.1.2027|14-tägig;5.1.2027|alle 2 Wochen;29.12.2026",
        "Days|Tue (even weeks)|Mon, Tue odd weeks|daily",
        "Di gerade;Di ungerade|x;|;x|x;",
        "Mon;Tue|;x|x;hospital|;even",
    ],
)
def test_a_visit_that_is_off_is_left_out_and_named(tmp_path, column):
    reading = with_column(tmp_path, column, day=TUESDAY)
    assert (names(reading), errors(reading)) == (["Ann", "Cy"], {})
    assert any(p.code is Code.ROW_OFF and p.message.endswith("row 3.") for p in reading.problems), said(
        reading
    )


@pytest.mark.parametrize(
    "column",
    [
        "Heure|08:00|09:15|14:00",
        "Fin|2027-01-01||2027-03-01",
        "Jours|Mon, Wed|Tue|Fri",
        "Lève-personne|yes|no|no",
        "Extra|15|10|5",
        "Secteur|Nord|Sud|Nord",
        "Flag||R|",
        "Alternate|A|B|C",
        "Jour|2027-01-11|2027-01-11|2027-01-11",
        "Twilight|x||",
    ],
)
def test_an_unused_column_that_may_matter_is_asked_about_until_it_is_not_needed(tmp_path, column):
    reading = with_column(tmp_path, column)
    assert (list(warnings(reading)), reading.table.doubted, reading.unsure) == (["D1"], {3}, True)
    remember_layout(read_again(reading, Choices(columns={**reading.table.columns, 3: "not_needed"})))
    again = with_column(tmp_path, column)
    assert is_clear(again) and not again.unsure and again.day.visits == reading.day.visits


@pytest.mark.parametrize(
    "column",
    [
        "Telefon|0171 555|0172 555|0173 555",
        "X1|07700900100|07700900101|07700900102",
        "Sleutelkluis|120|450|330",
        "Lock|5969|7489|3539",
        "Amount (€)|13,5|6,75|15",
        "Geburtsdatum|1.2.1940|3.4.1938|5.6.1951",
        "Gender|F|M|F",
        "Branch|North|North|North",
        "Likes|Tea with milk|The radio|A chat",
        "Start;Clock in|8:00;8:04|9:00;9:10|10:00;9:58",
    ],
)
def test_what_cannot_bear_on_the_plan_does_not_nag(tmp_path, column):
    reading = with_column(tmp_path, column)
    assert Code.COLUMN_UNUSED not in codes(reading) and not reading.questions


def test_unused_columns_on_other_sheets(tmp_path):
    carers, leave = (
        rows("Carer;Début;Fin;Repas\nCy;7:00;12:00;10:00"),
        rows("Who;First;Last\nCy;2027-01-04;2027-01-15"),
    )
    reading = read_book(tmp_path, Visits=VISITS, Carers=carers, Congés=leave)
    assert codes(reading) == [*[Code.COLUMN_UNUSED] * 3, Code.SHEET_UNUSED]
    assert "so shifts start at the standard time" in warnings(reading)["B1"]
    chosen = Choices(carer_columns={0: "carer", 1: "shift_start", 2: "shift_end", 3: "not_needed"})
    remember_layout(answered(read_again(reading, chosen), "yes"))
    again = read_list(tmp_path / "list.xlsx")
    assert is_clear(again) and again.day.carers[0].shifts[0].end == 720


@pytest.mark.parametrize("text", ["Works from;Works until\nCy;7:00;12:00", "Horaire\nCy;7h-12h"])
def test_the_only_times_on_a_sheet_of_carers_are_the_shifts(tmp_path, text):
    reading = read_book(tmp_path, Visits=VISITS, Carers=rows(f"Carer;{text}"))
    (shift,) = reading.day.carers[0].shifts
    assert (shift.start, shift.end, codes(reading)) == (420, 720, [Code.COLUMN_GUESSED])


def test_a_sheet_of_absences(tmp_path):
    away = rows("Name;Von;Bis\nCy;11.01.2027;15.01.2027\nDi;13.01.2027;\nBob;12.01.2027;12.01.2027")
    reading = read_book(
        tmp_path, Choices(day=TUESDAY), Visits=VISITS, Carers=rows("Carer\nCy\nDi"), Urlaub=away
    )
    assert (names(reading), [carer.absent_from for carer in reading.day.carers]) == (["Ann"], [0, None])
    assert codes(read_again(reading, Choices())) == [Code.SHEET_UNUSED]


def test_an_unknown_call_among_known_ones_is_a_call(tmp_path):
    reading = read_text(tmp_path, "Client;Town;Lunch;Siesta;Tea\nAnn;A;12:00 (30 min);20;")
    assert (facts(reading), codes(reading)) == (
        [("Ann", 30, 720, 720), ("Ann", 20, None, None)],
        [Code.COLUMN_GUESSED],
    )
    reading = read_text(tmp_path, "Client;Town;Mon;Mon twilight;Tue;Tue twilight\nAnn;A;;20;;45", day="Mon")
    assert facts(reading) == [("Ann", 20, None, None)]


def test_each_unknown_word_is_one_question_and_its_answer_is_kept(tmp_path, home):
    text = "Name;Ort;Dauer;Status;Mo;Di\nAnn;A;30;;HB;hb\nBob;B;30;;GP;X2\nCy;C;30;ruht;x;x\nDi;D;30;ruht;x;x"
    reading = read_text(tmp_path, text, day="Monday")
    assert (codes(reading), names(reading)) == ([Code.UNKNOWN_WORD] * 4, ["Ann", "Bob", "Cy", "Di"])
    remember_layout(answered(reading, "cancelled", "45", "two carers", "no"))
    week = read_week(write_text(tmp_path, text), Choices(day="2027-01-11"))
    found = [
        [(v.client.name, v.duration, v.carers_needed) for v in each.day.visits] for each in week.week.days
    ]
    assert found == [[("Ann", 45, 1), ("Bob", 30, 2)], [("Ann", 45, 1)]] and not week.needs_answers
    assert "ruht" not in (home / "layouts.json").read_text(encoding="utf-8")


def test_shift_codes_and_other_words_on_the_roster(tmp_path):
    roster = rows("Name;Fahrzeug;Mo;Di\nCy;Roller;F;N\nDi;Roller;N;F\nEd;PKW;U;F")
    reading = read_book(tmp_path, Choices(day="Monday"), Visits=VISITS, Dienstplan=roster)
    assert codes(reading).count(Code.UNKNOWN_WORD) == 4
    day = answered(reading, "bicycle", "6-14", "22-6", "off").day
    assert [(c.name, s.start, s.end, s.transport) for c, s in day.shifts.values()] == [
        ("Cy", 360, 840, "bicycle"),
        ("Di", 1320, 1800, "bicycle"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Naam;Dienst;Status\nCy;7-15;Ziek gemeld\nDi;7-15;in dienst",
        "Carer;Shift;Status\nCy;7-15;\nCy;;sick\nDi;7-12;\nDi;16-20;sick",
        "Name;Schicht\nCy;Urlaub\nDi;7-15",
        "Carer;Start;End\nCy;OFF;\nDi;7:00;15:00",
        "Carer;Shift;Absence reason\nCy;7-15;Jury service\nDi;7-15;",
        "Carer;Shift;Leave from;Leave until\nCy;7-15;2027-01-11;2027-01-15\nDi;7-15;;",
    ],
)
def test_a_carer_who_is_off_does_not_work(tmp_path, text):
    reading = read_book(tmp_path, Choices(day=TUESDAY), Visits=VISITS, Carers=rows(text))
    assert ([c.name for c in reading.day.carers if c.absent_from is None], errors(reading)) == (["Di"], {})


@pytest.mark.parametrize(
    "text",
    [
        "Ma begin;Ma eind;Di begin;Di eind\nAnn;A;8:00;8:30;9:00;9:10",
        "Montag Uhrzeit;Montag Dauer;Dienstag Uhrzeit;Dienstag Dauer\nAnn;A;8:00;30;;",
        "mon_start;mon_minutes;tue_start;tue_minutes\nAnn;A;8:00;30;;",
        "Call 1 time;Call 1 duration;Call 2 time;Call 2 duration\nAnn;A;8:00;30;;",
        "Monday;;Tuesday;\n;;Time;Mins;Time;Mins\nAnn;A;8:00;30;9:00;10",
        "Datum;Duur\nAnn;A;11-01-2027 08:00;30",
        "StartDate;EndDate\nAnn;A;2027-01-11T08:00:00;2027-01-11T08:30:00",
        "Ist-Beginn;Ist-Ende;Soll-Beginn;Soll-Ende\nAnn;A;8:12;8:51;8:00;8:30",
        "ScheduledTimeIn;ScheduledTimeOut;ActualTimeIn;ActualTimeOut\nAnn;A;8:00 AM;8:30 AM;8:05 AM;9:01 AM",
        "Start;End;SchedStart;SchedEnd\nAnn;A;8:12;8:51;8:00;8:30",
    ],
)
def test_one_visit_from_several_columns(tmp_path, text):
    reading = read_text(tmp_path, f"Client;Town;{text}", day="Monday")
    assert (facts(reading), set(codes(reading)) - {Code.FIXED_START}) == ([("Ann", 30, 480, 480)], set())


@pytest.mark.parametrize(
    ("title", "date"),
    [
        ("Tourenplan für Dienstag, den 12.01.2027 (Stand 08.01.2027)", TUESDAY),
        ("Planning dinsdag 12 januari 2027", TUESDAY),
        ("Schedule for January 12, 2027;;Printed 1/8/2027", TUESDAY),
        ("Date:;2027-01-12", TUESDAY),
        ("Exported 2027-01-08", None),
    ],
)
def test_the_date_in_a_title(tmp_path, title, date):
    assert read_text(tmp_path, f"{title}\n\nClient;Town;Minutes\nAnn;A;30").day.settings.date == date


def test_a_roster_of_several_days_needs_the_day(tmp_path):
    roster = rows("Carer;Date;Shift\nCy;2027-01-11;7-15\nDi;2027-01-12;7-15")
    reading = read_book(tmp_path, Visits=VISITS, Rota=roster)
    assert reading.needs_day and len(reading.days) == 2
    assert list(read_again(reading, Choices(day="Tuesday")).day.carer_by_name) == ["Di"]


@pytest.mark.parametrize("title", ["Week commencing 11 January 2027", "KW 2/2027", "Week ending 17/01/2027"])
def test_a_week_of_weekdays_gets_its_dates_and_its_roster(tmp_path, title):
    visits = rows(f"{title}\nClient;Town;Skill;Mon;Tue;Wed\nAnn;A;lift;30;;20\nBob;B;;45;long 3:30;")
    roster = rows("Carer;Day;Shift;Skills;Weekly hours\nCy;Mon;7-15;;20\nCy;Wed;9-12;;\nDi;Tue;7-15;;")
    reading = read_week(write_book(tmp_path / "a.xlsx", Visits=visits, Carers=roster))
    found = [
        (d.day.settings.date.day, len(d.day.visits), d.day.carers[0].weekly_hours) for d in reading.week.days
    ]
    assert (found, codes(reading)) == ([(11, 2, 20), (13, 1, 20)], [Code.BAD_VALUE, Code.NOBODY_FITS])


def test_a_week_from_sheets_or_from_a_long_list(tmp_path):
    sheets = {"11-01-2027": VISITS, "13-01-2027": VISITS[:2]}
    week = read_week(write_book(tmp_path / "a.xlsx", **sheets), Choices(day_first=True)).week
    assert [(each.day.settings.date.day, len(each.day.visits)) for each in week.days] == [(11, 2), (13, 1)]
    path = write_text(
        tmp_path, "Date;Client;Town;Minutes" + "".join(f"\n2027-01-{d:02};Ann;A;30" for d in range(1, 21))
    )
    assert (len(read_week(path).week.days), codes(read_week(path))) == (14, [Code.DAY_NEEDED])
    assert [date.day for date in read_week(path, Choices(day="2027-01-18")).week.dates] == [18, 19, 20]


def test_a_list_without_durations_is_one_error_and_a_question_for_each_call(tmp_path):
    text = "Client;Town;Call" + "".join(f"\nC{n};A;{('Morning', 'Bed')[n % 2]}" for n in range(40))
    reading = read_text(tmp_path, text)
    assert codes(reading) == [Code.NO_DURATION] and reading.needs_answers
    given = read_text(tmp_path, text, durations={"": 30, "bed": 15})
    assert facts(given)[:2] == [("C0", 30, 420, 720), ("C1", 15, 1140, 1380)] and is_clear(given)
    remember_layout(answered(reading, "30", "", "15"))
    assert read_text(tmp_path, text).day == given.day


def test_durations_on_the_command_line(tmp_path, capsys):
    check = ["check", str(write_text(tmp_path, "Client;Lat;Lon;Call\nAnn;52;5;Wash\nAnn;52;5;Tea")), "--json"]
    assert cli.main([*check, "--duration", "soon"]) == 2 and "not a length of time" in capsys.readouterr().err
    assert cli.main([*check, "--duration", "30", "--duration", "tea=0:15"]) == 0
    assert [visit["duration"] for visit in json.loads(capsys.readouterr().out)["visits"]] == [30, 15]


def test_one_cause_is_one_message(tmp_path):
    text = "Client;Town;Minutes;Earliest\nAnn;A;30" + "".join(f"\nC{n};A;30;{40 + n}:99" for n in range(50))
    reading = read_text(tmp_path, text)
    assert list(errors(reading)) == ["D3"] and "49 more cells" in said(reading) and reading.can_leave_out
    assert names(read_text(tmp_path, text, leave_out_errors=True)) == ["Ann"]


MEETING = "Client;Town;Minutes;Earliest;Latest;Carer\nAnn;A;30;8:00;9:00;Cy\nTeam meeting;;;"


def test_a_meeting_without_a_length_lasts_from_its_earliest_to_its_latest_time(tmp_path):
    reading = read_text(tmp_path, MEETING + "10:30;11:30;Cy")
    assert [(duty.start, duty.minutes) for duty in reading.day.carer_by_name["Cy"].duties] == [(630, 60)]
    assert "from its earliest to its latest time" in warnings(reading)["A3"]


@pytest.mark.parametrize(
    ("cells", "lacking"),
    [
        ("10:30;;Cy", "a length or an end"),
        ("10:30;10:30;Cy", "a length or an end"),
        ("10:30;11:30;", "a carer (or All)"),
        (";;Cy", "a start and a length or an end"),
    ],
)
def test_a_meeting_that_is_left_out_says_what_it_lacks(tmp_path, cells, lacking):
    assert warnings(read_text(tmp_path, MEETING + cells))["A3"].endswith(f"Give it {lacking}.")


def test_a_row_answered_as_no_visit_is_a_note(tmp_path):
    reading = read_text(tmp_path, "Client;Town;Minutes;Status\nAnn;A;30;\nBob;B;30;Z9\nCy;C;30;cancelled")
    reading = answered(reading, "cancelled")
    assert names(reading) == ["Ann"] and list(warnings(reading)) == ["D4"]


@pytest.mark.parametrize("heading", ["Leistung", "Pflegeart", "Zorgsoort", "Service", "Type of care"])
def test_a_duration_for_each_call_settles_the_general_one(tmp_path, heading):
    reading = read_text(tmp_path, f"Client;Town;{heading}\nAnn;A;Wash\nBob;B;Meal")
    reading = answered(reading, "", "40", "20")
    assert [fact[1] for fact in facts(reading)] == [40, 20]
    assert [reading.answers[question.key] for question in reading.questions] == ["40", "20"]


def test_iso_times_are_rounded():
    assert iso_moment("08:29:59.99999999999") == dt.time(8, 30)
    assert iso_moment("2027-01-11T23:59:59.9999") == TUESDAY


@given(st.dates(dt.date(2020, 1, 1), dt.date(2040, 1, 1)), st.integers(0, 400))
def test_each_week_is_odd_or_even_and_a_fortnight_skips_one(date, days):
    assert parse_weeks("odd").hold(date) != parse_weeks("gerade Wochen").hold(date)
    assert parse_weeks(f"KW {date.isocalendar().week}").hold(date)
    fortnightly, later = parse_weeks("om de week"), date + dt.timedelta(days)
    assert fortnightly.hold(date, date) and fortnightly.hold(later, date) != fortnightly.hold(
        later + dt.timedelta(7), date
    )
