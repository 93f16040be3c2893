"""Changes the plan by hand: moves, pins and slots."""

from collections.abc import Sequence
from dataclasses import replace

from ras_desktop import planning
from ras_desktop.day import Day, Plan, PlannedDay, Visit, clock, edits
from ras_desktop.day.words import counted
from ras_desktop.errors import UserError
from ras_desktop.office.changes import Change
from ras_desktop.office.changes.days import SetPlan
from ras_desktop.office.changes.visits import PutVisit
from ras_desktop.ui.commands.steps import Steps
from ras_desktop.ui.desk.notice import Notice, Step, Tone
from ras_desktop.ui.forms.give_to import GiveToForm
from ras_desktop.ui.forms.move import MoveForm
from ras_desktop.ui.forms.slots import SlotForm
from ras_desktop.ui.forms.visit import ask_new_visit


class Moves:
    """All of these need a plan."""

    def __init__(self, steps: Steps) -> None:
        self._steps, self._window, self._desk = steps, steps.window, steps.desk

    def _set_plan(
        self, label: str, plan: Plan, done: str, about: Sequence[str] = (), day: Day | None = None
    ) -> None:
        self._steps.make(label, SetPlan(self._desk.date, plan, day), done=done, about=about)

    def move(self, visit_id: str, from_carer: str, to_carer: str, position: int) -> None:
        """An empty name stands for the unplanned visits."""
        day, old = self._desk.day, self._desk.plan
        assert old is not None
        client = day.visit_by_id[visit_id].client.name
        self._steps.planner.wait_until_ready()
        try:
            plan = planning.move_visit(day, old, visit_id, from_carer or None, to_carer or None, position)
        except UserError as error:
            self._desk.say(Notice(f"Not moved. {error}", Tone.WARNING))
            return
        if stop := plan.stop_by_visit.get(visit_id):
            done = f"Moved {client} to {to_carer} at {clock(stop.appointment)}."
            self._set_plan(f"moving {client}", plan, done, [visit_id])
            self._desk.select_carer(to_carer)
        else:
            change, done = SetPlan(self._desk.date, plan), f"Took {client} off the plan."
            self._steps.make(f"taking {client} off", change, done=done, offers=(Step.FIND_SLOT,))

    def set_time(self, visit_id: str, time: float) -> None:
        assert self._desk.plan is not None
        client = self._desk.day.visit_by_id[visit_id].client.name
        self._steps.planner.wait_until_ready()
        try:
            day, plan = planning.set_time(self._desk.day, self._desk.plan, visit_id, time)
        except UserError as error:
            self._desk.say(Notice(f"Not moved. {error}", Tone.WARNING))
            return
        stop = plan.stop_by_visit[visit_id]
        late = f", but will likely start at about {clock(stop.start)}" if stop.likely_late else ""
        done = f"{client} is pinned to {clock(time)}{late}."
        self._set_plan(f"the new time for {client}", plan, done, [visit_id], day)

    def _carer_of(self, visit: Visit) -> str:
        """Of two carers, the one whom the planner pointed at."""
        assert self._desk.plan is not None
        crew, chosen = self._desk.plan.carers_by_visit.get(visit.id, ("",)), self._desk.selected_carer
        return chosen.name if chosen and chosen.name in crew else crew[0]

    def shift(self, visit: Visit, places: int) -> None:
        """Moves the visit along its route."""
        assert self._desk.plan is not None
        carer = self._carer_of(visit)
        order = [stop.visit_id for stop in self._desk.plan.stops_of(carer)]
        if 0 <= (position := order.index(visit.id) + places) < len(order):
            self.move(visit.id, carer, carer, position)
        else:
            self._desk.say(
                Notice(f"This is already the {'last' if places > 0 else 'first'} visit of {carer}.")
            )

    def give_to(self) -> None:
        """For all the selected visits. Replaces the carer who has most of them, or whose bar was clicked."""
        desk, names = self._desk, self._desk.selected_ids
        assert desk.plan is not None and desk.selected is not None
        self._steps.planner.wait_until_ready()
        crews = [carer for name in names for carer in desk.plan.carers_by_visit.get(name, ())]
        giver = max([self._carer_of(desk.selected), *crews], key=crews.count)
        if offer := GiveToForm(self._window, desk.day, desk.plan, names, giver).ask():
            what, when = counted(len(names), "visit"), ""
            if len(names) == 1:
                what, when = (
                    desk.selected.client.name,
                    f" at {clock(offer.plan.stop_by_visit[names[0]].time_to_give)}",
                )
            done = f"Gave {what} to {offer.carer}{when}."
            self._set_plan(f"giving {what} to {offer.carer}", offer.plan, done, names)
            desk.select_carer(offer.carer)

    def move_to(self, visit: Visit) -> None:
        assert self._desk.plan is not None
        self._steps.planner.wait_until_ready()
        carer = self._carer_of(visit)
        if target := MoveForm(self._window, self._desk.day, self._desk.plan, visit, carer).ask():
            self.move(visit.id, carer, *target)

    def take_off(self, visit: Visit) -> None:
        self.move(visit.id, self._carer_of(visit), "", 0)

    def pin(self, visit: Visit, *, carer: bool | None = None, time: bool | None = None) -> None:
        """None leaves that pin as it is."""
        assert self._desk.plan is not None
        pinned = edits.pin(self._desk.day, self._desk.plan, visit.id, bool(carer), bool(time)).visit_by_id[
            visit.id
        ]
        visit = replace(
            visit,
            pinned_carers=visit.pinned_carers if carer is None else pinned.pinned_carers,
            pinned_time=visit.pinned_time if time is None else pinned.pinned_time,
        )
        pins = [*visit.pinned_carers, *([] if visit.pinned_time is None else [clock(visit.pinned_time)])]
        done = (
            f"is pinned to {' and '.join(pins)}, also when you plan again" if pins else "is no longer pinned"
        )
        label = f"{'pinning' if carer or time else 'unpinning'} {visit.client.name}"
        self._steps.make(label, PutVisit(self._desk.date, visit), done=f"{visit.client.name} {done}.")

    def toggle_pin(self, visit: Visit) -> None:
        free = not visit.pinned_carers and visit.pinned_time is None
        self.pin(visit, carer=free, time=free)

    def find_slot(self, visit: Visit) -> None:
        """For an unplanned visit."""
        assert self._desk.plan is not None
        if reason := self._offer_slots(PlannedDay(self._desk.day, self._desk.plan), visit):
            self._desk.say(Notice(reason, Tone.WARNING, (Step.PLAN_AGAIN,)))

    def slot_for_new_visit(self) -> None:
        """Cancelling adds nothing. If there is no slot, the visit is kept, as unplanned."""
        desk = self._desk
        if not (visit := ask_new_visit(self._window, desk, "Find a slot for a new visit", "Find a slot")):
            return
        booking = PutVisit(desk.date, visit)
        if reason := self._offer_slots(desk.as_it_would_be(booking), visit, booking):
            notice = Notice(
                f"{reason} The visit is added as unplanned.", Tone.WARNING, (Step.PLAN_AGAIN, Step.UNDO)
            )
            desk.do(booking, label=f"adding {visit.client.name}", report=lambda *_: notice)
        if visit.id in desk.day.visit_by_id:
            desk.select(visit.id)

    def _offer_slots(self, planned: PlannedDay, visit: Visit, *first: Change) -> str:
        """Returns why there is no slot, or nothing. `planned` is the day after the `first` changes."""
        assert planned.plan is not None
        self._steps.planner.wait_until_ready()
        try:
            slots = planning.find_slots(planned.day, planned.plan, visit.id)
        except UserError as error:
            return str(error)
        if not slots:
            return f"There is no slot for {visit.client.name} unless other appointments move."
        if slot := SlotForm(self._window, planned.day, visit, slots).ask():
            carers = " and ".join(slot.carers)
            time = clock(slot.plan.stop_by_visit[visit.id].time_to_give)
            done = f"{visit.client.name} is planned at {time} with {carers}."
            change = SetPlan(self._desk.date, slot.plan)
            self._steps.make(f"the slot for {visit.client.name}", *first, change, done=done)
        return ""
