import datetime
import json

import pytest

from ras_desktop import cli
from ras_desktop.day import Code, PlannedDay, Severity, Week
from ras_desktop.errors import UserError
from ras_desktop.importing.past.actuals import read_actuals
from tests.builders import save_day
from tests.ras_desktop.reviewing.street import (
    MONDAY,
    busy_day,
    carried_out,
    day_and_plan,
    stop,
    write_actuals,
)

ROUTES = {"Ann Bell": [stop("A", 540), stop("B", 720), stop("C", 1430)], "Bob": [stop("B", 720)]}
CLIENTS = {"A": "Eva Moss", "B": "Eva Moss", "C": "Tom Reed"}


@pytest.fixture
def read(tmp_path):
    def read(*lines, dates=(MONDAY,)):
        (path := tmp_path / "times.csv").write_text("\n".join(lines), encoding="utf-8")
        return read_actuals(
            path, Week(tuple(PlannedDay(*day_and_plan(ROUTES, CLIENTS, date)) for date in dates))
        )

    return read


def times(past):
    return {name: [(each.start, each.end, each.carer) for each in own] for name, own in past.clocked.items()}


def warnings(actuals):
    return [problem for problem in actuals.problems if problem.severity is Severity.WARNING]


def test_rows_find_their_visits_by_client_time_and_carer(read):
    actuals = read(
        "Visit ID;Client;Carer;Start;Actual start;Actual end",
        "C;Moss, Eva;Bell, Ann;12:00;12:04;12:40",
        "77;Moss, Eva;Bob;12:00;12:10;12:40",
        "78;eva moss;Agency;09:00;09:20;09:45",
        "79;Tom Reed;Ann Bell;23:50;00:05;00:30",
    )
    assert times(actuals.days[0]) == {
        "A": [(560, 585, "")],
        "B": [(724, 760, "Ann Bell"), (730, 760, "Bob")],
        "C": [(1445, 1470, "Ann Bell")],
    }
    assert warnings(actuals) == []


def test_a_visit_id_alone_will_do_and_minutes_in_place_of_an_end(read):
    actuals = read("Visit ID,Actual start,Actual minutes", "A,16:00,25", "C,23:55,")
    assert times(actuals.days[0]) == {"A": [(960, 985, "")], "C": [(1435, None, "")]}


@pytest.mark.parametrize("stamp", ["{:%d/%m/%Y}", "{:%m/%d/%Y}", "{}"])
def test_each_day_of_a_week_gets_the_rows_of_its_date(read, stamp):
    dates = [MONDAY + datetime.timedelta(days) for days in range(3)]
    rows = [f"Eva Moss,{stamp.format(date)} 09:0{date.day}" for date in dates]
    actuals = read("Client,Clock in", *rows, dates=dates[1:])
    assert [past.start_of("A") for past in actuals.days] == [542, 543]


def test_a_plain_start_is_doubted_and_a_plain_duration_is_not_taken_for_actual(read):
    actuals = read("Client,Start,Duration", "Eva Moss,09:05,30")
    assert times(actuals.days[0]) == {"A": [(545, None, "")]}
    assert [problem.code for problem in warnings(actuals)] == [Code.INTERPRETED]


def test_rows_that_cannot_be_used_are_named_and_the_rest_counts(read):
    actuals = read(
        "Client,Actual start,Actual end,Status",
        "Eva Moss,09:00,09:30,done",
        "Eva Moss,12:00,12:01,cancelled",
        "Nobody Known,10:00,10:30,done",
        "Tom Reed,soon,23:59,done",
        "Tom Reed,,,done",
    )
    assert list(actuals.days[0].clocked) == ["A"]
    assert [problem.code for problem in warnings(actuals)] == [Code.ROW_LEFT_OUT] * 3


@pytest.mark.parametrize(
    ("lines", "dates", "message"),
    [
        (["Client,Planned start", "Eva Moss,09:00"], [MONDAY], "needs the columns"),
        (["Client,Actual start", "Jo King,09:00"], [MONDAY], "No row of times.csv"),
        (["Date,Client,Actual start", "2027-03-09,Eva Moss,09:00"], [MONDAY], "is about .*9.*plan is for"),
        (["Client,Actual start", "Eva Moss,09:00"], [MONDAY, MONDAY.replace(day=2)], "Add a column Date"),
        (
            ["Client,Clock in", "Eva Moss,2027-03-09 09:00", "Eva Moss,2027-03-10 09:00"],
            [None],
            "has no date",
        ),
    ],
)
def test_a_file_that_does_not_fit_is_refused_with_the_remedy(read, lines, dates, message):
    with pytest.raises(UserError, match=message):
        read(*lines, dates=dates)


def test_the_command_reviews_a_saved_day(tmp_path, capsys):
    day, plan = busy_day(carers=12)
    save_day(saved := tmp_path / "monday.rasday", day, plan)
    actuals = write_actuals(tmp_path / "times.csv", carried_out(day, plan, 1.6))
    assert cli.main(["review", str(saved), str(actuals), "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["overall"]["visits"], len(answer["by_carer"])) == (120, 12)
    assert answer["travel_factor"] == pytest.approx(1.6, rel=0.1)
    assert cli.main(["review", str(saved), str(actuals)]) == 0
    assert f"Travel factor should be {answer['travel_factor']:g}" in capsys.readouterr().out
    assert cli.main(["review", str(actuals), str(saved)]) == 2
