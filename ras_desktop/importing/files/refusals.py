"""Why a file cannot be opened. Each message completes a sentence that starts with the file's name."""

from ras_desktop.errors import UserError


def damaged() -> UserError:
    return UserError(
        "is damaged or incomplete, or is no spreadsheet. Export it again, or open it in Excel and save it "
        "as .xlsx."
    )


def password() -> UserError:
    return UserError(
        "is protected with a password. Open it in Excel and save a copy without the password, or copy its "
        "cells and paste them here."
    )


def not_a_list(kind: str) -> UserError:
    return UserError(f"is {kind}, which cannot be read as a list. Use an .xlsx, .xls, .ods or .csv file.")
