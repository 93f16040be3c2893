from dataclasses import replace

import pytest

from ras_desktop.errors import UserError
from ras_desktop.exporting.route_sheets import write_route_sheets
from tests.ras_desktop.exporting.days import day_of, office_day
from tests.ras_desktop.exporting.documents import page_texts

pytestmark = pytest.mark.usefixtures("qapp")


def test_each_carer_has_a_sheet_with_the_day_in_order(tmp_path):
    write_route_sheets(*office_day(), tmp_path / "a.pdf")
    nora, omar = page_texts(tmp_path / "a.pdf")
    told = ["Monday 1 March", "07:48", "08:05–08:25", "Elm Street 1", "Key safe 4711", "Likely to be late"]
    told += ["Break", "Together with Omar", "14:10", "estimated from distance"]
    places = [nora.index(text) for text in told]
    assert places == sorted(places)
    assert "by bicycle" in omar and "24:30" in omar and "Ben Sample" not in omar


def test_notes_longer_than_a_page_are_not_cut_off(tmp_path):
    day, plan = day_of(["<b>Ann</b>", "Bob"])
    wordy = replace(day.visits[0], notes="\n".join(f"line{number}." for number in range(120)))
    write_route_sheets(replace(day, visits=(wordy, day.visits[1])), plan, tmp_path / "a.pdf", ["<b>Ann</b>"])
    pages = page_texts(tmp_path / "a.pdf")
    assert len(pages) == 3 and all(page.startswith("<b>Ann</b>") for page in pages)
    assert all("".join(pages).count(f"line{number}.") == 1 for number in range(120))


def test_a_carer_without_visits_has_no_sheet(tmp_path):
    with pytest.raises(UserError, match="no visit is planned"):
        write_route_sheets(*office_day(), tmp_path / "a.pdf", ["Pia"])
