import datetime
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ras_desktop.day import Day, OffVisit, Place, Plan, Regular, Settings, Visit, Week
from ras_desktop.day.told.briefing import mark_briefed, route_changes
from ras_desktop.day.told.promises import changes_to_tell, mark_promised
from ras_desktop.errors import UserError
from ras_desktop.storage import day_file
from ras_desktop.storage.codec import DecodeError, decode, encode
from ras_desktop.storage.day_file import NewerVersionError, fingerprint, is_day_file
from tests.builders import a_visit, altered, load_day, rough_plan, save_day, small_day
from tests.ras_desktop.storage.days import DAY, PLAN, WEEK, WEEK_3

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


def test_version_3_opens(path):
    assert repr(day_file.load_week(FIXTURE.with_name("week-v3.rasday"))) == repr(WEEK_3)
    day_file.save_week(path, WEEK_3)
    assert repr(day_file.load_week(path)) == repr(WEEK_3)


def test_an_autosave_opens_though_its_remarks_are_no_longer_used(path):
    write_changed_fixture(path, lambda document: document.update(remarks={"belongs": "a.rasday"}))
    assert day_file.load_week(path) == day_file.load_week(FIXTURE)


def through_version_2(path, day, plan=None, told_it_is_off=()):
    """The day as it opens after version 2 has saved it, without the fields that came later."""

    def drop(node, names):
        for name in names.split():
            del node[name]

    document = {"version": 2, "remarks": {}, "days": [{"day": encode(day), "plan": plan and encode(plan)}]}
    old = document["days"][0]["day"]
    drop(old, "off worked_elsewhere")
    for visit in old["visits"]:
        drop(visit, "uid retry_of call_key")
    for regular in old["regulars"]:
        drop(regular, "visit_id")
    for route in old["known_routes"]:
        drop(route, "duties columns")
        for stop in route["stops"]:
            drop(stop, "place notes at_home sets_out printed")
            stop["client_expects"] = stop["visit_id"] not in told_it_is_off
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("rasday.json", json.dumps(document))
    return load_day(path)[0]


def briefed_day():
    """One carer with a duty knows four visits. The first and the last are to different clients."""
    day = small_day(4, 1)
    first = altered(day.visits[0], notes="Ring twice", at_home=("dog",))
    carer = replace(day.carers[0], duties=WEEK.days[1].day.carers[1].duties)
    day = replace(day, visits=(first, *day.visits[1:]), carers=(carer,))
    plan = rough_plan(day)
    return mark_briefed(day, plan), plan


def test_a_carer_of_version_2_knows_the_saved_places_notes_duties_and_times_to_set_out(path):
    day, plan = briefed_day()
    opened = through_version_2(path, day, plan)
    assert (opened, route_changes(opened, plan)) == (day, ())


def test_a_time_to_set_out_is_not_taken_from_a_plan_that_the_carer_does_not_know(path):
    day, plan = briefed_day()
    (route,) = plan.routes
    moved = replace(route.stops[3], appointment=route.stops[3].appointment + 5)
    route = replace(route, leave=route.leave + 5, stops=(*route.stops[:3], moved))
    (known,) = through_version_2(path, day, Plan((route,))).known_routes
    assert [stop.sets_out is None for stop in known.stops] == [True, False, False, True]


def test_route_sheets_of_a_begun_day_of_version_2_count_as_promised(path):
    """V001 was rung, V002 was told that it is off, and V004 was removed, but its client has V003 too."""
    day, plan = briefed_day()
    rung = replace(mark_promised(day, plan).promises[0], appointment=700.0)
    day = replace(day, visits=day.visits[:3], promises=(rung,), now=500.0)
    opened = through_version_2(path, day, told_it_is_off=["V002"])
    client = day.visits[2].client
    assert {p.visit_id: (p.client, p.appointment, p.carers) for p in opened.promises} == {
        "V001": (rung.client, 700, rung.carers),
        "V003": (client, plan.appointments["V003"], ()),
        "V004": (client, plan.appointments["V004"], ()),
    }
    assert (len(opened.promises), opened.letters_out) == (3, False)


@pytest.mark.parametrize("change", [{"now": None}, {"now": 500.0, "letters_out": True}])
def test_route_sheets_of_version_2_promise_nothing_before_the_day_or_beside_letters(path, change):
    day, plan = briefed_day()
    assert through_version_2(path, replace(day, **change), plan).promises == ()


