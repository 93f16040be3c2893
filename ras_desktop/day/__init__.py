"""A day and its plan as plain immutable data. Times are minutes since midnight; lengths are minutes."""

from ras_desktop.day.clock import clock, length_of_time
from ras_desktop.day.model import Day
from ras_desktop.day.outcome.plan import Pause, Plan, Route, Stop, TravelSource
from ras_desktop.day.outcome.problems import Code, Problem, Severity
from ras_desktop.day.outcome.rules import BrokenRule, Facts, Rule, Unplanned
from ras_desktop.day.parts.call import Regular
from ras_desktop.day.parts.carer import Base, Carer, Duty, Gender, Shift, ShiftKey
from ras_desktop.day.parts.place import Match, Place
from ras_desktop.day.parts.settings import Settings
from ras_desktop.day.parts.travel import OFFICE, RoadTimes, Transport, TravelTable
from ras_desktop.day.parts.visit import Client, OffVisit, Source, Visit
from ras_desktop.day.told.records import KnownRoute, KnownStop, Promise
from ras_desktop.day.week import PlannedDay, Week

__all__ = [
    "OFFICE",
    "Base",
    "BrokenRule",
    "Carer",
    "Client",
    "Code",
    "Day",
    "Duty",
    "Facts",
    "Gender",
    "KnownRoute",
    "KnownStop",
    "Match",
    "OffVisit",
    "Pause",
    "Place",
    "Plan",
    "PlannedDay",
    "Problem",
    "Promise",
    "Regular",
    "RoadTimes",
    "Route",
    "Rule",
    "Settings",
    "Severity",
    "Shift",
    "ShiftKey",
    "Source",
    "Stop",
    "Transport",
    "TravelSource",
    "TravelTable",
    "Unplanned",
    "Visit",
    "Week",
    "clock",
    "length_of_time",
]
