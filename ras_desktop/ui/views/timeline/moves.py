"""Where a drag or a key takes a visit, or the selection."""

from typing import NamedTuple

from PySide6.QtCore import QPointF

from ras_desktop.day import Day, clock
from ras_desktop.day.fields import in_order
from ras_desktop.day.words import one_line
from ras_desktop.ui.views.timeline.geometry import Geometry, Spot


class Drop(NamedTuple):
    """Where a visit would land. `target.position` counts without the visit itself."""

    target: Spot
    minute: float
    words: str
    allowed: bool = True
    time: float | None = None  # The new appointment, for a drag along the carer's own row.


class Drag(NamedTuple):
    source: Spot
    pointer: QPointF
    drop: Drop | None


def drop_at(geometry: Geometry, source: Spot, point: QPointF, grip: float, day: Day) -> Drop | None:
    """`grip` is the minute at which the bar was picked up. None where letting go would change nothing."""
    row = geometry.row_at(point.y())
    if row is None or not 0 <= point.x() <= geometry.width:
        return None
    if row == source.row and (stop := geometry.bar(source).stop):
        round_to, (first, last) = day.settings.round_to, day.window_of(geometry.bar(source).visit)
        time = max(0, round((stop.appointment + geometry.minute(point.x()) - grip) / round_to) * round_to)
        if point.x() < geometry.names_width or abs(time - stop.appointment) <= round_to / 2:
            return None
        outside = "" if in_order(first, time) and in_order(time, last) else ": outside the window"
        return Drop(source, time, f"{clock(time)} instead of {clock(stop.appointment)}{outside}", time=time)
    # On a carer's name, the visit keeps its time of day.
    on_name = point.x() < geometry.names_width
    return _drop_in(
        geometry, source, row, geometry.bar(source).middle if on_name else geometry.minute(point.x())
    )


def _drop_in(geometry: Geometry, source: Spot, row_index: int, minute: float) -> Drop | None:
    row, visit_id = geometry.rows[row_index], geometry.bar(source).visit.id
    if row.carer is None:
        return None if row_index == source.row else Drop(Spot(row_index, 0), minute, "Take off the plan")
    target, name = Spot(row_index, row.position_for(minute, visit_id)), one_line(row.name)
    if row.position_of(visit_id) is not None:
        return Drop(target, minute, f"{name} is already on this visit", allowed=False)
    others = [bar for bar in row.bars if bar.visit.id != visit_id]
    words = f"{name}: first visit"
    if target.position < len(others):
        minute = min(minute, others[target.position].start)
    if target.position:
        previous = others[target.position - 1]
        minute, words = max(minute, previous.end), f"{name}: after {one_line(previous.visit.client.name)}"
    return Drop(target, minute, words)


def step_target(geometry: Geometry, source: Spot, across: int, down: int) -> Spot | None:
    """Where a visit goes when moved one place along its route, or to the next carer who can take it."""
    if across:
        position = source.position + across
        fits = source.row != geometry.unplanned_row and 0 <= position < len(geometry.rows[source.row].bars)
        return Spot(source.row, position) if fits else None
    for row in _rows_beyond(geometry, source, down):
        drop = _drop_in(geometry, source, row, geometry.bar(source).middle)
        if drop and drop.allowed:
            return drop.target
    return None


def neighbour(geometry: Geometry, spot: Spot | None, across: int, down: int) -> Spot | None:
    """The bar that an arrow key leads to: along the row, or nearest in time in the next row with visits."""
    if spot is None:
        return next((Spot(index, 0) for index, row in enumerate(geometry.rows) if row.bars), None)
    if across:
        return Spot(spot.row, max(0, min(spot.position + across, len(geometry.rows[spot.row].bars) - 1)))
    minute = geometry.bar(spot).middle
    for row in _rows_beyond(geometry, spot, down):
        if distances := [abs(bar.middle - minute) for bar in geometry.rows[row].bars]:
            return Spot(row, distances.index(min(distances)))
    return spot


def _rows_beyond(geometry: Geometry, spot: Spot, down: int) -> range:
    return range(spot.row + down, len(geometry.rows) if down > 0 else -1, down)
