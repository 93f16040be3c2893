"""The letters' facts as a table for Word's mail merge.

The names of the fields are the same in every language, because the planner's Word document refers to them.
"""

from collections.abc import Collection

from ras_desktop.day import Week
from ras_desktop.exporting.language import Language
from ras_desktop.exporting.letters.contents import DayContent, LetterContent, letter_contents
from ras_desktop.exporting.settings import LetterSettings


def mail_merge_table(
    week: Week, settings: LetterSettings, client_keys: Collection[str] | None = None
) -> tuple[list[str], list[list[str]]]:
    """Headers, and one row a client. All is text, because Word drops a cell's format: 08:05:00 AM.

    Word takes 255 fields, so in a week each visit is one field.
    """
    language, several = settings.language, len(week.planned) > 1
    clients = letter_contents(week, client_keys)
    most = max((len(content.appointments) for content in clients), default=1)
    names = ("Visit",) if several else ("Time", "From", "To", "Carer")
    headers = ["Client", "Address", "Postcode", "Town", "Date"]
    headers += [f"{name}{number}" for number in range(1, most + 1) for name in names]
    rows = []
    for content in clients:
        dates, place = [day.date for day in content.days], content.place
        row = [content.client, place.address, place.postcode, place.town, language.period(dates) * any(dates)]
        row += _visits(content, settings, several)
        remarks = [
            f"{language.day(day.date, day.index)}: {said}" if several else said
            for day in content.days
            if (said := _remarks(day, language))
        ]
        rows.append([*row, *[""] * (len(headers) - len(row)), " ".join(remarks)])
    return [*headers, "Remarks"], rows


def _visits(content: LetterContent, settings: LetterSettings, several: bool) -> list[str]:
    language, fields = settings.language, []
    for day in content.days:
        for visit in day.appointments:
            (time, first, last), carer = (
                visit.times(language, settings.least_range),
                language.together(visit.carers),
            )
            whole = language.phrases["merged_visit"].format(
                day=language.day(day.date, day.index), time=time, first=first, last=last, carer=carer
            )
            fields += [whole] if several else [time, first, last, carer]
    return fields


def _remarks(day: DayContent, language: Language) -> str:
    said = [
        language.phrases["merged_outside_window"].format(time=language.time(visit.time))
        for visit in day.appointments
        if visit.outside_window
    ]
    return " ".join([*said, *(sentence for pair in day.missing_visits(language) for sentence in pair)])