def test_another_try_of_version_2_is_told_from_an_urgent_visit(path):
    """Ann did not answer at 08:00 or at 12:00. Only the second was tried again, and then once more."""

    def booked(visit_id, name, minutes, earliest, **more):
        return a_visit(visit_id, name, minutes, 0, None, earliest, earliest + 60, booked_at_desk=True, **more)

    visits = (
        a_visit("morning", "Ann", 30, 0, unanswered=True, left_at=480),
        a_visit("lunch", "Ann", 30, 0, unanswered=True, left_at=720, min_gap=240),
        booked("urgent", "Ann", 15, 730),
        booked("other client", "Bob", 30, 730),
        booked("too early", "Ann", 30, 400),
        booked("again", "Ann", 30, 750, min_gap=240, unanswered=True, left_at=760),
        booked("longer", "Ann", 40, 800, min_gap=240),
    )
    opened = through_version_2(path, Day(visits=visits))
    assert {v.id: v.retry_of for v in opened.visits if v.retry_of} == {"again": "lunch", "longer": "again"}


def a_regular(visit, carer, time, days_ago=7, **more):
    date = datetime.date(2027, 1, 11) - datetime.timedelta(days_ago)
    client = visit.client
    return Regular(client_key=client.key, client=client.name, carers=(carer,), time=time, date=date, **more)


def test_regulars_of_version_2_find_their_visits_and_those_of_a_cancelled_call_stay(path):
    """Ann's evening call and Bob's only one have no visit. The older habit of Cy's morning adds nothing."""
    ann, bob = a_visit("V1", "Ann", 30, 0, None, 480, 540), a_visit("V2", "Bob", 30, 0)
    morning, evening, bobs = a_regular(ann, "Cy", 490), a_regular(ann, "Cy", 1200), a_regular(bob, "Di", 600)
    regulars = (evening, morning, bobs, a_regular(ann, "Cy", 500, days_ago=8))
    day = Day(visits=(ann,), regulars=regulars, settings=Settings(date=datetime.date(2027, 1, 11)))
    assert through_version_2(path, day).regulars == (replace(morning, visit_id="V1"), evening, bobs)


def test_a_copy_has_no_keys_of_the_office_and_still_knows_who_was_told(path):
    """After the letters, every client is respelled and moves, and the last visit is called off."""

    def keyed(visit):
        client = replace(visit.client, record_key=f"secret-{visit.id}")
        return replace(visit, client=client, call_key="secret#1", uid=f"uid-{visit.id}")

    day = small_day(3, 1)
    carers = (replace(day.carers[0], record_key="secret-carer"),)
    day = replace(day, visits=tuple(map(keyed, day.visits)), carers=carers)
    day = mark_promised(day, plan := rough_plan(day))
    *visits, last = (altered(visit, f"Mx {visit.id}", Place("New Lane 1")) for visit in day.visits)
    (route,) = plan.routes
    plan = Plan((replace(route, stops=tuple(stop for stop in route.stops if stop.visit_id != last.id)),))
    stranger = replace(a_regular(last, "Cy", 500), client_key="secret-stranger")
    regulars = (a_regular(visits[0], "Cy", 500, visit_id="V001"), stranger)
    save_day(path, replace(day, visits=tuple(visits), off=(OffVisit(last, "away"),), regulars=regulars), plan)
    with zipfile.ZipFile(path) as archive:
        assert b"secret" not in archive.read("rasday.json")
    copy = load_day(path)[0]
    assert [visit.uid for visit in copy.visits] == ["uid-V001", "uid-V002"]
    assert [regular.client_key for regular in copy.regulars] == [copy.visits[0].client.key]
    assert [(each.kind, each.client.name) for each in changes_to_tell(copy, plan)] == [
        ("cancelled", "Mx V003")
    ]


def test_a_fingerprint_changes_with_the_bytes_and_only_with_them(path):
    assert fingerprint(path) is fingerprint(path.parent) is None
    path.write_bytes(FIXTURE.read_bytes())
    assert fingerprint(path) == fingerprint(FIXTURE)
    day_file.save_week(path, Week.of([DAY]))
    assert fingerprint(path) not in (None, fingerprint(FIXTURE))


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
