import datetime
from pathlib import Path

import openpyxl
import pytest
from PySide6.QtCore import QDate, Qt
from PySide6.QtGui import QImage
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QFileDialog, QMessageBox

from ras_desktop.exporting.letters.settings import stored_settings
from ras_desktop.ui.exporting import flow
from ras_desktop.ui.exporting.date_dialog import DateDialog
from ras_desktop.ui.exporting.letters_dialog import LettersDialog
from tests.ras_desktop.exporting.days import day_of, office_day, replanned_day
from tests.ras_desktop.exporting.documents import page_texts


@pytest.fixture(autouse=True)
def choosers(qapp, monkeypatch, tmp_path):
    """The planner takes the suggested name, in the test's folder."""

    def save(parent, title, start, kinds):
        return str(tmp_path / Path(start).name), kinds

    monkeypatch.setattr(QFileDialog, "getSaveFileName", save)
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))


@pytest.fixture(autouse=True)
def boxes(monkeypatch):
    """Holds the texts of message boxes. `boxes.answer` is called with each, and names the button to click."""

    class Boxes(list):
        answer = staticmethod(lambda text: "OK")

    def answer(box):
        seen.append(box.text())
        wanted = seen.answer(box.text())
        next(button for button in box.buttons() if button.text() == wanted).click()

    seen = Boxes()
    monkeypatch.setattr(QMessageBox, "exec", answer)
    return seen


@pytest.fixture
def in_dialog(monkeypatch):
    def script(kind, act):
        monkeypatch.setattr(kind, "exec", lambda dialog: (act(dialog), dialog.result())[1])

    return script


@pytest.fixture
def dialog(qtbot):
    dialog = LettersDialog(None, *office_day())
    qtbot.addWidget(dialog)
    dialog.show()
    return dialog


def test_a_workbook_that_cannot_be_written_gets_another_try(boxes, tmp_path):
    in_the_way = tmp_path / "2027-03-01 plan.xlsx"
    in_the_way.mkdir()
    boxes.answer = lambda text: in_the_way.rmdir() or "Try again"
    assert flow.export_workbook(None, *office_day()) == in_the_way
    assert len(boxes) == 1 and in_the_way.name in boxes[0]
    assert "Nora" in openpyxl.load_workbook(in_the_way).sheetnames


def test_one_carers_route_sheet_is_named_after_the_carer():
    path = flow.export_route_sheets(None, *office_day(), carers=["Omar"])
    assert path.name == "2027-03-01 route Omar.pdf" and len(page_texts(path)) == 1


def test_a_missing_date_is_asked_for(in_dialog, tmp_path):
    day, plan = day_of(["Ann"], date=None)
    in_dialog(DateDialog, DateDialog.reject)
    assert flow.issue_letters(None, day, plan) is flow.export_calendars(None, day, plan) is None
    in_dialog(
        DateDialog, lambda dialog: (dialog.calendar.setSelectedDate(QDate(2027, 5, 4)), dialog.accept())
    )
    assert flow.ensure_date(None, day).settings.date == datetime.date(2027, 5, 4)
    assert flow.export_calendars(None, day, plan) == tmp_path
    assert [file.name for file in tmp_path.iterdir()] == ["2027-05-04 Ann.ics"]


def test_files_in_a_folder_are_replaced_only_on_request(boxes, tmp_path):
    earlier = tmp_path / "2027-03-01 Nora.ics"
    earlier.write_bytes(b"earlier")
    boxes.answer = lambda text: "Cancel"
    assert flow.export_calendars(None, *office_day()) is None and earlier.read_bytes() == b"earlier"
    boxes.answer = lambda text: "Replace"
    assert flow.export_calendars(None, *office_day()) and earlier.read_bytes().startswith(b"BEGIN")


