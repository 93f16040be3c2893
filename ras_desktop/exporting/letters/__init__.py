"""Letters to clients: what each is told, in which words, and on what paper."""

from ras_desktop.exporting.letters.writing import check_letters, write_letter_files, write_letters

__all__ = ["check_letters", "write_letter_files", "write_letters"]
