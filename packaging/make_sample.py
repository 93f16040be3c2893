"""Makes the sample week and its map in resources/sample/: `python packaging/make_sample.py`."""

import datetime
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.styles import Alignment, Font, PatternFill
from sample_town import House, write_town
from scipy.spatial import KDTree

from ras_desktop.shipped import SAMPLE_LIST, SAMPLE_MAP

HOMES = {
    "Ada Example": (-700, -420),
    "Ben Sample": (520, 640),
    "Cleo Placeholder": (3050, 1480),
    "Dan Demo": (3300, 1150),
    "Eva Fiction": (-2650, 2080),
    "Finn Mockup": (-2300, 1750),
    "Gwen Specimen": (260, -560),
    "Hugo Template": (-2850, -1330),
    "Iris Imaginary": (-2500, -1650),
    "Jon Makebelieve": (1330, -2150),
    "Kit Invented": (1700, -2450),
    "Lena Pretend": (-950, 250),
    "Max Model": (950, 420),
    "Nora Notreal": (-400, 780),
    "Otto Trial": (760, -720),
    "Pia Storybook": (-260, -760),
    "Ravi Madeup": (1020, -150),
    "Sam Standin": (-1050, -330),
    "Dee": (-2780, 1850),
}  # Roughly.
MONDAY = datetime.date(2027, 3, 15)
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")
# The office's own rounds, each in its order. Client, call, minutes, window, and weekdays or keys of OTHERS.
ROUNDS = {
    "west": """
        Ada Example      | Morning care    | 40 | 07:45 | 08:45
        Eva Fiction      | Morning care    | 45 | 08:00 | 09:30
        Hugo Template    | Morning care    | 40 | 08:00 | 10:00
        Gwen Specimen    | Hoist           | 40 | 09:30 | 11:00 | two
        Ada Example      | Lunch           | 25 | 11:45 | 13:00
        Eva Fiction      | Lunch           | 30 | 12:00 | 13:45
        Kit Invented     | Housekeeping    | 60 | 10:00 | 14:30 | Mon Thu
        Hugo Template    | Walk            | 45 | 12:30 | 14:30 | Tue Fri
        Ada Example      | Afternoon check | 20 | 13:45 | 15:00
    """,
    "nursing": """
        Cleo Placeholder | Morning insulin | 20 | 07:45 | 08:45 | nurse
        Finn Mockup      | Shower          | 45 | 08:15 | 11:00 | knock | Mon Wed Fri
        Dan Demo         | Wound care      | 40 | 08:15 | 10:30 | nurse
        Gwen Specimen    | Hoist           | 40 | 09:30 | 11:00 | two
        Jon Makebelieve  | Catheter care   | 35 | 09:30 | 12:00 | nurse
        Cleo Placeholder | Midday insulin  | 20 | 11:45 | 13:30 | nurse | four hours
        Otto Trial       | Injection       | 20 | 10:00 | 14:30 | nurse | Mon Wed Fri
        Max Model        | Afternoon check | 25 | 13:30 | 15:00
    """,
    "town": """
        Ben Sample       | Morning care    | 45 | 07:45 | 09:00 | key
        Max Model        | Morning care    | 40 | 08:30 | 10:30
        Sam Standin      | Shopping        | 50 | 09:00 | 14:30 | Mon Thu
        Ravi Madeup      | Housekeeping    | 60 |       |       | Tue Wed Fri
        Gwen Specimen    | Lunch           | 30 | 12:00 | 13:45
        Ben Sample       | Lunch           | 30 | 11:45 | 13:15
        Otto Trial       | Walk            | 45 | 13:00 | 14:45 | Tue Thu
    """,
    "on foot": """
        Lena Pretend     | Stockings       | 20 | 07:45 | 09:00
        Pia Storybook    | Morning care    | 35 | 08:00 | 10:00
        Sam Standin      | Morning care    | 30 | 08:30 | 10:30
        Lena Pretend     | Lunch           | 30 | 11:30 | 13:00
        Pia Storybook    | Lunch           | 30 | 12:00 | 13:30
    """,
    "split": """
        Iris Imaginary   | Shower          | 45 | 08:00 | 10:30 | may be out | day centre
        Nora Notreal     | Shower          | 45 | 08:45 | 10:45
        Ada Example      | Tea             | 30 | 16:45 | 18:15
        Eva Fiction      | Tea             | 30 | 17:00 | 18:30
        Gwen Specimen    | Bed             | 30 | 18:00 | 19:45
        Hugo Template    | Bed             | 25 | 18:30 | 20:00
    """,
}
# Who does each round, from Monday to Friday.
ROTA = {
    "west": ("Alex", "Alex", "Charlie", "Alex", "Alex"),
    "nursing": ("Billie",) * 5,
    "town": ("Charlie", "Charlie", "Alex", "Charlie", "Charlie"),
    "on foot": ("Eddie",) * 5,
    "split": ("Dee",) * 5,
}
JOURNEY_MINUTES = 5  # What the office allows for every journey: the flaw of its plan.
OTHERS = {
    "nurse": ("Skill", "nursing"),
    "two": ("Carers needed", 2),
    "four hours": ("Min gap (min)", 240),
    "may be out": ("Cancellation chance", 0.15),
    "key": ("Notes", "Key safe by the side door"),
    "knock": ("Notes", "Hard of hearing: knock loudly"),
    "day centre": ("Notes", "Sometimes at the day centre"),
}
WISHES = {
    "Iris Imaginary": {"Carer gender": "female"},
    "Nora Notreal": {"Carer gender": "female", "At home": "dog"},
}
BREAK = {"Break (min)": 30, "Break earliest": datetime.time(10, 30), "Break latest": datetime.time(13)}
# A row for each shift: carer, gender, start, end, transport, and other cells.
SHIFTS: list[tuple[str, str, str, str, str, dict[str, object]]] = [
    ("Alex", "female", "07:30", "15:30", "car", {**BREAK}),
    ("Billie", "female", "07:30", "15:30", "car", {**BREAK, "Skills": "personal care, nursing"}),
    ("Charlie", "male", "07:30", "15:30", "car", {**BREAK, "Avoids": "dog"}),
    ("Dee", "female", "07:45", "11:30", "car", {}),
    ("Dee", "female", "16:30", "20:45", "car", {}),
    ("Eddie", "male", "07:45", "14:00", "foot", {"Starts at": "first client", "Ends at": "last client"}),
]


