from dataclasses import dataclass, replace

import pytest

from ras_desktop.day import Carer, Client, Settings, Shift, Visit
from ras_desktop.day.fields import ValueKind, declarations, declare, remark, timing_of
from ras_desktop.errors import UserError
from tests.builders import a_visit, altered


def test_a_field_changes_times_unless_it_says_otherwise():
    @dataclass(frozen=True)
    class Record:
        declared: float = declare("Declared", ValueKind.MINUTES, "", default=0.0)
        forgotten: float = 0.0
        harmless: str = declare("Harmless", ValueKind.TEXT, "", default="", retimes=False)
        noted: str = remark("")

    assert timing_of(Record(declared=1)) != timing_of(Record()) != timing_of(Record(forgotten=1))
    assert timing_of(Record(harmless="a", noted="b")) == timing_of(Record())


def test_a_clients_position_changes_times_and_the_spelling_of_the_address_does_not():
    visit = a_visit("V1", "Client A", 30, 9)
    assert timing_of(altered(visit, place=replace(visit.place, address="Lane 1"))) == timing_of(visit)
    assert timing_of(altered(visit, place=replace(visit.place, latitude=1, longitude=1))) != timing_of(visit)


def test_a_value_out_of_range_is_refused_under_its_heading():
    with pytest.raises(UserError, match=r"Round to \(min\) lies between 1 and 60"):
        Settings(round_to=61)


@pytest.mark.parametrize("sheet", [(Visit, Client), (Carer, Shift), (Settings,)])
def test_no_two_fields_of_a_sheet_share_a_heading_and_each_has_help(sheet):
    fields = [field for record in sheet for field in declarations(record).values()]
    assert len({field.heading for field in fields}) == len(fields)
    assert all(field.help.endswith(".") for field in fields)
