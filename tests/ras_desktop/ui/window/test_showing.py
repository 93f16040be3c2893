from collections import Counter
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QSlider,
    QWidget,
)

from ras_desktop.ui.desk.model import Origin, State
from tests.builders import rough_plan, with_carer, with_visit
from tests.ras_desktop.ui.window.user import LEFT, click_cell, column, type_in

CONTROLS = (QAbstractButton, QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit, QSlider)


def test_selecting_in_the_table_or_the_timeline_or_the_map_selects_in_all(at_work):
    space = at_work.space

    def selected():
        at_work.wait()
        return space.visits.table.selected_row().visit.id, space.timeline.chart._selected, space.map._selected

    click_cell(space.visits.table, 4, "Client")
    assert selected() == ("V005",) * 3
    QTest.mouseClick(space.timeline.chart.viewport(), LEFT, pos=at_work.bar_of("V009"))
    assert selected() == ("V009",) * 3
    canvas = space.map.canvas
    marker = next(marker for marker in canvas.arrangement.markers if marker.pin.visit_id == "V002")
    QTest.mouseClick(canvas.viewport(), LEFT, pos=QPoint(round(marker.x), round(marker.y)))
    assert selected() == ("V002",) * 3


def test_sorting_and_searching_keep_the_selection(at_work):
    panel, table = at_work.space.visits, at_work.space.visits.table
    at_work.desk.select("V004")
    table.sortByColumn(table.column("Appointment"), Qt.SortOrder.DescendingOrder)
    assert column(table, "Appointment") == sorted(column(table, "Appointment"), reverse=True)
    table.sortByColumn(table.column("Address"), Qt.SortOrder.AscendingOrder)
    assert column(table, "Visit ID") == [f"V{number:03d}" for number in range(1, 13)]  # 9 comes before 10.
    type_in(panel.search, "STREET 003")
    assert column(table, "Visit ID") == ["V003", "V004"]
    assert panel.remark.text() == "2 of 12 visits"
    assert [index.row() for index in table.selectionModel().selectedRows()] == [1]


def test_the_carer_filter_narrows_every_view_and_follows_a_removal(at_work):
    box, space, route = at_work.window.carer_filter, at_work.space, at_work.desk.plan.routes[0]
    for _ in range(box.findText(route.carer)):
        at_work.keys(box, Qt.Key.Key_Down)
    assert set(column(space.visits.table, "Visit ID")) == {stop.visit_id for stop in route.stops}
    assert space.timeline.scene.only_carers == space.map.scene.only_carers == {route.carer}
    at_work.desk.select_carer(route.carer)
    at_work.do("remove_carer")
    assert box.currentText() == "All carers" and len(space.visits.table.rows) == 12


def test_the_map_or_the_timeline_can_have_the_whole_window(at_work):
    space = at_work.space
    parts = space.tabs, space.map, space.timeline
    for command, seen in (
        ("large_timeline", [False, False, True]),
        ("large_map", [False, True, False]),
        ("see_carers", [True, True, True]),
    ):
        at_work.do(command)
        assert [part.isVisible() for part in parts] == seen


def test_names_show_as_typed_and_do_not_widen_the_window(user, small_state):
    name = "<b>Tom</b> & " + "Long" * 60
    day = with_carer(with_visit(small_state.day, "V001", client=name), "Carer 01", name=f"{name}!")
    user.desk.open(State(day, rough_plan(day)), Origin.LIST)
    user.desk.select("V001")
    user.do("pin")
    assert name in user.notice and user.space.notice.text.textFormat() == Qt.TextFormat.PlainText
    assert "<b>Tom</b> && " in user.window.commands["undo"].text()
    tip = QTextDocument()
    tip.setHtml(user.space.visits.table.model().index(0, 0).data(Qt.ItemDataRole.ToolTipRole))
    assert tip.toPlainText() == name
    widths = []
    for command in ("change_visit", "change_carer", "move_to", "sick_carer", "cancellation"):
        user.do(command, lambda form: widths.append(form.width()))
    assert max(widths) <= 1000 and user.window.minimumSizeHint().width() <= 1366


def unlabelled(root):
    parts = (QAbstractSpinBox, QComboBox, QLineEdit, QHeaderView, QAbstractItemView)
    return [
        widget
        for widget in root.findChildren(QWidget)
        if isinstance(widget, CONTROLS)
        and widget.isVisible()
        and not isinstance(widget.parent(), parts)
        and not (
            (widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text()))
            and widget.focusPolicy() & Qt.FocusPolicy.TabFocus
        )
        and not widget.inherits("QToolBarExtension")
    ]


def repeated_keys(texts):
    keys = Counter(text.replace("&&", "").partition("&")[2][:1].lower() for text in texts)
    return [key for key, number in keys.items() if key and number > 1]


def test_every_control_has_a_label_and_is_reached_by_keyboard_and_fits_a_small_screen(at_work):
    def look(form):
        assert unlabelled(form) == []
        assert form.width() <= 1300 and form.height() <= 660
        texts = [each.text() for kind in (QLabel, QAbstractButton) for each in form.findChildren(kind)]
        assert repeated_keys(texts) == []

    at_work.desk.select("V001")
    at_work.space.settings.advanced.click()
    for tab in ("see_visits", "see_carers", "see_settings", "see_findings"):
        at_work.do(tab)
        assert unlabelled(at_work.window) == []
        assert at_work.window.minimumSizeHint().height() <= 660
    for command in ("change_visit", "change_carer", "change_office", "move_to", "sick_carer", "cancellation"):
        at_work.do(command, look)


def test_no_two_commands_share_a_key(window):
    bar = window.menuBar()
    for menu in (bar, *(action.menu() for action in bar.actions())):
        assert repeated_keys(action.text() for action in menu.actions()) == [], menu.actions()[0].text()
    shortcuts = Counter(
        key.toString() for action in set(window.commands.values()) for key in action.shortcuts()
    )
    assert [key for key, number in shortcuts.items() if number > 1] == ["Del"]


def test_a_narrow_toolbar_keeps_every_button_and_the_filter(at_work):
    window = at_work.window
    for width, style in ((1090, "ToolButtonIconOnly"), (1800, "ToolButtonTextBesideIcon")):
        at_work.doing(partial(window.resize, width, 600))
        assert all(each.isVisible() for each in (*window.toolbar.buttons.values(), window.carer_filter))
        assert window.toolbar.buttons["undo"].toolButtonStyle().name == style
