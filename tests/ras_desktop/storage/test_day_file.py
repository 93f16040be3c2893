import datetime
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ras_desktop.day import Day, Plan, Settings, Visit
from ras_desktop.errors import UserError
from ras_desktop.storage import day_file
from ras_desktop.storage.codec import DecodeError, decode, encode
from ras_desktop.storage.day_file import NewerVersionError, is_day_file
from tests.builders import a_visit, load_day, save_day
from tests.ras_desktop.storage.days import DAY, PLAN, WEEK

FIXTURE = Path(__file__).parents[2] / "fixtures" / "day-v1.rasday"

cells = st.one_of(
    st.none(),
    st.text(st.characters()),
    st.integers(),
    st.floats(),
    st.booleans(),
    st.datetimes().map(lambda moment: moment.replace(fold=0)),
    st.dates(),
    st.times().map(lambda time: time.replace(fold=0)),
)
json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4) | st.just(10**400),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["date", "id", ""]), inner),
    max_leaves=4,
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "Zoë's day.rasday"


def write_changed_fixture(path, change):
    """A file with sound checksums, whose document `change` has edited in place."""
    with zipfile.ZipFile(FIXTURE) as source, zipfile.ZipFile(path, "w") as archive:
        document = json.loads(source.read("rasday.json"))
        change(document)
        for name in source.namelist():
            archive.writestr(name, json.dumps(document) if name == "rasday.json" else source.read(name))


@pytest.mark.parametrize(("day", "plan"), [(DAY, PLAN), (DAY, None), (Day(), Plan())])
def test_a_day_reads_back_exactly(path, day, plan):
    save_day(path, day, plan)
    assert load_day(path) == (day, plan)
    assert repr(load_day(path)) == repr((day, plan))  # Equality alone takes True, 1 and 1.0 as the same.


def test_version_1_opens():
    assert repr(load_day(FIXTURE)) == repr((DAY, PLAN))


def test_version_1_keeps_a_telephone_number_that_stood_in_another_column(path):
    write_changed_fixture(
        path, lambda document: document["day"]["visits"][1].update(extra=[["Tel.", 612345.0]])
    )
    assert load_day(path)[0].visits[1].client.telephone == "612345"


def test_version_2_opens_and_days_share_their_travel_times(path):
    assert repr(day_file.load_week(FIXTURE.with_name("week-v2.rasday"))) == repr(WEEK)
    day_file.save_week(path, WEEK)
    assert day_file.load_week(path) == WEEK
    with zipfile.ZipFile(path) as archive:
        assert len(archive.namelist()) == 1 + 3


@given(st.lists(st.tuples(st.text(), cells), max_size=6))
def test_cells_keep_their_value_and_type(extra):
    visit = a_visit("1", "Client", 1.0, 0.0, extra=tuple(extra))
    assert repr(decode(Visit, json.loads(json.dumps(encode(visit), allow_nan=False)))) == repr(visit)


def test_numpy_numbers_and_infinite_figures_can_be_saved(path):
    day = Day(visits=(a_visit("1", "Client", np.float32(1.5), np.int64(2), carers_needed=np.int64(2)),))
    save_day(path, day, Plan(cost=np.inf))
    assert load_day(path) == (day, Plan(cost=np.inf))


def test_a_missing_field_takes_its_default_and_an_unknown_one_is_refused():
    assert decode(Settings, {"date": "2026-03-02"}) == Settings(date=datetime.date(2026, 3, 2))
    for data in ({"colour": 1}, {"round_to": 0}, {"round_to": True}, {"idle_weight": "1"}, []):
        with pytest.raises(DecodeError):
            decode(Settings, data)


def test_a_plan_for_other_visits_does_not_cost_the_day(path):
    day = replace(DAY, visits=DAY.visits[1:])
    save_day(path, day, PLAN)
    assert load_day(path) == (day, None)


def test_no_changed_byte_or_cut_goes_unnoticed(path):
    """Some bytes, such as the archive's dates, mean nothing. Any other damage must be called so."""
    content = FIXTURE.read_bytes()
    damaged = [content[:size] for size in range(0, len(content), 37)]
    damaged += [
        content[:i] + bytes([content[i] ^ 1 << i % 8]) + content[i + 1 :] for i in range(len(content))
    ]
    refused = 0
    for variant in damaged:
        path.write_bytes(variant)
        try:
            assert load_day(path) == (DAY, PLAN)
        except UserError as error:
            assert f"{path.name} is damaged" in str(error)
            refused += 1
    assert refused > 0.8 * len(damaged)


@settings(max_examples=300)
@given(st.data())
def test_any_edit_of_the_document_gives_a_day_or_a_message(path, data):
    def places(node):
        for key in range(len(node)) if isinstance(node, list) else node if isinstance(node, dict) else ():
            yield node, key
            yield from places(node[key])

    def change(document):
        all_places = list(places(document))
        node, key = all_places[data.draw(st.integers(0, len(all_places) - 1))]
        if data.draw(st.booleans()):
            node[key] = data.draw(json_values)
        else:
            del node[key]

    write_changed_fixture(path, change)
    try:
        day, plan = load_day(path)
    except UserError as error:
        assert path.name in str(error)
    else:
        save_day(path, day, plan)
        assert repr(load_day(path)) == repr((day, plan))


@pytest.mark.parametrize(
    "change",
    [
        lambda document: document["day"]["travel_table"]["names"].pop(),
        lambda document: document["day"]["road_times"]["points"].pop(),
        lambda document: document["day"]["visits"].pop(0),
        lambda document: document["day"]["carers"].pop(0),
    ],
)
def test_parts_that_do_not_belong_together_are_damage(path, change):
    write_changed_fixture(path, change)
    with pytest.raises(UserError, match="is damaged"):
        load_day(path)


def test_a_newer_file_is_not_called_damaged(path):
    write_changed_fixture(
        path, lambda document: document.update(version=day_file.VERSION + 1, day="laid out differently")
    )
    with pytest.raises(NewerVersionError, match="newer version of RAS Desktop"):
        load_day(path)


def test_a_file_that_unpacks_to_too_much_is_refused(monkeypatch):
    monkeypatch.setattr(day_file, "_MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(UserError, match="is damaged"):
        load_day(FIXTURE)


def test_a_missing_file_a_folder_and_a_stranger_are_told_apart(path):
    with pytest.raises(UserError, match="moved or renamed"):
        load_day(path)
    with pytest.raises(UserError, match="could not be opened"):
        load_day(path.parent)
    path.write_text("Client;Duration", encoding="utf-8")
    with pytest.raises(UserError, match="not a day saved by"):
        load_day(path)


def test_a_day_is_known_by_its_name_or_its_content(tmp_path):
    save_day(tmp_path / "renamed.xlsx", DAY, None)
    with zipfile.ZipFile(tmp_path / "list.xlsx", "w") as archive:
        archive.writestr("[Content_Types].xml", "")
    assert is_day_file(tmp_path / "renamed.xlsx")
    assert is_day_file(tmp_path / "MONDAY.RASDAY")
    assert not is_day_file(tmp_path / "list.xlsx")
    assert not is_day_file(tmp_path / "absent.csv")
