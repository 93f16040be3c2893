"""`ras change`: what each kind of change does."""

import json
from pathlib import Path

import pytest

from tests.ras_desktop.cli_office.terminal import MONDAY, TUESDAY, names_to_tell, rounds, setting, write_list


def test_client_sets_facts_for_all_visits_also_on_dates_without_a_list_yet(told):
    facts = {"telephone": "0100", "excluded_carers": ["Bob"], "duration": 40, "notes": "Ring twice"}
    told.change({"do": "client", "client": "Ada Quill", "set": facts | {"excluded_carers": ["C2"]}})
    told.output("import", write_list("later.xlsx", ["2026-12-14"]))
    visits = [visit for day in told.show(MONDAY, "2026-12-14")["days"] for visit in day["visits"]]
    assert [facts.items() <= visit.items() for visit in visits] == [True, False, False, True] * 3


def test_set_takes_back_every_key_that_check_prints_for_a_visit(told):
    """Only the visit's own ID and link are not facts of the client."""
    before = told.show(MONDAY, MONDAY)
    facts = {k: v for k, v in before["days"][0]["visits"][1].items() if k not in ("id", "after_visit")}
    told.change({"do": "client", "client": 1002, "set": facts})
    after = told.show(MONDAY, MONDAY)
    assert after["days"][0]["visits"][1] | {"spread_source": "assumed"} == before["days"][0]["visits"][1]
    assert after["to_tell"] == []


def test_cancel_takes_the_visit_off_and_one_line_a_person_says_whom_to_tell(told):
    monday, tuesday = (rounds(day) for day in told.show()["days"])
    first, second = (day["visits"][0]["id"] for day in told.show()["days"])
    told.change(
        {"do": "cancel", "date": MONDAY, "visit": first}, {"do": "cancel", "date": TUESDAY, "visit": second}
    )
    shown = told.show()
    assert [len(day["visits"]) for day in shown["days"]] == [3, 3]
    assert names_to_tell(shown) == sorted({"Ada Quill", monday[first][1], tuesday[second][1]})
    (line,) = (line for line in shown["to_tell"] if line["is_a"] == "client")
    assert (line["before"], line["change"].count("will not take place")) == (f"{MONDAY} 08:00", 2)
    assert told.show(TUESDAY, TUESDAY)["to_tell"][0]["before"].startswith(TUESDAY)
    told.change({"do": "told"})
    assert told.show()["to_tell"] == []


def test_book_adds_one_visit_without_a_call_that_outlives_a_list(told):
    window = {"earliest": "14:00", "latest": "15:00"}
    told.change({"do": "book", "date": MONDAY, "client": "1003", "duration": 15} | window)
    told.output("import", "week.xlsx", "--week")
    planned = told.plan()
    visit = planned["days"][0]["visits"][-1]
    assert ({"client_id": "1003", "duration": 15, "call": None} | window).items() <= visit.items()
    assert "14:00" <= rounds(planned["days"][0])[visit["id"]][0] <= "15:00"
    assert "Jo Smith" in names_to_tell(planned)


def test_away_counts_both_ends_and_may_start_at_a_time(told):
    told.change(
        {"do": "away", "client": "1001", "from": f"{MONDAY} 09:10", "until": TUESDAY},
        {"do": "away", "carer": "Ann", "from": TUESDAY, "until": TUESDAY},
    )
    told.output("import", write_list("later.xlsx", ["2026-12-09"]))
    days = told.plan("--to", "2026-12-09")["days"]
    assert [sum(v["client_id"] == "1001" for v in day["visits"]) for day in days] == [1, 0, 2]
    assert [day["carers"][0]["absent_from"] for day in days] == [None, "00:00", None]
    assert [route["carer"] for route in days[1]["routes"]] == ["Bob"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_changes_may_be_written_as_windows_tools_write_them(office, encoding):
    Path("mine.json").write_text(json.dumps([setting(notes="Zoë")], ensure_ascii=False), encoding=encoding)
    office.output("change", "mine.json")
    assert office.show()["days"][0]["visits"][0]["notes"] == "Zoë"
