"""What the window remembers from one start to the next: theme, layout and the time to search."""

from typing import TypeVar

from PySide6.QtCore import QByteArray

from ras_desktop.storage.store import Store

T = TypeVar("T")

_STORE = Store("window")


def recall(name: str, default: T) -> T:
    """The stored value, if it is of the default's type."""
    value = _STORE.read().get(name)
    return value if isinstance(value, type(default)) else default


def recall_bytes(name: str) -> QByteArray:
    return QByteArray.fromBase64(recall(name, "").encode(errors="replace"))


def remember(**values: str | int | QByteArray) -> None:
    _STORE.update(
        {
            name: bytes(value.toBase64().data()).decode() if isinstance(value, QByteArray) else value
            for name, value in values.items()
        }
    )
