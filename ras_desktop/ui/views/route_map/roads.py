"""Fetches the shapes of journeys from the region's map, beside the window, and keeps them."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from ras_desktop.errors import UserError
from ras_desktop.ui.views.route_map.atlas import Array, Leg
from ras_desktop.ui.worker import Worker

if TYPE_CHECKING:
    from ras_desktop.geo import RegionMap

# While a search runs, most legs are gone again before their shapes could be drawn.
_MILLISECONDS_BEFORE_FETCH = 120
_LEGS_A_FETCH = 150
_MOST_SPARE = 3000


class Roads(QObject):
    """`shapes` holds the legs looked up so far, with None where there is no road."""

    arrived = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.shapes: dict[Leg, Array | None] = {}
        self._region: RegionMap | None = None
        self._wanted: list[Leg] = []
        self._fetching: list[Leg] = []
        self._worker: Worker | None = None
        self._timer = QTimer(self, singleShot=True, interval=_MILLISECONDS_BEFORE_FETCH)
        self._timer.timeout.connect(self._fetch)

    def set_region(self, region: "RegionMap | None") -> None:
        self._timer.stop()
        self._drop_worker()
        self._region, self.shapes = region, {}

    def want(self, legs: list[Leg]) -> None:
        self._wanted = legs
        if len(self.shapes) > len(legs) + _MOST_SPARE:
            self.shapes = {leg: self.shapes[leg] for leg in legs if leg in self.shapes}
        if self._region is not None and not self._timer.isActive() and self._missing():
            self._timer.start()

    def _missing(self) -> list[Leg]:
        return [leg for leg in dict.fromkeys(self._wanted) if leg not in self.shapes]

    def _fetch(self) -> None:
        region, legs = self._region, self._missing()[:_LEGS_A_FETCH]
        if region is None or self._worker is not None or not legs:
            return
        self._fetching = legs
        self._worker = Worker(lambda task: region.road_shapes(legs, task=task), self)
        self._worker.succeeded.connect(self._keep)
        self._worker.failed.connect(self._give_up)
        self._worker.start()

    def _keep(self, shapes: list[Array | None]) -> None:
        self._drop_worker()
        self.shapes.update(zip(self._fetching, shapes, strict=True))
        self.arrived.emit()
        self._fetch()

    def _give_up(self, error: BaseException) -> None:
        """Straight lines stay. Only a fault of our own is worth an interruption."""
        self._drop_worker()
        self._region = None
        if not isinstance(error, UserError | OSError):
            raise error

    def _drop_worker(self) -> None:
        if self._worker is not None:
            self._worker.shut_down()
            self._worker.deleteLater()
            self._worker = None
