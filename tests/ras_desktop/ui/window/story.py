"""Two days of edits, revised lists and sickness, played through the window's forms and buttons."""

import datetime
import itertools
import random
from collections import Counter
from typing import NamedTuple

import openpyxl
from PySide6.QtWidgets import QDialog

from tests.ras_desktop.ui.window.user import fill, press
from tests.ras_desktop.ui.window.weeks import MONDAY


class Key(NamedTuple):
    """A visit as the care system knows it. One booked at the desk has no call."""

    day: int
    client: str
    call: str


class Seen:
    """What the desk shows at one moment."""

    def __init__(self, desk):
        self.to_tell = {news.name for news in desk.state.news}
        self.clients_to_tell = {news.name for news in desk.state.clients_to_tell}
        self.visits, self.times, self.crews, self.unplanned = {}, {}, {}, set()
        for index, (day, plan) in enumerate(desk.week.planned):
            keys = {visit.id: Key(index, visit.client.id, visit.call) for visit in day.visits}
            self.visits |= {keys[visit.id]: visit for visit in day.visits}
            self.times |= {keys[name]: stop.time_to_give for name, stop in plan.stop_by_visit.items()}
            self.crews |= {keys[name]: set(crew) for name, crew in plan.carers_by_visit.items()}
            self.unplanned |= {keys[left.visit_id] for left in plan.unplanned}
        assert sorted([*self.times, *self.unplanned]) == sorted(self.visits), "A visit is lost."

    def of(self, key):
        return self.times.get(key), self.crews.get(key)

    def differences(self, other):
        return {key for key in {*self.times, *other.times} if self.of(key) != other.of(key)}

    def carers_of(self, client):
        return {carer for key, crew in self.crews.items() if key.client == client for carer in crew}

    def visits_to(self, client):
        return [visit for key, visit in self.visits.items() if key.client == client]


def check_who_to_tell(told, now):
    changed = told.differences(now)
    clients = {(now.visits.get(key) or told.visits[key]).client.name for key in changed}
    carers = {carer for key in changed for seen in (told, now) for carer in seen.crews.get(key, ())}
    assert now.clients_to_tell == clients
    assert carers <= now.to_tell


def write_export(path, visits, shifts, settings):
    """Rows give their `day` as 0 or 1. Each export numbers its visits anew."""
    book = openpyxl.Workbook(write_only=True)
    visits = [row | {"Visit ID": f"{path.stem[-2]}-{number}"} for number, row in enumerate(visits)]
    for title, rows in (("Visits", visits), ("Carers", shifts)):
        sheet, headings = book.create_sheet(title), [name for name in rows[0] if name != "day"]
        sheet.append(["Date", *headings])
        for row in rows:
            sheet.append([MONDAY + datetime.timedelta(row["day"]), *(row[name] for name in headings)])
    sheet = book.create_sheet("Settings")
    for row in settings:
        sheet.append(row)
    book.save(path)
    return path


def play(user, folder, visits, shifts, settings):
    desk, numbers = user.desk, itertools.count(1)

    def take(visits, shifts, *answers):
        path = write_export(folder / f"export ({next(numbers)}).xlsx", visits, shifts, settings)
        user.do("open", QDialog.accept, *answers, path=path)
        desk.show_date(MONDAY)
        return Seen(desk)

    def plan():
        user.do("plan")
        return Seen(desk)

    def ring_everyone():
        user.do("mark_told", *[press("They have been told")] * (len(desk.state.news) > 1))
        assert not desk.state.news

    # The first plan holds every visit, and the same list again changes nothing.
    take(visits, shifts)
    first = plan()
    user.do("letters", press("Save as PDF…"), path=folder / "letters.pdf")
    user.do("route_sheets", press("Save as PDF…"), path=folder / "sheets.pdf")
    assert len(first.times) == len(visits) and not desk.state.news
    again = take(sorted(visits, key=lambda row: row["Client"], reverse=True), shifts[::-1])
    assert not first.differences(again) and not again.to_tell

    # The desk excludes a carer, cancels a visit, and books one that stands outside the medication gaps.
    monday, rng = [row for row in visits if row["day"] == 0], random.Random(1)
    medicated = sorted({row["Client ID"] for row in monday if row["Min gap (min)"]})
    plain = sorted({row["Client ID"] for row in monday} - set(medicated))
    wary, away, moved, noted, respelled, longer = rng.sample(plain, 6)
    refused, extra = min(first.carers_of(wary)), rng.choice(medicated)
    cancelled, booked = next(key for key in again.visits if key[:2] == (0, away)), Key(0, extra, "")
    desk.select(again.visits_to(wary)[0].id)
    user.do("change_visit", fill({"Excluded carer": refused}))
    user.do("cancellation", fill(visit=again.visits[cancelled].id))
    booking = {"Duration (min)": "15", "Earliest": "14:00", "Latest": "15:00"}
    user.do("add_visit", fill({"Client": again.visits_to(extra)[0].client.name, **booking}))
    edited = plan()
    assert booked in edited.times and not edited.unplanned
    check_who_to_tell(first, edited)
    ring_everyone()

    # All that outlives a revised list, whose own changes arrive.
    revisions = {
        moved: lambda row: {"Latitude": row["Latitude"] + 0.002},
        noted: lambda row: {"Notes": "Nil by mouth"},
        respelled: lambda row: {"Client": row["Client"] + "e"},
        longer: lambda row: {"Duration (min)": row["Duration (min)"] + 5},
    }
    revised = [row | revisions.get(row["Client ID"], lambda _: {})(row) for row in visits]
    merged = take(revised, shifts, press("Take it in"))
    assert all(refused in visit.excluded_carers for visit in merged.visits_to(wary))
    assert cancelled not in merged.times and booked in merged.times
    assert {visit.notes for visit in merged.visits_to(noted)} == {"Nil by mouth"}
    for client in revisions:
        shown = {(v.client.name, v.place.latitude, v.duration) for v in merged.visits_to(client)}
        rows = (row for row in revised if row["Client ID"] == client)
        listed = {(row["Client"], round(row["Latitude"], 6), row["Duration (min)"]) for row in rows}
        assert {(name, round(latitude, 6), minutes) for name, latitude, minutes in shown} == listed
    assert merged.carers_of(respelled) == edited.carers_of(respelled)
    assert merged.carers_of(moved) | merged.carers_of(noted) <= merged.to_tell
    told = plan()
    assert refused not in told.carers_of(wary)
    ring_everyone()

    # The busiest carer of the morning falls sick at 09:10.
    morning = [key for key, time in told.times.items() if key.day == 0 and time < 720]
    ((sick, _),) = Counter(carer for key in morning for carer in sorted(told.crews[key])).most_common(1)
    user.do("sick_carer", fill({"It is now": "09:10"}, carer=sick))
    after = Seen(desk)
    changed = told.differences(after)
    assert changed and all(key.day == 0 and told.times[key] > 510 for key in changed)
    assert all(after.times[key] >= 550 for key in changed & after.times.keys())
    assert not any(
        sick in after.crews[key] for key, time in after.times.items() if key.day == 0 and time > 555
    )
    check_who_to_tell(told, after)
    assert {call.name for call in user.calls} == after.to_tell

    state = desk.state
    user.restart()
    assert desk.state == state
