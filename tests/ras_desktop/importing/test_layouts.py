"""One list of two visits, in the forms that care systems and planners give it."""

import datetime as dt
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ras_desktop.importing import Choices
from ras_desktop.importing.cells import ListBook, ListSheet
from ras_desktop.importing.choices import NO_HEADINGS
from ras_desktop.importing.layout.headers import recognise, spellings
from ras_desktop.importing.layout.meanings import Meaning, TableKind, declared, labels
from ras_desktop.importing.reading import read_again, read_pasted, remember_layout
from ras_desktop.importing.values import Unit
from tests.ras_desktop.importing.lists import errors, facts, read_book, read_text, said, warnings

TWO = [("Ann de Wit", 30, 480, 570), ("Bob Ash", 45, 780, 900)]
BODY = "\nAnn de Wit;Lane 1;30;8:00;9:30\nBob Ash;Lane 2;45;13:00;15:00\n"
HEAD = "Client;Address;Duration (min);Earliest;Latest"


@pytest.mark.parametrize(
    "head",
    [
        "client_name;home_address;visit_duration_minutes;earliest_start_time;latest_start_time",
        "PatientName;StreetAddress;ServiceTimeMin;TimeWindowStart;TimeWindowEnd",
        "Service User*;Address Line 1;Planned duration [mins];Not before;Not after",
        "Naam cliënt;Bezoekadres;Geplande duur in minuten;Tijdvenster van;Tijdvenster tot",
        "Klant;Straat + huisnummer;Zorgminuten;Begintijd;Eindtijd",
        "Klient/-in;Straße, Nr.;Einsatzdauer (Min.);frueheste Zeit;Späteste Zeit",
        "Kunde;Anschrift;Dauer;Von;Bis",
        "Naam / Name;Adres / Address;Duur / Duration;Vanaf (hh:mm);Tot (hh:mm)",
        "Client;Address;Time (min);Start;End",
        "Week 2\n\nExported: today;by: office\n" + HEAD,
        "Pat.-Name;Str.;Zeit in Min;frühester Besuch;spätester Besuch",
        "sep=;\n" + HEAD,
        "Client;Address;Duration;Time window;\n;;;From;To",
        "Client;;Visit;Time window;\nName;Address;Duration;Start;End",
        "Client;Address;Duration;Earliest;Latest\n;;min;hh:mm;hh:mm",
    ],
)
def test_headings(tmp_path, head):
    reading = read_text(tmp_path, head + BODY)
    assert (facts(reading), errors(reading), warnings(reading)) == (TWO, {}, {})


@pytest.mark.parametrize(
    "text",
    [
        "Voornaam;Tussenvoegsel;Achternaam;Adres;Duur (uur);Tijdvak\nAnn;de;Wit;L "
        "1;0,5;8.00-9.30\nBob;;Ash;L 2;0,75;13-15",
        "Name;Vorname;Ort;Dauer;Uhrzeit\nde Wit;Ann;A;30 Min.;8 - 9:30 Uhr\nAsh;Bob;B;0,75 Std;13 bis 15 Uhr",
        "Name;Town;Duration;Unit;Open;Close\nAnn de Wit;A;0,5;hours;8;9:30\nBob Ash;B;45;min;13;15",
        "Naam;Plaats;Duur (kwartieren);Start date;Tijdvak\nAnn de Wit;A;2;2020-01-01;8-9:30\nBob "
        "Ash;B;3;2024-01-01;13-15",
        "Name;Address;X;Y;Minutes;Window\nAnn de Wit;L 1;155000;463000;30;8-9:30\nBob Ash;L "
        "2;155100;463100;45;13-15",
        "Latest;Earliest;Length;Location;Name\n0930;0800;0:30;52.1, 5.1;Ann de Wit\n1500;1300;0:45;52.2, "
        "5.1;Bob Ash",
        "Client;Town;Duration;Earliest;Latest\n;;(s);;\nAnn de Wit;A;1.800;8;9,3\nBob Ash;B;2.700;13;15",
        "Client;Town;Duration;Earliest;Finish by\nAnn de Wit;A;30;8am;10am\nBob Ash;B;45;1pm;3:45pm",
        "Client;Town;Travel time (min);Minutes;From;To\nAnn de Wit;A;5;30;8:00;9:30\nBob "
        "Ash;B;9;45;13:00;15:00",
    ],
)
def test_other_columns_and_values(tmp_path, text):
    reading = read_text(tmp_path, text)
    assert (facts(reading), errors(reading), warnings(reading)) == (TWO, {}, {})


