import math

import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from ras_desktop import geo
from ras_desktop.day import Match, Place, Severity, Week
from ras_desktop.ui.maps import flow
from ras_desktop.ui.maps.download_dialog import MAP, DownloadDialog
from ras_desktop.ui.maps.review_dialog import ReviewDialog
from tests.maps import day_at, metres, postcode_table, two_villages

Key = Qt.Key


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    return two_villages().region(tmp_path_factory.mktemp("map"))


@pytest.fixture
def expect(qtbot):
    """`expect(kind, action)` acts on the next dialog of that kind. Every expected dialog must come."""
    waiting = []

    def look():
        dialog = QApplication.activeModalWidget()
        if waiting and isinstance(dialog, waiting[0][0]):
            dialog.activateWindow()
            QApplication.processEvents()
            try:
                waiting.pop(0)[1](dialog)
            except BaseException:
                dialog.done(0)
                raise

    timer = QTimer(interval=5)
    timer.timeout.connect(lambda: QTimer.singleShot(0, look))
    timer.start()
    yield lambda kind, action: waiting.append((kind, action))
    timer.stop()
    assert not waiting


def place_day(day, region, on_map_added=None):
    week, problems = flow.place_week(None, Week.of([day]), region, on_map_added)
    return week.days[0].day, problems[0]


def review_day(day, region):
    week = flow.review_addresses(None, Week.of([day]), region)
    return week and week.days[0].day


def press(qtbot, *keys):
    for key in keys:
        qtbot.keyClick(QApplication.focusWidget(), key)


def lies_at(visit, east, north, within=2):
    return math.dist(metres(visit.place.point), (east, north)) < within


def test_a_list_of_addresses_asks_for_a_map_and_survives_a_broken_one(expect, monkeypatch, tmp_path):
    good, broken = two_villages().write(tmp_path / "good.osm.pbf"), tmp_path / "broken.osm.pbf"
    broken.write_bytes(good.read_bytes()[:-9])
    files, told, added = iter((broken, good)), [], []
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(next(files)), ""))
    expect(DownloadDialog, lambda dialog: (dialog.copy.click(), dialog.choose.click()))
    expect(QMessageBox, lambda box: (told.append(box.text()), box.accept()))
    expect(DownloadDialog, lambda dialog: dialog.choose.click())
    day, problems = place_day(day_at("Church Street 4, Beta"), None, added.append)
    assert QApplication.clipboard().text() == MAP.site
    assert "broken.osm.pbf is incomplete" in told[0]
    assert (day.visits[0].place.match, problems) == (Match.EXACT, [])
    assert added[0].name == geo.remembered_map().name == "good.osm.pbf"


def test_declining_a_map_leaves_the_problem(expect):
    expect(DownloadDialog, DownloadDialog.reject)
    assert place_day(day_at("Church Street 4"), None)[1][0].severity is Severity.ERROR


def test_a_review_by_keyboard_alone_is_remembered(qtbot, expect, region):
    def review(dialog):
        assert [dialog.addresses.isRowHidden(row) for row in range(4)] == [False, False, False, True]
        assert dialog.addresses.item(0).text() == "<b>Nowhere 1, Beta\nNot found · Client 3"
        for _ in range(4):
            press(qtbot, Key.Key_Tab)
        assert dialog.map.hasFocus()
        press(qtbot, Key.Key_Space, Key.Key_Return)  # A pin in the middle of Beta.
        dialog.candidates.setFocus()
        press(qtbot, Key.Key_Down, Key.Key_Return)  # The other Church Street.
        press(qtbot, Key.Key_Return)  # The guess between two neighbours.
        assert dialog.done_button.hasFocus()
        press(qtbot, Key.Key_Return)

    listed = day_at(
        "Church Street 4, Beta", "Church Street 6, Alpha", "Church Street 2", "<b>Nowhere 1, Beta"
    )
    guess = geo.place_on_map(listed, region)[0].visits[2].place.point
    expect(ReviewDialog, review)
    day, problems = place_day(listed, region)
    assert not problems
    assert lies_at(day.visits[1], 20, 240)
    assert lies_at(day.visits[2], 6040 - metres(guess)[0], 80)
    assert lies_at(day.visits[3], 6030, 200)
    assert len(day.road_times.points) == 4
    assert place_day(listed, region) == (day, [])


def test_search_then_click_drops_the_pin_under_the_mouse(qtbot, expect, region):
    scales = []

    def review(dialog):
        dialog.search.setFocus()
        dialog.search.setText("church st 10 alpha")
        press(qtbot, Key.Key_Return)
        assert dialog.candidates.item(0).text() == "Church Street 10, 1000 Alpha"
        scales.append(dialog.map.lens.scale)
        where = dialog.map.lens.area.center().toPoint() + QPoint(100, -50)
        qtbot.mouseClick(dialog.map.viewport(), Qt.MouseButton.LeftButton, pos=where)
        dialog.done_button.click()

    expect(ReviewDialog, review)
    day = place_day(day_at("Nowhere 1"), region)[0]
    assert lies_at(day.visits[0], 20 + 100 / scales[0], 400 + 50 / scales[0])


