"""What a day is made of: visits, calls, carers, places, settings and travel times."""
