"""A plan to workbook, letters, route sheets and calendars."""
