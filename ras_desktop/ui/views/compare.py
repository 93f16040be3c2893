"""The "Compare methods" dialog: one carer's visits, ordered by each of the paper's methods and by ours."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QSizePolicy, QVBoxLayout, QWidget

from ras_desktop import planning
from ras_desktop.day import Day, Plan
from ras_desktop.day.words import counted, one_line
from ras_desktop.ui import theme
from ras_desktop.ui.messages import plain_label, temporary
from ras_desktop.ui.views.choices import ChoiceTable, work_out
from ras_desktop.ui.views.route_map.sketch import TourSketch

if TYPE_CHECKING:
    from ras_desktop.planning import Comparison

TITLE = "Compare methods"
_HEADERS = ("Method", "Cost", "Above the best", "Travel", "Carer idle", "Clients wait", "Found in")
_SAME_COST = 5e-5  # A smaller difference would be written as 0.00%.
_EXPLANATIONS = {
    "lns": "Takes visits out and puts them back in better places, again and again, and judges "
    "each promising order with its best appointment times.",
    "paper-lns": "The search as published by Bekker, Bharti, Lan and Mandjes. It judges orders by a quick "
    "estimate, and works out the best appointment times only at the end.",
    "tsp": "The order with the least travel, in the better of its two directions. It pays no heed to which "
    "visits tend to overrun.",
    "mtsp": "Like the shortest route, but an uncertain journey or visit counts as longer, and the more so "
    "early in the day, when a delay hits more clients.",
    "msvf": "Always goes on to the client whose journey and visit are the most predictable, so that delays "
    "come late in the day. It pays no heed to distance as such.",
    "enumerate": "Tries every possible order, so nothing can beat it. That works for short routes only.",
}


def show_comparison(parent: QWidget | None, day: Day, plan: Plan, carer: str) -> None:
    results = work_out(parent, TITLE, lambda task: planning.compare_methods(day, plan, carer, task=task))
    if results:
        with temporary(ComparisonDialog(parent, day, plan, carer, results)) as dialog:
            dialog.exec()


class ComparisonDialog(QDialog):
    def __init__(
        self, parent: QWidget | None, day: Day, plan: Plan, carer: str, results: Sequence["Comparison"]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(TITLE)
        self._results = results
        solved = [result for result in results if not result.refusal]
        least = min((result.cost for result in solved), default=0.0)
        best = next((result for result in solved if _above_best(result.cost, least) == "best"), None)
        visit_ids = [stop.visit_id for stop in plan.longest_route_of(carer).stops]

        heading = plain_label(f"{counted(len(visit_ids), 'visit')} of {one_line(carer)}", wrap=False)
        theme.set_role(heading, "heading")
        introduction = plain_label(
            "Each method chooses an order for these visits, which then gets its best appointment times. "
            "Time windows, shifts and breaks are left out here, so the figures can differ from the plan's. "
            "Your plan does not change."
        )
        theme.set_role(introduction, "muted")
        self.table = ChoiceTable("Methods", _HEADERS, [_row(result, least) for result in results])
        for row, result in enumerate(results):
            if result.refusal:
                self.table.stress(row, 0, "muted")
                self.table.stress(row, 1, "muted")
            elif _above_best(result.cost, least) == "best":
                self.table.stress(row, 2, "good", bold=True)
        self.explanation = plain_label()
        self.explanation.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.explanation.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)

        self.best, self.chosen = (TourSketch(day, day.carer_by_name[carer], visit_ids) for _ in range(2))
        self.best.setAccessibleName("The best order")
        self.chosen.setAccessibleName("The selected method's order")
        self.best.show_tour(best.visit_ids if best else ())
        self._chosen_title = plain_label(wrap=False)
        best_title = plain_label(f"Best: {best.title}" if best else "", wrap=False)
        pictures = QGridLayout()
        for column, (title, sketch) in enumerate(
            ((self._chosen_title, self.chosen), (best_title, self.best))
        ):
            theme.set_role(title, "heading")
            pictures.addWidget(title, 0, column)
            pictures.addWidget(sketch, 1, column)
            pictures.setColumnStretch(column, 1)
        remark = plain_label("" if self.best.is_map else "Without coordinates, clients are drawn in a ring.")
        theme.set_role(remark, "muted")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        pictures.addWidget(remark, 2, 0)
        pictures.addWidget(buttons, 2, 1)
        for label in (heading, self._chosen_title, best_title):
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

        layout = QVBoxLayout(self)
        for widget in (heading, introduction, self.table, self.explanation):
            layout.addWidget(widget)
        layout.addLayout(pictures, 1)
        self.table.currentCellChanged.connect(self._show_row)
        # The first method that does worse is the first with something to see.
        worse = (
            row
            for row, each in enumerate(results)
            if not each.refusal and _above_best(each.cost, least) != "best"
        )
        self.table.setCurrentCell(next(worse, 0), 0)
        self.setMinimumWidth(780)
        self.resize(940, 650)

    def _show_row(self, row: int) -> None:
        result = self._results[row]
        self.explanation.setText(f"{_EXPLANATIONS.get(result.algorithm, '')} {result.refusal}".strip())
        self._chosen_title.setText(f"Selected: {result.title}")
        self.chosen.show_tour(() if result.refusal else result.visit_ids)


def _above_best(cost: float, least: float) -> str:
    if cost - least <= _SAME_COST * max(least, 1e-3):
        return "best"
    return f"+{cost / least - 1:.2%}" if least > 0 else f"+{cost:.1f}"


def _row(result: "Comparison", least: float) -> list[str]:
    if result.refusal:
        return [result.title, "Not possible for this route"]
    minutes = (f"{value:.1f} min" for value in (result.travel, result.idle, result.waiting))
    seconds = f"{result.seconds:.2f} s" if result.seconds >= 0.005 else "< 0.01 s"
    return [result.title, f"{result.cost:.1f}", _above_best(result.cost, least), *minutes, seconds]
