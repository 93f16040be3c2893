"""The smallest example of each fault that the laws have brought to light."""

import datetime
from dataclasses import replace

import pytest

from ras_desktop.day import Carer, Client, Day, Duty, Place, Settings, Shift, Visit, edits
from ras_desktop.day.told.briefing import mark_briefed, route_changes
from ras_desktop.office import Office
from ras_desktop.office.changes.carers import PutCarer
from ras_desktop.office.changes.days import set_plans
from ras_desktop.office.changes.events import Away, FollowClock, Replan, RunningLate
from ras_desktop.office.changes.telling import TellByWord
from ras_desktop.office.changes.visits import CancelVisits, PutBack, PutVisit, SetForClient
from ras_desktop.office.lists.merging import TakeList
from ras_desktop.office.lists.questions import Interview
from ras_desktop.office.news import who_to_tell
from ras_desktop.office.record.deriving import day_on, plan_on
from ras_desktop.office.record.shelves import LISTED
from ras_desktop.office.searching import Search
from ras_desktop.task import Task
from tests.ras_desktop.planning import routes

MONDAY, TUESDAY = datetime.date(2027, 1, 11), datetime.date(2027, 1, 12)
OFFICE = Place("Office Square 1", "", "", 52.09, 5.11)
OLD, MINE, NEW = (Place(f"{name} Street 1", "", "", 52.10, 5.13) for name in ("Old", "Desk", "New"))
EDITH = Client(name="Edith Marsh", id="1", place=OLD)
HAROLD = Client(name="Harold Quill", id="2", place=Place("Mill Lane 2", "", "", 52.08, 5.12))
ANN = Carer(name="Ann", id="A", shifts=(Shift(start=420.0, end=1200.0),))
BOB = replace(ANN, name="Bob", id="B")
MORNING = Visit(id="M", client=EDITH, call="Morning", duration=30.0, earliest=480.0, latest=480.0)
TEA = Visit(id="T", client=EDITH, call="Tea", duration=30.0, earliest=960.0, latest=960.0)


class Desk:
    def __init__(self, clock):
        self.office, self._clock = Office.in_memory(), clock
        self.at(MONDAY, 360)

    def at(self, date, minutes, open_date=MONDAY):
        midnight = datetime.datetime.combine(date, datetime.time())
        self._clock.moment = midnight + datetime.timedelta(minutes=minutes)
        self.office.apply(FollowClock([open_date]))

    def do(self, *changes):
        self.office.apply(*changes, label="it")

    def take(self, *visits, carers=(ANN,), date=MONDAY, keep_mine=None, has_roster=True):
        """Returns what the planner is asked about."""
        day = Day(visits=visits, carers=carers, settings=Settings(date=date, office=OFFICE))
        change = TakeList(days=[day], has_roster=has_roster, interview=Interview(keep_mine=keep_mine))
        self.do(change)
        return [question.what for question in change.interview.questions.values()]

    def plan(self):
        self.do(*set_plans(Search(iterations=10).all_days(self.office.week([MONDAY]), Task())))

    def plan_and_tell(self):
        self.plan()
        self.office.apply(TellByWord([MONDAY]))

    def day(self, date=MONDAY):
        return day_on(self.office.record, date)

    def visit(self, name, date=MONDAY):
        return self.day(date).visit_by_id[name]

    def edit(self, name, **changes):
        self.do(PutVisit(MONDAY, replace(self.visit(name), **changes)))

    def book(self, client, date=MONDAY, **changes):
        visit = replace(edits.new_visit(self.day(date), client), **changes)
        self.do(PutVisit(date, visit))
        return self.visit(visit.id, date)

    @property
    def crews(self):
        return plan_on(self.office.record, MONDAY).carers_by_visit

    @property
    def news(self):
        return who_to_tell(self.office.record, [MONDAY])


@pytest.fixture
def desk(pc_clock):
    desk = Desk(pc_clock)
    yield desk
    desk.office.close()


def moved(visit, place):
    return replace(visit, client=replace(visit.client, place=place))


def test_a_visit_that_is_put_back_goes_to_the_clients_present_address(desk):
    desk.take(MORNING, TEA)
    desk.take(moved(MORNING, NEW))
    desk.do(PutBack(MONDAY, "T"))
    assert desk.visit("T").place == NEW


def test_a_list_can_rename_a_carer_and_change_their_shifts_at_once(desk):
    split = replace(ANN, shifts=(Shift(start=420.0, end=600.0), Shift(start=900.0, end=1200.0)))
    desk.take(MORNING, TEA, carers=(split,))
    desk.plan_and_tell()
    desk.at(MONDAY, 420)
    desk.take(MORNING, TEA, carers=(replace(ANN, name="Anne"),))
    assert [route.key for route in plan_on(desk.office.record, MONDAY).routes] == [("Anne", 0)]


def test_two_carers_whose_names_a_list_swaps_keep_their_own_visits(desk):
    desk.take(MORNING, carers=(ANN, replace(BOB, shifts=(Shift(start=900.0),))))
    desk.plan()
    desk.take(
        MORNING, carers=(replace(ANN, name="Bob"), replace(BOB, name="Ann", shifts=(Shift(start=900.0),)))
    )
    assert desk.crews == {"M": ("Bob",)}


