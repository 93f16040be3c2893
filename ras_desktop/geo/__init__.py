"""Map file to addresses, travel times and road shapes, all offline."""
