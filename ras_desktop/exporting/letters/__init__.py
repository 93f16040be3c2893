"""Letters to clients: what each is told, in which words, and on what paper."""

from ras_desktop.exporting.letters.writing import write_letter_files, write_letters

__all__ = ["write_letter_files", "write_letters"]
