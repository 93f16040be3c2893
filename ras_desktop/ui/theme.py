"""How the program looks: a light and a dark set of colours, the style of the controls, and tinted icons."""

from dataclasses import dataclass, fields
from functools import cache, lru_cache
from string import Template

from PySide6.QtCore import QObject, QPoint, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QIcon, QIconEngine, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget

from ras_desktop.shipped import RESOURCES

THEMES = ("system", "light", "dark")
_ICONS = RESOURCES / "icons"


@dataclass(frozen=True)
class Colours:
    """The colours of one theme. They are shared: copy one before changing it."""

    window: QColor
    surface: QColor  # Tables, fields and charts.
    stripe: QColor
    hover: QColor
    grid: QColor
    border: QColor
    outline: QColor  # Of fields and buttons.
    text: QColor
    muted: QColor
    disabled: QColor
    accent: QColor
    accent_hover: QColor
    on_accent: QColor  # Text on the accent, on a carer's colour, and on good, warning or danger.
    selection: QColor
    good: QColor
    warning: QColor
    danger: QColor
    good_fill: QColor
    warning_fill: QColor
    danger_fill: QColor
    land: QColor
    water: QColor
    street: QColor
    main_road: QColor

    @property
    def is_dark(self) -> bool:
        return self.window.lightness() < 128


_LIGHT_AND_DARK = {
    "window": ("#f3f5f7", "#191d23"),
    "surface": ("#ffffff", "#21262e"),
    "stripe": ("#f8f9fb", "#252b34"),
    "hover": ("#e6eaef", "#303843"),
    "grid": ("#e9ecf0", "#2f3640"),
    "border": ("#d8dde4", "#38404b"),
    "outline": ("#b9c1cc", "#505a68"),
    "text": ("#1b2430", "#e5e9ef"),
    "muted": ("#586474", "#a0aab8"),
    "disabled": ("#9aa3af", "#667080"),
    "accent": ("#0b6e8a", "#56bcd9"),
    "accent_hover": ("#095b73", "#7acce3"),
    "on_accent": ("#ffffff", "#0b1a22"),
    "selection": ("#d7ebf3", "#234352"),
    "good": ("#1a7343", "#62cb92"),
    "warning": ("#9a5700", "#f0b454"),
    "danger": ("#bb2d2d", "#f58a85"),
    "good_fill": ("#e2f4e9", "#1e3a2d"),
    "warning_fill": ("#fdf1d9", "#41341c"),
    "danger_fill": ("#fce6e4", "#47272a"),
    "land": ("#f6f5f1", "#1d2229"),
    "water": ("#cde3ef", "#1b3444"),
    "street": ("#dcdcd8", "#333b46"),
    "main_road": ("#c9c7bf", "#465060"),
}
LIGHT = Colours(**{name: QColor(light) for name, (light, _) in _LIGHT_AND_DARK.items()})
DARK = Colours(**{name: QColor(dark) for name, (_, dark) in _LIGHT_AND_DARK.items()})

# For the light and the dark theme. Cool and warm alternate: that survives red-green colour blindness best.
_CARERS = (
    ("#2468b4", "#72b0f2"),
    ("#b9560f", "#f2a25c"),
    ("#0d7d68", "#52c9ae"),
    ("#8445ad", "#c39aef"),
    ("#877000", "#d8c455"),
    ("#bd3672", "#f28db9"),
    ("#3f4b9e", "#9ba5f5"),
    ("#4d7c1b", "#9bcf68"),
    ("#87503a", "#d3a590"),
    ("#0a7a96", "#62cde6"),
    ("#9c2f3a", "#f0908e"),
    ("#566678", "#aebccb"),
)
_GOLDEN_SECTION = 0.381966


class _Theme(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choice = "system"
        self.colours = LIGHT

    def follow_system(self) -> None:
        app = QApplication.instance()
        if self.choice == "system" and isinstance(app, QApplication):
            _dress(app)


_theme = _Theme()
changed = _theme.changed  # Emitted after the colours have changed.


def apply_theme(app: QApplication, choice: str = "system") -> None:
    """Gives all windows, open ones too, the look of one of `THEMES`."""
    _theme.choice = choice if choice in THEMES else "system"
    hints = app.styleHints()
    if not app.styleSheet():
        app.setStyle("Fusion")
        app.setWindowIcon(icon("app"))
        hints.colorSchemeChanged.connect(_theme.follow_system)
    # Title bars and native dialogs follow this hint.
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    hints.setColorScheme(schemes.get(choice, Qt.ColorScheme.Unknown))
    _dress(app)


def _dress(app: QApplication) -> None:
    system_is_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = _theme.choice == "dark" or (_theme.choice == "system" and system_is_dark)
    wanted = DARK if dark else LIGHT
    if wanted is _theme.colours and app.styleSheet():
        return
    _theme.colours = wanted
    values = {field.name: getattr(wanted, field.name).name() for field in fields(wanted)}
    sheet = Template((RESOURCES / "style.qss").read_text(encoding="utf-8"))
    app.setPalette(_palette(wanted))
    app.setStyleSheet(
        sheet.substitute(values, controls=(_ICONS / "controls").as_posix(), shade="dark" if dark else "light")
    )
    changed.emit()


def _palette(c: Colours) -> QPalette:
    role = QPalette.ColorRole
    texts = (role.WindowText, role.Text, role.ButtonText, role.HighlightedText)
    palette = QPalette(c.surface, c.window)
    for colour, roles in (
        (c.text, (*texts, role.ToolTipText)),
        (c.surface, (role.Base, role.ToolTipBase)),
        (c.stripe, (role.AlternateBase,)),
        (c.selection, (role.Highlight,)),
        (c.accent, (role.Accent, role.Link, role.LinkVisited)),
        (c.muted, (role.PlaceholderText,)),
        (c.border, (role.Mid, role.Midlight)),
        (c.outline, (role.Dark,)),
    ):
        for each in roles:
            palette.setColor(each, colour)
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, c.disabled)
    return palette


