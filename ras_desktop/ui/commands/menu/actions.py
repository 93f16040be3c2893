"""Makes Qt's actions of the commands, and keeps them in step with the desk."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QCoreApplication, QEvent, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from ras_desktop.day.fields import require
from ras_desktop.day.words import short_date
from ras_desktop.errors import Cancelled, UserError
from ras_desktop.office import clock
from ras_desktop.ui import theme
from ras_desktop.ui.commands.menu.catalogue import Command
from ras_desktop.ui.desk.dates import period
from ras_desktop.ui.desk.model import Desk
from ras_desktop.ui.messages import ask, menu_text, plain_tooltip

_LONGEST_LABEL = 48


def _shortcuts(keys: str) -> list[QKeySequence]:
    standard = QKeySequence.StandardKey.__members__.get(keys)
    return QKeySequence.keyBindings(standard) if standard else QKeySequence.listFromString(keys)


class Actions(dict[str, QAction]):
    def __init__(self, window: QWidget, desk: Desk, show_failure: Callable[[UserError], None]) -> None:
        super().__init__()
        self._window, self._desk, self._show_failure = window, desk, show_failure
        self._commands: dict[str, Command] = {}
        self._running = 0  # How many commands, since one may wait for a dialog or a thread.

    def add(self, commands: Mapping[str, Command]) -> None:
        for name, command in commands.items():
            self._commands[name] = command
            action = self[name] = QAction(command.text, self._window, checkable=command.ticked is not None)
            action.setIconText(command.short)
            if command.keys:
                action.setShortcuts(_shortcuts(command.keys))
            if command.keys == "Delete":  # It removes a visit or a carer, depending on where it is pressed.
                action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            if command.icon:
                action.setIcon(theme.icon(command.icon))
                action.setIconVisibleInMenu(command.ticked is None)
            self._set_tip(action, command.tip or command.text.replace("&", "").removesuffix("…"))
            action.triggered.connect(partial(self._trigger, command))

    def _set_tip(self, action: QAction, tip: str) -> None:
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(plain_tooltip(f"{tip} ({keys})" if keys else tip))

    def _trigger(self, command: Command, _checked: bool = False) -> None:
        # A value that is still being typed takes effect first, as it would if the planner had clicked away.
        if (typing := self._window.focusWidget()) and typing.hasFocus() and typing.inherits("QLineEdit"):
            typing.clearFocus()
            typing.setFocus()
            QCoreApplication.sendPostedEvents(None, QEvent.Type.MetaCall)
        if command.possible(self._desk):
            self.run(self._on_the_right_date, command)

    def _on_the_right_date(self, command: Command) -> None:
        """The program starts where the planner left off, and the first call of the morning comes at once."""
        desk = self._desk
        if command.is_news and desk.state.is_over:
            date = short_date(desk.date)
            answers = "It is about today", f"It is about {date}"
            answer = ask(
                self._window, "This day is over", f"{date} is over. Which day is this about?", *answers
            )
            if answer is None:
                return
            if answer == answers[0]:
                require(desk.state.has_today, "The office has no list for today yet. Open it, and try again.")
                desk.show_date(clock.now().date())
                require(bool(command.possible(desk)), "Today has no plan yet. Press Plan, and try again.")
        command.run()

    def run(self, command: Callable[..., object], *arguments: object) -> None:
        """What the planner can put right is shown, and a cancelled command ends quietly."""
        self._running += 1
        try:
            self._desk.follow_clock()
            command(*arguments)
        except Cancelled:
            self._desk.say(self._desk.notice)
        except UserError as error:
            self._desk.say(self._desk.notice)
            self._show_failure(error)
        finally:
            self._running -= 1
        self.refresh()

    def run_if_idle(self, command: Callable[[], object]) -> None:
        """For a timer, which must not get in the way of a command, a menu, a drag or a half-typed value."""
        typing = QApplication.focusWidget()
        is_search = isinstance(typing, QLineEdit) and typing.isClearButtonEnabled()
        is_typing = isinstance(typing, QLineEdit) and typing.isModified() and not is_search
        is_pressing = QApplication.mouseButtons() != Qt.MouseButton.NoButton
        is_asking = QApplication.activeModalWidget() or QApplication.activePopupWidget()
        if not (self._running or self._desk.is_busy or is_asking or is_typing or is_pressing):
            self.run(command)

    def refresh(self) -> None:
        desk = self._desk
        for name, command in self._commands.items():
            self[name].setEnabled(bool(command.possible(desk)))
            if "{period}" in command.text:
                self[name].setText(command.text.format(period=period(desk.week)))
            if command.ticked:
                self[name].setChecked(bool(command.ticked(desk)))
        for name, label in (("undo", desk.undo_label), ("redo", desk.redo_label)):
            self[name].setText(
                f"{self._commands[name].text} {menu_text(label or '')[:_LONGEST_LABEL]}".strip()
            )
            self._set_tip(self[name], f"{name.capitalize()} {label or ''}".strip())
