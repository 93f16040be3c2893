"""Writes small lists, and looks at what was read."""

from dataclasses import replace

import openpyxl

from ras_desktop.day import Severity
from ras_desktop.importing import Choices, read_list
from ras_desktop.importing.reading import read_again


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


def rows(text):
    """For `read_book`, from lines of cells between semicolons."""
    return [[cell or None for cell in line.split(";")] for line in text.split("\n")]


def names(reading):
    return [visit.client.name for visit in reading.day.visits]


def is_clear(reading):
    return not errors(reading) and not warnings(reading)


def codes(reading):
    """Of the errors and warnings."""
    return [problem.code for problem in reading.problems if problem.severity is not Severity.NOTE]


def answered(reading, *answers):
    """With one answer for each of its questions, in their order."""
    given = {question.key: answer for question, answer in zip(reading.questions, answers, strict=True)}
    return read_again(reading, replace(reading.choices, answers=given))
