"""A field is declared once, and the importer, the dialog and the template follow."""

import subprocess
import sys
from pathlib import Path

import openpyxl

from ras_desktop.day import Carer, Client, Duty, Settings, Shift, Visit
from ras_desktop.day.fields import ValueKind, declarations
from ras_desktop.importing import read_list, values, write_template
from ras_desktop.importing.layout.headers import look_up
from ras_desktop.importing.layout.meanings import RECORDS, declared
from tests.ras_desktop.importing.lists import codes

# Adds a field to each class as its source is loaded, then fills in the template and reads it.
NEW_FIELDS = """
import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path

NEW = {
    "Visit": 'log: float = declare("Log (min)", ValueKind.MINUTES, "Help V", default=0.0, highest=90)',
    "Client": 'floor: int = declare("Floor", ValueKind.COUNT, "Help C", default=0)',
    "Carer": 'tongues: tuple = declare("Tongues", ValueKind.WORDS, "Help K", default=())',
    "Shift": 'on_call: float = declare("On call from", ValueKind.TIME, "Help S", default=None)',
    "Settings": 'risk: float = declare("Risk", ValueKind.CHANCE, "Help T", default=0.0)',
}
usual = SourceFileLoader.get_code

def get_code(loader, name):
    if not name.startswith("ras_desktop.day."):
        return usual(loader, name)
    source = Path(loader.path).read_text(encoding="utf-8")
    for record, field in NEW.items():
        if (start := source.find(f"class {record}:")) >= 0:
            end = source.index("\\n    def ", start)
            source = f"{source[:end]}    {field}\\n{source[end:]}"
    return compile(source, loader.path, "exec")

SourceFileLoader.get_code = get_code

import openpyxl
from ras_desktop.importing import read_list, write_template
from ras_desktop.importing.layout.meanings import TableKind, labels

write_template(path := Path(sys.argv[1]))
book = openpyxl.load_workbook(path)
typed = {"Client": "Ann", "Town": "A", "Duration (min)": 30, "Carer": "Cy"}
typed |= {"Log (min)": "0:10", "Floor": 3, "Tongues": "Welsh, Polish", "On call from": "5 pm"}
for cell in (*book["Visits"][1], *book["Carers"][1]):
    cell.offset(1).value = typed.get(cell.value)
next(cell for cell in book["Settings"]["A"] if cell.value == "Risk").offset(0, 1).value = "5%"
book.save(path)
day = read_list(path).day
(visit,), (carer,) = day.visits, day.carers
print(visit.log, visit.client.floor, carer.tongues, carer.shifts[0].on_call, day.settings.risk)
print(*(labels(TableKind.VISITS)[name] for name in ("log", "floor")), labels(TableKind.CARERS)["on_call"])
checks = {check.prompt: check for sheet in book for check in sheet.data_validations.dataValidation}
print(*(checks[f"Help {letter}"].formula2 for letter in "VCKST"))
"""


def test_a_new_field_needs_no_change_in_the_importer(tmp_path):
    command = [sys.executable, "-c", NEW_FIELDS, tmp_path / "t.xlsx"]
    done = subprocess.run(command, capture_output=True, text=True, check=False, cwd=Path(__file__).parents[3])
    assert done.stdout.splitlines() == [
        "10.0 3 ('Welsh', 'Polish') 1020.0 0.05",
        "Log (min) Floor On call from",
        "90 100000 None 1.25 1",
    ], done.stderr


def test_every_heading_names_its_own_field_and_every_kind_has_a_parser():
    for section in RECORDS:
        assert [look_up(field.heading, section)[0] for field in declared(section).values()] == list(
            declared(section)
        )
    assert set(values.PARSERS) == set(ValueKind)


def test_the_template_has_every_field_and_reads_back_cleanly(tmp_path):
    write_template(tmp_path / "t.xlsx")
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    written = {cell.value for sheet in book for cell in (*sheet[1], *sheet["A"])}
    records = (Visit, Client, Carer, Shift, Duty, Settings)
    assert {
        field.heading for each in records for field in declarations(each).values() if field.listed
    } <= written
    typed = {"Client": "Ann", "Town": "A", "Duration (min)": 30, "Carer": "Cy", "Starts at": "first client"}
    typed |= {
        "What": "Dentist",
        "Starts": "9:00",
        "Length (min)": 45,
        "Where": "Office",
        "Time": "8:00",
        "Factor": 1.5,
    }
    for cell in (cell for name in ("Visits", "Carers", "Duties", "Traffic") for cell in book[name][1]):
        cell.offset(1).value = typed.get(cell.value)
    book.save(tmp_path / "t.xlsx")
    reading = read_list(tmp_path / "t.xlsx")
    assert (codes(reading), reading.unsure, reading.questions) == ([], False, ())
    assert reading.day.carers[0].duties == (Duty(title="Dentist", start=540, minutes=45, at_office=True),)
    assert reading.day.traffic == ((480, 1.5),)


def test_the_columns_of_version_1_keep_their_places(tmp_path):
    write_template(tmp_path / "t.xlsx")
    old, new = map(
        openpyxl.load_workbook, (Path(__file__).parents[2] / "fixtures/template-v1.xlsx", tmp_path / "t.xlsx")
    )
    for name in ("Visits", "Carers"):
        assert next(new[name].values)[: old[name].max_column] == next(old[name].values)
