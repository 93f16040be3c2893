"""Writes small lists, and looks at what was read."""

import openpyxl

from ras_desktop.day import Severity
from ras_desktop.importing import Choices, read_list


def write_book(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name.replace("_", " "))
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def read_book(folder, choices=None, **sheets):
    return read_list(write_book(folder / "list.xlsx", **sheets), choices)


def write_text(folder, text, name="list.csv"):
    (folder / name).write_text(text, encoding="utf-8", newline="")
    return folder / name


def read_text(folder, text, **choices):
    return read_list(write_text(folder, text), Choices(**choices))


def facts(reading):
    return [(visit.client.name, visit.duration, visit.earliest, visit.latest) for visit in reading.day.visits]


def _by_cell(reading, severity):
    return {problem.cell: problem.message for problem in reading.problems if problem.severity is severity}


def errors(reading):
    return _by_cell(reading, Severity.ERROR)


def warnings(reading):
    return _by_cell(reading, Severity.WARNING)


def said(reading):
    return "\n".join(map(str, reading.problems))
