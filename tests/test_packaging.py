"""What can be held without building. `packaging/bundle` and `packaging/check_installs.py` check the rest."""

import ast
import re
import sys
import tomllib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
LOCK = (ROOT / "requirements.lock").read_text(encoding="utf-8")


def test_the_lock_file_holds_only_exact_versions():
    lines = [line for line in LOCK.splitlines() if not line.startswith("#")]
    assert [line for line in lines if not re.fullmatch(r"[\w-]+==[\w.]+( ; [^/]*)?", line)] == []


def test_the_lock_file_meets_every_requirement():
    """If not, run packaging/lock."""
    extras = PROJECT["optional-dependencies"]
    for requirement in map(Requirement, PROJECT["dependencies"] + extras["dev"] + extras["bundle"]):
        versions = re.findall(rf"^{canonicalize_name(requirement.name)}==(\S+)", LOCK, re.MULTILINE)
        assert versions and all(version in requirement.specifier for version in versions), requirement


def test_the_program_imports_only_libraries_that_it_declares():
    imported = set()
    for path in (*ROOT.glob("ras_desktop/**/*.py"), *ROOT.glob("solver/**/*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [node.module] if isinstance(node, ast.ImportFrom) else [a.name for a in node.names]
                imported |= {name.partition(".")[0] for name in names}
    declared = {canonicalize_name(Requirement(text).name) for text in PROJECT["dependencies"]}
    declared |= {"llvmlite", "lxml", "shiboken6"}  # Inseparable from numba, python-docx and PySide6.
    provided = {
        module
        for module, packages in metadata.packages_distributions().items()
        if declared & set(map(canonicalize_name, packages))
    }
    assert imported - provided - sys.stdlib_module_names - {"ras_desktop", "solver", "lkh"} == set()
