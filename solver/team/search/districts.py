"""Threads share one plan: each anneals its own district of routes for a moment, and then they are joined."""

import numpy as np

from solver.team.records import NONE
from solver.team.search.draft import Draft
from solver.team.search.jobs import Jobs
from solver.team.search.starting import adopt, mend

_TIME_AS_DISTANCE = 0.25
_BLUR = 0.3  # Of the borders, in spreads, so that any two routes meet now and then.


def divide(jobs: Jobs, drafts: list[Draft], random: np.random.Generator) -> None:
    """Gives each draft, all of which hold one plan, routes that are close in place and time."""
    node, routes = drafts[0].node[: len(jobs.job)], len(jobs.shift)
    visits = np.flatnonzero((node["route"] != NONE) & (jobs.job["duty"] == 0))
    route, place, time = node["route"][visits], jobs.job["place"][visits], node["time"][visits]
    pace, sizes = 2 * _TIME_AS_DISTANCE * random.random(), np.bincount(route, minlength=routes)
    side = np.zeros(routes)  # How much closer a route is to one visit than to another.
    for sign, pole in zip((1, -1), random.permutation(len(visits)), strict=False):
        distance = jobs.travel[0, place[pole], place] + pace * abs(time - time[pole])
        side += sign * np.bincount(route, distance, routes) / np.maximum(sizes, 1)
    order = np.argsort(side + (_BLUR * side.std() + 1e-9) * random.standard_normal(routes))
    middles = np.cumsum(sizes[order] + 1) - (sizes[order] + 1) / 2
    district = np.empty(routes, int)
    district[order] = middles * len(drafts) / (len(visits) + routes)
    district[sizes == 0] = random.integers(len(drafts), size=(sizes == 0).sum())
    trying = random.integers(len(drafts))
    for number, draft in enumerate(drafts):
        draft.route["foreign"], draft.counts["tries_unplanned"] = district != number, number == trying


def join(jobs: Jobs, drafts: list[Draft]) -> None:
    """Gives every draft the work of all. If that cannot be mended to keep the rules, the best draft's."""
    first, leader = drafts[0], min(drafts, key=lambda draft: draft.counts["cost"][0])
    joined, fallback, limit = first.node, leader.node.copy(), leader.counts["day_cost"][0]
    abroad = (joined["route"] != NONE) & (first.route["foreign"][joined["route"]] == 1)
    joined["route"][abroad] = NONE
    for draft in drafts[1:]:
        route = draft.node["route"]
        np.copyto(joined, draft.node, where=(route != NONE) & (draft.route["foreign"][route] == 0))
    for draft in drafts:
        draft.route["foreign"], draft.counts["tries_unplanned"] = 0, 1
    if mended := mend(jobs, first):
        adopt(jobs, first, joined)
    if not mended or first.counts["day_cost"][0] > limit + jobs.terms["excess_change"][0] / 2:
        adopt(jobs, first, fallback)
    for draft in drafts[1:]:
        adopt(jobs, draft, first.node)
