"""The rules of a real office, as lists in three languages give them."""

import numpy as np
import pytest

from ras_desktop.day import Base, Code, Duty, Transport
from ras_desktop.importing import Choices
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
)

VISITS = rows("Client;Town;Minutes\nAnn;A;30\nBob;B;45")
STAFF = rows("Carer;Shift;Gender;Avoids;ID\nCy Ash;7-22;f;dogs;71\nDi Elm;7-22;m;;72")
SPLIT = [(420, 720), (960, 1260)]


def staff(folder, text, **choices):
    return read_book(folder, Choices(**choices), Visits=VISITS, Carers=rows(text))


def with_staff(folder, text, **choices):
    return read_book(folder, Choices(**choices), Visits=rows(text), Carers=STAFF)


def hours(carer):
    return [(shift.start, shift.end) for shift in carer.shifts]


def links(reading):
    return [(visit.after_visit, visit.min_gap, visit.max_gap) for visit in reading.day.visits]


@pytest.mark.parametrize(
    "text",
    [
        "Medewerker;Van;Tot\nCy;16:00;21:00\ncy;7:00;12:00",
        "Name;Dienst 1;Dienst 2\nCy;7-12;16-21",
        "Mitarbeiter;Beginn;Ende;Beginn 2;Ende 2\nCy;7:00;12:00;16:00;21:00",
        "staff_name;shift1_start;shift1_end;shift2_start;shift2_end\nCy;7:00;12:00;16:00;21:00",
        "Carer;Start;End;Second start;Second end\nCy;7:00;12:00;16:00;21:00",
        "Carer;Shift\nCy;7.00-12.00 en 16.00-21.00",
        "Carer;Availability\nCy;7am-12pm, 4pm-9pm",
        "Naam;Ma;Di\nCy;07:00-12:00 / 16:00-21:00;vrij",
        "Name;Mo von;Mo bis;Mo von;Mo bis;Di von;Di bis\nCy;7:00;12:00;16:00;21:00;8:00;9:00",
    ],
)
def test_a_split_shift_is_one_person(tmp_path, text):
    reading = staff(tmp_path, text, day="Monday")
    assert ([hours(carer) for carer in reading.day.carers], codes(reading)) == ([SPLIT], [])


@pytest.mark.parametrize(
    "text",
    [
        "Carer;Sex;Allergies;Max hours per day;Contract hours;Starts from;Ends at\nCy;F;No "
        "dogs;7.5;32;First visit;HQ",
        "Naam;Geslacht;Vermijdt;Max uren;Uren per week;Startlocatie;Eindlocatie\n"
        "Cy;V;honden;7:30;32 "
        "uur;eerste cliënt;kantoor",
        "Name;Geschlecht;Meidet;Höchststunden;Wochenstunden;Startort;Endort\n"
        "Cy;w;Hundeallergie;7,5;32:00;erster Klient;Büro",
    ],
)
def test_what_a_carer_may_do(tmp_path, text):
    reading = staff(tmp_path, text)
    (cy,) = reading.day.carers
    assert (cy.gender, cy.avoids, cy.max_hours, cy.weekly_hours) == ("female", ("dog",), 7.5, 32)
    assert (cy.shifts[0].starts_at, cy.shifts[0].ends_at, codes(reading)) == (Base.CLIENT, Base.OFFICE, [])


@pytest.mark.parametrize(
    "text",
    [
        "Carer;Shift;Break;Break 2\nCy;7-19;12:00-12:30;16:00-16:15",
        "Naam;Dienst;Pauze\nCy;7-19;12.00-12.30, 16.00-16.15",
        "Name;Schicht;Pausenbeginn;Pausenende;Kaffeepause\nCy;7-19;12:00;12:30;16:00-16:15",
    ],
)
def test_breaks_as_periods(tmp_path, text):
    (cy,) = staff(tmp_path, text).day.carers
    assert (cy.shifts[0].break_minutes, cy.shifts[0].break_earliest, cy.shifts[0].break_latest) == (
        30,
        720,
        720,
    )
    assert cy.duties == (Duty(title="Break", start=960, minutes=15),)