def colours() -> Colours:
    return _theme.colours


def carer_colour(index: int) -> QColor:
    """The colour of the day's carer at this index. Text in `on_accent` can be read on it."""
    return QColor(_carer_colour(index, colours().is_dark))


@cache
def _carer_colour(index: int, dark: bool) -> QColor:
    if index < len(_CARERS):
        return QColor(_CARERS[index][dark])
    hue = index * _GOLDEN_SECTION % 1
    colour = QColor.fromHslF(hue, (0.42 if dark else 0.5) + 0.14 * (index % 2), 0.68 if dark else 0.42)
    while contrast(colour, (DARK if dark else LIGHT).on_accent) < 4.5:
        colour = colour.lighter(105) if dark else colour.darker(105)
    return colour


def contrast(first: QColor, second: QColor) -> float:
    """The WCAG contrast ratio, from 1 to 21. Small text needs 4.5."""

    def luminance(colour: QColor) -> float:
        channels = (colour.redF(), colour.greenF(), colour.blueF())
        red, green, blue = (v / 12.92 if v <= 0.04045 else ((v + 0.055) / 1.055) ** 2.4 for v in channels)
        return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05

    low, high = sorted((luminance(first), luminance(second)))
    return high / low


def blend(colour: QColor, ground: QColor, share: float) -> QColor:
    """What `colour` looks like at this opacity on `ground`."""
    pairs = (colour.red(), ground.red()), (colour.green(), ground.green()), (colour.blue(), ground.blue())
    red, green, blue = (round(top * share + bottom * (1 - share)) for top, bottom in pairs)
    return QColor(red, green, blue)


def scaled_font(font: QFont, factor: float, bold: bool = False) -> QFont:
    result = QFont(font)
    if font.pointSizeF() > 0:
        result.setPointSizeF(font.pointSizeF() * factor)
    else:
        result.setPixelSize(round(font.pixelSize() * factor))
    result.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return result


def set_role(widget: QWidget, role: str) -> None:
    """Gives a widget one of the looks that style.qss lists under "Roles"."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def make_primary(button: QAbstractButton) -> None:
    """Marks the one button that carries the job forward. Its icon needs the colour `on_accent`."""
    set_role(button, "primary")


@cache
def _drawing(name: str) -> str:
    return (_ICONS / f"{name}.svg").read_text(encoding="utf-8")


@lru_cache(maxsize=512)
def icon_pixmap(name: str, colour: str, size: int, ratio: float) -> QPixmap:
    """An icon in a `#rrggbb` colour, `size` wide on a screen with this device pixel ratio."""
    side = max(1, round(size * ratio))
    pixmap = QPixmap(side, side)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        drawing = _drawing(name).replace("currentColor", colour).encode()
        QSvgRenderer(drawing).render(painter, QRectF(0, 0, side, side))
    pixmap.setDevicePixelRatio(ratio)
    return pixmap


class _TintedIcon(QIconEngine):
    """Looks its colour up each time it is drawn, so that it follows a change of theme."""

    def __init__(self, name: str, colour: str) -> None:
        super().__init__()
        self._name, self._colour = name, colour

    def scaledPixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State, scale: float) -> QPixmap:
        colour = getattr(colours(), "disabled" if mode == QIcon.Mode.Disabled else self._colour)
        return QPixmap(icon_pixmap(self._name, colour.name(), min(size.width(), size.height()), scale))

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        return self.scaledPixmap(size, mode, state, 1.0)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        side = min(rect.width(), rect.height())
        corner = rect.topLeft() + QPoint((rect.width() - side) // 2, (rect.height() - side) // 2)
        painter.drawPixmap(
            corner, self.scaledPixmap(rect.size(), mode, state, painter.device().devicePixelRatioF())
        )

    def clone(self) -> QIconEngine:
        return _TintedIcon(self._name, self._colour)


@cache
def icon(name: str, colour: str = "text") -> QIcon:
    """The icon `resources/icons/<name>.svg`, in the theme's colour of that name."""
    _drawing(name)  # An unknown name fails here, and not in the middle of painting.
    if name == "app":
        result = QIcon()
        for side in (16, 24, 32, 48, 64, 128, 256):
            result.addPixmap(icon_pixmap(name, "", side, 1.0))
        return result
    return QIcon(_TintedIcon(name, colour))
