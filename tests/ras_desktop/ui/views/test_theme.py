import re
import subprocess
import sys

import pytest
from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QColor, QIcon
from PySide6.QtWidgets import QPushButton, QWidget

from ras_desktop.shipped import RESOURCES
from ras_desktop.ui import theme
from tests.ras_desktop.ui.views.acting import colour_at, heard, shown


@pytest.mark.parametrize("choice", ["light", "dark"])
def test_all_text_has_the_contrast_that_small_type_needs(qapp, choice):
    theme.apply_theme(qapp, choice)
    c = theme.colours()
    inks = (c.text, c.muted, c.accent, c.good, c.warning, c.danger)
    pairs = [(ink, ground) for ink in inks for ground in (c.window, c.surface, c.stripe)]
    pairs += [(c.text, fill) for fill in (c.selection, c.good_fill, c.warning_fill, c.danger_fill)]
    carers = [theme.carer_colour(index) for index in range(60)]
    pairs += [(c.on_accent, fill) for fill in (c.accent, c.danger, *carers)]
    assert [(a.name(), b.name()) for a, b in pairs if theme.contrast(a, b) < 4.5] == []
    assert len({colour.name() for colour in carers}) == 60


def test_contrast_runs_from_1_to_21():
    white = theme.LIGHT.surface
    assert theme.contrast(white, white) == 1
    assert theme.contrast(QColor("black"), white) == pytest.approx(21)


def test_open_windows_and_their_icons_follow_a_switch(qapp, qtbot):
    window = shown(qtbot, QWidget(), 200, 100)
    icon, changes = theme.icon("stop"), heard(theme.changed)
    for choice, colours in (("dark", theme.DARK), ("light", theme.LIGHT)):
        theme.apply_theme(qapp, choice)
        qapp.processEvents()
        assert colour_at(window, QPoint(5, 5)) == colours.window
        assert icon.pixmap(24).toImage().pixelColor(12, 12) == colours.text
        assert icon.pixmap(24, QIcon.Mode.Disabled).toImage().pixelColor(12, 12) == colours.disabled
    assert len(changes) == 2


def test_only_the_system_theme_follows_the_system(qapp, monkeypatch):
    hints = qapp.styleHints()

    def system_turns(scheme):
        monkeypatch.setattr(hints, "colorScheme", lambda: scheme)
        hints.colorSchemeChanged.emit(scheme)

    system_turns(Qt.ColorScheme.Dark)
    assert not theme.colours().is_dark
    theme.apply_theme(qapp, "system")
    assert theme.colours().is_dark
    system_turns(Qt.ColorScheme.Light)
    assert not theme.colours().is_dark


def test_the_primary_button_is_filled_with_the_accent(qtbot):
    window = shown(qtbot, QWidget(), 300, 200)
    button = QPushButton("Plan", window)
    button.move(150, 120)
    theme.make_primary(button)
    assert colour_at(button, QPoint(5, 12)) == theme.colours().accent


def test_icons_are_drawn_anew_for_a_sharper_screen():
    pixmap = theme.icon("open").pixmap(QSize(16, 16), 2.0)
    assert (pixmap.width(), pixmap.devicePixelRatio()) == (32, 2.0)


def test_every_icon_draws_something():
    drawings = list((RESOURCES / "icons").glob("*.svg"))
    assert len(drawings) > 20
    for path in drawings:
        image = theme.icon(path.stem).pixmap(24).toImage()
        assert any(image.pixelColor(x, y).alpha() for x in range(24) for y in range(24)), path.name


def test_the_style_sheet_finds_its_pictures(qapp):
    paths = re.findall(r'url\("(.+?)"\)', qapp.styleSheet())
    assert paths
    assert [path for path in paths if QIcon(path).pixmap(12).isNull()] == []


def test_the_theme_and_the_timeline_load_without_pyqtgraph():
    code = "import sys, ras_desktop.ui.views.timeline; sys.exit('pyqtgraph' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
