"""Stand-in carers, for a list that names none."""

import math
from collections.abc import Sequence

from ras_desktop.day import Carer, Shift, Visit
from ras_desktop.day.carer import DEFAULT_SHIFT_START

_ONE_CARER_UP_TO = 12 * 60  # Minutes of care.
_CARE_EACH = 6 * 60
_FIRST_JOURNEY = 30


def default_carers(visits: Sequence[Visit]) -> tuple[Carer, ...]:
    care = sum(visit.duration * visit.carers_needed for visit in visits)
    count = math.ceil(care / _CARE_EACH) if care > _ONE_CARER_UP_TO else 1
    count = max([count, *(visit.carers_needed for visit in visits)])
    # A window that opens at 08:00 can wait for the journey; one that opens earlier or closes by then cannot.
    opening = [v.earliest for v in visits if v.earliest is not None and 0 < v.earliest < DEFAULT_SHIFT_START]
    closing = [visit.latest for visit in visits if visit.latest is not None]
    start = min([DEFAULT_SHIFT_START, *(time - _FIRST_JOURNEY for time in (*opening, *closing))])
    return tuple(
        Carer(name=f"Carer {number + 1}", shifts=(Shift(start=max(0.0, start // 5 * 5)),))
        for number in range(count)
    )
