"""Writes the template workbook: empty, formatted sheets that check what is typed, and a page of help."""

import io
from dataclasses import dataclass
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from ras_desktop import APP_NAME
from ras_desktop.day import Settings
from ras_desktop.importing.cells import column_letters
from ras_desktop.storage.atomic import write_atomically

_LAST_ROW = 5001


@dataclass(frozen=True)
class _Kind:
    """A number format, and Excel's check on what is typed."""

    format: str = "@"
    check: str | None = None
    first: str | None = None
    last: str | None = None
    complaint: str = ""


def _between(lowest: float, highest: float, number_format: str = "General") -> _Kind:
    return _Kind(
        number_format, "decimal", str(lowest), str(highest), f"Type a number from {lowest:g} to {highest:g}."
    )


def _one_of(*words: str) -> _Kind:
    return _Kind("General", "list", f'"{",".join(words)}"', None, f"Choose {' or '.join(words)}.")


_TEXT = _Kind()
_TIME = _Kind("hh:mm", "decimal", "0", "1.25", "Type a time with a colon, like 08:30.")
_MINUTES = _between(0, 1440)
_LATITUDE, _LONGITUDE = _between(-90, 90), _between(-180, 180)
_WEIGHT = _between(0, 999)
_CHANCE = _Kind("0%", "decimal", "0", "1", "Type a chance from 0% to 100%.")
_DATE = _Kind("yyyy-mm-dd", "decimal", "36526", "73050", "Type a date, like 2027-01-31.")

_NEEDED = ("Client", "Duration (min)", "Carer")
_VISITS = {
    "Visit ID": (_TEXT, "Your own number for the visit. If empty, the visits are numbered for you."),
    "Client": (_TEXT, "Needed. The client's name. Give each visit its own row, also for the same client."),
    "Address": (_TEXT, "Street and number. Give an address, or latitude and longitude."),
    "Postcode": (_TEXT, "Helps to find the address, and goes on the letter."),
    "Town": (_TEXT, "Helps to find the address, and goes on the letter."),
    "Latitude": (_LATITUDE, "In degrees, like 52.0907. Not needed with an address and a map."),
    "Longitude": (_LONGITUDE, "In degrees, like 5.1214."),
    "Duration (min)": (_MINUTES, "Needed. The minutes that the visit takes on average."),
    "Spread (min)": (
        _MINUTES,
        "By how many minutes it usually differs (the standard deviation). If empty, 30% of the duration.",
    ),
    "Earliest": (_TIME, "The earliest appointment time, like 08:30. If empty, any time."),
    "Latest": (_TIME, "The latest appointment time. The visit may end after it."),
    "Priority": (_between(0, 100), "At 2, this client's waiting counts double. If empty, 1."),
    "Skill": (_TEXT, "What the carer must be able to do, spelled as on the sheet Carers."),
    "Carers needed": (_one_of("1", "2"), "2 if two carers must be there together. If empty, 1."),
    "Preferred carer": (_TEXT, "Who should go if possible. Put commas between names."),
    "Excluded carer": (_TEXT, "Who must not go. Put commas between names."),
    "Cancellation chance": (_CHANCE, "How often the carer finds at the door that the visit is off, like 5%."),
    "Notes": (_TEXT, "For the office and the carer. Never in a letter."),
}
_CARERS = {
    "Carer": (_TEXT, "Needed. The carer's name."),
    "Shift start": (_TIME, "The earliest time to leave, like 07:30. If empty, 08:00."),
    "Shift end": (_TIME, "Work after this time is overtime. If empty, there is no end."),
    "Skills": (_TEXT, "What the carer can do. Put commas between skills."),
    "Transport": (_one_of("car", "bicycle", "foot"), "Car, bicycle or foot. If empty, car."),
    "Address": (_TEXT, "The carer's home, with its town, if the route starts or ends there."),
    "Latitude": (_LATITUDE, "Of the carer's home, in place of an address."),
    "Longitude": (_LONGITUDE, "Of the carer's home, in place of an address."),
    "Break (min)": (_MINUTES, "The length of the break. If empty, none is planned."),
    "Break earliest": (_TIME, "The earliest time at which the break may start."),
    "Break latest": (_TIME, "The latest time at which the break may start."),
    "Starts at": (_one_of("office", "home"), "Office or home. If empty, home where that is known."),
    "Ends at": (_one_of("office", "home"), "Office or home. If empty, home where that is known."),
}
_STANDARD = Settings()
_SETTINGS = {
    "Date": (_DATE, None, "The day of the visits, for the letters."),
    "Office address": (_TEXT, None, "Where routes start and end: street, number, postcode and town."),
    "Office latitude": (_LATITUDE, None, "In place of the address."),
    "Office longitude": (_LONGITUDE, None, "In place of the address."),
    "Travel weight": (_WEIGHT, _STANDARD.travel_weight, "How much a minute of travel counts."),
    "Idle weight": (_WEIGHT, _STANDARD.idle_weight, "How much a minute counts in which a carer stands idle."),
    "Waiting weight": (
        _WEIGHT,
        _STANDARD.waiting_weight,
        "How much a minute counts in which a client waits.",
    ),
    "Overtime weight": (_WEIGHT, _STANDARD.overtime_weight, "How much a minute of overtime counts."),
    "Continuity weight": (
        _WEIGHT,
        _STANDARD.continuity_weight,
        "How much each extra face counts that a client sees.",
    ),
    "Carer cost": (
        _between(0, 100_000),
        _STANDARD.carer_cost,
        "Above 0, carers are left free where that pays.",
    ),
    "Travel SCV": (
        _between(0, 10),
        _STANDARD.travel_scv,
        "How much journeys vary: 0 is not at all, 0.15 is by about 40%.",
    ),
    "Round to (min)": (_between(1, 60), _STANDARD.round_to, "Appointments are rounded to this many minutes."),
    "Speed factor": (
        _between(0.1, 10),
        _STANDARD.speed_factor,
        "Below 1 if journeys take longer than the map says.",
    ),
    "Parking (min)": (_MINUTES, _STANDARD.parking_minutes, "Added to each journey by car."),
}
_HELP = (
    "1. On the sheet Visits, fill in a row for each visit: the client, the address and the duration are "
    "enough.",
    "2. If you wish, list who works on the sheet Carers, and give the date and the office on the sheet "
    "Settings.",
    f"3. Save the workbook and open it in {APP_NAME}.",
    "Headings on a dark ground are needed. Columns of your own may be added, and come back in the export.",
    "The sheet Travel times is only for offices that have their own, in minutes from each row to each "
    "column.",
    "There, type Office and the clients' names along the top and down the side.",
)


