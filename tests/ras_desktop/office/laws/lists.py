"""A made-up care system, which changes its mind and prints lists.

Each row carries a tag in a further column, and each carer one among the things they avoid. The office matches
by neither, so the tags show whom and what it has taken a row for.
"""

import copy
import datetime
import random
from dataclasses import dataclass, field, replace

from ras_desktop.day import Carer, Client, Day, Duty, Place, Settings, Shift, Visit
from ras_desktop.office.lists.merging import TakeList

MONDAY = datetime.date(2027, 1, 11)
TUESDAY = datetime.date(2027, 1, 12)
DATES = (MONDAY, TUESDAY)
NIGHT = 720  # Moves the calls to 20:00, 01:00 and 06:00.

_CALLS = {"First": 480, "Second": 780, "Third": 1080}  # So far apart that no call can be taken for another.
_CLIENTS = ["Edith Marsh", "Harold Quill", "Nora Baptiste", "Osman Yilmaz", "Petra Lindgren", "Walter Finch"]
_CLIENTS += ["Greta Oakes", "Ivan Sokolov"]
_CARERS = ["Annabel Reed", "Bruno Costa", "Chiara Voss", "Dmitri Hale", "Esther Lamb"]
_OF_A_ROW = ("address", "spelling", "exclusion", "notes", "duration", "window", "crew", "drop", "add")
_OF_THE_REST = ("shifts", "shifts", "duties", "team", "team", "sick", "carer's name", "settings", "form")
_OFFICE = Place("Office Square 1", "", "Sampleton", 52.09, 5.11)


def a_place(rng: random.Random) -> Place:
    latitude = round(rng.uniform(52.07, 52.11), 4)
    longitude = round(rng.uniform(5.08, 5.14), 4)
    return Place(f"Example Street {rng.randrange(10**6)}", "", "Sampleton", latitude, longitude)


def some_shifts(rng: random.Random, offset: int) -> tuple[Shift, ...]:
    options = [
        [(450, 1200, 30)],
        [(450, 1200, 0)],
        [(465, 900, 20)],
        [(450, 660, 0), (760, 1200, 0)],
        [(720, 1200, 30)],
    ]
    return tuple(
        Shift(start=float(start + offset), end=float(end + offset), break_minutes=float(rest))
        for start, end, rest in rng.choice(options)
    )


def some_duties(rng: random.Random, offset: int) -> tuple[Duty, ...]:
    start = float(offset + rng.choice([630, 930]))
    at_office = Duty(title="Meeting", start=start, minutes=30.0, at_office=True)
    elsewhere = Duty(title="Meeting", start=start, minutes=30.0, place=a_place(rng))
    return rng.choice([(), (at_office,), (elsewhere,)])


def respelled(name: str) -> str:
    """One letter more, or one fewer."""
    return name.removesuffix("x") if name.endswith("x") else name + "x"


def tag_of(record: Visit | Carer) -> str:
    """Empty for what was typed at the desk."""
    if isinstance(record, Carer):
        return "".join(record.avoids)
    return "" if record.booked_at_desk else str(dict(record.extra)["Tag"])


@dataclass
class Row:
    client: int
    call: str
    earliest: float
    latest: float
    duration: float
    notes: str = ""
    carers_needed: int = 1
    has_gap: bool = False  # For medication, from the client's call before.
    own_carers: list[int] = field(default_factory=list)

    @property
    def tag(self) -> str:
        return f"{self.client} {self.call}"


@dataclass(frozen=True, kw_only=True)
class Form:
    """What a list has besides its rows."""

    client_ids: bool
    carer_ids: bool
    call_names: bool
    roster: bool
    own_plan: bool
    explicit_links: bool


