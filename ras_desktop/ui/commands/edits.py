"""Adds, changes and removes visits and carers, and changes the settings and the sources of the day."""

from dataclasses import replace
from functools import reduce
from pathlib import Path

from ras_desktop.day import Carer, Day, Settings, Visit, edits
from ras_desktop.day.words import counted
from ras_desktop.ui.commands.steps import Steps
from ras_desktop.ui.desk.model import Origin
from ras_desktop.ui.desk.notice import Notice, Step, Tone
from ras_desktop.ui.forms.carer import CarerForm
from ras_desktop.ui.forms.place import OfficeForm
from ras_desktop.ui.forms.visit import VisitForm
from ras_desktop.ui.messages import tell


class Edits:
    def __init__(self, steps: Steps) -> None:
        self._steps, self._window, self._desk = steps, steps.window, steps.desk

    def _edit(self, label: str, day: Day, done: str, *offers: Step) -> None:
        """The offers are for a day that has a plan."""
        self._steps.make(label, self._steps.with_day(day), done, *(offers if self._desk.plan else ()))

    def add_visit(self) -> None:
        day = self._desk.day
        if visit := VisitForm(self._window, day, self._desk.plan, None, "Add a visit", "Add").ask():
            done = f"Added a visit to {visit.client.name}."
            self._edit(
                f"adding {visit.client.name}",
                edits.put_visit(day, visit),
                done,
                Step.FIND_SLOT,
                Step.PLAN_AGAIN,
            )
            self._desk.select(visit.id)

    def change_visit(self, old: Visit) -> None:
        day = self._desk.day
        if visit := VisitForm(self._window, day, self._desk.plan, old, f"Change visit {old.id}", "OK").ask():
            self._edit(
                f"changing {visit.client.name}",
                edits.put_visit(day, visit),
                f"Changed the visit to {visit.client.name}.",
            )

    def remove_visits(self) -> None:
        """All that are selected."""
        day, names = self._desk.day, self._desk.selected_ids
        what = (
            f"the visit to {day.visit_by_id[names[0]].client.name}"
            if len(names) == 1
            else f"{len(names)} visits"
        )
        self._edit(f"removing {what}", reduce(edits.remove_visit, names, day), f"Removed {what}.")

    def add_carer(self) -> None:
        if carer := CarerForm(self._window, self._desk.day, None).ask():
            day = edits.put_carer(self._desk.day, carer)
            self._edit(f"adding {carer.name}", day, f"Added {carer.name}.", Step.PLAN_AGAIN)
            self._desk.select_carer(carer.name)

    def change_carer(self, old: Carer) -> None:
        if carer := CarerForm(self._window, self._desk.day, old).ask():
            self.put_carer(carer, old.name)

    def put_carer(self, carer: Carer, old_name: str) -> None:
        day = edits.put_carer(self._desk.day, carer, old_name)
        state = self._steps.with_day(day)
        self._steps.make(f"changing {carer.name}", state, f"Changed {carer.name}.")
        self._desk.select_carer(carer.name)

    def remove_carer(self, carer: Carer) -> None:
        day = edits.remove_carer(self._desk.day, carer.name)
        self._edit(f"removing {carer.name}", day, f"Removed {carer.name}.")

    def change_settings(self, settings: Settings) -> None:
        day = replace(self._desk.day, settings=settings)
        if replace(settings, date=None) == replace(self._desk.day.settings, date=None):
            self._edit("changing the date", day, "Changed the date.")
        else:
            self._edit("changing the settings", day, "Changed the settings.", Step.PLAN_AGAIN)

    def change_office(self) -> None:
        settings = self._desk.day.settings
        if office := OfficeForm(self._window, settings.office).ask():
            day = replace(self._desk.day, settings=replace(settings, office=office))
            self._edit("changing the office", day, "Changed the office.", Step.PLAN_AGAIN)

    def learn_durations(self) -> None:
        from ras_desktop.ui.importing import flow

        if day := flow.learn_from_past(self._window, self._desk.day):
            self._edit(
                "learning from past visits", day, "Durations now follow the past visits.", Step.PLAN_AGAIN
            )

    def add_map(self, path: Path | None = None) -> None:
        origin, places = self._desk.origin, self._steps.places
        if not places.add_map(origin is Origin.SAMPLE, path):
            return
        added = "The map is added, and is used for your own lists from now on."
        if origin is None:
            tell(self._window, "Add a map", added)
        self._desk.say(Notice(added, Tone.GOOD))
        if origin in (Origin.LIST, Origin.SAVED_DAY):
            state = self._steps.followed(places.place(self._desk.state))
            self._steps.make("using the new map", state, "The day is on the new map.")

    def add_postcodes(self) -> None:
        from ras_desktop.ui.maps import flow

        if table := flow.add_postcodes(self._window):
            added = f"The table has {counted(len(table), 'postcode')}, and is used for all lists from now on."
            if self._desk.origin is None:
                tell(self._window, "Add a postcode table", added)
            else:
                state = self._steps.followed(self._steps.places.place(self._desk.state))
                self._steps.make("using the postcode table", state, added)

    def check_addresses(self) -> None:
        state = self._steps.followed(self._steps.places.review(self._desk.state))
        self._steps.make("correcting addresses", state, "The addresses are updated.")
