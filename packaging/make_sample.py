"""Makes the sample day and its map in resources/sample/: `python packaging/make_sample.py`."""

import datetime
from pathlib import Path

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
# Client, care, minutes, earliest, latest, and keys of OTHERS.
VISITS = """
Ada Example      | Morning care        | 40 | 07:45 | 08:45 | Alex
Ada Example      | Lunch               | 25 | 11:45 | 13:00 | Alex
Ada Example      | Afternoon check     | 20 | 13:45 | 15:00
Ben Sample       | Morning care        | 45 | 07:45 | 09:00 | key
Ben Sample       | Lunch               | 30 | 11:45 | 13:15
Cleo Placeholder | Insulin             | 20 | 07:45 | 08:45 | nurse
Cleo Placeholder | Insulin             | 20 | 12:00 | 13:30 | nurse
Dan Demo         | Wound care          | 40 | 08:15 | 10:30 | nurse
Eva Fiction      | Morning care        | 45 | 08:00 | 09:30
Eva Fiction      | Lunch               | 30 | 12:00 | 13:45
Finn Mockup      | Shower              | 45 | 08:30 | 11:00 | knock
Gwen Specimen    | Transfer with hoist | 40 | 09:30 | 11:00 | two
Gwen Specimen    | Lunch               | 30 | 12:15 | 13:45
Hugo Template    | Morning care        | 40 | 08:00 | 10:00
Iris Imaginary   | Shower              | 45 | 08:30 | 11:30 | may be out | day centre
Jon Makebelieve  | Catheter care       | 35 | 09:30 | 12:00 | nurse
Kit Invented     | Housekeeping        | 60 | 10:00 | 14:30
Lena Pretend     | Stockings           | 20 | 07:45 | 09:00
Lena Pretend     | Lunch               | 30 | 11:30 | 13:00
Lena Pretend     | Medication          | 15 | 13:45 | 15:00
Max Model        | Morning care        | 40 | 08:30 | 10:30
Max Model        | Afternoon check     | 25 | 13:30 | 15:00
Nora Notreal     | Shower              | 45 | 09:00 | 11:30 | dog
Otto Trial       | Injection           | 20 | 10:00 | 14:30 | nurse
Pia Storybook    | Morning care        | 35 | 08:00 | 10:00
Pia Storybook    | Walk                | 45 | 13:00 | 14:45
Ravi Madeup      | Housekeeping        | 60 |       |
Sam Standin      | Shopping            | 50 | 10:00 | 14:30
"""
OTHERS = {
    "nurse": ("Skill", "nursing"),
    "Alex": ("Preferred carer", "Alex"),
    "two": ("Carers needed", 2),
    "may be out": ("Cancellation chance", 0.15),
    "key": ("Notes", "Key safe by the side door"),
    "knock": ("Notes", "Hard of hearing: knock loudly"),
    "day centre": ("Notes", "Sometimes at the day centre"),
    "dog": ("Notes", "Friendly dog"),
}
CARERS = [
    ("Alex", "07:30", "15:30", "personal care", "car"),
    ("Billie", "07:30", "15:30", "personal care, nursing", "car"),
    ("Charlie", "07:30", "15:30", "personal care", "bicycle"),
    ("Dee", "07:45", "15:00", "personal care", "car"),
]


def time_cell(text: str) -> datetime.time | None:
    return datetime.time.fromisoformat(text) if text else None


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


def write_day(path: Path, houses: list[House]) -> None:
    index = KDTree([house.outline.mean(axis=0) for house in houses])

    def near(point: tuple[int, int]) -> dict[str, object]:
        return houses[index.query(point)[1]].cells

    def on_one_line(cells: dict[str, object]) -> dict[str, object]:
        return cells | {"Address": "{Address}, {Postcode} {Town}".format_map(cells)}

    visits = []
    for number, line in enumerate(VISITS.strip().splitlines(), 1):
        client, care, minutes, earliest, latest, *others = (cell.strip() for cell in line.split("|"))
        visit = {"Visit ID": f"V{number:02d}", "Client": client, "Care plan": care} | near(HOMES[client])
        visit |= {"Duration (min)": int(minutes), "Spread (min)": round(int(minutes) / 4)}
        visit |= {"Earliest": time_cell(earliest), "Latest": time_cell(latest)}
        visits.append(visit | dict(OTHERS[other] for other in others))
    carers = [
        {"Carer": name, "Shift start": time_cell(start), "Shift end": time_cell(end)}
        | {"Skills": skills, "Transport": transport}
        | {"Break (min)": 30, "Break earliest": time_cell("11:00"), "Break latest": time_cell("13:00")}
        | (on_one_line(near(HOMES[name])) if name in HOMES else {})
        for name, start, end, skills, transport in CARERS
    ]
    office = on_one_line(near((-130, -40)))
    settings = {"Date": datetime.date(2027, 3, 15)} | {
        f"Office {key.lower()}": office[key] for key in ("Address", "Latitude", "Longitude")
    }
    book = openpyxl.Workbook()
    book.remove(book.active)
    add_sheet(
        book,
        "Visits",
        "Visit ID, Client, Address, Postcode, Town, Latitude, Longitude, Duration (min), Spread (min), "
        "Earliest, Latest, Skill, Carers needed, Preferred carer, Cancellation chance, Notes, Care plan",
        visits,
    )
    add_sheet(
        book,
        "Carers",
        "Carer, Shift start, Shift end, Skills, Transport, Address, Latitude, Longitude, Break (min), "
        "Break earliest, Break latest",
        carers,
    )
    add_sheet(book, "Settings", "Setting, Value", [{"Setting": k, "Value": v} for k, v in settings.items()])
    book.save(path)


if __name__ == "__main__":
    write_day(SAMPLE_LIST, write_town(SAMPLE_MAP))
