"""From positions to the minutes and lines of the quickest journeys."""
