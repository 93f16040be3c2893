"""Days that an earlier release saved after letters and edits, and the care system's lists for them."""

import datetime
from dataclasses import replace

import pytest

from ras_desktop import geo, importing
from ras_desktop.day import Regular, Week
from ras_desktop.office import Surroundings
from ras_desktop.office.changes.carers import PutCarer
from ras_desktop.office.changes.events import Away, NoAnswer, Replan
from ras_desktop.office.changes.visits import CancelVisits, PutBack, PutVisit, SetForClient
from ras_desktop.office.lists.copies import TakeCopy, has_all_of, work_replaced
from ras_desktop.office.lists.merging import TakeList
from ras_desktop.storage import day_file
from tests.builders import with_visit
from tests.ras_desktop.office import desk as made_up
from tests.ras_desktop.office.desk import a_day, carers, pages_in

MONDAY, TUESDAY, WEDNESDAY = (datetime.date(2026, 12, day) for day in (21, 22, 23))


@pytest.fixture(scope="module")
def region(shared, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RAS_DESKTOP_HOME", str(tmp_path_factory.mktemp("maps")))
        return geo.open_map(shared / "maps" / "liechtenstein.osm.pbf")


@pytest.fixture
def take(desk, shared, region):
    desk.office.surroundings = Surroundings(place=lambda week: geo.place_week(week, region))

    def take(name):
        path = shared / "office" / name
        is_saved = day_file.is_day_file(path)
        desk.do(TakeCopy(day_file.load_week(path)) if is_saved else TakeList.of(importing.read_list(path)))

    return take


@pytest.mark.parametrize("name", ["saved/tuesday-revised.xlsx", "export-tuesday.xlsx"])
def test_a_list_keeps_the_exclusion_the_note_and_the_cancellation_of_a_saved_day(desk, take, name):
    take("saved/tuesday-edited.rasday")
    take(name)
    (complained,) = desk.visits_of("Client 20", TUESDAY)
    assert (complained.excluded_carers, complained.notes) == (("Carer E",), "Complaint by family")
    assert "Lunch" not in [visit.call for visit in desk.visits_of("Client 29", TUESDAY)]
    assert (
        bool(desk.visits_of("Nora Newcomer", TUESDAY)) == bool(desk.to_tell(TUESDAY)) == ("revised" in name)
    )
    once = pages_in(desk.path)
    take(name)
    assert pages_in(desk.path) == once


def test_the_excluded_carer_is_not_sent_on_the_next_day(desk, take):
    for name in ("tuesday-edited.rasday", "tuesday-revised.xlsx", "wednesday.xlsx"):
        take(f"saved/{name}")
    desk.plan(WEDNESDAY)
    (visit,) = desk.visits_of("Client 20", WEDNESDAY)
    assert visit.current_carers == visit.excluded_carers == ("Carer E",)
    assert desk.rounds(WEDNESDAY)[visit.id][1] != ("Carer E",)


def test_carers_hear_of_a_new_address_and_a_new_note_before_they_set_out(desk, take):
    take("saved/monday-letters-sent.rasday")
    assert desk.to_tell(MONDAY) == {}
    take("saved/monday-new-address.xlsx")
    for client, call, words in (
        ("Client 23", "Morning", "Lettstrasse 6"),
        ("Client 28", "Lunch", "Nil by mouth"),
    ):
        (visit,) = (visit for visit in desk.visits_of(client, MONDAY) if visit.call == call)
        stop, (carer,) = desk.plan_of(MONDAY).stop_by_visit[visit.id], desk.rounds(MONDAY)[visit.id][1]
        assert words in desk.to_tell(MONDAY)[carer].what
        assert desk.to_tell(MONDAY)[carer].soonest <= stop.appointment - stop.travel


def test_sickness_without_letters_keeps_the_past_and_most_times_and_lists_whom_it_moves(desk, take):
    take("export-monday.xlsx")
    before, now = desk.rounds(MONDAY), 9 * 60 + 10.0
    desk.do(Away(desk.carer("Carer A"), MONDAY, MONDAY, now), Replan(MONDAY, now))
    desk.plan(MONDAY, iterations=300)
    after, day = desk.rounds(MONDAY), desk.day(MONDAY)
    changed = {name for name in before if after.get(name) != before[name]}
    assert all(after[name][0] >= now for name in changed & after.keys())
    assert not [name for name in changed if before[name][0] <= 8.5 * 60]
    assert not [name for name, (time, crew) in after.items() if time >= now and "Carer A" in crew]
    assert sum(after[name][0] != before[name][0] for name in after) <= 15
    clients = {name for name, news in desk.to_tell(MONDAY).items() if news.client}
    assert clients == {day.visit_by_id[name].client.name for name in changed} != set()


def test_a_copy_of_the_office_opens_in_another_as_it_was_saved(desk, tmp_path):
    date = made_up.MONDAY
    desk.take(a_day())
    desk.plan()
    desk.tell()
    desk.do(CancelVisits(date, ["V3-10"]), Replan(date, 500.0))
    day_file.save_week(tmp_path / "copy.rasday", desk.office.week([date]))
    copy = TakeCopy(day_file.load_week(tmp_path / "copy.rasday"))
    assert has_all_of(desk.office, copy) and work_replaced(desk.office, copy) == []
    other = made_up.Desk(tmp_path / "Other.rasoffice")
    other.do(copy)
    found = other.office.week([date]), other.to_tell()
    other.office.close()
    assert found == (desk.office.week([date]), desk.to_tell())


def test_an_older_copy_takes_back_the_work_but_not_what_people_were_told(desk):
    desk.take(a_day())
    desk.plan()
    desk.tell()
    copy = TakeCopy(desk.office.week([made_up.MONDAY]))
    desk.do(CancelVisits(made_up.MONDAY, ["V3-10"]))
    desk.tell()
    assert work_replaced(desk.office, copy) == [made_up.MONDAY]
    desk.do(copy)
    assert "New visit" in desk.to_tell()["Client 3"].what


@pytest.fixture
def reopened(desk, tmp_path):
    """Gives another office, which knows the desk's Monday only from a saved copy."""
    other = made_up.Desk(tmp_path / "Other.rasoffice")

    def reopen():
        day_file.save_week(tmp_path / "copy.rasday", desk.office.week([made_up.MONDAY]))
        other.do(TakeCopy(day_file.load_week(tmp_path / "copy.rasday")))
        return other

    yield reopen
    other.office.close()


@pytest.mark.parametrize(("keep_mine", "stays"), [(None, True), (False, False)])
def test_a_list_keeps_the_added_carer_of_a_saved_day_unless_the_planner_says_otherwise(
    desk, reopened, keep_mine, stays
):
    desk.take(a_day())
    desk.do(PutCarer(made_up.MONDAY, *carers("Cy")))
    other = reopened()
    (question,) = other.take(a_day(), keep_mine=keep_mine)
    assert question.who == "Cy"
    assert ("Cy" in other.day().carer_by_name) == stays


def test_a_list_keeps_the_medication_gap_from_another_try_of_a_saved_day(desk, reopened):
    day = with_visit(a_day(), "V1-17", after_visit="V1-8", min_gap=240.0)
    desk.take(day)
    desk.give(Bob=["V2-8"])
    desk.do(Replan(made_up.MONDAY, 485.0), NoAnswer(made_up.MONDAY, "V1-8", retry=(540.0, 600.0)))
    other = reopened()
    other.take(day)
    (retry,) = (visit for visit in other.day().visits if visit.retry_of)
    assert (retry.id, "V1-17", 240) in other.gaps()


@pytest.mark.parametrize("knows_the_call", [True, False])
def test_a_visit_that_a_saved_day_lacks_is_off_and_stays_so_only_if_it_seems_cancelled(desk, knows_the_call):
    """A copy that has no trace of the visit may simply be older than the list."""
    day = a_day()
    desk.take(day)
    desk.give(Bob=["V2-8"])
    desk.tell()
    client = day.visits[0].client
    regular = Regular(client_key=client.listed_key, client=client.name, carers=("Ann",), time=480.0)
    desk.do(TakeCopy(Week.of([replace(day, visits=day.visits[1:], regulars=(regular,) * knows_the_call)])))
    assert [off.visit.id for off in desk.day().off] == ["V1-8"]
    assert [question.here for question in desk.take(day)] == ["Cancelled, it seems"] * knows_the_call
    assert ("V1-8" in desk.day().visit_by_id) != knows_the_call


def test_a_visit_that_a_list_had_dropped_before_the_copy_comes_back_without_a_question(desk, reopened):
    day = a_day()
    desk.take(day)
    desk.give(Bob=["V2-8"])
    desk.tell()
    desk.take(replace(day, visits=day.visits[1:]))
    other = reopened()
    assert other.take(day) == [] and "V1-8" in other.day().visit_by_id


def test_a_booking_that_a_copy_lacks_stays_off_in_the_next_copy_and_keeps_its_note(desk, reopened):
    desk.take(a_day())
    earlier = desk.office.week([made_up.MONDAY])
    desk.do(PutVisit(made_up.MONDAY, made_up.call_on(3, 14)))
    desk.do(PutVisit(made_up.MONDAY, replace(desk.day().visit_by_id["V3-14"], notes="Insulin")))
    desk.do(TakeCopy(earlier))
    other = reopened()
    assert [off.visit.id for off in other.day().off] == ["V3-14"]
    other.do(PutBack(made_up.MONDAY, "V3-14"))
    assert other.day().visit_by_id["V3-14"].notes == "Insulin"


def test_a_visit_that_a_copy_lacks_still_moves_with_its_client(desk):
    day = a_day()
    desk.take(day)
    desk.do(
        SetForClient(desk.client("Client 1"), {"address": "Wrong Row 1", "latitude": 52.1, "longitude": 5.1})
    )
    desk.do(TakeCopy(Week.of([replace(day, visits=day.visits[1:])])), PutBack(made_up.MONDAY, "V1-8"))
    desk.do(
        SetForClient(desk.client("Client 1"), {"address": "Right Row 2", "latitude": 52.1, "longitude": 5.1})
    )
    assert [visit.place.address for visit in desk.visits_of("Client 1")] == ["Right Row 2"] * 2


def test_a_visit_that_a_copy_lacks_keeps_the_address_that_the_desk_gave_before_the_copy(desk):
    desk.take(a_day())
    new_home = {"address": "Right Row 2", "latitude": 52.1, "longitude": 5.1}
    desk.do(SetForClient(desk.client("Client 1"), new_home))
    earlier = desk.office.week([made_up.MONDAY])
    desk.take(a_day(visits=[*made_up.VISITS, made_up.call_on(1, 13)]))
    desk.do(TakeCopy(earlier), PutBack(made_up.MONDAY, "V1-13"))
    assert [visit.place.address for visit in desk.visits_of("Client 1")] == ["Right Row 2"] * 3


def test_a_list_asks_before_it_brings_back_a_cancelled_visit_that_a_copy_lacks(desk):
    desk.take(a_day())
    earlier = desk.office.week([made_up.MONDAY])
    revised = a_day(visits=[*made_up.VISITS, made_up.call_on(7, 13)])
    desk.take(revised)
    desk.do(CancelVisits(made_up.MONDAY, ["V7-13"]), TakeCopy(earlier))
    assert [question.here for question in desk.take(revised)] == ["Cancelled, it seems"]
    assert "V7-13" not in desk.day().visit_by_id


def test_home_visits_that_a_copy_lacks_do_not_move_to_its_day_centre(desk):
    at_the_centre = made_up.call_on(1, 12, client_id="C1", place=made_up.home_of(9))
    desk.take(a_day(visits=[at_the_centre]))
    with_a_dog = replace(at_the_centre, client=replace(at_the_centre.client, at_home=("dog",)))
    earlier = Week.of([a_day(visits=[with_a_dog])])
    desk.take(a_day(visits=[at_the_centre, *(made_up.call_on(1, hour, client_id="C1") for hour in (8, 19))]))
    desk.do(TakeCopy(earlier))
    assert [off.visit.place for off in desk.day().off] == [made_up.home_of(1)] * 2
    assert [off.visit.client.at_home for off in desk.day().off] == [("dog",)] * 2