def test_a_booking_keeps_its_length_whatever_holds_for_the_clients_other_visits(desk):
    desk.take(MORNING)
    client = desk.visit("M").client
    desk.do(SetForClient(client.key, {"duration": 45.0, "notes": "Nil by mouth"}))
    booked = desk.book(client, duration=10.0)
    assert (booked.duration, booked.notes) == (10, "Nil by mouth")


def test_a_booking_for_a_client_whose_visits_are_all_off_erases_no_exclusion(desk):
    desk.take(replace(MORNING, excluded_carers=("Bob",)), carers=(ANN, BOB))
    client = desk.visit("M").client
    desk.do(CancelVisits(MONDAY, ["M"]))
    assert desk.book(client).excluded_carers == ("Bob",)


def test_a_booking_on_a_date_without_the_client_has_their_exclusions(desk):
    desk.take(replace(MORNING, excluded_carers=("Bob",)), carers=(ANN, BOB))
    desk.take(replace(TEA, client=HAROLD), carers=(ANN, BOB), date=TUESDAY)
    assert desk.book(desk.visit("M").client, TUESDAY).excluded_carers == ("Bob",)


def test_a_list_excludes_a_carer_who_is_not_on_it_and_was_renamed_at_the_desk(desk):
    desk.take(MORNING, carers=(ANN, BOB))
    desk.do(PutCarer(MONDAY, replace(desk.day().carer_by_name["Bob"], name="Robert")))
    desk.take(replace(MORNING, excluded_carers=("Bob",)), date=TUESDAY)
    assert desk.visit("M", TUESDAY).excluded_carers == ("Robert",)


def test_the_desk_can_lift_an_exclusion_that_was_listed_before_the_office_had_the_carer(desk):
    desk.take(replace(MORNING, excluded_carers=("Bob",)))
    desk.do(PutCarer(MONDAY, BOB))
    desk.edit("M", excluded_carers=())
    assert desk.visit("M").excluded_carers == ()


def test_the_length_of_a_booking_does_not_count_as_something_that_a_list_has_said(desk):
    desk.take(MORNING)
    client = desk.book(desk.visit("M").client, duration=10.0, earliest=960.0).client
    desk.do(SetForClient(client.key, {"duration": 45.0}))
    assert desk.take(replace(MORNING, duration=10.0)) == ["Duration (min)"]


def test_taking_the_lists_word_does_not_uncover_an_older_word_of_the_desk(desk):
    desk.take(MORNING)
    desk.do(SetForClient(desk.visit("M").client.key, {"duration": 45.0}))
    desk.edit("M", duration=20.0)
    desk.take(replace(MORNING, duration=60.0), keep_mine=False)
    assert desk.visit("M").duration == 60


def test_a_begun_visit_at_the_old_address_does_not_hide_a_clash_over_the_new_one(desk):
    desk.take(MORNING, TEA)
    desk.edit("T", client=replace(desk.visit("T").client, place=MINE))
    desk.plan_and_tell()
    desk.at(MONDAY, 500)
    assert desk.take(moved(MORNING, NEW), moved(TEA, NEW), keep_mine=False) == ["Address"]
    assert (desk.visit("M").place, desk.visit("T").place) == (MINE, NEW)


def test_a_booking_goes_to_the_new_address_though_the_only_other_visit_was_at_the_old(desk):
    desk.take(MORNING)
    desk.plan_and_tell()
    desk.at(MONDAY, 500)
    desk.take(moved(MORNING, NEW))
    assert desk.book(desk.visit("M").client).place == NEW
    assert not replace(desk.office.record.find(LISTED, MONDAY), visits=()).new_homes


def test_a_list_that_takes_over_a_booking_asks_nothing_about_what_only_lists_have_said(desk):
    desk.take(MORNING)
    desk.book(desk.visit("M").client, earliest=960.0, latest=960.0)
    assert desk.take(moved(MORNING, NEW), moved(TEA, NEW)) == ["Booked here, and now in the list"]


def test_a_list_without_a_roster_asks_before_its_meeting_is_overruled(desk):
    meeting = Duty(title="Meeting", start=600.0, minutes=30.0)
    desk.take(MORNING)
    desk.do(PutCarer(MONDAY, replace(desk.day().carers[0], duties=(meeting,))))
    later = replace(ANN, duties=(replace(meeting, start=700.0),))
    assert desk.take(MORNING, carers=(later,), has_roster=False) == ["Meetings and breaks"]


def test_a_client_who_leaves_misses_a_visit_that_was_pinned_beyond_its_window(desk):
    desk.take(MORNING)
    desk.edit("M", pinned_time=660.0)
    desk.plan()
    desk.do(Away(desk.visit("M").client.key, MONDAY, time=600.0))
    assert not desk.day().visits


