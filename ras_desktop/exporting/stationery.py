"""Where things stand on the page, in millimetres from its top left corner."""

from dataclasses import dataclass
from typing import NamedTuple

MARGIN = 25.0
BOTTOM_MARGIN = 18.0
POINTS_A_MILLIMETRE = 72 / 25.4


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float


FOLD_MARK = Box(6, 0, 5, 1)


@dataclass(frozen=True)
class Stationery:
    """A paper size and the envelope it is folded into."""

    title: str
    width: float
    height: float
    excel_paper: int
    address: Box  # Stays in the window however the folded sheet slides.
    folds: tuple[float, float]

    @property
    def letterhead(self) -> Box:
        return Box(MARGIN, 14, self.width - 2 * MARGIN - 50, 29)

    def logo(self, width_by_height: float) -> Box:
        width = min(45, 26 * width_by_height)
        return Box(self.width - MARGIN - width, 14, width, width / width_by_height)

    @property
    def body(self) -> Box:
        """Starts below the first fold, so that the window shows nothing but the address."""
        top = self.folds[0] + 2
        return Box(MARGIN, top, self.width - 2 * MARGIN, self.height - BOTTOM_MARGIN - top)


# A4 has the address zone of DIN 5008 form B. A no. 10 envelope's window is 4 1/2 by 1 1/8 inches, and lies
# 7/8 inch from the left and 1/2 inch from the bottom.
STATIONERY = {
    "a4": Stationery("A4, window on the left", 210, 297, 9, Box(MARGIN, 62.7, 78, 27), (105, 210)),
    "a4-right": Stationery("A4, window on the right", 210, 297, 9, Box(120, 62.7, 70, 27), (105, 210)),
    "letter": Stationery("US Letter, no. 10 envelope", 215.9, 279.4, 1, Box(MARGIN, 62, 82, 22), (98, 191)),
}
