import numpy as np
import pytest

from ras_desktop.day import Day, Place, Settings, clock, length_of_time
from ras_desktop.errors import UserError
from tests.builders import a_carer, a_visit, altered


def test_cancellation_enters_mean_and_variance_as_in_a_simulation():
    visit = a_visit("V1", "Client A", duration=40, spread=12, cancellation_chance=0.25)
    rng = np.random.default_rng(1)
    spent = rng.gamma((40 / 12) ** 2, 12**2 / 40, 400_000) * (rng.random(400_000) > 0.25)
    assert visit.expected_duration == pytest.approx(spent.mean(), rel=0.005)
    assert visit.variance == pytest.approx(spent.var(), rel=0.01)


def test_namesakes_at_two_addresses_are_two_clients():
    visit = a_visit("V1", "Client A", 30, 9, Place("Example Street 1"))
    assert visit.client.key == altered(visit, id="V2", client="CLIENT  a").client.key
    assert visit.client.key != altered(visit, place=Place("Example Street 2")).client.key
    assert visit.client.key == altered(visit, place=Place("Example Street 1", "", "", 52, 5)).client.key


@pytest.mark.parametrize(
    "build",
    [
        lambda: a_visit("V1", "A", -1, 0),
        lambda: a_visit("V1", "A", float("nan"), 0),
        lambda: a_visit("V1", "A", 30, 9, earliest=600, latest=540),
        lambda: a_visit("V1", "A", 30, 9, carers_needed=3),
        lambda: a_visit("V1", " ", 30, 9),
        lambda: a_carer("A", 600, 540),
        lambda: Place(latitude=52),
        lambda: Place(latitude=float("nan"), longitude=5),
        lambda: Settings(round_to=0),
        lambda: Day(carers=(a_carer("A"), a_carer("A"))),
    ],
)
def test_impossible_values_are_refused(build):
    with pytest.raises(UserError):
        build()


def test_times_are_written_as_a_planner_reads_them():
    assert [clock(minutes) for minutes in (0, 485, 539.7, 1470)] == ["00:00", "08:05", "09:00", "24:30"]
    lengths = [length_of_time(minutes) for minutes in (0.2, 45, 120, 125, -5)]
    assert lengths == ["0 min", "45 min", "2 h", "2 h 05 min", "−5 min"]
