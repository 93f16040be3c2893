"""Where the timeline's rows, times and bars lie on the screen."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF

from ras_desktop.ui.views.timeline.rows import Bar, TimelineRow

_MARGIN = 22  # Pixels before the first hour and after the last.
_MOST_PIXELS_A_MINUTE = 16.0
_NARROWEST_BAR = 4.0
_REACH = 4.0  # Pixels by which a click may miss a bar.


class Spot(NamedTuple):
    """A bar, by its row and its position in that row."""

    row: int
    position: int


@dataclass
class Geometry:
    """Sizes follow `line`, the height of a line of text. The axis and the names do not scroll.

    The unplanned row comes last, but its top stays in view so that it is never overlooked.
    """

    rows: list[TimelineRow] = field(default_factory=lambda: [TimelineRow(None, [])])
    lanes: int = 1
    first: float = 8 * 60.0
    last: float = 17 * 60.0
    zoom: float = 1.0  # At 1 the whole day fits.
    width: int = 0
    height: int = 0
    line: int = 17
    names_width: int = 150
    scroll_x: int = 0
    scroll_y: int = 0

    def __setattr__(self, name: str, value: object) -> None:
        """A painting needs the derived sizes thousands of times, so they are kept until a field changes."""
        super().__setattr__(name, value)
        for derived in vars(self).keys() - self.__dataclass_fields__.keys():
            delattr(self, derived)

    @property
    def axis_height(self) -> int:
        return self.line + 7

    @property
    def lane_height(self) -> int:
        return self.line + 4

    @property
    def unplanned_row(self) -> int:
        return len(self.rows) - 1

    @property
    def _unplanned_height(self) -> int:
        return self.lanes * self.lane_height + 5

    @property
    def _unplanned_peek(self) -> int:
        return min(self.lanes, 2) * self.lane_height + 5

    @cached_property
    def row_height(self) -> int:
        room = self.height - self.axis_height - self._unplanned_peek
        return max(self.line + 14, min(12 * self.line, room // max(1, self.unplanned_row)))

    @cached_property
    def has_captions(self) -> bool:
        """Whether rows are tall enough for a time above each visit and a second line under each name."""
        return self.row_height >= 2 * self.line + 5

    @cached_property
    def has_names_below(self) -> bool:
        """Whether rows are tall enough for clients' names in full, on two lines under the visits."""
        return self.row_height >= 5 * self.line + 8

    @property
    def plot(self) -> QRectF:
        return QRectF(
            self.names_width, self.axis_height, self.width - self.names_width, self.height - self.axis_height
        )

    @property
    def _fitting_scale(self) -> float:
        return max(1, self.width - self.names_width - 2 * _MARGIN) / (self.last - self.first)

    @cached_property
    def scale(self) -> float:
        """Pixels a minute."""
        return self._fitting_scale * self.zoom

    @property
    def most_zoom(self) -> float:
        return max(1.0, _MOST_PIXELS_A_MINUTE / self._fitting_scale)

    @property
    def most_scroll_x(self) -> int:
        return round((self.last - self.first) * (self.scale - self._fitting_scale))

    @property
    def most_scroll_y(self) -> int:
        content = self.axis_height + self.unplanned_row * self.row_height + self._unplanned_height
        return max(0, content - self.height)

    @cached_property
    def unplanned_top(self) -> int:
        in_turn = self.axis_height + self.unplanned_row * self.row_height - self.scroll_y
        return min(in_turn, self.height - self._unplanned_peek)

    def x(self, minute: float) -> float:
        return self.names_width + _MARGIN + (minute - self.first) * self.scale - self.scroll_x

    def minute(self, x: float) -> float:
        return self.first + (x + self.scroll_x - self.names_width - _MARGIN) / self.scale

    def row_rect(self, row: int) -> QRectF:
        if row == self.unplanned_row:
            return QRectF(0, self.unplanned_top, self.width, self._unplanned_height)
        return QRectF(
            0, self.axis_height + row * self.row_height - self.scroll_y, self.width, self.row_height
        )

    def track(self, row: int) -> tuple[float, float]:
        """The top and the height of the bars in a carer's row."""
        height, line = self.row_height, self.line
        air = min(3, (height - 2 * line - 5) // 3)
        above, below = (line - 3 + air, 7 + air) if self.has_captions else (7, 7)
        below += 2 * line * self.has_names_below
        spare = max(0, height - above - below - 2 * line - 4)
        return self.row_rect(row).top() + above + spare // 2, height - above - below - spare

    def span(self, start: float, end: float, top: float, height: float) -> QRectF:
        """A stretch of time, on whole pixels so that its edges are crisp."""
        left = round(self.x(start))
        return QRectF(left, top, round(self.x(end)) - left, height)

    def bar_rect(self, row: int, bar: Bar) -> QRectF:
        if row == self.unplanned_row:
            top, height = self.unplanned_top + 4.0 + bar.lane * self.lane_height, self.lane_height - 3.0
        else:
            top, height = self.track(row)
        rect = self.span(bar.start, bar.end, top, height)
        rect.setWidth(max(_NARROWEST_BAR, rect.width() - 1))
        return rect

    def bar(self, spot: Spot) -> Bar:
        return self.rows[spot.row].bars[spot.position]

    def spot_rect(self, spot: Spot) -> QRectF:
        return self.bar_rect(spot.row, self.bar(spot))

    def carer_rows_in_view(self) -> range:
        first = self.scroll_y // self.row_height
        last = (self.scroll_y + self.unplanned_top - self.axis_height) // self.row_height
        return range(first, min(last + 1, self.unplanned_row))

    def lanes_in_view(self) -> range:
        top, step = self.unplanned_top, self.lane_height
        return range((self.axis_height - top) // step - 1, (self.height - top) // step + 1)

    def row_at(self, y: float) -> int | None:
        if not self.axis_height <= y < min(self.height, self.unplanned_top + self._unplanned_height):
            return None
        if y >= self.unplanned_top:
            return self.unplanned_row
        return int((y - self.axis_height + self.scroll_y) // self.row_height)

    def spot_at(self, point: QPointF) -> Spot | None:
        row = self.row_at(point.y())
        if row is None or point.x() < self.names_width:
            return None
        lane = (
            int((point.y() - self.unplanned_top - 2) // self.lane_height) if row == self.unplanned_row else 0
        )
        misses = []
        for position, bar in enumerate(self.rows[row].bars):
            if bar.lane == lane:
                rect = self.bar_rect(row, bar)
                misses.append((max(rect.left() - point.x(), point.x() - rect.right()), position))
        miss, position = min(misses, default=(_REACH + 1, 0))
        return Spot(row, position) if miss <= _REACH else None

    def spots_of(self, visit_id: str) -> list[Spot]:
        positions = (row.position_of(visit_id) for row in self.rows)
        return [Spot(row, position) for row, position in enumerate(positions) if position is not None]