def test_a_cancelled_review_stores_nothing_and_does_not_come_back(expect, region):
    expect(ReviewDialog, lambda dialog: (dialog.confirm.click(), dialog.reject()))
    expect(QMessageBox, lambda box: box.defaultButton().click())
    day, problems = place_day(day_at("Church Street 6, Alpha"), region)
    assert day.visits[0].place.match is Match.STREET
    assert place_day(day, region) == (day, problems)


def test_a_correction_can_be_taken_back(expect, region):
    day = geo.place_on_map(day_at("Church Street 4, Beta"), region)[0]
    expect(ReviewDialog, ReviewDialog.accept)
    assert review_day(day, region) is None
    expect(ReviewDialog, lambda dialog: (dialog.map.dropped.emit((52.0, 5.01)), dialog.accept()))
    moved = review_day(day, region)
    assert moved.road_times.points == ((52.0, 5.01),)
    expect(ReviewDialog, lambda dialog: (dialog.undo.click(), dialog.accept()))
    assert review_day(moved, region) == day


def test_a_typo_is_put_right_for_the_whole_week_and_later_lists_until_that_is_undone(expect, region):
    def review(dialog):
        assert dialog.addresses.count() == 1
        assert (dialog.spelling.texts, dialog.spelling.use.isChecked()) == (
            ("Church Street 4", "", "Beta"),
            True,
        )
        dialog.confirm.click()
        dialog.accept()

    typo = Place("Chruch Street 4", town="Beta")
    expect(ReviewDialog, review)
    week = flow.place_week(None, Week.of([day_at(typo)] * 2), region)[0]
    assert [each.day.visits[0].place.text for each in week.days] == ["Church Street 4, Beta"] * 2
    later = place_day(day_at("CHRUCH STREET 4, BETA"), region)[0]
    assert later.visits[0].place.text == "Church Street 4, Beta"
    expect(ReviewDialog, ReviewDialog.accept)
    assert review_day(later, region) is None
    expect(ReviewDialog, lambda dialog: (dialog.undo.click(), dialog.accept()))
    assert review_day(later, region).visits[0].place.text == "CHRUCH STREET 4, BETA"
    assert geo.place_on_map(day_at(typo), region)[0].visits[0].place.match is Match.AMBIGUOUS


@pytest.mark.parametrize(
    ("written", "action", "in_letters"),
    [
        ("Chruch Street 4, Beta", "untick", "Chruch Street 4, Beta"),
        ("Chruch Street 4, Beta", "pin", "Chruch Street 4, Beta"),
        ("Chruch Street 4, Beta", "type", "Church Street 4, Beta Down"),
        ("Mill Way 4, Beta", "search", "Mill Way 4, Beta"),
        ("Mill Way 4, Beta", "search tick", "Church Street 4, Beta"),
    ],
)
def test_the_planner_decides_on_the_spelling(qtbot, expect, region, written, action, in_letters):
    def review(dialog):
        if "search" in action:
            dialog.search.setText("Church Street 4, Beta")
            dialog.find_button.click()
            dialog.candidates.setCurrentRow(0)
        if "tick" in action:
            dialog.spelling.use.click()
        elif action == "pin":
            dialog.map.dropped.emit((52.0, 5.01))
        elif action == "type":
            dialog.spelling.fields[0].end(False)
            qtbot.keyClicks(dialog.spelling.fields[0], " Down")
        dialog.confirm.click()
        dialog.accept()

    expect(ReviewDialog, review)
    place = place_day(day_at(written), region)[0].visits[0].place
    assert (place.text, place.match) == (in_letters, Match.CORRECTED)


@pytest.mark.parametrize("has_map", [True, False])
def test_a_postcode_table_is_offered_where_it_settles_the_doubts(
    expect, monkeypatch, tmp_path, region, has_map
):
    postcode_table(tmp_path, {"AB1 1AA": (3000, 0)})
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(tmp_path / "postcodes.csv"), ""))
    if has_map:
        expect(ReviewDialog, lambda dialog: dialog.add_postcodes.click())
    else:
        expect(DownloadDialog, lambda dialog: dialog.instead.click())
    expect(DownloadDialog, lambda dialog: dialog.choose.click())
    day, problems = place_day(day_at(Place("1 Far Lane", "AB1 1AA")), region if has_map else None)
    assert lies_at(day.visits[0], 3000, 0)
    assert not problems