@pytest.mark.parametrize("button", ["pdf_button", "word_button", "files_button"])
def test_only_ticked_letters_go_out_and_count_as_told(in_dialog, tmp_path, button):
    def act(dialog):
        assert dialog.clients.list.topLevelItemCount() == 2
        dialog.clients.list.topLevelItem(1).setCheckState(0, Qt.CheckState.Unchecked)
        getattr(dialog, button).click()

    day, plan = replanned_day()
    in_dialog(LettersDialog, act)
    assert flow.issue_letters(None, day, plan, changed_only=True).clients == {day.visits[0].client.key}
    (file,) = tmp_path.iterdir()
    (letter,) = page_texts(file)
    assert "Dear Ada" in letter and "It was 8:05 am" in letter


def test_printing_is_on_one_side_of_the_paper(in_dialog, monkeypatch, tmp_path):
    # Keeps the test away from the computer's own printers.
    monkeypatch.setenv("CUPS_SERVER", str(tmp_path / "no-printers"))
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={tmp_path / 'no-bus'}")
    printers = []

    def print_to_file(dialog):
        printers.append(dialog.printer())
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        dialog.printer().setDuplex(QPrinter.DuplexMode.DuplexLongSide)
        return 1

    monkeypatch.setattr(QPrintDialog, "exec", print_to_file)
    in_dialog(LettersDialog, lambda dialog: dialog.print_button.click())
    assert (
        len(flow.issue_letters(None, *office_day()).clients) == len(page_texts(tmp_path / "printed.pdf")) == 3
    )
    assert printers[0].duplex() == QPrinter.DuplexMode.DuplexNone


def test_nothing_counts_as_told_when_the_planner_gives_up(in_dialog, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: ("", ""))
    in_dialog(LettersDialog, lambda dialog: dialog.pdf_button.click())
    assert flow.issue_letters(None, *office_day()) is None


def test_the_planner_hears_when_nothing_has_changed(boxes):
    assert flow.issue_letters(None, *office_day(), changed_only=True) is None
    assert "Nothing has changed" in boxes[0]


def test_the_preview_follows_the_typing_and_a_fault_blocks_the_letters(dialog, qtbot):
    dialog.tabs.setCurrentWidget(dialog.wording)
    qtbot.keyClicks(dialog.wording.editor, "# <b>{client}</b> ")
    assert "<b>Ada Example</b>" in dialog.preview.pages[0].text
    qtbot.keyClicks(dialog.wording.editor, "{nmae}")
    assert dialog.faults.isVisible() and "{nmae}" in dialog.faults.text()
    assert not dialog.pdf_button.isEnabled() and not dialog.print_button.isEnabled()
    dialog.wording.restore.click()
    assert dialog.pdf_button.isEnabled() and not dialog.faults.isVisible()
    dialog.wording.part.setCurrentIndex(1)
    assert "This is a new time" in dialog.preview.pages[0].text


def test_details_logo_and_each_languages_wording_are_kept(dialog, qtbot, monkeypatch, tmp_path):
    picture = QImage(2000, 500, QImage.Format.Format_RGB32)
    picture.fill(Qt.GlobalColor.red)
    picture.save(str(tmp_path / "logo@2x.jpg"))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(tmp_path / "logo@2x.jpg"), ""))
    dialog.office.choose_logo.click()
    qtbot.keyClicks(dialog.office.name, "Example Care")
    qtbot.keyClick(dialog.office.name, Qt.Key.Key_Return)
    dialog.wording.editor.setPlainText("Hello\n{visits}")
    dialog.wording.language.setCurrentText("Deutsch")
    assert "Guten Tag" in dialog.preview.pages[0].text and dialog.preview.pages[0].pictures
    dialog.reject()
    kept = stored_settings()
    assert (kept.office_name, kept.language_code) == ("Example Care", "de")
    assert kept.wording == {"en/letter": "Hello\n{visits}"}
    logo = QImage.fromData(kept.logo)
    assert (logo.width(), logo.height()) == (540, 135) and logo.pixelColor(530, 130).green() < 10


def test_a_file_that_is_no_picture_is_named(dialog, boxes, monkeypatch, tmp_path):
    (tmp_path / "logo.png").write_bytes(b"no picture")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(tmp_path / "logo.png"), ""))
    dialog.office.choose_logo.click()
    assert "logo.png cannot be read" in boxes[0]
