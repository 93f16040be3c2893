"""Where the commands are found: the menu bar, the toolbar and the menu of a visit or carer."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QResizeEvent
from PySide6.QtWidgets import QMenu, QMenuBar, QSizePolicy, QToolBar, QToolButton, QWidget

from ras_desktop.storage.recent import recent_files
from ras_desktop.ui import theme
from ras_desktop.ui.messages import menu_text, plain_tooltip

# A dash is a separator.
_VISIT = (
    "change_visit remove_visit - give_to move_to earlier later take_off find_slot - pin pin_carer pin_time"
)
_REPLAN = "sick_carer running_late no_answer cancellation urgent_visit - rest_of_day"
_MENU_BAR = {
    "&File": "open recent paste sample template - save back - "
    "review_list learn - add_map add_postcodes check_addresses - office - quit",
    "&Edit": "undo redo - find - see_settings change_office",
    "V&isit": f"add_visit new_slot - {_VISIT}",
    "&Carer": "add_carer change_carer remove_carer - sick_carer running_late what_if compare",
    "&Plan": f"plan plan_this_day plan_fresh stop search_time - best_changes allow_leeway regulars - "
    f"{_REPLAN} - what_if compare - how_did_we_do",
    "E&xport": "export letters route_sheets calendars - changed_letters changed_sheets mark_told",
    "&View": "see_visits see_carers see_settings see_findings see_changes see_before_after see_week - "
    "previous_day next_day today - large_map large_timeline - only_carer also_carer all_carers - theme",
    "&Help": "guide about",
}
OFFICE_MENU = "other_office move_office take_over - restore keep_weeks - erase_client erase"
VISIT_MENU = f"{_VISIT} - no_answer cancellation - only_carer also_carer all_carers"
CARER_MENU = "change_carer remove_carer - sick_carer running_late compare - only_carer also_carer all_carers"
EMPTY_MENU = "add_visit add_carer - all_carers"
_TOOLBAR = (
    "open - undo redo - plan - new_slot replan - export letters route_sheets - large_map large_timeline"
)
_FIRST_TO_SHRINK = ("undo redo", "open", "large_map large_timeline", "route_sheets", "new_slot")


def fill(target: QWidget, names: str, actions: Mapping[str, QAction]) -> None:
    for name in names.split():
        if name == "-":
            separator = QAction(target)
            separator.setSeparator(True)
            target.addAction(separator)
        else:
            target.addAction(actions[name])


def fill_menu_bar(bar: QMenuBar, actions: Mapping[str, QAction]) -> None:
    for title, names in _MENU_BAR.items():
        fill(bar.addMenu(title), names, actions)


class Toolbar(QToolBar):
    """In a narrow window, buttons give up their text rather than their place."""

    def __init__(self, actions: Mapping[str, QAction], last: QWidget) -> None:
        super().__init__("Toolbar", movable=False, iconSize=QSize(18, 18))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        replan = QMenu("Re-plan", self, icon=theme.icon("replan"))
        fill(replan, _REPLAN, actions)
        replan.menuAction().setToolTip(
            "A carer is sick or late, a visit is cancelled, or an urgent one comes in"
        )
        # An action of its own, since in a menu the icon of Plan is not on the accent colour.
        plan = QAction(theme.icon("plan", "on_accent"), "Plan", self, toolTip=actions["plan"].toolTip())
        plan.triggered.connect(actions["plan"].trigger)
        for leader, follower in ((actions["plan"], plan), (actions["rest_of_day"], replan.menuAction())):
            leader.enabledChanged.connect(follower.setEnabled)
        actions = {**actions, "plan": plan, "replan": replan.menuAction()}
        fill(self, _TOOLBAR, actions)
        self.buttons = {
            name: button
            for name, action in actions.items()
            if isinstance(button := self.widgetForAction(action), QToolButton)
        }
        for button in self.buttons.values():
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.buttons["replan"].setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        theme.make_primary(self.buttons["plan"])
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(spacer)
        self.addWidget(last)

    def resizeEvent(self, event: QResizeEvent) -> None:
        styles = Qt.ToolButtonStyle
        for name in " ".join(_FIRST_TO_SHRINK).split():
            self.buttons[name].setToolButtonStyle(styles.ToolButtonTextBesideIcon)
        for names in _FIRST_TO_SHRINK:
            if self.sizeHint().width() > self.width():
                for name in names.split():
                    self.buttons[name].setToolButtonStyle(styles.ToolButtonIconOnly)


def submenu(parent: QWidget, title: str, names: str, actions: Mapping[str, QAction]) -> QAction:
    menu = QMenu(title, parent)
    fill(menu, names, actions)
    return menu.menuAction()


def one_of(
    parent: QWidget, title: str, options: Mapping[str, Any], current: Any, choose: Callable[[Any], None]
) -> QAction:
    """A submenu in which one option is ticked."""
    menu = QMenu(title, parent)
    group = QActionGroup(menu)
    for text, value in options.items():
        action = QAction(text, group, checkable=True, checked=value == current)
        action.triggered.connect(partial(_call, choose, value))
        menu.addAction(action)
    return menu.menuAction()


def listing(
    parent: QWidget,
    title: str,
    options: Callable[[], Iterable[tuple[str, Any]]],
    choose: Callable[[Any], None],
) -> QAction:
    """A submenu whose entries are made each time it opens."""

    def rebuild() -> None:
        menu.clear()
        for text, value in options():
            action = menu.addAction(menu_text(text))
            action.setToolTip(plain_tooltip(str(value or "")))
            action.triggered.connect(partial(_call, choose, value))
        if menu.isEmpty():
            menu.addAction("None").setEnabled(False)

    menu = QMenu(title, parent, toolTipsVisible=True)
    menu.aboutToShow.connect(rebuild)
    return menu.menuAction()


def recent_entries() -> list[tuple[str, Path]]:
    return [(path.name, path) for path in recent_files()]


def _call(choose: Callable[[Any], None], value: Any, _checked: bool = False) -> None:
    choose(value)