def test_a_name_under_carer_is_not_the_clients(tmp_path):
    head = "Carer;;Client;;Visit;\nName;Phone;Name;Town;Duration;Window"
    reading = read_text(tmp_path, f"{head}\nCy;1;Ann de Wit;A;30;8-9:30\nDi;2;Bob Ash;B;45;13-15")
    assert (facts(reading), list(reading.day.carer_by_name)) == (TWO, ["Cy", "Di"])


@given(st.permutations(range(5)), st.sampled_from([str.upper, str.lower, " {} ".format]), st.integers(0, 3))
def test_order_case_and_offset_do_not_matter(order, spell, offset):
    head, *rows = (line.split(";") for line in (HEAD + BODY).split("\n")[:3])
    lines = ["\t" * offset + "\t".join(row[i] for i in order) for row in (list(map(spell, head)), *rows)]
    assert facts(read_pasted("\n" * offset + "\n".join(lines))) == TWO


def test_every_spelling_names_a_field():
    assert all(
        name in {*Meaning, *declared(kind)} for kind in TableKind for name, _ in spellings(kind).values()
    )
    assert {
        recognise(h).meaning for h in ("Date of birth", "Travel time", "Email address", "Carer phone")
    } == {None}


def test_rows_that_are_no_visits_are_skipped_and_named(tmp_path):
    ann, bob = BODY.strip().split("\n")
    rows = [
        HEAD,
        "Team North",
        ann,
        "Subtotal North;;30",
        "",
        "Page 1 of 2",
        HEAD,
        bob,
        "Gesamt:;;75",
        ";;75",
    ]
    reading = read_text(tmp_path, "\n".join(rows))
    assert (facts(reading), errors(reading)) == (TWO, {})
    for line in ("totals: rows 4, 9 and 10", "blank: row 5", "headings: row 7", "details: rows 2 and 6"):
        assert line in said(reading)


def test_clients_who_look_like_totals_or_captions_are_not_dropped(tmp_path):
    reading = read_text(tmp_path, f"{HEAD}\nTotal Care Home;Lane 1;30\nSom;Lane 2;20\nMrs Page\n;Lane 3;50")
    assert [visit.client.name for visit in reading.day.visits] == ["Total Care Home", "Som"]
    assert errors(reading).keys() == {"C4", "A5"}


def test_split_addresses_keep_their_zeros(tmp_path):
    text = (
        "Cliëntnr;Naam;Straat;Nr;Toev.;PLZ/Ort;Duur\n007;Ann;Dorpsweg;12;a;01067 Dresden;30\n8;Bob;Mill "
        "Lane;3;;Ely;30"
    )
    ann, bob = read_text(tmp_path, text).day.visits
    assert (ann.id, ann.client.id, ann.place.text) == ("V001", "007", "Dorpsweg 12a, 01067 Dresden")
    assert (ann.place.postcode, bob.place.text) == ("01067", "3 Mill Lane, Ely")


@pytest.mark.parametrize("postcode", ["9491.0", "9,491", "9 491", "９４９１"])
def test_a_postcode_that_was_exported_as_a_number(tmp_path, postcode):
    assert (
        read_text(tmp_path, f"Client;Zip;Minutes\nAnn;{postcode};30").day.visits[0].place.postcode == "9491"
    )


def test_a_bare_id_is_the_clients_if_it_repeats_with_the_name(tmp_path):
    text = "ID;Name;Town;Minutes\n01;Ann;A;30\n02;Bob;B;30\n{};Ann;A;20"
    assert [v.id for v in read_text(tmp_path, text.format("03")).day.visits] == ["01", "02", "03"]
    assert [v.client.id for v in read_text(tmp_path, text.format("01")).day.visits] == ["01", "02", "01"]


