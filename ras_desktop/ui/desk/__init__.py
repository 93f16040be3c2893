"""What the window shows and says, without Qt: the open day, its history, and advice on it."""