class CareSystem:
    def __init__(self, rng: random.Random) -> None:
        self.offset = rng.choice([0, 0, NIGHT])
        self.form = Form(**{name: rng.random() < 0.5 for name in Form.__annotations__})
        self.clients = [Client(name=name, id=f"C{n}", place=a_place(rng)) for n, name in enumerate(_CLIENTS)]
        self.excluded: list[set[int]] = [set() for _ in self.clients]
        self.carer_names = list(_CARERS)
        if rng.random() < 0.4:
            self.clients[1] = replace(self.clients[1], name=_CLIENTS[0])
        if self.form.carer_ids and rng.random() < 0.4:
            self.carer_names[1] = _CARERS[0]
        self.revision = 0
        self.settings = Settings(office=_OFFICE)
        team = {number: self._a_carer(rng, number) for number in range(rng.choice([3, 4]))}
        self.teams = {date: dict(team) for date in DATES}
        calls = [(client, call) for client in range(6) for call in _CALLS]
        rows = [self._a_row(rng, *call) for call in rng.sample(calls, rng.randint(8, 11))]
        self.rows = {date: copy.deepcopy(rows) for date in DATES}

    def _a_carer(self, rng: random.Random, number: int) -> Carer:
        return Carer(
            name=_CARERS[number],
            shifts=some_shifts(rng, self.offset),
            duties=some_duties(rng, self.offset) if rng.random() < 0.3 else (),
            max_hours=rng.choice([None, None, None, 2.0]),
            avoids=(f"carer {number}",),
        )

    def _a_window(self, rng: random.Random, call: str) -> tuple[float, float]:
        earliest = float(self.offset + _CALLS[call] + rng.choice([0, 20, 40, 60]))
        return earliest, earliest + rng.choice([0, 30, 60, 60])

    def _a_row(self, rng: random.Random, client: int, call: str) -> Row:
        return Row(
            client,
            call,
            *self._a_window(rng, call),
            duration=rng.choice([15.0, 30.0, 45.0]),
            carers_needed=rng.choice([1] * 6 + [2]),
            has_gap=rng.random() < 0.4,
            own_carers=rng.sample(range(len(_CARERS)), len(_CARERS)),
        )

    def revise(self, rng: random.Random, date: datetime.date, tag: str = "", what: str = "") -> str:
        """Changes one thing, of the row or the carer with this tag if there is one, and says what."""
        self.revision += 1
        rows, team = self.rows[date], self.teams[date]
        what = what or rng.choice([*_OF_A_ROW, *_OF_A_ROW, *_OF_THE_REST])
        if what in _OF_A_ROW:
            row = rng.choice([row for row in rows if row.tag == tag] or rows)
            self._revise_row(rng, date, row, what)
            return f"{what} of {row.tag}"
        number = rng.choice([number for number in team if tag_of(team[number]) == tag] or list(team))
        self._revise_the_rest(rng, date, number, what)
        return f"{what} ({number})"

    def a_further_call(self, rng: random.Random, date: datetime.date, client: int) -> Row | None:
        """Adds one, if the client has room for it."""
        taken = {row.call for row in self.rows[date] if row.client == client}
        free = [call for call in _CALLS if call not in taken]
        if not free or len(self.rows[date]) > 11:
            return None
        self.revision += 1
        self.rows[date].append(self._a_row(rng, client, rng.choice(free)))
        return self.rows[date][-1]

    def _revise_row(self, rng: random.Random, date: datetime.date, row: Row, what: str) -> None:
        rows, client = self.rows[date], self.clients[row.client]
        if what == "address":
            self.clients[row.client] = replace(client, place=a_place(rng))
        elif what == "spelling":
            self.clients[row.client] = replace(client, name=respelled(client.name))
        elif what == "exclusion":
            self.excluded[row.client] ^= {rng.randrange(3)}
        elif what == "notes":
            row.notes = rng.choice(["", f"Listed note {rng.randrange(1000)}"])
        elif what == "duration":
            row.duration = float(rng.randrange(10, 60, 5))
        elif what == "window":
            row.earliest, row.latest = self._a_window(rng, row.call)
        elif what == "crew":
            row.carers_needed = 3 - row.carers_needed
            rng.shuffle(row.own_carers)
        elif what == "drop" and len(rows) > 6:
            rows.remove(row)
        else:
            self.a_further_call(rng, date, rng.randrange(len(self.clients)))

    def _revise_the_rest(self, rng: random.Random, date: datetime.date, number: int, what: str) -> None:
        team = self.teams[date]
        if what == "shifts":
            team[number] = replace(team[number], shifts=some_shifts(rng, self.offset))
        elif what == "duties":
            team[number] = replace(team[number], duties=some_duties(rng, self.offset))
        elif what == "sick":
            team[number] = replace(
                team[number], absent_from=0.0 if team[number].absent_from is None else None
            )
        elif what == "team" and len(team) > 3:
            del team[number]
        elif what == "team":
            number = rng.choice([other for other in range(len(_CARERS)) if other not in team])
            team[number] = self._a_carer(rng, number)
        elif what == "carer's name":
            self.carer_names[number] = respelled(self.carer_names[number])
        elif what == "settings":
            self.settings = replace(self.settings, travel_weight=float(rng.randint(2, 9)))
        else:
            part = rng.choice(["client_ids", "call_names", "roster", "roster", "own_plan"])
            self.form = replace(self.form, **{part: not getattr(self.form, part)})

    def printed(self, rng: random.Random, dates: list[datetime.date]) -> TakeList:
        """Under any name, and often with its rows in another order and under other numbers."""
        name = f"rota ({rng.randrange(100)})"
        days = [self._day(rng, date, name) for date in dates]
        return TakeList(days=days, has_roster=self.form.roster, given_settings=frozenset({"travel_weight"}))

    def _day(self, rng: random.Random, date: datetime.date, name: str) -> Day:
        rows, team = list(self.rows[date]), list(self.teams[date])
        numbers = {row.tag: f"V{row.client}{list(_CALLS).index(row.call)}" for row in rows}
        if rng.random() < 0.7:
            rng.shuffle(rows)
            rng.shuffle(team)
        if rng.random() < 0.5:
            numbers = {row.tag: f"V{number:03d}" for number, row in enumerate(rows, 1)}
        return Day(
            visits=tuple(self._visit(date, row, numbers) for row in rows),
            carers=tuple(self._carer(date, number) for number in team),
            settings=replace(self.settings, date=date),
            name=name,
        )

    def _name_of(self, carer: int) -> str:
        """Namesakes have their ID after their name, as the importer gives them."""
        name = self.carer_names[carer]
        return f"{name} (K{carer})" if self.carer_names.count(name) > 1 else name

    def _carer(self, date: datetime.date, number: int) -> Carer:
        carer_id = f"K{number}" if self.form.carer_ids else ""
        return replace(self.teams[date][number], name=self._name_of(number), id=carer_id)

    def _visit(self, date: datetime.date, row: Row, numbers: dict[str, str]) -> Visit:
        client = self.clients[row.client]
        own = [other for other in self.rows[date] if other.client == row.client]
        earlier = [other for other in own if other.earliest < row.earliest]
        before = max(earlier, key=lambda other: other.earliest, default=None) if row.has_gap else None
        crew = [number for number in row.own_carers if number in self.teams[date]][: row.carers_needed]
        # An exclusion stands on one of the client's rows only.
        excluded = [] if earlier else sorted(self.excluded[row.client])
        return Visit(
            id=numbers[row.tag],
            client=client if self.form.client_ids else replace(client, id=""),
            call=row.call if self.form.call_names else "",
            duration=row.duration,
            spread=5.0,
            earliest=row.earliest,
            latest=row.latest,
            notes=row.notes,
            carers_needed=row.carers_needed,
            excluded_carers=tuple(map(self._name_of, excluded)),
            after_visit=numbers[before.tag] if before and self.form.explicit_links else "",
            min_gap=240.0 if before else None,
            current_carers=tuple(map(self._name_of, crew)) if self.form.own_plan else (),
            current_time=row.earliest if self.form.own_plan else None,
            extra=(("Tag", row.tag), ("Revision", self.revision)),
        )
