"""Who gets a letter, and why."""

from ras_desktop.day import Week, clock
from ras_desktop.day.words import counted, listed
from ras_desktop.exporting.language import language
from ras_desktop.exporting.letters.contents import DayContent, LetterContent, letter_contents
from ras_desktop.exporting.text import clean_line
from ras_desktop.ui import theme
from ras_desktop.ui.exporting.ticks import Tickable, TickList
from ras_desktop.ui.messages import plain_label

_NAMES_SHOWN = 3


class ClientsTab(TickList):
    def __init__(self, week: Week, changed_only: bool) -> None:
        contents = {content.client_key: content for content in letter_contents(week, None, changed_only)}
        several = len(week.planned) > 1
        rows = [
            Tickable(
                key, each.client, _details(each, changed_only, several), tip=each.place.text or "No address"
            )
            for key, each in contents.items()
        ]
        headings = ("Client", "What has changed" if changed_only else "Appointments")
        super().__init__("Clients who get a letter", headings, rows, buttons=True)
        self.contents = contents
        if warnings := self._warnings(week):
            banner = plain_label("\n".join(warnings))
            theme.set_role(banner, "warning-banner")
            self.body.insertWidget(0, banner)

    @property
    def current(self) -> LetterContent:
        return self.contents[self.current_key]

    def _warnings(self, week: Week) -> list[str]:
        told = {content.client_key for content in letter_contents(week)}
        clients = {key: client for day, _ in week.planned for key, client in day.client_by_key.items()}
        lists = {
            "Left out, because there is no plan yet": [
                language("en").day(each.day.settings.date, index)
                for index, each in enumerate(week.days)
                if each.plan is None and each.day.visits
            ],
            "No letter, because no visit is planned": [
                c.name for key, c in clients.items() if key not in told
            ],
            "No address for the envelope": [c.client for c in self.contents.values() if not c.place.text],
        }
        return [
            f"{what}: {listed([clean_line(name)[:40] for name in names], _NAMES_SHOWN)}."
            for what, names in lists.items()
            if names
        ]


def _details(content: LetterContent, changed_only: bool, several: bool) -> list[str]:
    def on(day: DayContent, text: str) -> str:
        return f"{language('en').day(day.date, day.index)}: {text}" if several else text

    times = ", ".join(clock(visit.time) for visit in content.appointments)
    said = [] if changed_only else [counted(len(content.appointments), "visit") if several else times]
    if changed_only or content.replaces_a_letter:
        said += [on(day, change.description) for day in content.days for change in day.changes]
    if without_time := sum(day.without_time for day in content.days):
        said.append(f"{counted(without_time, 'visit')} not planned")
    return said
