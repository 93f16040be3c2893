"""A bad change or option is named, and nothing is stored."""

from pathlib import Path

import pytest

from tests.ras_desktop.cli_office.terminal import CANCELLATION, MONDAY, TUESDAY, changes_file, setting
from tests.ras_desktop.office.desk import pages_in

BOOKING = {
    "do": "book",
    "date": MONDAY,
    "client": "1001",
    "duration": 15,
    "earliest": "14:00",
    "latest": "15:00",
}
ABSENCE = {"do": "away", "carer": "Ann", "from": MONDAY, "until": TUESDAY}


BAD_CHANGES = [
    ("told", '"do" must be one of'),
    ({"do": ["told"]}, '"do" must be one of'),
    ({"do": "dance"}, '"do" must be one of'),
    ({"do": "told", "date": MONDAY}, 'does not take "date"'),
    ({"do": "cancel", "date": MONDAY}, 'lacks "visit"'),
    (CANCELLATION | {"visit": "V999"}, "'ras show'"),
    (CANCELLATION | {"visit": None}, "must be a text"),
    (CANCELLATION | {"date": "2026-12-25"}, "'ras show'"),
    (CANCELLATION | {"date": "07/12/2026"}, "like"),
    (CANCELLATION | {"date": 20261207}, "like"),
    (BOOKING | {"client": "Nobody"}, "Give the care system's ID"),
    (BOOKING | {"client": ""}, "Give the care system's ID"),
    (BOOKING | {"client": "Jo Smith"}, "fits 2 clients (1002 and 1003)"),
    (BOOKING | {"date": "0001-01-01"}, "year"),
    (BOOKING | {"date": "9999-12-31"}, "year"),
    (BOOKING | {"date": "2026-02-30"}, "like"),
    (BOOKING | {"duration": "15"}, "must be a number"),
    (BOOKING | {"duration": True}, "must be a number"),
    (BOOKING | {"duration": float("nan")}, "must be a number"),
    (BOOKING | {"duration": None}, "cannot be null"),
    (BOOKING | {"duration": -5}, "Duration"),
    (BOOKING | {"earliest": "16:00"}, "after the latest"),
    (BOOKING | {"earliest": 840}, "like"),
    (BOOKING | {"latest": "49:59"}, "like"),
    (ABSENCE | {"client": "1001"}, "either"),
    (ABSENCE | {"carer": "Cy"}, "no carer"),
    (ABSENCE | {"until": "2026-12-01"}, "before the first"),
    (ABSENCE | {"until": "9999-12-30"}, "year"),
    (ABSENCE | {"from": "0001-01-01"}, "year"),
    (ABSENCE | {"from": "9999-12-31 47:00"}, "year"),
    (ABSENCE | {"from": f"{MONDAY} 9"}, "like"),
    ({"do": "client", "client": "1001", "set": []}, "must be an object"),
    (setting(colour="red"), "Choose from"),
    (setting(client=" "), "needs a name"),
    (setting(client_id="1002"), "Jo Smith"),
    (setting(notes="\ud800"), "must be a text"),
    (setting(latitude=91, longitude=5), "Latitude"),
    (setting(latitude=None), "both"),
    (setting(excluded_carers="Ann"), "list of texts"),
    (setting(excluded_carers=["Cy"]), "no carer"),
    (setting(carer_gender={}), "one of"),
    (setting(carers_needed=3), "Carers needed"),
    (setting(earliest="18:00"), "earliest"),
]


def test_a_bad_change_is_named_with_its_remedy_and_none_of_the_file_is_made(told):
    wrong = []
    for change, words in BAD_CHANGES:
        before = pages_in(told.path)
        status, out, err = told.run("change", changes_file(setting(telephone="0100"), change))
        is_named = "changes.json, change 2: " in err and words in err and "Nothing has changed" in err
        if (status, out, is_named, pages_in(told.path)) != (2, "", True, before):
            wrong.append(f"{change}: {status} {err}")
    assert not wrong, "\n".join(wrong)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'[\n{"do": told}]', "line 2"),
        (b"", "line 1"),
        (b'["\xe9"]', "UTF-8"),
        (b"[" * 100_000, "not JSON"),
        (b'{"do": "told"}', "must hold a list"),
        (None, "Check its name"),
    ],
    ids=["broken", "empty", "Latin-1", "endless", "no list", "missing"],
)
def test_a_file_that_is_no_list_of_changes_is_named(office, content, words):
    if content is not None:
        Path("mine.json").write_bytes(content)
    message = office.refusal("change", "mine.json")
    assert "mine.json" in message and words in message


def test_unusable_options_are_refused_before_anything_is_stored(office):
    for arguments, words in [
        (["plan"], "--from"),
        (["plan", "week.xlsx", "--from", MONDAY], "not both"),
        (["plan", "--from", "2026-12-25"], "ras import"),
        (["plan", "--from", TUESDAY, "--to", MONDAY], "before --from"),
        (["show", "--from", "Monday"], "2027-01-11"),
        (["plan", "--from", MONDAY, "--now", "09:10"], "2027-01-11 09:10"),
        (["plan", "--from", MONDAY, "--now", "9999-12-31 47:00"], "year"),
        (["plan", "--from", MONDAY, "--now", "2062-12-07 09:10"], "--now"),
        (["plan", "--from", MONDAY, "--duration", 30], "ras import"),
        (["plan", "--from", MONDAY, "--save", office.path], "overwritten"),
        (["plan", "--from", MONDAY, "--out", "plan.csv"], ".xlsx"),
        (["plan", "--from", MONDAY, "--fresh", "--max-changes", 1], "--fresh"),
        (["plan", "--from", MONDAY, "--map", "none.pbf"], "none.pbf"),
        (["import", "week.xlsx"], "--week"),
        (["import", "none.xlsx"], "none.xlsx"),
        (["import", office.path], "north.rasoffice"),
    ]:
        assert words in office.refusal(*arguments), arguments
