import json
import subprocess
import sys

import numpy as np
import pytest

import solver

AUTHORS_FILE = {
    "coords": [[0, 0], [3, 0], [0, 4]],
    "dimension": 3,
    "distances": [[0, 3, 4], [3, 0, 5], [4, 5, 0]],
    "distances_scv": [[0, 0.15, 0.15], [0.15, 0, 0.15], [0.15, 0.15, 0]],
    "service": [0, 30, 40],
    "service_scv": [0, 0.2, 1.2],
}


def write(folder, **changes):
    path = folder / "instance.json"
    path.write_text(json.dumps(AUTHORS_FILE | changes), encoding="utf-8")
    return path


def weights(instance):
    return instance.travel_weight, instance.idle_weight, instance.wait_weights[1:].tolist()


def test_weights_come_from_the_caller_then_the_file_then_the_defaults(tmp_path):
    assert weights(solver.read_instance(write(tmp_path))) == (1, 2.5, [5.5, 5.5])
    path = write(tmp_path, idle_weight=4, wait_weights=[0, 1, 2])
    assert weights(solver.read_instance(path, travel_weight=0.5)) == (0.5, 4, [1, 2])
    assert weights(solver.read_instance(path, 0, idle_weight=0, wait_weight=7)) == (0, 0, [7, 7])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"distances": [[0, 1], [1]]}, "equally long"),
        ({"distances": [[0, 1, 2], [1, 0, 2]]}, "square"),
        ({"distances": []}, "square"),
        ({"service": [0, 30]}, "'service' must be 3 numbers"),
        ({"service": [0, -30, 40]}, r"service\[1\] is -30"),
        ({"service": [0, "30", 40]}, "numbers only"),
        ({"service": None}, "numbers only"),
        ({"service_scv": [0, float("nan"), 1]}, r"service_scv\[1\] is nan"),
        ({"service_scv": [0, 1, 1e6]}, "from 0 to 100"),
        ({"idle_weight": [1, 2]}, "one number"),
        ({"dimension": 7}, "'dimension' is 7"),
    ],
)
def test_a_faulty_instance_is_refused_with_file_and_field(tmp_path, changes, message):
    with pytest.raises(ValueError, match=rf"instance\.json.*{message}"):
        solver.read_instance(write(tmp_path, **changes))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "cannot be read"),
        (b"", "not a JSON"),
        (b"\xff\xfa\x80", "not a JSON"),
        (b"[1]", "lacks 'distances'"),
    ],
)
def test_a_file_that_is_no_instance_is_refused(tmp_path, content, message):
    path = tmp_path / "other.json"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(ValueError, match=message):
        solver.read_instance(path)


@pytest.mark.parametrize("weight", [-1, float("nan"), float("inf")])
def test_an_unusable_weight_is_refused(tmp_path, weight):
    with pytest.raises(ValueError, match="travel weight"):
        solver.read_instance(write(tmp_path), weight)


def test_generated_instances_follow_section_6_1():
    low, high = (solver.generate_instance(300, scv, 2.0, seed=5) for scv in ("low", "high"))
    for values, bounds in [
        (low.service, (30, 60)),
        (low.wait_weights, (1, 10)),
        (low.service_scv, (0.15, 0.5)),
        (high.service_scv, (0.5, 1.5)),
    ]:
        assert (values[1:].min(), values[1:].max()) == pytest.approx(
            bounds, abs=0.03 * (bounds[1] - bounds[0])
        )
    assert low.distances[0].mean() == pytest.approx(50 * 0.7652, rel=0.06)  # From a corner of the square.
    assert (low.travel_weight, low.idle_weight, low.distances_scv[1, 2]) == (2, 2.5, 0.15)
    for name in ("distances", "service", "wait_weights"):
        assert np.array_equal(getattr(low, name), getattr(high, name))
    assert not np.array_equal(low.service, solver.generate_instance(300, seed=6).service)


def test_reading_an_instance_loads_nothing_heavy():
    code = (
        "import sys, solver; solver.read_instance, solver.solve; print({'numba', 'alns'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
