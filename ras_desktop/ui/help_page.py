"""One page of the manual: Qt's rendering of Markdown, with working anchors and pictures that fit."""

import re
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import Qt, QUrl, Signal
from PySide6.QtGui import (
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser

from ras_desktop.ui import theme

_MARGIN = 24
_LINE_HEIGHT_PERCENT = 120


class HelpPage(QTextBrowser):
    outside_link = Signal(str)

    def __init__(self, folder: Path) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Page of the manual")
        self._folder = folder.resolve()
        self.current = QUrl()  # `source()` is still the old page while `sourceChanged` is sent.
        self._pictures: dict[str, QImage] = {}
        self.document().setDefaultFont(theme.scaled_font(self.font(), 1.1, False))
        self.anchorClicked.connect(self.open)
        self.sourceChanged.connect(self._finish_page)
        theme.changed.connect(self._style)

    def open(self, link: QUrl) -> None:
        """Follows a link, if it leads to a page of the manual."""
        target = self.current.resolved(link)
        if (file := self._file(target)) and file.suffix.lower() == ".md":
            self.setSource(target, QTextDocument.ResourceType.MarkdownResource)
        else:
            self.outside_link.emit(link.toString())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_pictures()

    def _file(self, url: QUrl) -> Path | None:
        if not url.isLocalFile():
            return None
        file = Path(url.toLocalFile()).resolve()
        return file if file.is_relative_to(self._folder) and file.is_file() else None

    def _finish_page(self, source: QUrl) -> None:
        self.current = source
        self._style()
        self._fit_pictures()
        if source.hasFragment():
            self.scrollToAnchor(source.fragment())

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _runs(self) -> list[tuple[QTextCursor, QTextCharFormat]]:
        """Each stretch of the page with one format, and a cursor that selects it."""
        runs = []
        for block in self._blocks():
            for run in block.textFormats():
                cursor = QTextCursor(self.document())
                cursor.setPosition(block.position() + run.start)
                cursor.setPosition(block.position() + run.start + run.length, QTextCursor.MoveMode.KeepAnchor)
                runs.append((cursor, QTextCharFormat(run.format)))
        return runs

    def _style(self) -> None:
        edit = QTextCursor(self.document())
        edit.beginEditBlock()
        self.document().setDocumentMargin(_MARGIN)
        for block in self._blocks():
            self._style_block(block)
        for cursor, look in self._runs():
            if look.anchorHref():
                look.setForeground(theme.colours().accent)
                cursor.setCharFormat(look)
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                table = frame.format().toTableFormat()
                table.setBorder(1)
                table.setBorderCollapse(True)
                table.setBorderBrush(theme.colours().border)
                table.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                table.setCellSpacing(0)
                table.setCellPadding(5)
                table.setTopMargin(6)
                table.setBottomMargin(10)
                frame.setFormat(table)
        edit.endEditBlock()

    def _style_block(self, block: QTextBlock) -> None:
        cursor, look = QTextCursor(block), block.blockFormat()
        if look.hasProperty(QTextFormat.Property.BlockCodeLanguage):
            look.setBackground(theme.colours().stripe)
            look.setNonBreakableLines(False)
        elif look.headingLevel():
            look.setTopMargin(20 if block.position() else 0)
            look.setBottomMargin(6)
            # Qt gives headings no anchor. This is the one that GitHub gives them.
            anchor = QTextCharFormat()
            anchor.setAnchor(True)
            anchor.setAnchorNames([re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")])
            cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
            cursor.mergeCharFormat(anchor)
        elif "\N{OBJECT REPLACEMENT CHARACTER}" not in block.text():
            look.setLineHeight(
                _LINE_HEIGHT_PERCENT, QTextBlockFormat.LineHeightTypes.ProportionalHeight.value
            )
        cursor.setBlockFormat(look)

    def _fit_pictures(self) -> None:
        # Room for a scroll bar is always kept, or its coming and going would resize the pictures without end.
        room = max(100, self.width() - self.verticalScrollBar().sizeHint().width() - 2 * _MARGIN - 8)
        for cursor, look in self._runs():
            if not look.isImageFormat():
                continue
            picture = look.toImageFormat()
            original = self._picture(picture.name())
            if original.isNull():
                continue
            width = min(original.width(), room)
            pixels = round(width * self.devicePixelRatio())
            # Qt's own scaling while painting is coarse, and makes the text in a screenshot unreadable.
            smooth = original.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
            address = self.document().baseUrl().resolved(QUrl(picture.name()))
            self.document().addResource(QTextDocument.ResourceType.ImageResource, address, smooth)
            picture.setWidth(width)
            picture.setHeight(width * original.height() / original.width())
            cursor.setCharFormat(picture)

    def _picture(self, name: str) -> QImage:
        if name not in self._pictures:
            file = self._file(self.current.resolved(QUrl(name)))
            self._pictures[name] = QImage(str(file)) if file else QImage()
        return self._pictures[name]
