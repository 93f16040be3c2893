"""Small pieces of English that messages share."""


def counted(number: int, noun: str) -> str:
    """`1 visit`, `1,200 visits`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