@pytest.mark.parametrize(
    ("row", "title", "who"),
    [
        ("Team meeting;;;13:00;13:30;All", "Team meeting", ["Cy Ash", "Di Elm"]),
        (";;Pauze;13:00;13:30;Cy Ash", "Pauze", ["Cy Ash"]),
        ("Dienstbesprechung;Büro;;13:00;13:30;Ash, Cy + Di", "Dienstbesprechung", ["Cy Ash", "Di Elm"]),
        ("Lunch;;;13:00;13:30;D. Elm", "Lunch", ["Di Elm"]),
        ("Office;;Stock check;13:00;13:30;Di", "Stock check", ["Di Elm"]),
    ],
)
def test_duties_among_the_visits(tmp_path, row, title, who):
    reading = with_staff(tmp_path, f"Client;Town;Type;Start;End;Carer\nAnn;A;Lunch;12:00;12:30;Cy Ash\n{row}")
    found = [(c.name, duty.title, duty.start, duty.minutes) for c in reading.day.carers for duty in c.duties]
    assert (found, names(reading)) == ([(name, title, 780, 30) for name in who], ["Ann"])
    assert codes(reading) == [Code.FIXED_START]


def test_shifts_that_overlap_are_an_error(tmp_path):
    reading = staff(tmp_path, "Carer;Shift\nCy;7-20\nCy;8-9\nCy;10-11")
    assert (list(errors(reading)), hours(reading.day.carers[0])) == (["A3", "A4"], [(420, 1200)])


def test_a_row_without_a_place_may_be_a_duty(tmp_path):
    reading = with_staff(
        tmp_path, "Client;Town;Start;End;Carer\nAnn;A;12:00;12:30;Cy\nDentist;;14:00;15:00;Di"
    )
    assert Code.NO_PLACE in codes(reading)
    assert answered(reading, "yes").day.carers[1].duties == (Duty(title="Dentist", start=840, minutes=60),)


def test_duties_on_their_own_sheet_and_among_the_carers(tmp_path):
    carers = rows("Carer;Activity;Start;End;Handover\nCy;;7:00;15:00;14:30-14:45\nCy;Training;9:00;10:00")
    duties = rows("Wie;Wat;Van;Tot;Waar\nCy;Tandarts;11:00;11:30;kantoor")
    reading = read_book(tmp_path, Visits=VISITS, Carers=carers, Overleg=duties)
    found = [(duty.title, duty.start, duty.minutes, duty.at_office) for duty in reading.day.carers[0].duties]
    assert found == [("Training", 540, 60, False), ("Tandarts", 660, 30, True), ("Handover", 870, 15, False)]
    assert is_clear(reading) and hours(reading.day.carers[0]) == [(420, 900)]


@pytest.mark.parametrize(
    "text",
    [
        "Carer gender;At home\nAnn;A;30;No men;\nAnn;A;20;;Large dog, smoker",
        "Voorkeur geslacht;Huisdieren;Roker\nAnn;A;30;alleen vrouwen;hond;ja\nAnn;A;20;;geen;",
        "Nur weiblich;Hund;Raucher\nAnn;A;30;x;ja;x\nAnn;A;20;;nein;",
        "Notes;Smoking\nAnn;A;30;Female carers only. Two dogs in the yard;Y\nAnn;A;20;;",
    ],
)
def test_a_clients_wishes_hold_for_all_their_visits(tmp_path, text):
    visits = with_staff(tmp_path, f"Client;Town;Minutes;{text}").day.visits
    assert [(v.client.carer_gender, set(v.client.at_home)) for v in visits] == [
        ("female", {"dog", "smoking"})
    ] * 2


def test_an_address_spelled_in_two_ways_is_one_clients(tmp_path):
    text = (
        "Client;Address;Minutes;At home\nAnn;12a Mill Lane;30;dog\nAnn;12 A mill lane.;20;\nAnn;1-2a Mill "
        "Lane;9;"
    )
    assert [visit.client.at_home for visit in read_text(tmp_path, text).day.visits] == [
        ("dog",),
        ("dog",),
        (),
    ]


def test_wishes_that_contradict_or_that_nobody_can_meet(tmp_path):
    text = "Client;Town;Minutes;Carer gender\nAnn;A;30;female\nAnn;A;20;{}"
    assert "in row 2" in errors(with_staff(tmp_path, text.format("male")))["D3"]
    assert "no carer's gender is known" in warnings(read_text(tmp_path, text.format("")))["D2"]


def test_a_sheet_of_clients_gives_wishes_and_status(tmp_path):
    clients = rows("Name;Town;Gender preference;Status\nAnn;A;female;active\nBob;B;;deceased")
    reading = read_book(tmp_path, Visits=VISITS, Clients=clients, Carers=STAFF)
    assert [(v.client.name, v.client.carer_gender) for v in reading.day.visits] == [("Ann", "female")]


LINKED = "Visit ID;Client;Town;Minutes;After visit;Min gap (h);Status\na;Ann;A;30;{};;{}\nb;Bob;B;20;{};4"