def test_a_carer_who_was_reported_away_stays_so_when_a_list_has_them_well_again(desk):
    desk.take(MORNING, carers=(ANN, replace(BOB, absent_from=0.0)))
    desk.plan_and_tell()
    desk.at(MONDAY, 500)
    desk.do(Away(desk.day().carer_by_name["Bob"].key, MONDAY))
    desk.take(MORNING, carers=(ANN, BOB))
    assert desk.day().carer_by_name["Bob"].absent_from == 500


def test_the_same_list_a_day_later_is_no_step_to_undo(desk):
    desk.take(MORNING, date=TUESDAY)
    desk.office.start_afresh()
    desk.at(TUESDAY, 360)
    desk.take(MORNING, date=TUESDAY)
    assert desk.office.undo_label is None


def test_undo_does_not_put_the_time_back(desk):
    desk.take(MORNING, TEA)
    desk.plan_and_tell()
    desk.edit("T", notes="Back door")
    desk.at(MONDAY, 500)
    desk.office.undo()
    assert desk.day().now == 500


def test_what_has_begun_today_is_fixed_while_tomorrow_is_open(desk):
    desk.take(MORNING, TEA)
    desk.take(MORNING, TEA, date=TUESDAY)
    desk.plan_and_tell()
    desk.at(MONDAY, 500, open_date=TUESDAY)
    desk.do(Away(desk.visit("M").client.key, MONDAY))
    assert list(desk.crews) == ["M"]


def test_an_edit_after_midnight_reaches_the_night_shift_that_is_under_way(desk):
    night = replace(ANN, shifts=(Shift(start=1200.0, end=1860.0),))
    for date in (MONDAY, TUESDAY):
        desk.take(replace(MORNING, earliest=1700.0, latest=1700.0), carers=(night,), date=date)
    desk.at(TUESDAY, 60)
    desk.do(SetForClient(desk.visit("M").client.key, {"notes": "Nil by mouth"}))
    assert desk.visit("M").notes == "Nil by mouth"


def test_a_list_that_has_a_carer_sick_all_day_leaves_them_what_they_have_begun(desk):
    desk.take(MORNING, TEA)
    desk.plan_and_tell()
    desk.at(MONDAY, 500)
    desk.take(MORNING, TEA, carers=(replace(ANN, absent_from=0.0),))
    assert desk.crews == {"M": ("Ann",)}


def test_a_waiting_client_is_not_given_a_new_time_with_a_carer_who_has_gone(desk):
    desk.take(MORNING, replace(TEA, client=HAROLD, earliest=540.0, latest=660.0))
    desk.plan_and_tell()
    now = plan_on(desk.office.record, MONDAY).appointments["T"] + 20
    desk.at(MONDAY, now)
    desk.do(Replan(MONDAY, now), Away(desk.day().carers[0].key, MONDAY))
    desk.do(RunningLate(MONDAY, "Ann", now + 40, "M"))
    assert list(desk.crews) == ["M"]


def test_a_carer_hears_of_a_meeting_that_has_changed_its_place_before_setting_out_for_it(desk):
    meeting = Duty(title="Meeting", start=600.0, minutes=30.0, at_office=True)
    desk.take(MORNING, TEA, carers=(replace(ANN, duties=(meeting,)),))
    desk.plan_and_tell()
    elsewhere = replace(meeting, at_office=False, place=HAROLD.place)
    desk.do(PutCarer(MONDAY, replace(desk.day().carers[0], duties=(elsewhere,))))
    (news,) = desk.news
    assert "Meeting from 10:00 to 10:30 at Mill Lane 2" in news.what
    assert 510 < news.soonest < 595


def test_a_new_number_for_the_same_visit_is_no_news_to_its_carer(desk):
    desk.take(MORNING)
    desk.plan_and_tell()
    client = desk.visit("M").client
    desk.do(CancelVisits(MONDAY, ["M"]))
    desk.book(client, earliest=480.0, latest=480.0, spread=0.0)
    desk.plan()
    assert desk.news == []


def test_a_carer_who_was_told_again_is_rung_before_the_journey_as_it_then_was():
    day, plan = routes.at(
        None,
        routes.street(("A", 600, 600, routes.by("Ann", at=600)), ("B", 720, 720, routes.by("Ann", at=720))),
    )
    (route,) = plan.routes
    longer = replace(
        plan, routes=(replace(route, stops=(route.stops[0], replace(route.stops[1], travel=40.0))),)
    )
    day = mark_briefed(day, longer)
    (change,) = route_changes(day, replace(plan, routes=(replace(route, stops=route.stops[:1]),)))
    assert change.soonest == 680


def test_a_carer_whose_saved_route_had_no_notes_hears_of_a_new_one_once_told_again():
    day, plan = routes.at(None, routes.street(("A", 600, 600, routes.by("Ann", at=600))))
    (known,) = day.known_routes
    saved = replace(known, stops=(replace(known.stops[0], notes=None),), columns=("Key safe",))
    day = mark_briefed(replace(day, known_routes=(saved,)), plan)
    assert day.known_routes[0].columns == ("Key safe",)
    (change,) = route_changes(replace(day, visits=(replace(day.visits[0], notes="Nil by mouth"),)), plan)
    assert change.description == "Note: A at 10:00: Nil by mouth"
