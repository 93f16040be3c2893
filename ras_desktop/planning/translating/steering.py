"""The prices that steer a search towards what clients are used to. None of them is in a plan's cost."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ras_desktop.day import Day
from ras_desktop.planning.rules.bounds import window_of
from ras_desktop.regulars.usual import usual_of

# Minutes from a usual time that are free, and the price of each further one as a share of the change weight.
_REGULAR_MINUTES, _REGULAR_SHARE = 10.0, 1 / 20
_OWN_MINUTES, _OWN_SHARE = 30.0, 1 / 120  # The office's own times are what is to be mended.
# Of the waiting weight. Dearer than waiting, a usual time would be kept on paper while the carer comes late.
_DEAREST_MINUTE = 0.5
_KNOWN_FACE_SHARE = 0.5  # Of the change weight, for a carer who is not the regular but has been before.


@dataclass(frozen=True, kw_only=True)
class Steering:
    # By visit: the price of each carer. "" stands for all who are not named.
    carer_prices: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    # By client: likewise, but paid once a day.
    face_prices: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    times: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # By visit: the usual span.
    time_weight: float = 0.0  # For each minute outside it.
    has_regular_times: bool = False
    most_minutes: Mapping[str, float] = field(default_factory=dict)  # By carer: what is left of the week.


def steering_of(day: Day) -> Steering:
    """From the office's own plan and the regulars."""
    weight = day.settings.change_weight
    usual = usual_of(day) if weight else {}
    regular = any(each.is_regular for each in usual.values())
    minutes, share = (_REGULAR_MINUTES, _REGULAR_SHARE) if regular else (_OWN_MINUTES, _OWN_SHARE)
    known: dict[str, dict[str, float]] = {}
    for call in day.regulars:
        known.setdefault(call.client_key, {}).update(dict.fromkeys(call.carers, _KNOWN_FACE_SHARE * weight))
    return Steering(
        carer_prices={
            name: {"": weight, **known.get(day.visit_by_id[name].client.key, {})}
            | dict.fromkeys(each.carers, 0.0)
            for name, each in usual.items()
            if each.carers
        },
        times={
            name: (each.time - minutes, each.time + minutes)
            for name, each in usual.items()
            if each.time is not None
            and each.is_regular is regular
            and _is_near(day, name, each.time, minutes)
        },
        time_weight=minute_price(day, share),
        has_regular_times=regular,
    )


def minute_price(day: Day, share: float) -> float:
    return min(share * day.settings.change_weight, _DEAREST_MINUTE * day.settings.waiting_weight)


def _is_near(day: Day, visit_id: str, time: float, minutes: float) -> bool:
    """A usual time that the window no longer allows is no guide."""
    window = window_of(day, day.visit_by_id[visit_id])
    return window.earliest - minutes <= time <= window.latest + minutes
