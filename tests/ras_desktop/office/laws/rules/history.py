"""The planner undoes and redoes, the program restarts, and time passes."""

import random

from tests.ras_desktop.office.laws.rules.planner import Planner, action


class HistoryRules(Planner):
    @action
    def undo(self, rng: random.Random) -> bool:
        has_fired = False
        for _ in range(rng.choice([1, 1, 2, 4])):
            if self.desk.undos:
                self.tell(f"  {self.desk.undos[-1].label}")
                self.desk.open(self.date)
                has_fired |= self.desk.go_back(is_undo=True)
                self.desk.check()
        return has_fired

    @action
    def redo(self, rng: random.Random) -> bool:
        if self.desk.undos and not self.desk.redos:
            self.desk.go_back(is_undo=True)
            self.desk.check()
            self.wait(rng.choice([0, 0, 20]))
            self.desk.open(self.date)
        return bool(self.desk.redos) and self.desk.go_back(is_undo=False)

    @action
    def restart(self, rng: random.Random) -> bool:
        self.desk.restart()
        return True

    @action
    def time_passes(self, rng: random.Random) -> bool:
        self.wait(rng.choice([30, 60, 90, 200, 300, 600]))
        self.desk.open(self.date)
        return True
