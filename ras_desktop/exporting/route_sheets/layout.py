"""Lays out a carer's route sheet for a day, or their rota for several."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from ras_desktop.day import Client, KnownStop, Week, clock
from ras_desktop.exporting.days import ExportedDay, exported_days, title_of
from ras_desktop.exporting.itinerary import Itineraries, ItineraryItem, workload_in_words
from ras_desktop.exporting.pages import PrintedPage
from ras_desktop.exporting.paragraph import Paragraph
from ras_desktop.exporting.route_sheets.tables import SMALL, PrintedRow, TablePages
from ras_desktop.exporting.settings import LetterSettings
from ras_desktop.exporting.text import clean, clean_line, embedded

_SIZE = 11
_ASIDE, _BAND = "#f0f0f0", "#e4e4e4"
_ROUTE_WIDTHS = (10.0, 25.0, 60.0, 22.0, 18.0)
_ROTA_WIDTHS = (40.0, 27.0, 24.0)


class RouteLayout:
    """With `changed_only`, a sheet says how it differs from what the carer knows."""

    def __init__(self, week: Week, settings: LetterSettings, changed_only: bool = False) -> None:
        self._days, self._settings, self._changed_only = exported_days(week), settings, changed_only
        self._language, self._words = settings.language, settings.language.sheet
        self._itineraries = {each.index: Itineraries(each.day, each.plan, settings) for each in self._days}

    def pages(self, carer: str, indices: Collection[int]) -> list[PrintedPage]:
        """For the days at these indices of the week."""
        days, language = [each for each in self._days if each.index in indices], self._language
        items = {each.index: self._itineraries[each.index].of(carer) for each in days}
        name = Paragraph(clean_line(carer), 18, bold=True)
        tables = TablePages(self._settings.stationery, [name])
        is_rota = len(days) > 1 and not self._changed_only
        if is_rota:
            self._add_rota(tables, carer, days, items)
        routed = [each for each in days if not is_rota or (items[each.index] and self._settings.daily_sheets)]
        for each in routed:
            title = each.title(language) if self._days[1:] and not each.date else title_of([each], language)
            self._add_route(tables, carer, each, clean_line(title), items[each.index])

        notes = [self._words["range_note"]] * bool(routed)
        notes.append(language.travel_label(each.plan for each in days))
        for number, page in enumerate(tables.pages, 1):
            numbered = self._words["page"].format(page=number, pages=len(tables.pages))
            tables.add_foot(page, f"{' '.join(notes)}\n{self._words['confidential']} {numbered}")
        return tables.pages

    def _add_rota(
        self,
        tables: TablePages,
        carer: str,
        days: Sequence[ExportedDay],
        items: dict[int, list[ItineraryItem]],
    ) -> None:
        language, rows = self._language, []
        for each in days:
            routes = each.plan.routes_by_carer.get(carer, ())
            workload = language.length(each.plan.workload_of(carer)) if routes else ""
            cells = [
                [Paragraph(each.title(language), SMALL, bold=True)],
                [Paragraph(f"{clock(route.leave)}–{clock(route.finish)}", SMALL) for route in routes],
                [Paragraph(workload, SMALL)],
                list(self._in_brief(items[each.index])),
            ]
            rows.append(PrintedRow(cells, None if routes else _ASIDE))
        worked = [route for each in days for route in each.plan.routes_by_carer.get(carer, ())]
        title = [
            Paragraph(clean_line(title_of(days, language)), 13),
            Paragraph(workload_in_words(worked, language), SMALL),
        ]
        headings = [language.headings[key] for key in ("day", "working", "care_and_travel", "visits")]
        tables.add_table(title, headings, _ROTA_WIDTHS, rows)

    def _in_brief(self, items: list[ItineraryItem]) -> Iterator[Paragraph]:
        """A paragraph for each shift. A time stays on the line of its name."""
        shifts: list[list[str]] = [[]]
        for item in items:
            if item.heading:
                shifts.append([])
            if item.minutes is not None:
                name = embedded(clean_line(item.title))
                said = "; ".join(map(clean_line, (*item.cautions, *item.lateness)))
                shifts[-1].append(f"{clock(item.time)} {name}".replace(" ", "\xa0") + (said and f" ({said})"))
        for texts in filter(None, shifts) if items else [[self._words["no_visits"]]]:
            yield Paragraph("\xa0· ".join(texts), SMALL)

    def _add_route(
        self, tables: TablePages, carer: str, each: ExportedDay, title: str, items: list[ItineraryItem]
    ) -> None:
        known = {
            stop.visit_id: stop
            for route in each.day.known_routes
            if route.carer == carer
            for stop in route.stops
        }
        rows = []
        if self._changed_only and (gone := known.keys() - {s.visit_id for s in each.plan.stops_of(carer)}):
            visits = ", ".join(
                f"{clock(s.time)} {embedded(s.client)}" for name, s in known.items() if name in gone
            )
            rows.append(_band(self._words["taken_off"].format(visits=visits), None))
        for item in items:
            rows += [_band(item.heading, _BAND)] if item.heading else []
            rows.append(self._row(item, self._change(item, known)))
        language = self._language
        headings = [language.headings[key] for key in ("number", "time", "takes", "travel_there", "remarks")]
        headings.insert(2, language.heading_of(Client, "name"))
        summary = self._itineraries[each.index].summary(carer)
        tables.add_table([Paragraph(title, 13), Paragraph(summary, SMALL)], headings, _ROUTE_WIDTHS, rows)

    def _change(self, item: ItineraryItem, known: dict[str, KnownStop]) -> str:
        if not (self._changed_only and known and item.stop):
            return ""
        if (before := known.get(item.stop.visit_id)) is None:
            return self._words["new"]
        return "" if before.time == item.time else self._words["moved"].format(time=clock(before.time))

    def _row(self, item: ItineraryItem, change: str) -> PrintedRow:
        plain = Paragraph("", _SIZE)
        strong = replace(plain, bold=item.stop is not None)
        remarks = [(text, True) for text in (change, *item.cautions)]
        remarks += [(text, False) for text in (*item.lateness, *item.details)]
        cells = [
            [replace(plain, text=str(item.order or ""))],
            [
                replace(strong, text=clock(item.time)),
                Paragraph("–".join(map(clock, item.likely or ())), SMALL),
            ],
            [replace(strong, text=clean_line(item.title)), replace(plain, text=clean(item.where))],
            [Paragraph("" if item.minutes is None else self._language.length(item.minutes), SMALL)],
            [Paragraph("" if item.travel is None else self._language.length(item.travel), SMALL)],
            [Paragraph(clean(text).replace("\t", " "), SMALL, bold=bold) for text, bold in remarks],
        ]
        return PrintedRow(cells, None if item.stop else _ASIDE)


def _band(text: str, shade: str | None) -> PrintedRow:
    return PrintedRow([[Paragraph(clean_line(text), SMALL, bold=True)]], shade)