@pytest.mark.parametrize(
    "text",
    [
        "Client;Town;Start;End\nAnn;A;8:00;8:30\nBob;B;23:30;0:15",
        "Client;Town;Von;Bis;Dauer\nAnn;A;8:00;8:30;30\nBob;B;23:30;0:15;45",
        "Client;Town;Time\nAnn;A;8:00-8:30\nBob;B;23:30-0:15",
        "Client;Town;Start time;Minutes\nAnn;A;8:00;30\nBob;B;23:30;45",
    ],
)
def test_a_visits_own_start_and_end_are_not_taken_for_a_window(tmp_path, text):
    reading = read_text(tmp_path, text)
    assert facts(reading) == [("Ann", 30, 480, 480), ("Bob", 45, 1410, 1410)]
    assert "fixed start" in warnings(reading)["C1"]


def test_hours_beside_minutes_are_added_unless_they_say_the_same(tmp_path):
    text = "Client;Town;Hours;Minutes\nAnn;A;{}\nBob;B;{}"
    for rows in (("1;30", "0;45"), ("1,5;90", "0,75;45")):
        assert [visit.duration for visit in read_text(tmp_path, text.format(*rows)).day.visits] == [90, 45]


@pytest.mark.parametrize("place", ["Location (lat);Location (lon)\n52.1;5.1", "Lon/Lat\n5.1, 52.1"])
def test_coordinates_under_other_headings(tmp_path, place):
    head, row = place.split("\n")
    assert read_text(tmp_path, f"Client;Minutes;{head}\nAnn;30;{row}").day.visits[0].place.point == (
        52.1,
        5.1,
    )


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Client;Minutes;Visits per day", "Ann;30;3"),
        ("Client;Minutes;Earliest", "Ann;30;2027-01-11T07:00:00Z"),
        ("Client;Max duration;Min duration", "Ann;40;20"),
        ("Minutes;Who;First name", "30;Ash;Ann"),
    ],
)
def test_what_could_be_misread_gets_a_warning(tmp_path, head, row):
    *_, cell = warnings(read_text(tmp_path, f"Town;{head}\nA;{row}"))
    assert cell.startswith("D")


def test_wide_windows_are_not_taken_for_durations(tmp_path):
    reading = read_text(tmp_path, "Client;Town;From;To\nAnn;A;8:00;12:00\nBob;B;9:00;11:00")
    assert "No duration is given in rows 2 and 3" in said(reading)


@pytest.mark.parametrize(
    ("head", "cells", "certain", "minutes"),
    [
        ("Duration", ("0,5", "0,75"), True, [30, 45]),
        ("Duration", ("1800", "2700"), True, [30, 45]),
        ("Duration", ("0.0208333", "0.03125"), True, [30, 45]),
        ("Duration", ("1", "2"), False, [60, 120]),
        ("Duration", ("0.30", "0.45"), False, [30, 45]),
        ("Duration (h)", ("30", "45"), False, [30, 45]),
    ],
)
def test_a_doubtful_unit_is_named_and_can_be_settled(tmp_path, head, cells, certain, minutes):
    reading = read_text(tmp_path, f"Client;Town;{head}\nAnn;A;{cells[0]}\nBob;B;{cells[1]}")
    problem = reading.problems[0]
    assert ("unit" in problem.message, problem.cell, reading.has_errors) == (True, "C2", not certain)
    settled = read_again(reading, reading.remedies[problem][0].apply(reading.choices))
    assert [visit.duration for visit in settled.day.visits] == minutes
    assert not errors(settled) and not warnings(settled)


def test_times_as_decimal_hours(tmp_path):
    text = "Client;Town;Minutes;Earliest;Latest\nAnn;A;30;8.50;{}"
    assert facts(read_text(tmp_path, text.format("9.75")))[0][2:] == (510, 585)
    assert facts(read_text(tmp_path, text.format("9.30")))[0][2:] == (530, 570)
    assert "ambiguous" in errors(read_text(tmp_path, text.format("10.00")))["D2"]


def test_guessed_doubled_and_unused_columns_are_named(tmp_path):
    reading = read_text(
        tmp_path, "Client;Adress;Duration;Minutes;Fancy;Lock\nAnn;Lane 1;30;40;8:00-9:00;7012"
    )
    assert warnings(reading).keys() == {"B1", "D1", "E1"}
    (ann,) = reading.day.visits
    assert (ann.place.address, ann.preferred_carers, reading.unsure) == ("Lane 1", (), True)
    assert dict(ann.extra) == {"Minutes": "40", "Fancy": "8:00-9:00", "Lock": "7012"}


