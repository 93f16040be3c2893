"""A day and its plan as plain immutable data. Times are minutes since midnight; lengths are minutes."""

from ras_desktop.day.clock import clock, length_of_time
from ras_desktop.day.model import Carer, Day, Match, Place, Promise, Settings, Source, Visit
from ras_desktop.day.plan import Break, BrokenRule, Plan, Route, Stop, TravelSource, Unplanned
from ras_desktop.day.problems import Problem, Severity
from ras_desktop.day.travel import OFFICE, RoadTimes, Transport, TravelTable

__all__ = [
    "OFFICE",
    "Break",
    "BrokenRule",
    "Carer",
    "Day",
    "Match",
    "Place",
    "Plan",
    "Problem",
    "Promise",
    "RoadTimes",
    "Route",
    "Settings",
    "Severity",
    "Source",
    "Stop",
    "Transport",
    "TravelSource",
    "TravelTable",
    "Unplanned",
    "Visit",
    "clock",
    "length_of_time",
]
