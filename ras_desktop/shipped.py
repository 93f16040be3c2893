"""Finds the files that ship with the program: inside the package once installed, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent

RESOURCES = _ROOT / "resources"
DOCS = _ROOT / "docs"
SAMPLE_LIST = RESOURCES / "sample" / "sample-week.xlsx"
SAMPLE_MAP = RESOURCES / "sample" / "sample-town.osm.pbf"