def test_chosen_columns_are_remembered_for_that_layout_only(tmp_path):
    text = "Report\nWho;Where;How long\nAnn;Lane 1;2"
    reading = read_text(tmp_path, text)
    assert reading.needs_columns and reading.table.header_row == 1
    columns = {0: Meaning.CLIENT, 1: Meaning.ADDRESS, 2: Meaning.DURATION}
    remember_layout(read_again(reading, Choices(columns=columns, units={2: Unit.HOURS})))
    assert facts(read_text(tmp_path, "WHO;Where;How long\nBob;Lane 2;1")) == [("Bob", 60, None, None)]
    assert read_text(tmp_path, "Where;Who;How long\nLane 2;Bob;1").needs_columns


def test_a_list_without_headings_keeps_its_first_row(tmp_path):
    reading = read_text(tmp_path, BODY)
    assert reading.table.header_row == NO_HEADINGS and "No row of headings" in said(reading)
    columns = dict(
        enumerate((Meaning.CLIENT, Meaning.ADDRESS, Meaning.DURATION, Meaning.EARLIEST, Meaning.LATEST))
    )
    assert facts(read_again(reading, Choices(columns=columns))) == TWO


def test_sheets_are_found_and_a_rival_is_named(tmp_path):
    north, south = ([["Client", "Town", "Minutes"], [name, "A", 30]] for name in ("Ann", "Bob"))
    reading = read_book(tmp_path, Info=[["Printed on", dt.date(2027, 1, 1)]], North=north, South=south)
    assert facts(reading)[0][0] == "Ann" and "South may hold visits" in warnings(reading)[""]
    assert facts(read_again(reading, Choices(sheet="South")))[0][0] == "Bob"


def test_places_come_from_a_sheet_of_clients(tmp_path):
    clients = [["Client ID", "Name", "Address"], [7, "Ann", "Lane 1"], [8, "Bob", "Lane 2"]]
    reading = read_book(tmp_path, Clients=clients, Planning=[["Client ID", "Minutes"], [8, 30], [9, 30]])
    assert (reading.day.visits[0].client.name, reading.day.visits[0].place.address) == ("Bob", "Lane 2")
    assert "no place" in errors(reading)["A3"]


VALUES = [
    "",
    "Ann",
    "30",
    "0",
    "0.5",
    "8:00",
    "8-9",
    "x",
    "ma",
    "52.1",
    "-5",
    "1/2/2027",
    "#N/A",
    "2",
    "50%",
    "{rows}",
    "even",
    "cancelled",
    "Break",
    "2027-01-12",
    "4 hours apart",
]


@given(st.data())
def test_any_table_gives_a_day_or_problems(data):
    fields = [
        Meaning.CLIENT,
        Meaning.DURATION,
        Meaning.TOWN,
        *data.draw(st.lists(st.sampled_from(list(labels(TableKind.VISITS))), max_size=6)),
    ]
    row = st.lists(st.sampled_from(VALUES), min_size=len(fields), max_size=len(fields))
    rows = [[str(field) for field in fields], *data.draw(st.lists(row, min_size=1, max_size=4))]
    reading = read_pasted("\n".join(map("\t".join, rows)))
    assert reading.day.visits or reading.has_errors


@settings(max_examples=40)
@given(st.data())
def test_any_roster_and_any_columns_give_a_week_or_problems(data):
    def sheet(kind, **needed):
        meanings = [*needed, *data.draw(st.lists(st.sampled_from(list(labels(kind))), max_size=5))]
        row = st.lists(
            st.sampled_from(VALUES),
            min_size=len(meanings) - len(needed),
            max_size=len(meanings) - len(needed),
        )
        headings = [
            data.draw(st.sampled_from(["Mon", "Tue time", "Tue end"])) if m == "slot" else m for m in meanings
        ]
        lines = [[*needed.values(), *cells] for cells in data.draw(st.lists(row, min_size=1, max_size=3))]
        return ListSheet(kind, dict(enumerate([headings, *lines]))), dict(enumerate(meanings))

    visits, columns = sheet(TableKind.VISITS, client="Ann", town="A")
    carers, carer_columns = sheet(TableKind.CARERS, carer="Ann")
    choices = Choices(header_row=0, columns=columns, carer_columns=carer_columns, span=7, durations={"": 30})
    reading = read_again(replace(read_pasted("a"), book=ListBook("list", (visits, carers))), choices)
    assert reading.day.visits or reading.has_errors
