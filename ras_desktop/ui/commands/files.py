"""Opens, saves and closes days, and sees to it that no work is lost on the way."""

from dataclasses import replace
from pathlib import Path

from ras_desktop import importing
from ras_desktop.day import Week
from ras_desktop.errors import UserError
from ras_desktop.shipped import SAMPLE_LIST
from ras_desktop.storage import day_file, recent
from ras_desktop.ui.commands.places import is_sample
from ras_desktop.ui.commands.steps import Steps
from ras_desktop.ui.desk.model import Origin, State
from ras_desktop.ui.desk.notice import Notice, Tone
from ras_desktop.ui.messages import ask, choose_file, save_with_retry, tell, write_with_retry
from ras_desktop.ui.safety.autosave import Autosaver, offer_recovery
from ras_desktop.ui.worker import run_with_progress

_SAVED_DAYS = f"Saved days (*{day_file.SUFFIX})"
_SAVE, _DISCARD = "Save", "Don't save"


class Files:
    def __init__(self, steps: Steps) -> None:
        self._steps, self._window, self._desk = steps, steps.window, steps.desk
        self.autosaver = Autosaver(steps.window)
        self._kept = self._desk.state
        self._opened = self._desk.opened
        self._desk.watch(self._keep_up)
        steps.planner.planned.connect(self._remember_listed_office)

    def _keep_up(self) -> None:
        """Autosaves each change, and remembers carers and settings as the planner changes them."""
        desk, before = self._desk, self._kept
        same_day, self._kept, self._opened = self._opened == desk.opened, desk.state, desk.opened
        if desk.week is before.week:
            return
        if desk.unsaved:
            self.autosaver.note(desk.week, desk.path)
        else:
            self.autosaver.discard()
        office_changed = (desk.day.carers, desk.day.settings) != (before.day.carers, before.day.settings)
        if same_day and office_changed:
            self._remember_listed_office()

    def _remember_listed_office(self) -> None:
        """Neither the sample nor an old saved day says what the office is like today."""
        if self._desk.origin is Origin.LIST:
            day = self._desk.day
            importing.remember_office(replace(day, carers=tuple(c for c in day.carers if not c.is_stand_in)))

    def may_leave(self) -> bool:
        """Asks about unsaved work. False if the planner wants to stay with this day."""
        if not self._desk.unsaved:
            return True
        if self._desk.path:
            text = f"Save the changes to “{self._desk.title}”?\n\nIf you don't, they are lost."
        else:
            text = (
                f"Save the day “{self._desk.title}”?\n\nIf you don't, its plan and changes are lost. "
                "It gets a file of its own: your list stays as it is."
            )
        answer = ask(self._window, "Unsaved changes", text, _SAVE, _DISCARD)
        return self.save() if answer == _SAVE else answer == _DISCARD

    def choose(self) -> None:
        from ras_desktop.importing.files.opening import SUFFIXES

        patterns = " ".join(f"*{suffix}" for suffix in (*SUFFIXES, day_file.SUFFIX))
        kinds = f"Client lists and saved days ({patterns});;{_SAVED_DAYS};;All files (*)"
        if path := choose_file(self._window, "Open a client list or a saved day", kinds):
            self.open(path)

    def open(self, path: Path) -> None:
        if not path.is_file():
            recent.remove_recent(path)
            self._desk.say(self._desk.notice)
            raise UserError(
                f"{path.name} is not in {path.parent}. It may have been moved, renamed or deleted."
            )
        if path.resolve() == SAMPLE_LIST:
            self.open_sample()
        elif self.may_leave():
            self._open_saved_day(path) if day_file.is_day_file(path) else self._open_list(path)

    def _open_saved_day(self, path: Path) -> None:
        week = run_with_progress(self._window, "Opening the day", lambda _: day_file.load_week(path))
        recent.add_recent(path)
        self._resume(State(week), path)

    def _resume(self, state: State, path: Path | None, unsaved: bool = False) -> None:
        origin = Origin.SAMPLE if is_sample(state.day) else Origin.SAVED_DAY
        region = self._steps.places.region_for(origin is Origin.SAMPLE)
        self._steps.planner.abandon()
        self._steps.places.use(region)
        self._desk.open(state, origin, path, unsaved)

    def _open_list(self, path: Path) -> None:
        from ras_desktop.ui.importing import flow

        if reading := flow.open_list(self._window, path):
            recent.add_recent(path)
            self._begin(reading, Origin.LIST)

    def paste(self) -> None:
        from ras_desktop.ui.importing import flow

        if self.may_leave() and (reading := flow.paste_list(self._window)):
            self._begin(reading, Origin.LIST, unsaved=True)

    def open_sample(self) -> None:
        if self.may_leave():
            reading = run_with_progress(
                self._window, "Opening the sample", lambda task: importing.read_list(SAMPLE_LIST, task=task)
            )
            self._begin(reading, Origin.SAMPLE)

    def _begin(self, reading: "importing.Reading", origin: Origin, unsaved: bool = False) -> None:
        places = self._steps.places
        self._steps.planner.abandon()
        places.use(places.region_for(origin is Origin.SAMPLE))
        self._desk.open(places.place(State(Week.of([reading.day]), reading=reading)), origin, unsaved=unsaved)

    def review_list(self) -> None:
        """Reads the list again with the planner's corrections. What was promised stays promised."""
        from ras_desktop.ui.importing import flow

        old = self._desk.state
        assert old.reading is not None
        reading = flow.review_list(self._window, old.reading)
        if reading is None or reading is old.reading:
            return
        day = replace(
            reading.day,
            promises=old.day.promises,
            letters_out=old.day.letters_out,
            known_routes=old.day.known_routes,
            road_times=old.day.road_times,
        )
        state = self._steps.followed(self._steps.places.place(replace(old.with_day(day), reading=reading)))
        self._steps.make(
            "reading the list again", state, "The visits and carers are again those of the list."
        )

    def recover(self) -> bool:
        if recovered := offer_recovery(self._window):
            self._resume(State(recovered.week), recovered.path, unsaved=True)
        return recovered is not None

    def save(self, elsewhere: bool = False) -> bool:
        desk, state = self._desk, self._desk.state

        def write(path: Path) -> None:
            run_with_progress(self._window, "Saving", lambda _: day_file.save_week(path, state.week))

        if desk.path and not elsewhere:
            path = write_with_retry(self._window, "Save the day", desk.path, _SAVED_DAYS, write)
        else:
            path = save_with_retry(self._window, "Save the day", self._suggested_name(), _SAVED_DAYS, write)
        if path:
            recent.add_recent(path)
            desk.mark_saved(path, state)
            if not desk.unsaved:
                self.autosaver.discard()
            desk.say(Notice(f"The day is saved in {path.name}.", Tone.GOOD))
        return path is not None

    def _suggested_name(self) -> str:
        from ras_desktop.exporting.names import file_names

        if self._desk.path:
            return self._desk.path.name
        return file_names(self._desk.day, [self._desk.day.name[:60] or "day"], day_file.SUFFIX)[0]

    def save_template(self) -> None:
        def write(path: Path) -> None:
            run_with_progress(self._window, title, lambda _: importing.write_template(path))

        title = "Save a template"
        if path := save_with_retry(self._window, title, "Client list.xlsx", "Excel workbook (*.xlsx)", write):
            recent.add_recent(path)
            self._desk.say(self._desk.notice)
            tell(
                self._window,
                title,
                f"{path.name} is saved. Fill it in with Excel, save it, and open it here.",
            )

    def close_day(self) -> None:
        if self.may_leave():
            self._steps.planner.abandon()
            self._desk.close()
