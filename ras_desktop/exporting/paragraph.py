"""Text with its look, before it is laid out as a PDF or handed to Word."""

from dataclasses import dataclass

LINE_SPACING = 1.28


@dataclass(frozen=True)
class Paragraph:
    """Always plain text. Sizes and distances are in points."""

    text: str
    size: float
    bold: bool = False
    space_before: float = 0.0
    indented: bool = False
    keep_with_next: bool = False
