"""Shows what past visits teach about the day's durations, before it is used."""

from PySide6.QtWidgets import QCheckBox, QDialog, QPlainTextEdit, QVBoxLayout, QWidget

from ras_desktop.day import Day, Severity
from ras_desktop.day.words import counted
from ras_desktop.importing.past.learning import listed_duration
from ras_desktop.importing.past.reading import PastVisits
from ras_desktop.ui.importing.buttons import closing_buttons
from ras_desktop.ui.importing.tables import TextModel, fit_columns, row_view
from ras_desktop.ui.messages import label_for, plain_label

_HEADINGS = ("Visit", "Client", "Past visits", "In the list", "Duration", "Spread")


class PastDialog(QDialog):
    def __init__(self, parent: QWidget | None, day: Day, past: PastVisits, durations: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Learn from past visits")
        self.day = self._before = day
        self._history = history = past.history
        self.visits = TextModel(self, _HEADINGS)
        self._view = row_view(self.visits, "Durations and spreads")
        self.durations = QCheckBox("Also use the learned &durations, in place of those in the list")
        self.durations.setChecked(durations)
        self.durations.toggled.connect(self._show)
        buttons, _ = closing_buttons(self, "&Use for this and later lists")
        layout = QVBoxLayout(self)
        layout.addWidget(
            plain_label(
                f"{counted(history.visits, 'past visit')} to {counted(len(history.clients), 'client')} took "
                f"{history.mean:.0f} minutes on average. One client's visits vary by about "
                f"{history.spread_share:.0%}. Where a client has few past visits, the estimate leans on the "
                "list and on these figures. A spread that the list gives is kept."
            )
        )
        layout.addWidget(self._view, 1)
        if remarks := [str(problem) for problem in past.problems if problem.severity is Severity.WARNING]:
            box = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
            box.setPlainText("\n".join(remarks[:500]))
            box.setMaximumHeight(90)
            layout.addWidget(label_for("To &check in the past visits:", box))
            layout.addWidget(box)
        layout.addWidget(self.durations)
        layout.addWidget(buttons)
        self._show()
        self.resize(800, 560)

    def _show(self) -> None:
        self.day = self._history.applied_to(self._before, self.durations.isChecked())
        self.visits.show(
            [
                (
                    visit.id,
                    visit.client.name,
                    str(
                        sum(
                            p.count
                            for p in self._history.parts_of(visit.client.name, visit.client.id).values()
                        )
                    ),
                    "" if (listed := listed_duration(visit)) is None else f"{listed:g} min",
                    f"{visit.duration:.0f} min, {visit.duration_source}",
                    f"{visit.spread:.0f} min, {visit.spread_source}",
                )
                for visit in self.day.visits
            ]
        )
        fit_columns(self._view)