def test_links_are_checked(tmp_path):
    assert links(read_text(tmp_path, LINKED.format("", "", "A")))[1] == ("a", 240, None)
    assert "No visit" in errors(read_text(tmp_path, LINKED.format("", "", "z")))["E3"]
    assert "each come after" in errors(read_text(tmp_path, LINKED.format("b", "", "a")))["E2"]
    assert "after itself" in errors(read_text(tmp_path, LINKED.format("", "", "b")))["E3"]
    off = read_text(tmp_path, LINKED.format("", "cancelled", "a"))
    assert (links(off), errors(off)) == ([("", None, None)], {})
    rest = read_text(tmp_path, LINKED.format("z", "", "a"), leave_out_errors=True)
    assert (names(rest), links(rest)) == (["Bob"], [("", None, None)])


@pytest.mark.parametrize(
    ("text", "link"),
    [
        ("Beginn;Dauer\nAnn;A;8:00;45\nAnn;A;8:25;20", ("V001", 25, 25)),
        ("Beginn;Dauer\nAnn;A;8:00;45\nAnn;A;8:45;20", ("", None, None)),
        ("Window;Minutes;Call\nAnn;A;8-10;45;Morning\nAnn;A;8-10;20;2nd carer", ("V001", 0, 25)),
        ("Tijdvak;Duur;Medewerker\nAnn;A;8-10;45;Cy\nAnn;A;8-10;45;Di", ("V001", 0, 0)),
        ("Window;Minutes;Mindestabstand\nAnn;A;8-10;45;\nAnn;A;12-14;45;4", ("", 240, None)),
    ],
)
def test_links_that_the_rows_imply(tmp_path, text, link):
    reading = read_text(tmp_path, f"Client;Town;{text}")
    assert links(reading)[1] == link and len(reading.day.carers) > (link[2] is not None)


@pytest.mark.parametrize(
    ("note", "gaps"),
    [
        ("Meds must be four hours apart", (240, None)),
        ("Insuline: minimaal 3,5 uur tussen de bezoeken", (210, None)),
        ("Mind. 4 Std. Abstand zwischen den Einsätzen", (240, None)),
        ("Turn her, no more than 5 hrs between visits", (None, 300)),
        ("Paracetamol every 4-6 hours", (240, 360)),
        ("Key in the safe, ring twice", (None, None)),
    ],
)
def test_a_gap_in_a_note(tmp_path, note, gaps):
    reading = read_text(tmp_path, f"Client;Town;Minutes;Window;Notes\nAnn;A;9;8-9;{note}\nAnn;A;9;12-15;")
    assert links(reading) == [("", None, None), ("", *gaps)]
    assert codes(reading) == [Code.RULE_IN_TEXT] * any(gaps)
    if any(gaps):
        refused = answered(reading, "no")
        assert links(refused)[1] == ("", None, None) and is_clear(refused)


@pytest.mark.parametrize(
    ("note", "field", "value"),
    [
        ("Not before 9:30 please", "earliest", 570),
        ("Voor 10 uur, daarna dagbesteding", "latest", 600),
        ("Transfer nur zu zweit", "carers_needed", 2),
        ("Do not send Di Elm", "excluded_carers", ("Di Elm",)),
    ],
)
def test_other_rules_in_notes_are_asked_about(tmp_path, note, field, value):
    reading = with_staff(tmp_path, f"Client;Town;Minutes;Care plan\nAnn;A;30;{note}")
    assert list(warnings(reading)) == ["D2"] and getattr(reading.day.visits[0], field) != value
    assert getattr(answered(reading, "yes").day.visits[0], field) == value


def test_a_note_that_calls_a_visit_off_or_speaks_of_time(tmp_path):
    text = "Client;Town;Minutes;Notes\nAnn;A;30;Seit Montag im Krankenhaus\nBob;B;30;Taxi comes at 10:15"
    reading = read_text(tmp_path, text)
    assert (names(reading), list(warnings(reading))) == (["Ann", "Bob"], ["D2", "D3"])
    assert names(answered(reading, "yes", "yes")) == ["Bob"]


