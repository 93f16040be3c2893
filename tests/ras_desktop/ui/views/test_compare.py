from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from ras_desktop.day import Place
from ras_desktop.planning import Comparison
from ras_desktop.ui.views.compare import ComparisonDialog, show_comparison
from tests.builders import a_carer, altered, rough_plan, small_day
from tests.ras_desktop.ui.views.acting import in_dialog, shown

DAY = small_day(3, 1)
RESULTS = [
    Comparison("lns", "Ours", ("V002", "V001", "V003"), 200.0, 50.0, 40.0, 20.0, 0.25),
    Comparison("tsp", "Shortest", ("V003", "V002", "V001"), 205.0, 45.0, 46.0, 23.0, 0.001),
    Comparison("enumerate", "Every order", refusal="Too many <b>clients</b>."),
]


def cells(dialog, row):
    return [item.text() for column in range(7) if (item := dialog.table.item(row, column))]


def order(sketch):
    pins = sorted((pin.number, pin.visit_id) for pins in sketch.atlas.pins for pin in pins if pin.visit_id)
    return tuple(visit_id for _, visit_id in pins)


@pytest.mark.parametrize("has_coordinates", [True, False])
def test_each_method_has_its_gap_its_tour_and_its_explanation(qtbot, has_coordinates):
    day = (
        DAY if has_coordinates else replace(DAY, visits=tuple(altered(v, place=Place()) for v in DAY.visits))
    )
    dialog = shown(qtbot, ComparisonDialog(None, day, rough_plan(day), "Carer 01", RESULTS), 940, 650)
    assert cells(dialog, 0) == ["Ours", "200.0", "best", "50.0 min", "40.0 min", "20.0 min", "0.25 s"]
    assert cells(dialog, 1)[2] == "+2.50%"
    assert (order(dialog.best), order(dialog.chosen)) == (RESULTS[0].visit_ids, RESULTS[1].visit_ids)
    assert dialog.chosen.is_map == has_coordinates
    assert "least travel" in dialog.explanation.text()
    dialog.grab()
    qtbot.keyClick(dialog.table, Qt.Key.Key_Down)
    assert dialog.explanation.text().endswith("Too many <b>clients</b>.")
    assert order(dialog.chosen) == ()
    dialog.grab()


def test_a_real_route_is_solved_by_all_six_methods():
    day = small_day(6, 1)

    def look(dialog):
        assert dialog.table.rowCount() == 6
        assert cells(dialog, 5)[2] == "best"
        for row in range(6):
            dialog.table.selectRow(row)
            assert sorted(order(dialog.chosen)) == [visit.id for visit in day.visits]
            assert len(dialog.explanation.text()) > 40
        assert dialog.width() <= 1366
        assert dialog.height() <= 700

    with in_dialog(ComparisonDialog, look):
        show_comparison(None, day, rough_plan(day), "Carer 01")


def test_a_carer_without_visits_gets_a_message():
    told = []
    with in_dialog(QMessageBox, lambda box: told.append(box.text())):
        show_comparison(None, replace(DAY, carers=(*DAY.carers, a_carer("Free"))), rough_plan(DAY), "Free")
    assert told[0].startswith("Free has no visits")
