from dataclasses import replace

import pytest

from ras_desktop.day import OffVisit, Place, edits
from ras_desktop.day.told.briefing import mark_briefed, route_changes
from ras_desktop.day.told.promises import ChangeKind, changes_to_tell, mark_promised
from ras_desktop.errors import UserError
from tests.builders import altered, rough_plan, small_day, with_visit, without_visit

DAY = small_day()
PLAN = rough_plan(DAY)


def test_a_second_carer_of_the_same_name_is_refused():
    with pytest.raises(UserError, match="already a carer called Carer 02"):
        edits.put_carer(DAY, replace(DAY.carers[0], name="Carer 02"), "Carer 01")


def test_giving_a_visit_to_somebody_else_tells_both():
    day = mark_promised(DAY, PLAN)
    day = edits.put_visit(day, altered(day.visits[0], client="Client 099", place=Place("Other Street 9")))
    kinds = {(change.client.name, change.kind) for change in changes_to_tell(day, PLAN)}
    assert kinds == {("Client 001", ChangeKind.CANCELLED), ("Client 099", ChangeKind.NEW)}


def test_a_new_visit_never_inherits_the_promise_of_a_removed_one():
    day = without_visit(mark_promised(DAY, PLAN), "V012")
    assert edits.next_visit_id(day) == "V013"


def test_exactly_the_clients_whose_letter_is_out_of_date_must_be_told():
    day = mark_promised(DAY, PLAN)
    first, second, third = PLAN.routes
    later = replace(first.stops[0], appointment=first.stops[0].appointment + 10)
    plan = replace(
        PLAN,
        routes=(
            replace(first, stops=(later, *first.stops[1:-1])),
            replace(second, stops=(*second.stops[1:], first.stops[-1])),
            third,
        ),
    )
    changes = changes_to_tell(day, plan)
    assert {(change.told.visit_id, change.kind) for change in changes} == {
        (later.visit_id, ChangeKind.TIME),
        (first.stops[-1].visit_id, ChangeKind.CARER),
        (second.stops[0].visit_id, ChangeKind.CANCELLED),
    }
    carers = {change.carer for change in route_changes(mark_briefed(day, PLAN), plan)}
    assert carers == {first.carer, second.carer}
    told_one = mark_promised(day, plan, {changes[0].client.key})
    assert changes_to_tell(told_one, plan) == tuple(c for c in changes if c.client != changes[0].client)


def test_a_new_visit_never_gets_the_id_of_one_that_is_off():
    day = replace(without_visit(DAY, "V012"), off=(OffVisit(DAY.visit_by_id["V012"], "it was cancelled"),))
    assert edits.next_visit_id(day) == "V013"


def test_a_new_visit_has_the_skills_and_wishes_of_all_the_clients_others():
    day = with_visit(DAY, "V003", skills=("nursing",), preferred_carers=("Carer 01",))
    day = with_visit(day, "V004", skills=("hoist",), excluded_carers=("Carer 02",))
    new = edits.new_visit(day, day.visit_by_id["V003"].client)
    assert new.skills == ("nursing", "hoist")
    assert (new.preferred_carers, new.excluded_carers) == (("Carer 01",), ("Carer 02",))
