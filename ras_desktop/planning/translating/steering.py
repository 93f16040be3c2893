"""The prices that steer a search towards what clients are used to. None of them is in a plan's cost."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ras_desktop.day import Day
from ras_desktop.day.regulars import usual_of

# A regular time: free within a few minutes, and then so dear that 15 minutes off is worth another carer.
_REGULAR_MINUTES, _REGULAR_SHARE = 10.0, 1 / 5
# The office's own times are what is to be mended, so they only settle what costs nearly the same.
_OWN_MINUTES, _OWN_SHARE = 15.0, 1 / 300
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
            if each.time is not None and each.is_regular is regular
        },
        time_weight=share * weight,
        has_regular_times=regular,
    )
