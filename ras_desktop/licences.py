"""The licence notices of the libraries that the program runs on, read from their installed packages."""

import re
from importlib import metadata

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from ras_desktop import APP_NAME
from ras_desktop.shipped import RESOURCES

# A bundle has no installed packages. Its build writes their notices here, with those of what else it holds.
BUNDLED_NOTICES = RESOURCES / "THIRD-PARTY-NOTICES.txt"

_LICENCE_FILE = re.compile(r"(?i)licen[cs]e|copying|notice")
_RULE = "=" * 78


def notices() -> str:
    if BUNDLED_NOTICES.is_file():
        return BUNDLED_NOTICES.read_text(encoding="utf-8")
    return notices_of(dependencies("ras-desktop"))


def dependencies(name: str) -> list[metadata.Distribution]:
    """All installed packages that this one needs, directly or not, without extras."""
    found: dict[str, metadata.Distribution] = {}
    waiting = [name]
    for current in waiting:
        try:
            found[current] = metadata.distribution(current)
        except metadata.PackageNotFoundError:
            continue
        for requirement in map(Requirement, found[current].requires or ()):
            needed = canonicalize_name(requirement.name)
            if needed not in waiting and (
                not requirement.marker or requirement.marker.evaluate({"extra": ""})
            ):
                waiting.append(needed)
    return [found[key] for key in sorted(found) if key != name]


def notices_of(packages: list[metadata.Distribution]) -> str:
    """An overview, then each package's own licence texts."""
    overview = [f"{package.name} {package.version}: {_licence_name(package)}" for package in packages]
    parts = [f"{APP_NAME} uses these libraries, each under its own licence.", "\n".join(overview)]
    parts += [section(title, _texts(package)) for title, package in zip(overview, packages, strict=True)]
    return "\n\n".join(parts)


def section(title: str, text: str) -> str:
    return f"{_RULE}\n{title}\n{_RULE}\n\n{text.strip()}\n"


def _field(package: metadata.Distribution, name: str) -> list[str]:
    return package.metadata.get_all(name) or []


def _licence_name(package: metadata.Distribution) -> str:
    classifiers = [c.rpartition(" :: ")[2] for c in _field(package, "Classifier") if c.startswith("License")]
    short = [text for text in _field(package, "License") if len(text) < 80]
    return ", ".join(_field(package, "License-Expression") or short or classifiers) or "see its text"


def _texts(package: metadata.Distribution) -> str:
    files = [
        file
        for file in package.files or ()
        if file.parts[0].endswith(".dist-info") and _LICENCE_FILE.search("/".join(file.parts[1:]))
    ]
    texts = [file.read_binary().decode("utf-8", "replace").replace("\r\n", "\n") for file in files]
    addresses = "\n".join(_field(package, "Home-page") + _field(package, "Project-URL"))
    return "\n\n".join([addresses, *dict.fromkeys(texts or _field(package, "License"))])
