"""Getting ready when the kernels are not there. The children are real, and are cancelled as they start."""

import pytest
from numba.core import event

from ras_desktop.errors import Cancelled, UserError
from ras_desktop.planning import kernels
from ras_desktop.task import Task
from solver import kernel_files


@pytest.fixture
def children(monkeypatch):
    """Those that this process starts, now that it has forgotten what it loaded."""
    started, start = [], kernels.start_child
    monkeypatch.setattr(kernels, "_loaded", set())
    monkeypatch.setattr(kernels, "start_child", lambda *given: started.append(start(*given)) or started[-1])
    return started


def prepare_and_cancel():
    task = Task(lambda fraction, _: fraction is not None and task.stop())
    with event.install_recorder("numba:compile") as compiled_here, pytest.raises(Cancelled):
        kernels.prepare(task)
    assert compiled_here.buffer == []


@pytest.mark.parametrize("change", ["another processor", "kernels gone"])
def test_an_outdated_marker_leads_to_children_that_cancel_ends(change, children, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(kernel_files, "_used", {"kernel"})
    kernel_files.write("kernel", b"code")
    for part in kernels.PARTS:
        kernel_files.mark_ready(part)
    assert all(map(kernel_files.is_ready, kernels.PARTS))
    if change == "another processor":
        monkeypatch.setattr(kernel_files, "processor", lambda: "another-00000000")
    else:
        (kernel_files.own_folder() / "kernel").unlink()
    prepare_and_cancel()
    assert len(children) == len(kernels.PARTS) and all(child.returncode for child in children)


def test_without_a_cache_to_write_children_compile_into_a_temporary_one(children, tmp_path, monkeypatch):
    (tmp_path / "a file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "a file"))
    prepare_and_cancel()
    assert len(children) == len(kernels.PARTS) and kernel_files.write("kernel", b"code")


def test_a_missing_windows_runtime_is_named(children, monkeypatch):
    monkeypatch.setattr(kernels, "runtime_is_missing", lambda: True)
    with pytest.raises(UserError, match=r"msvcp140\.dll.*Redistributable"):
        kernels.prepare()
    assert children == []
