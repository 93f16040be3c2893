import os
import sys

import pytest

import solver

# LKH-3's command line, around the real LKH code in the elkai wheel.
WRAPPER = """
import pathlib, sys
from elkai import _elkai

lines = pathlib.Path(sys.argv[1]).read_text().splitlines()
files = dict(line.split(" = ") for line in lines if "_FILE" in line)
parameters = "".join(line + "\\n" for line in lines if "_FILE" not in line) + "PROBLEM_FILE = :stdin:\\n"
tour = _elkai.solve_problem(parameters, pathlib.Path(files["PROBLEM_FILE"]).read_text())
section = "\\n".join(map(str, [*tour, -1]))
text = f"TYPE : TOUR\\nDIMENSION : {len(tour)}\\nTOUR_SECTION\\n{section}\\nEOF\\n"
pathlib.Path(files["TOUR_FILE"]).write_text(text)
pathlib.Path(__file__).with_name("ran").touch()
"""

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-in executable is a shell script")


@pytest.fixture
def executable(tmp_path, monkeypatch):
    if os.environ.get("CI") != "true":
        pytest.importorskip("lkh", reason="the lkh extra is not installed")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))

    def make(code):
        (tmp_path / "main.py").write_text(code, encoding="utf-8")
        path = tmp_path / "LKH"
        path.write_text(f'#!/bin/sh\nexec "{sys.executable}" "{tmp_path}/main.py" "$@"\n', encoding="utf-8")
        path.chmod(0o700)
        return path

    return make


@pytest.mark.parametrize(("algorithm", "time_limit"), [("tsp", None), ("mtsp", 100)])
def test_lkh_and_the_built_in_method_agree(executable, tmp_path, algorithm, time_limit):
    instance = solver.generate_instance(25, "high")
    solution = solver.solve(instance, algorithm, time_limit, lkh=executable(WRAPPER))
    assert (tmp_path / "ran").exists()
    assert solution.tour == solver.solve(instance, algorithm).tour


def test_a_failing_executable_is_reported_with_its_own_words(executable):
    with pytest.raises(ValueError, match="gave no tour: out of order"):
        solver.solve(solver.generate_instance(5), "tsp", lkh=executable("raise SystemExit('out of order')"))


def test_a_missing_package_is_named(executable, monkeypatch):
    monkeypatch.setitem(sys.modules, "lkh", None)
    with pytest.raises(ValueError, match="needs the 'lkh' extra"):
        solver.solve(solver.generate_instance(5), "tsp", lkh=executable(WRAPPER))


def test_a_missing_executable_is_named_with_the_remedy(tmp_path):
    with pytest.raises(ValueError, match=r"No LKH-3 executable was found.*built-in method"):
        solver.solve(solver.generate_instance(5), "tsp", lkh=tmp_path / "LKH")
