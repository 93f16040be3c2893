import itertools
import re

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from ras_desktop import __version__
from ras_desktop.shipped import DOCS
from ras_desktop.ui.about import AboutDialog, LicencesDialog
from ras_desktop.ui.help import HelpWindow, show_guide

FILLER = "Words.\n\n" * 80


@pytest.fixture
def manual(qtbot, tmp_path):
    folder = tmp_path / "manuál 1"
    (folder / "images").mkdir(parents=True)
    picture = QImage(2000, 500, QImage.Format.Format_RGB32)
    picture.fill(Qt.GlobalColor.red)
    for x, y in itertools.product(range(0, 2000, 2), range(460, 470)):
        picture.setPixel(x, y, 0xFF0000FF)
    picture.save(str(folder / "images" / "wide.png"))
    pages = {
        "guide": "# Guide\n\n[Roads](a.md#roads--times)\n\n![Wide](images/wide.png)",
        "a": f"# Maps\n\n{FILLER}## Roads & times\n\nZoë\n\n{FILLER}",
    }
    for name, text in pages.items():
        (folder / f"{name}.md").write_text(text, encoding="utf-8")
    window = HelpWindow(None, folder)
    qtbot.addWidget(window)
    window.show()
    window.contents.setCurrentRow(0)
    qtbot.waitExposed(window)
    return window


def test_a_link_leads_to_its_heading_and_back(manual, qtbot):
    qtbot.keyClick(manual.page, Qt.Key.Key_Tab)
    qtbot.keyClick(manual.page, Qt.Key.Key_Return)
    assert manual.contents.currentItem().text() == "Maps"
    assert 0 <= manual.page.cursorRect(manual.page.document().find("Roads & times")).top() < 60
    manual.page.backward()
    assert manual.contents.currentItem().text() == "Guide"


@pytest.mark.parametrize("width", [700, 1200])
def test_a_wide_picture_fits(manual, qtbot, width):
    manual.resize(width, 600)
    qtbot.waitUntil(lambda: manual.width() == width and not manual.page.horizontalScrollBar().maximum())
    shown = manual.page.viewport().grab().toImage()
    row = [shown.pixelColor(x, 150) == Qt.GlobalColor.red for x in range(shown.width())]
    assert sum(row) > 0.8 * len(row)
    assert not row[-1]
    assert manual.page.horizontalScrollBar().maximum() == 0


def test_fine_lines_in_a_picture_are_blended_and_not_dropped(manual):
    shown = manual.page.viewport().grab().toImage()
    rows = [[shown.pixelColor(x, y).blue() for x in range(100, 200)] for y in range(150, shown.height())]
    assert any(all(60 < blue < 195 for blue in row) for row in rows)


def test_a_link_out_of_the_manual_is_copied_and_not_followed(manual, qapp):
    manual.page.anchorClicked.emit(QUrl("https://example.invalid/maps"))
    assert qapp.clipboard().text() == "https://example.invalid/maps"
    assert manual.page.source().fileName() == "guide.md"


def test_find_goes_on_in_other_pages(manual, qtbot):
    manual.search.setText("zoë")
    qtbot.keyClick(manual.search, Qt.Key.Key_Return)
    assert manual.page.textCursor().selectedText() == "Zoë"
    manual.search.setText("absent")
    qtbot.keyClick(manual.search, Qt.Key.Key_Return)
    assert manual.status.text() == "Not found in the manual."


def test_one_window_shows_the_real_manual(qtbot):
    parent = QWidget()
    qtbot.addWidget(parent)
    window = show_guide(parent, "privacy.md")
    assert window.page.toPlainText().startswith("Privacy")
    assert show_guide(parent) is window
    assert window.page.source().fileName() == "guide.md"


@pytest.mark.parametrize("page", sorted(DOCS.glob("*.md")), ids=lambda page: page.name)
def test_links_and_pictures_of_the_real_manual_stay_within_it(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")
    ):
        file = (DOCS / (target or page.name)).resolve()
        assert file.is_file() and file.is_relative_to(DOCS), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


def test_the_about_box_gives_the_version_and_the_licences_of_what_the_program_uses(qtbot):
    about, licences = AboutDialog(None), LicencesDialog(None)
    qtbot.addWidget(about)
    qtbot.addWidget(licences)
    assert any(__version__ in child.text() for child in about.children() if hasattr(child, "text"))
    text = licences.findChild(QPlainTextEdit).toPlainText()
    assert re.search(r"PySide6.Essentials [\d.]+: LGPL", text)
    assert re.search(r"^llvmlite \d", text, re.MULTILINE)  # Needed only through numba.
    assert "Redistribution and use in source and binary forms" in text
    assert not re.search(r"^(pytest|elkai|lkh) \d", text, re.MULTILINE)
