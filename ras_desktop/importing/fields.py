"""What a column can mean."""

from enum import StrEnum


class Field(StrEnum):
    """The values are stored in remembered layouts, and are the keys of resources/headers.toml."""

    VISIT_ID = "visit_id"
    CLIENT = "client"
    CLIENT_ID = "client_id"
    FIRST_NAME = "first_name"
    INFIX = "infix"
    LAST_NAME = "last_name"
    ADDRESS = "address"
    ADDRESS_2 = "address_2"
    HOUSE_NUMBER = "house_number"
    ADDITION = "addition"
    POSTCODE = "postcode"
    TOWN = "town"
    LATITUDE = "latitude"
    LONGITUDE = "longitude"
    POINT = "point"
    DURATION = "duration"
    HOURS = "hours"  # Whole hours, beside a column of minutes.
    UNIT = "unit"
    SPREAD = "spread"
    EARLIEST = "earliest"
    LATEST = "latest"
    WINDOW = "window"
    START = "start"
    END = "end"
    FINISH_BY = "finish_by"
    PRIORITY = "priority"
    SKILLS = "skills"
    CARERS_NEEDED = "carers_needed"
    DOUBLE = "double"
    PREFERRED = "preferred"
    EXCLUDED = "excluded"
    CANCELLATION = "cancellation"
    NOTES = "notes"
    DATE = "date"
    SLOT = "slot"  # A column for one weekday, date or part of the day, which its heading names.
    STATUS = "status"
    CANCELLED = "cancelled"

    CARER = "carer"
    SHIFT_START = "shift_start"
    SHIFT_END = "shift_end"
    SHIFT = "shift"
    TRANSPORT = "transport"
    BREAK = "break"
    BREAK_EARLIEST = "break_earliest"
    BREAK_LATEST = "break_latest"
    BREAK_WINDOW = "break_window"
    STARTS_AT = "starts_at"
    ENDS_AT = "ends_at"
    AVAILABLE = "available"
    ABSENT = "absent"

    # Headings that can mean several things. The cells below them decide.
    NUMBER = "number"
    LOCATION = "location"
    LENGTH = "length"
    FROM = "from"
    TO = "to"
    TIME = "time"


# What the planner can choose for a column of visits, in the order offered.
LABELS = {
    Field.CLIENT: "Client",
    Field.DURATION: "Duration",
    Field.ADDRESS: "Address or street",
    Field.HOUSE_NUMBER: "House number",
    Field.POSTCODE: "Postcode",
    Field.TOWN: "Town",
    Field.EARLIEST: "Earliest time",
    Field.LATEST: "Latest time",
    Field.WINDOW: "Time window (8:00-9:30)",
    Field.START: "Start of the visit",
    Field.END: "End of the visit",
    Field.FINISH_BY: "Finished by",
    Field.DATE: "Date or weekday",
    Field.SLOT: "The day in its heading",
    Field.FIRST_NAME: "First name",
    Field.INFIX: "Middle of the name (van, de)",
    Field.LAST_NAME: "Last name",
    Field.CLIENT_ID: "Client ID",
    Field.VISIT_ID: "Visit ID",
    Field.ADDITION: "House number addition",
    Field.ADDRESS_2: "Further address line",
    Field.LATITUDE: "Latitude",
    Field.LONGITUDE: "Longitude",
    Field.POINT: "Latitude and longitude",
    Field.HOURS: "Hours to add to the duration",
    Field.UNIT: "Unit of the duration",
    Field.SPREAD: "Spread of the duration",
    Field.PRIORITY: "Priority",
    Field.SKILLS: "Skill",
    Field.CARERS_NEEDED: "Carers needed",
    Field.DOUBLE: "Two carers (yes or no)",
    Field.PREFERRED: "Preferred carer",
    Field.EXCLUDED: "Excluded carer",
    Field.CANCELLATION: "Cancellation chance",
    Field.STATUS: "Status",
    Field.CANCELLED: "Cancelled (yes or no)",
    Field.AVAILABLE: "Active (yes or no)",
    Field.NOTES: "Notes",
}
REPEATABLE = {
    *(Field.NOTES, Field.SKILLS, Field.PREFERRED, Field.EXCLUDED),
    *(Field.SLOT, Field.ADDITION, Field.ADDRESS_2),
}
NAMES = (Field.CLIENT, Field.LAST_NAME, Field.FIRST_NAME, Field.CLIENT_ID)
PLACES = (Field.LATITUDE, Field.POINT, Field.ADDRESS, Field.POSTCODE, Field.TOWN)
TIMES = (Field.EARLIEST, Field.LATEST, Field.WINDOW, Field.START, Field.END, Field.FINISH_BY)
