"""Small lists and files of changes, and the commands that take them into one office file."""

import json
from pathlib import Path

import openpyxl

from tests.ras_desktop.office.desk import pages_in

MONDAY, TUESDAY = "2026-12-07", "2026-12-08"
QUICK = ("--iterations", 60)
HEADINGS = ["Date", "Client", "Client ID", "Latitude", "Longitude", "Duration (min)", "Earliest", "Latest"]
CALLS = [("Ada Quill", "1001", "08:00"), ("Jo Smith", "1002", "10:00"), ("Jo Smith", "1003", "12:00")]
CALLS += [("Ada Quill", "1001", "17:00")]
DAY_SHIFTS = [("Ann", "C1", "07:00", "21:00"), ("Bob", "C2", "07:00", "21:00")]
CANCELLATION = {"do": "cancel", "date": MONDAY, "visit": "V001"}


def write_list(name, dates=(MONDAY, TUESDAY), calls=CALLS, shifts=DAY_SHIFTS, minutes=30, settings=()):
    book = openpyxl.Workbook()
    book.active.append(HEADINGS)
    for date in dates:
        for client, number, time in calls:
            book.active.append([date, client, number, 52 + int(number) % 10 / 500, 5.1, minutes, time, time])
    sheets = {"Carers": [("Carer", "Carer ID", "Shift start", "Shift end"), *shifts]}
    sheets["Settings"] = [("Setting", "Value"), *settings]
    for title, rows in sheets.items():
        if len(rows) > 1:
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
    book.save(name)
    return name


class Terminal:
    """Commands on one office file."""

    def __init__(self, ras):
        self._ras, self.path = ras, Path("north.rasoffice").absolute()

    def run(self, *arguments):
        return self._ras(*arguments, "--office", self.path)

    def output(self, *arguments):
        status, out, err = self.run(*arguments)
        assert status == 0, err
        return out

    def refusal(self, *arguments):
        """The message. A refusal prints no result, and changes no page."""
        before = pages_in(self.path)
        status, out, err = self.run(*arguments)
        assert (status, out) == (2, ""), err
        assert pages_in(self.path) == before
        return err

    def change(self, *changes):
        return self.output("change", changes_file(*changes))

    def plan(self, *more):
        return json.loads(self.output("plan", "--from", MONDAY, "--json", *QUICK, *more))

    def show(self, first=MONDAY, last=TUESDAY):
        return json.loads(self.output("show", "--from", first, "--to", last, "--json"))


def changes_file(*changes):
    Path("changes.json").write_text(json.dumps(changes), encoding="utf-8")
    return "changes.json"


def rounds(day):
    return {
        s["visit"]: (s["time_to_give"], route["carer"]) for route in day["routes"] for s in route["stops"]
    }


def names_to_tell(shown):
    return sorted(line["who"] for line in shown["to_tell"])


def setting(**facts):
    return {"do": "client", "client": "1001", "set": facts}
