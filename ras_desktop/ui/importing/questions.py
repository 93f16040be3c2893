"""Asks what only the planner can say of a list: what a word means, how long a visit takes."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ras_desktop.day import Code
from ras_desktop.errors import UserError
from ras_desktop.importing.choices import Question
from ras_desktop.importing.reading import Reading, remember_layout
from ras_desktop.ui.importing.buttons import closing_buttons
from ras_desktop.ui.importing.picker import Picker
from ras_desktop.ui.importing.work import with_choices
from ras_desktop.ui.messages import plain_label, temporary
from ras_desktop.ui.theme import set_role

_TYPED = "typed"
_MOST_QUESTIONS = 60


def ask_questions(parent: QWidget | None, reading: Reading, again: bool = False) -> Reading | None:
    """`again` shows the answered ones too."""
    questions = [each for each in reading.questions if again or _is_open(each, reading)]
    with temporary(
        QuestionsDialog(parent, reading, (questions or list(reading.questions))[:_MOST_QUESTIONS])
    ) as dialog:
        if not dialog.exec():
            return None
        answers = {**reading.choices.answers, **dialog.answers()}
    if answered := with_choices(parent, reading, replace(reading.choices, answers=answers)):
        remember_layout(answered)
    return answered


def _is_open(question: Question, reading: Reading) -> bool:
    """An optional question that was left empty comes back only while a duration is missing."""
    is_passed = question.is_optional and question.key in reading.choices.answers
    lacks_duration = any(problem.code is Code.NO_DURATION for problem in reading.problems)
    return not reading.answers.get(question.key) and (lacks_duration or not is_passed)


class AnswerBox(QWidget):
    """The options of one question, and a field if an answer can be typed."""

    def __init__(self, question: Question, answer: str | None) -> None:
        super().__init__()
        self.question, self.picker, self.typed = question, Picker(question.text), QLineEdit()
        self.picker.addItem("Choose…", None)
        for value, label in (*question.options, *[(_TYPED, f"{question.typed}:")] * bool(question.typed)):
            self.picker.addItem(label, str(value))
        self.typed.setAccessibleName(f"{question.text} {question.typed}")
        self.typed.setPlaceholderText(f"like {question.example}")
        self.typed.setFixedWidth(130)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.picker, 1)
        if not question.options:
            self.picker.hide()
            layout.addWidget(plain_label(f"{question.typed}:"), 1, Qt.AlignmentFlag.AlignRight)
        layout.addWidget(self.typed)
        is_typed = not question.options or bool(answer and answer not in dict(question.options))
        self.picker.pick(_TYPED if is_typed else answer or question.suggested)
        self.typed.setText(answer if answer and is_typed else "")
        self.typed.setVisible(is_typed)
        self.picker.currentIndexChanged.connect(self._change)
        self.setFocusProxy(self.picker if question.options else self.typed)

    def _change(self) -> None:
        self.typed.setVisible(self.picker.currentData() == _TYPED)
        if not self.typed.isHidden():
            self.typed.setFocus()

    def answer(self) -> str:
        """Empty if there is none. Raises `UserError`."""
        if self.picker.currentData() != _TYPED:
            return str(self.picker.currentData() or "")
        if text := self.typed.text().strip():
            self.question.parse(text)
        return text


class QuestionsDialog(QDialog):
    def __init__(self, parent: QWidget | None, reading: Reading, questions: list[Question]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Questions about the list")
        self.boxes = [AnswerBox(question, reading.answers.get(question.key)) for question in questions]
        self.complaint, page, area = plain_label(), QWidget(), QScrollArea()
        set_role(self.complaint, "danger-banner")
        grid = QGridLayout(page)
        grid.setContentsMargins(0, 6, 6, 6)
        grid.setSpacing(12)
        for line, box in enumerate(self.boxes):
            grid.addWidget(plain_label(box.question.text), line, 0)
            grid.addWidget(box, line, 1)
        grid.setColumnStretch(0, 1)
        grid.setColumnMinimumWidth(1, 370)
        grid.setRowStretch(len(self.boxes), 1)
        area.setWidget(page)
        area.setWidgetResizable(True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        buttons, self.ok = closing_buttons(self, "&Continue")
        layout = QVBoxLayout(self)
        if any(question.is_remembered for question in questions):
            layout.addWidget(
                plain_label("Your answers are kept for lists with these headings, so you are asked once.")
            )
        layout.addWidget(area, 1)
        layout.addWidget(self.complaint)
        layout.addWidget(buttons)
        self.complaint.hide()
        self.resize(860, min(620, 130 + page.heightForWidth(820)))
        self.boxes[0].setFocus()

    def answers(self) -> dict[str, str]:
        return {box.question.key: box.answer() for box in self.boxes}

    def accept(self) -> None:
        for box in self.boxes:
            try:
                box.answer()
            except UserError as error:
                self.complaint.setText(str(error))
                self.complaint.show()
                box.typed.setFocus()
                box.typed.selectAll()
                return
        super().accept()
