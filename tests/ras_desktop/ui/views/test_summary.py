from dataclasses import replace

from PySide6.QtWidgets import QLabel

from ras_desktop.day import Facts, Plan, Route, Rule, Stop, TravelSource, Unplanned
from ras_desktop.ui.views import figures
from ras_desktop.ui.views.summary import Summary
from tests.ras_desktop.ui.views.acting import shown, with_route

STOPS = (
    Stop("V1", 500, 20, 5, 3, 30, 0.9, (500, 510), (480, 510)),
    Stop("V2", 560, 40, 8, 4, 30, 0.8, (560, 575), (540, 575)),
)
PLAN = Plan(
    (Route(carer="Ann", leave=478, stops=STOPS, travel_back=15, finish=609, overtime=9),),
    cost=211.4,
    travel_sources=(TravelSource.ESTIMATED,),
)


def test_the_figures_of_a_plan(qtbot):
    summary = shown(qtbot, Summary(), 1340, 44)
    summary.show_plan(PLAN)
    assert summary.text().splitlines() == [
        "Start within 15 min: 85%",
        "Clients wait: 7 min",
        "Carers idle: 13 min",
        "Travel: 1 h 15 min",
        "Overtime: 9 min",
        "Expected finish: 10:09",
        "Carers used: 1",
        "Cost: 211",
        "Unplanned: 0",
        "Travel times are estimated from distance and speed.",
    ]
    assert summary.sizeHint().height() < 3 * summary.fontMetrics().height()
    summary.show_plan(None, PLAN)
    assert "Cost: –\n" in summary.text()


def test_a_narrow_window_still_says_that_travel_is_estimated(qapp, qtbot):
    summary = shown(qtbot, Summary(), 1500, 44)
    summary.show_plan(PLAN)

    def texts():
        qapp.processEvents()
        return [label.text() for label in summary.findChildren(QLabel)]

    assert PLAN.travel_label in texts()
    summary.resize(600, 44)
    assert PLAN.travel_label not in texts()
    assert "Travel (estimated)" in texts()


def test_a_change_has_a_sign_and_is_judged_by_what_is_better():
    after = with_route(PLAN, 0, stops=(STOPS[0], replace(STOPS[1], on_time=0.85, wait=4.2)), travel_back=80)
    after = replace(after, cost=200.0, unplanned=(Unplanned("V3", Rule.AS_SAVED, Facts(words=("no room",))),))
    assert figures.change_of(figures.ON_TIME, after, PLAN) == ("+2.5 points", "good")
    assert figures.change_of(figures.COST, after, PLAN) == ("−11", "good")
    assert figures.change_of(figures.TRAVEL, after, PLAN) == ("+1 h 05", "danger")
    assert figures.change_of(figures.UNPLANNED, after, PLAN) == ("+1", "danger")
    assert figures.change_of(figures.WAITING, after, PLAN)[0] == ""
    assert figures.change_of(figures.FINISH, Plan(), PLAN)[0] == ""


def test_figures_keep_their_place_when_they_change(qapp, qtbot):
    summary = shown(qtbot, Summary(), 1340, 44)

    def places():
        qapp.processEvents()
        return [label.parentWidget().x() for label in summary.findChildren(QLabel)]

    summary.show_plan(PLAN)
    before = places()
    summary.show_plan(with_route(PLAN, 0, travel_back=30), PLAN)
    assert "Travel: 1 h 30 min +15 min" in summary.text()
    assert places() == before
