"""What a day allows: when, where and by whom each visit may be made, and whether a plan keeps to it."""
