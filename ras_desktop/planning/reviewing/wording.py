"""A review in a planner's words, for the window and the command line alike."""

from collections.abc import Sequence
from typing import NamedTuple

from ras_desktop.day.clock import clock, length_of_time
from ras_desktop.day.words import counted, one_line
from ras_desktop.planning.reviewing.review import Cause, Outcome, Review, Tally

_FIGURES = (
    "Visits",
    "On time: promised",
    "real",
    "Wait: expected",
    "real",
    "Length: planned",
    "real",
    "Travel",
)
_CAUSES = {
    Cause.UNKNOWN: "",
    Cause.FIRST_VISIT: "First visit of the shift",
    Cause.ALREADY_LATE: "The visit before began {} late",
    Cause.LONG_VISIT: "The visit before ran {} over",
    Cause.LONG_JOURNEY: "Getting there took {} longer",
    Cause.AFTER_PAUSE: "After a break or meeting",
    Cause.TWO_CARERS: "A visit for two carers",
    Cause.OTHER_CARER: "Another carer went",
    Cause.TIGHT_PLAN: "The plan left {} too little",
}


class ReviewTable(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    worse: frozenset[int] = frozenset()  # The rows that fell short by more than chance explains.


def headline(review: Review) -> str:
    overall = review.overall
    return (
        f"{overall.real:.0%} of visits started within 15 minutes. The plan promised {overall.promised:.0%}."
    )


def punctuality(review: Review) -> str:
    overall = review.overall
    sentences = [
        "That is further below the promise than chance explains." if overall.worse else "",
        f"The mean wait was {overall.real_wait:.1f} minutes, against {overall.expected_wait:.1f} expected.",
    ]
    if overall.planned_minutes and overall.real_minutes is not None:
        sentences.append(
            f"Visits took {overall.real_minutes:.0f} minutes, against {overall.planned_minutes:.0f} planned."
        )
    days = f", on {len(review.dates)} days" if len(review.dates) > 1 else ""
    planned = counted(review.planned_visits, "planned visit")
    sentences.append(f"There are actual times for {overall.visits:,} of {planned}{days}.")
    return " ".join(sentences).strip()


def travel(review: Review) -> str:
    overall = review.overall
    if overall.real_minutes is None:
        return "The file has no actual ends, so it says nothing about journeys."
    if overall.travel is None:
        return (
            f"How long journeys take cannot be told from {counted(overall.journeys, 'journey')}: a carer who "
            "was on time may have waited. Try a plan of several days."
        )
    best, low, high = overall.travel
    found = (
        f"Journeys took {best:.2f} times as long as planned (very likely {low:.2f} to {high:.2f}), "
        f"judged on {counted(overall.journeys, 'journey')} between clients."
    )
    if review.travel_factor is None:
        return f"{found} That is no reason to change the travel times."
    return f"{found} The Travel factor should be {review.travel_factor:g}; it was {review.old_factor:.3g}."


def _minutes(minutes: float | None, digits: int = 0) -> str:
    return "" if minutes is None else f"{minutes:.{digits}f} min"


def _tally_row(tally: Tally) -> tuple[str, ...]:
    return (
        one_line(tally.label),
        f"{tally.visits:,}",
        f"{tally.promised:.0%}",
        f"{tally.real:.0%}{' (worse)' * tally.worse}",
        _minutes(tally.expected_wait, 1),
        _minutes(tally.real_wait, 1),
        _minutes(tally.planned_minutes),
        _minutes(tally.real_minutes),
        f"{tally.travel.best:.1f} ×" if tally.travel else "",
    )


def _late_row(outcome: Outcome, with_date: bool) -> tuple[str, ...]:
    date = f"{outcome.date:%a} {outcome.date.day} " if with_date and outcome.date else ""
    return (
        one_line(outcome.client),
        one_line(outcome.carer),
        date + clock(outcome.appointment),
        length_of_time(outcome.wait),
        f"{outcome.chance:.0%}",
        _CAUSES[outcome.cause].format(length_of_time(outcome.cause_minutes)),
    )


def tables(review: Review) -> list[ReviewTable]:
    groups = (
        ("By hour", "Appointment", review.by_hour),
        ("By carer", "Planned carer", review.by_carer),
        ("By transport", "Transport", review.by_transport),
        ("By length", "Planned length", review.by_length),
    )
    found = [
        ReviewTable(
            title=title,
            headings=(heading, *_FIGURES),
            rows=[_tally_row(tally) for tally in tallies],
            worse=frozenset(row for row, tally in enumerate(tallies) if tally.worse),
        )
        for title, heading, tallies in groups
    ]
    if review.worst:
        headings = ("Client", "Planned carer", "Appointment", "Late by", "Chance on time", "Why")
        rows = [_late_row(outcome, len(review.dates) > 1) for outcome in review.worst]
        found.append(ReviewTable("Latest visits", headings, rows))
    return found
