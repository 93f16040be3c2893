"""The dialogs that lead to a workbook, letters, route sheets and calendars."""