def time_cell(text: str) -> datetime.time | None:
    return datetime.time.fromisoformat(text) if text else None


def visits_on(weekday: int) -> list[dict[str, Any]]:
    """With the office's own plan: each visit follows the last on average times, as soon as it may."""
    visits: dict[tuple[str, str], dict[str, Any]] = {}
    midnight = datetime.datetime.combine(MONDAY + datetime.timedelta(weekday), datetime.time())
    for name, lines in ROUNDS.items():
        carer, free = ROTA[name][weekday], midnight
        for line in lines.strip().splitlines():
            client, call, minutes, earliest, latest, *others = (cell.strip() for cell in line.split("|"))
            if any(WEEKDAYS[weekday] not in days for days in others if days not in OTHERS):
                continue
            start = max(free, datetime.datetime.combine(midnight, time_cell(earliest) or datetime.time()))
            if visit := visits.get((client, call)):
                visit["Current carer"] += f", {carer}"
                start = datetime.datetime.combine(midnight, visit["Current time"])
            else:
                visits[client, call] = {
                    "Date": midnight.date(),
                    "Visit ID": f"V{weekday + 1}{len(visits) + 1:02d}",
                    "Client": client,
                    "Call": call,
                    "Duration (min)": int(minutes),
                    "Spread (min)": round(int(minutes) / 4),
                    "Earliest": time_cell(earliest),
                    "Latest": time_cell(latest),
                    "Current carer": carer,
                    "Current time": start.time(),
                    **WISHES.get(client, {}),
                    **dict(OTHERS[other] for other in others if other in OTHERS),
                }
            free = start + datetime.timedelta(minutes=int(minutes) + JOURNEY_MINUTES)
    return sorted(visits.values(), key=lambda visit: (visit["Current time"], visit["Client"]))


def add_sheet(book: openpyxl.Workbook, title: str, headers: str, rows: list[dict[str, object]]) -> None:
    sheet = book.create_sheet(title)
    names = headers.split(", ")
    sheet.append(names)
    for row in rows:
        sheet.append([row.get(name) for name in names])
    sheet.freeze_panes = "A2"
    for header, *cells in sheet.columns:
        header.font, header.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1F5673")
        sheet.column_dimensions[header.column_letter].width = 3 + max(
            len(str(c.value or "")) for c in (header, *cells)
        )
        for cell in cells:
            cell.alignment = Alignment(horizontal="left")
            if isinstance(cell.value, datetime.time):
                cell.number_format = "hh:mm"
            elif header.value == "Cancellation chance":
                cell.number_format = "0%"


def write_week(path: Path, houses: list[House]) -> None:
    index = KDTree([house.outline.mean(axis=0) for house in houses])

    def near(point: tuple[int, int]) -> dict[str, object]:
        return houses[index.query(point)[1]].cells

    def on_one_line(cells: dict[str, object]) -> dict[str, object]:
        return cells | {"Address": "{Address}, {Postcode} {Town}".format_map(cells)}

    visits = [
        visit | near(HOMES[visit["Client"]]) for day in range(len(WEEKDAYS)) for visit in visits_on(day)
    ]
    carers = [
        {"Carer": name, "Gender": gender, "Shift start": time_cell(start), "Shift end": time_cell(end)}
        | {"Skills": "personal care", "Transport": transport, **others}
        | (on_one_line(near(HOMES[name])) if name in HOMES else {})
        for name, gender, start, end, transport, others in SHIFTS
    ]
    office = on_one_line(near((-130, -40)))
    settings = {f"Office {key.lower()}": office[key] for key in ("Address", "Latitude", "Longitude")}
    book = openpyxl.Workbook()
    book.remove(book.active)
    add_sheet(
        book,
        "Visits",
        "Date, Visit ID, Client, Call, Address, Postcode, Town, Latitude, Longitude, Duration (min), "
        "Spread (min), Earliest, Latest, Current carer, Current time, Skill, Carers needed, Min gap (min), "
        "Carer gender, At home, Cancellation chance, Notes",
        visits,
    )
    add_sheet(
        book,
        "Carers",
        "Carer, Gender, Shift start, Shift end, Skills, Avoids, Transport, Starts at, Ends at, Address, "
        "Latitude, Longitude, Break (min), Break earliest, Break latest",
        carers,
    )
    add_sheet(book, "Settings", "Setting, Value", [{"Setting": k, "Value": v} for k, v in settings.items()])
    book.save(path)


if __name__ == "__main__":
    write_week(SAMPLE_LIST, write_town(SAMPLE_MAP))
