"""What the menus and buttons do: each command asks what it needs, then changes the desk."""
