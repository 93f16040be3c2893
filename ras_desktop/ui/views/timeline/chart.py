"""The timeline's answers to mouse and keys: selecting, hovering and moving visits."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from ras_desktop.ui.views.controls import ZOOM_KEYS, draw_focus
from ras_desktop.ui.views.details import carer_details, visit_details
from ras_desktop.ui.views.scene import Scene
from ras_desktop.ui.views.timeline import moves
from ras_desktop.ui.views.timeline.geometry import Spot
from ras_desktop.ui.views.timeline.painting import Picture
from ras_desktop.ui.views.timeline.scrolling import ScrollingChart

_DIRECTIONS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_ROW_ENDS = {Qt.Key.Key_Home: -(10**6), Qt.Key.Key_End: 10**6}


class Chart(ScrollingChart):
    visit_selected = Signal(str)
    visit_activated = Signal(str)
    menu_requested = Signal(str, str, QPoint)
    move_requested = Signal(str, str, str, int)
    time_requested = Signal(str, float)
    several_selected = Signal(list)
    carer_selected = Signal(str)
    route_selected = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._by_tab = False
        if isinstance(app := QApplication.instance(), QApplication):
            app.focusChanged.connect(self._start_at_first_visit)
        self.drag: moves.Drag | None = None
        self._editable = True
        self._selected = ""
        self._others: tuple[str, ...] = ()  # Selected as well.
        self._grip = 0.0  # The minute at which a bar was picked up.
        self._spot: Spot | None = None  # Which of a double-staffed visit's two bars the keys act on.
        self._hovered = ""
        self._pressed: tuple[Spot, QPointF] | None = None
        self._edge_timer = QTimer(self, interval=30)
        self._edge_timer.timeout.connect(self._scroll_while_dragging)
        self.setAccessibleName("Timeline")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.viewport().setMouseTracking(True)

    def show_scene(self, scene: Scene) -> None:
        old = self.scene
        if scene.day is old.day and scene.plan is old.plan and scene.only_carers == old.only_carers:
            return
        self._end_drag()
        carer = self._carer
        super().show_scene(scene)
        self._find_selected(prefer=carer)

    def set_editable(self, editable: bool) -> None:
        self._editable = editable
        if not editable:
            self._end_drag()

    def select(self, visit_id: str, carer: str, others: Sequence[str]) -> None:
        if tuple(others) != self._others:
            self._others = tuple(others)
            self.viewport().update()
        on_other_bar = self._spot and carer != self._carer and carer in self.scene.crew_of(visit_id)
        if visit_id != self._selected or on_other_bar:
            self._selected = visit_id
            self._find_selected(prefer=carer)
            if self._spot and not self._pressed:
                self.reveal(self._spot)

    @property
    def _carer(self) -> str:
        """Whose bar is selected."""
        return self.places.rows[self._spot.row].name if self._spot else ""

    def _find_selected(self, prefer: str = "") -> None:
        spots = self.places.spots_of(self._selected) if self._selected else []
        self._mark(min(spots, key=lambda spot: self.places.rows[spot.row].name != prefer, default=None))

    def _mark(self, spot: Spot | None) -> None:
        self._spot = spot
        bar = self.places.bar(spot) if spot else None
        self.setAccessibleDescription(visit_details(self.scene, bar.visit, bar.stop).text if bar else "")
        self.viewport().update()

    def _choose(self, spot: Spot | None) -> None:
        """The planner's own selection, of which the other views are told."""
        before, self._selected = (
            (self._selected, *self._others),
            self.places.bar(spot).visit.id if spot else "",
        )
        self._others = ()
        self._mark(spot)
        if (self._selected,) != before:
            self.visit_selected.emit(self._selected)
        if spot and len(self.scene.crew_of(self._selected)) > 1:
            self.carer_selected.emit(self.places.rows[spot.row].name)

    def _choose_too(self, spot: Spot) -> None:
        """Adds the visit to the selection, or takes it out."""
        visit_id, chosen = self.places.bar(spot).visit.id, [*filter(None, [self._selected]), *self._others]
        if visit_id in chosen:
            self.several_selected.emit([each for each in chosen if each != visit_id])
        else:
            self.several_selected.emit([visit_id, *chosen])
            self.carer_selected.emit(self.places.rows[spot.row].name)

    @property
    def _can_move(self) -> bool:
        return self._editable and self.scene.plan is not None

    def _request_move(self, source: Spot, target: Spot) -> None:
        rows, visit = self.places.rows, self.places.bar(source).visit
        self.move_requested.emit(visit.id, rows[source.row].name, rows[target.row].name, target.position)
        self._find_selected(prefer=rows[target.row].name)

    def paintEvent(self, event: QPaintEvent) -> None:
        selected = self.places.bar(self._spot) if self._spot else None
        with QPainter(self.viewport()) as painter:
            picture = Picture(painter, self.scene, self.places, self.font())
            picture.draw(selected, self._others, self._hovered, self.drag)
            draw_focus(painter, self)

    def resizeEvent(self, event: QResizeEvent) -> None:
        was_in_view = self._spot and self.places.plot.contains(self.places.spot_rect(self._spot))
        super().resizeEvent(event)
        if self._spot and was_in_view:
            self.reveal(self._spot)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._hover(None)
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self._tooltip(QPointF(event.pos())), self.viewport())
            return True
        return super().viewportEvent(event)

    def _tooltip(self, point: QPointF) -> str:
        if spot := self.places.spot_at(point):
            bar = self.places.bar(spot)
            return visit_details(self.scene, bar.visit, bar.stop).html
        row = self.places.row_at(point.y())
        carer = None if row is None else self.places.rows[row].carer
        return carer_details(self.scene, carer).html if carer else ""

    def _hover(self, spot: Spot | None) -> None:
        hovered = self.places.bar(spot).visit.id if spot else ""
        if hovered != self._hovered:
            self._hovered = hovered
            self.viewport().update()
        movable = spot is not None and self._can_move
        self.viewport().setCursor(Qt.CursorShape.OpenHandCursor if movable else Qt.CursorShape.ArrowCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._end_drag()
        if event.button() != Qt.MouseButton.LeftButton:
            return
        places, point = self.places, event.position()
        spot, row = places.spot_at(point), places.row_at(point.y())
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            if spot:
                self._choose_too(spot)
        elif point.x() < places.names_width and row is not None and places.rows[row].carer:
            self.route_selected.emit(places.rows[row].name)
        else:
            self._pressed = (spot, point) if spot and self._can_move else None
            self._grip = places.minute(point.x())
            self._choose(spot)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None or not event.buttons() & Qt.MouseButton.LeftButton:
            self._end_drag()
            self._hover(self.places.spot_at(event.position()))
        elif (
            self.drag
            or (event.position() - self._pressed[1]).manhattanLength() >= QApplication.startDragDistance()
        ):
            self._drag_to(self._pressed[0], event.position())
            if not self._edge_timer.isActive():
                self._edge_timer.start()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag = self.drag
        self._end_drag()
        if drag and drag.drop and drag.drop.time is not None:
            self.time_requested.emit(self.places.bar(drag.source).visit.id, drag.drop.time)
        elif drag and drag.drop and drag.drop.allowed:
            self._request_move(drag.source, drag.drop.target)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (spot := self.places.spot_at(event.position())):
            self._choose(spot)
            self.visit_activated.emit(self._selected)

    def _drag_to(self, source: Spot, point: QPointF) -> None:
        drop = moves.drop_at(self.places, source, point, self._grip, self.scene.day)
        self.drag = moves.Drag(source, point, drop)
        refused = self.drag.drop is not None and not self.drag.drop.allowed
        self.viewport().setCursor(
            Qt.CursorShape.ForbiddenCursor if refused else Qt.CursorShape.ClosedHandCursor
        )
        self.viewport().update()

    def _scroll_while_dragging(self) -> None:
        if self.drag:
            self.scroll_towards(self.drag.pointer)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        if self.drag:
            self._drag_to(self.drag.source, self.drag.pointer)

    def _end_drag(self) -> None:
        self._pressed = None
        if self.drag:
            self.drag = None
            self._edge_timer.stop()
            self.viewport().unsetCursor()
            self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._end_drag()
        self.viewport().update()

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._by_tab = event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
        self.viewport().update()

    def _start_at_first_visit(self, old: QWidget | None, new: QWidget | None) -> None:
        """Qt also names Tab as the reason when the control that had the keyboard is hidden or disabled."""
        is_meant = self._by_tab and (old is None or (old.isVisible() and old.isEnabled()))
        if new is self and is_meant and not self._selected:
            self._go(0, 0)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        layout, where = self.places, event.globalPos()
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            spot, row = self._spot, self._spot.row if self._spot else None
            if spot:
                self.reveal(spot)
                where = self.viewport().mapToGlobal(layout.spot_rect(spot).center().toPoint())
        else:
            spot, row = layout.spot_at(QPointF(event.pos())), layout.row_at(event.pos().y())
        if row is not None:
            carer = layout.rows[row].name
            visit_id = layout.bar(spot).visit.id if spot else ""
            if spot and not (self._others and visit_id in (self._selected, *self._others)):
                self._choose(spot)
            self.menu_requested.emit(visit_id, carer, where)

    def event(self, event: QEvent) -> bool:
        # Escape ends a drag, even where the window has a shortcut on it.
        if event.type() == QEvent.Type.ShortcutOverride and self.drag:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if self.drag:
            if key == Qt.Key.Key_Escape:
                self._end_drag()
        elif key in _DIRECTIONS and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._step(*_DIRECTIONS[key])
        elif key in _DIRECTIONS:
            self._go(*_DIRECTIONS[key])
        elif key in _ROW_ENDS:
            self._go(_ROW_ENDS[key], 0)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self._spot:
            self.visit_activated.emit(self._selected)
        elif key == Qt.Key.Key_Escape and self._selected:
            self._choose(None)
        elif key in ZOOM_KEYS:
            self.zoom_on_selection(ZOOM_KEYS[key])
        elif key == Qt.Key.Key_0:
            self.fit()
        else:
            super().keyPressEvent(event)

    def zoom_on_selection(self, factor: float) -> None:
        centre = self.places.spot_rect(self._spot).center().x() if self._spot else None
        plot = self.places.plot
        self.zoom(factor, centre if centre and plot.left() <= centre <= plot.right() else plot.center().x())

    def _go(self, across: int, down: int) -> None:
        if spot := moves.neighbour(self.places, self._spot, across, down):
            self.reveal(spot)
            self._choose(spot)

    def _step(self, across: int, down: int) -> None:
        if (
            self._spot
            and self._can_move
            and (target := moves.step_target(self.places, self._spot, across, down))
        ):
            self._request_move(self._spot, target)
            if self._spot:
                self.reveal(self._spot)