def write_template(path: Path) -> None:
    book = Workbook()
    book.remove(book.active)
    _columns(book.create_sheet("Visits"), _VISITS)
    _columns(book.create_sheet("Carers"), _CARERS)
    _settings(book.create_sheet("Settings"))
    travel = book.create_sheet("Travel times")
    _headings(travel, ("From", "Office"), (26, 14))
    travel["A2"], travel["B2"], travel.freeze_panes = "Office", 0, "B2"
    _help(book.create_sheet("Help"))
    content = io.BytesIO()
    book.save(content)
    write_atomically(path, content.getvalue())


def _headings(sheet: Worksheet, titles: tuple[str, ...], widths: tuple[float, ...]) -> None:
    sheet.append(titles)
    sheet.freeze_panes, sheet.row_dimensions[1].height = "A2", 22
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    for cell, width in zip(sheet[1], widths, strict=True):
        needed = cell.value in _NEEDED
        cell.font = Font(name="Calibri", bold=True, color="FFFFFF" if needed else "1F3864")
        cell.fill = PatternFill("solid", fgColor="1F3864" if needed else "DDE6F3")
        cell.alignment = Alignment(vertical="center")
        sheet.column_dimensions[cell.column_letter].width = width


def _guide(sheet: Worksheet, cells: str, kind: _Kind, title: str, hint: str) -> None:
    check = DataValidation(kind.check, kind.first, kind.last, allow_blank=True, sqref=cells)
    check.promptTitle, check.prompt, check.showInputMessage = title, hint, True
    check.errorTitle, check.error, check.showErrorMessage = title, kind.complaint, bool(kind.check)
    sheet.add_data_validation(check)


def _columns(sheet: Worksheet, columns: dict[str, tuple[_Kind, str]]) -> None:
    wide = ("Client", "Carer", "Address", "Notes", "Skills")
    _headings(
        sheet, tuple(columns), tuple(28 if title in wide else max(12, len(title) + 3) for title in columns)
    )
    for index, (title, (kind, hint)) in enumerate(columns.items()):
        letter = column_letters(index)
        sheet.column_dimensions[letter].number_format = kind.format
        _guide(sheet, f"{letter}2:{letter}{_LAST_ROW}", kind, title, hint)


def _settings(sheet: Worksheet) -> None:
    """Values stay empty, so that the settings that the office has chosen in the program go on applying."""
    _headings(sheet, ("Setting", "Value", "Meaning"), (22, 36, 84))
    for row, (name, (kind, standard, hint)) in enumerate(_SETTINGS.items(), 2):
        sheet.append((name, None, hint if standard is None else f"{hint} The standard is {standard:g}."))
        sheet.cell(row, 2).number_format = kind.format
        sheet.cell(row, 2).alignment = Alignment(horizontal="left")
        _guide(sheet, f"B{row}", kind, name, hint)


def _help(sheet: Worksheet) -> None:
    _headings(sheet, ("How to fill in this workbook",), (120,))
    sheet.sheet_view.showGridLines = False
    for line in _HELP:
        sheet.append((line,))
    for name, columns in (("Visits", _VISITS), ("Carers", _CARERS)):
        sheet.append(("",))
        sheet.append((f"The sheet {name}",))
        sheet.cell(sheet.max_row, 1).font = Font(name="Calibri", bold=True, color="1F3864")
        for title, (_, hint) in columns.items():
            sheet.append((f"{title}: {hint}",))
    for (cell,) in sheet.iter_rows(min_row=2):
        cell.alignment = Alignment(wrap_text=True, vertical="top")
