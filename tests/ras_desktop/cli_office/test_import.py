"""`ras import`: lists and saved days go into an office file."""

import json
from pathlib import Path

import pytest

from ras_desktop import shipped
from ras_desktop.office import Office
from tests.ras_desktop.cli_office.terminal import MONDAY, QUICK, TUESDAY, rounds, write_list


def test_import_makes_the_office_and_show_gives_its_days_as_check_does(office, ras):
    checked = json.loads(ras("check", "week.xlsx", "--week", "--json")[1])["days"]
    shown = office.show("0001-01-01", "9999-12-31")
    assert [day["date"] for day in shown["days"]] == [MONDAY, TUESDAY]
    for day, as_checked in zip(shown["days"], checked, strict=True):
        assert (day["visits"], day["carers"]) == (as_checked["visits"], as_checked["carers"])
        assert (day["cost"], day["routes"], len(day["unplanned"]), day["broken_rules"]) == (None, [], 4, [])
    assert [carer["carer_id"] for carer in checked[0]["carers"]] == ["C1", "C2"]
    assert shown["to_tell"] == []


def test_a_list_that_changes_what_the_desk_changed_warns_and_prefer_decides(office):
    def minutes():
        return office.show()["days"][0]["visits"][0]["duration"]

    office.change({"do": "client", "client": "1001", "set": {"duration": 40}})
    status, out, err = office.run("import", write_list("b.xlsx", minutes=20), "--week", "--json")
    assert (status, minutes()) == (0, 40)
    assert json.loads(out)["not_asked"][0] in err
    office.output("import", write_list("c.xlsx", minutes=25), "--week", "--prefer", "list")
    assert minutes() == 25


def test_a_saved_day_replaces_other_work_only_when_told_to(told):
    told.plan("--save", "copy.rasday")
    told.output("import", "copy.rasday")
    told.change({"do": "cancel", "date": MONDAY, "visit": "V001"})
    assert "--replace" in told.refusal("import", "copy.rasday")
    told.output("import", "copy.rasday", "--replace")
    assert len(rounds(told.show()["days"][0])) == 4


def test_a_list_without_a_date_needs_one_and_a_refused_list_makes_no_office(empty):
    Path("bare.csv").write_text("Client,Latitude,Longitude,Duration (min)\nA,52.1,5.1,30\n", encoding="utf-8")
    for more, words in (((), "--day 2027-01-11"), (("--day", "9999-12-31"), "9999")):
        status, _, err = empty.run("import", "bare.csv", *more)
        assert (status, words in err, empty.path.exists()) == (2, True, False)
    empty.output("import", "bare.csv", "--day", MONDAY)
    assert [day["date"] for day in empty.show()["days"]] == [MONDAY]


def test_addresses_stay_on_the_map_without_naming_it_again(empty):
    empty.output("import", shipped.SAMPLE_LIST, "--week", "--map", shipped.SAMPLE_MAP)
    first = empty.show("2000-01-01", "2100-01-01")["days"][0]
    assert "road" in str(first["travel_times"])
    booking = {"do": "book", "date": first["date"], "client": first["visits"][0]["client"], "duration": 10}
    empty.change(booking)
    (day,) = json.loads(empty.output("plan", "--from", first["date"], "--json", *QUICK))["days"]
    assert (day["travel_times"], day["unplanned"]) == (first["travel_times"], [])


@pytest.mark.parametrize("was_cut_short", [False, True])
def test_a_first_import_uses_what_an_earlier_release_stored_and_leaves_its_files(empty, home, was_cut_short):
    stored = home / "office.json"
    stored.write_bytes((Path(__file__).parents[2] / "fixtures" / "office-v1.json").read_bytes())
    if was_cut_short:
        Office.open(empty.path, create=True).close()
    empty.output("import", write_list("bare.xlsx", [MONDAY], shifts=()))
    assert [carer["carer"] for carer in empty.show()["days"][0]["carers"]] == ["Cy Example"]
    assert stored.exists()