@pytest.mark.parametrize(
    "text",
    [
        "Window;Planned start;Allocated to\nAnn;A;30;8-10;8:30;Cy Ash & Di Elm",
        "Tijdvak;Geplande tijd;Medewerker 1;Medewerker 2\nAnn;A;30;8-10;8.30;Ash, Cy;Di",
        "Frühestens;Spätestens;Uhrzeit;Pflegekraft;2. Pflegekraft\nAnn;A;30;8:00;10:00;8:30;C. Ash;Elm",
        "Window;Time;Staff ID;Staff ID 2\nAnn;A;30;8-10;08:30;71;72",
        "Window;Time;Carer first name;Carer last name;Second carer;Carer ID\nAnn;A;30;8-10;8:30;Cy;Ash;Di;71",
        "Window;T;Col7\nAnn;A;30;8-10;08:30;Cy Ash, Di Elm",
    ],
)
def test_the_offices_own_plan_under_any_headings(tmp_path, text):
    reading = with_staff(tmp_path, f"Client;Town;Minutes;{text}")
    (ann,) = reading.day.visits
    assert (ann.current_carers, ann.carers_needed, ann.current_time) == (("Cy Ash", "Di Elm"), 2, 510)
    assert (ann.earliest, ann.latest, set(codes(reading)) - {Code.COLUMN_GUESSED}) == (480, 600, set())


def test_carers_names_under_the_days(tmp_path):
    text = "Client;Town;Minutes;Mon;Tue\nAnn;A;30;{};"
    assert with_staff(tmp_path, text.format("Cy / Di"), day="Mon").day.visits[0].current_carers == (
        "Cy Ash",
        "Di Elm",
    )
    reading = answered(read_text(tmp_path, text.format("Flo"), day="Mon"), "a carer")
    assert (reading.day.visits[0].current_carers, list(reading.day.carer_by_name)) == (("Flo",), ["Flo"])


def test_two_rows_that_each_say_two_carers_are_two_carers_in_all(tmp_path):
    reading = read_text(tmp_path, "Client;Town;Start;End;Double\nAnn;A;8:00;8:45;yes\nAnn;A;8:10;8:30;yes")
    assert [visit.carers_needed for visit in reading.day.visits] == [1, 1]


def test_without_a_sheet_of_carers_the_named_ones_work_around_their_visits(tmp_path):
    lines = ["Ann;A;8:00;30;Ash, Cy", "Bob;B;10:00;45;Ash, Cy", "Ann;A;18:00;20;Ash, Cy", "Eve;E;9:00;30;TBC"]
    reading = read_text(tmp_path, "\n".join(["Client;Town;Start;Minutes;Carer", *lines]))
    assert [(c.name, hours(c)) for c in reading.day.carers] == [("Ash, Cy", [(450, 675), (1050, 1130)])]
    assert facts(reading)[0] == ("Ann", 30, 480, 480) and reading.day.visits[0].current_time == 480
    assert "no sheet of carers" in warnings(reading)[""] and not reading.day.visits[3].current_carers


def square(minutes, corner="From"):
    return [[corner, "Ann", "Bob"], ["Ann", 0, minutes], ["Bob", minutes + 1, 0]]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Reistijden_auto": square(5), "Reistijden_te_voet": square(20)},
        {"Fahrzeiten_(PKW)": np.array(square(5, "nach / von"), object).T.tolist(), "Zu_Fuß": square(20)},
        {"Travel": rows("To;From;Km;Car;Walking\nBob;Ann;1;5;20\nAnn;Bob;1;6;21")},
        {
            "Matrix": rows(
                "Origin;Destination;Mode;Secs\nAnn;Bob;car;300\nBob;Ann;car;360\nAnn;Bob;foot;1200\nBob;Ann;foot;1260"
            )
        },
    ],
)
def test_travel_times_for_each_transport(tmp_path, sheets):
    reading = read_book(tmp_path, Visits=VISITS, **sheets)
    found = {
        t.transport: t.minutes[t.names.index("Ann"), t.names.index("Bob")] for t in reading.day.travel_tables
    }
    assert (found, codes(reading)) == ({Transport.CAR: 5, Transport.FOOT: 20}, [])


def test_traffic_by_time_or_by_period(tmp_path):
    reading = read_book(
        tmp_path, Visits=VISITS, Verkeer=rows("Tijd;Factor\n9:00;1,2\n7:00-9:00;+50%\n12:00;0")
    )
    assert (reading.day.traffic, list(errors(reading))) == (((420, 1.5), (539, 1.5), (540, 1.2)), ["B4"])


def test_the_settings_of_a_real_office(tmp_path):
    settings = rows("Rust tussen bezoeken;1:00\nSpielraum;15\nFairness weight;1\nMax changes;10")
    reading = read_book(tmp_path, Visits=VISITS, Settings=settings)
    read = reading.day.settings
    assert (read.rest_between_calls, read.leeway, read.fairness_weight, read.max_changes) == (
        60,
        15,
        1,
        10,
    ), said(reading)
