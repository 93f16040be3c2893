"""The letters' facts as a table for Word's mail merge."""

from collections.abc import Collection

from ras_desktop.day import Day, Plan
from ras_desktop.exporting.letters.contents import letter_contents
from ras_desktop.exporting.letters.settings import LetterSettings


def mail_merge_table(
    day: Day, plan: Plan, settings: LetterSettings, client_keys: Collection[str] | None = None
) -> tuple[list[str], list[list[str]]]:
    """Headers, and one row a client. All is text, because Word drops a cell's format: 08:05:00 AM."""
    language = settings.language
    date = language.date(day.settings.date) if day.settings.date else ""
    clients = letter_contents(day, plan, client_keys)
    most = max((len(content.appointments) for content in clients), default=1)
    headers = ["Client", "Address", "Postcode", "Town", "Date"]
    headers += [
        f"{name}{number}" for number in range(1, most + 1) for name in ("Time", "From", "To", "Carer")
    ]
    rows = []
    for content in clients:
        row = [content.client, content.place.address, content.place.postcode, content.place.town, date]
        for visit in content.appointments:
            row += [*visit.times(language), language.together(visit.carers)]
        remarks = " ".join(sentence for pair in content.missing_visits(language) for sentence in pair)
        rows.append([*row, *[""] * (len(headers) - len(row)), remarks])
    return [*headers, "Remarks"], rows
