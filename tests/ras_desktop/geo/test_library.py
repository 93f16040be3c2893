import io
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ras_desktop import geo
from ras_desktop.day import Match, Place, Transport
from ras_desktop.errors import Cancelled, UserError
from ras_desktop.geo.stored import map_file
from ras_desktop.task import Task
from tests.maps import Sketch, at, two_villages

FIXTURES = Path(__file__).parents[2] / "fixtures"


@pytest.fixture
def pbf(tmp_path):
    return two_villages().write(tmp_path / "map.osm.pbf")


def statuses_while_opening(path):
    statuses = []
    geo.open_map(path, Task(lambda _, status: statuses.append(status)))
    return statuses


def works(region):
    found = region.geocoder.look_up(Place("Church Street 4", town="Beta")).match is Match.EXACT
    return found and region.road_minutes([at(0, 0), at(6000, 0)], Transport.CAR)[0, 1] == pytest.approx(
        6, 0.01
    )


def test_a_map_is_prepared_once_wherever_it_lies(pbf, tmp_path):
    assert "Connecting roads" in statuses_while_opening(pbf)
    (tmp_path / "Zoë 地图").mkdir()
    moved = pbf.rename(tmp_path / "Zoë 地图" / "région.pbf")
    assert statuses_while_opening(moved) == ["Opening the map"]
    assert geo.open_map(moved).name == "région.pbf"


def test_a_new_download_under_the_old_name_is_prepared(pbf):
    before = geo.open_map(pbf).address_count
    sketch = two_villages()
    sketch.house((20, 20), "Church Street", "1")
    assert geo.open_map(sketch.write(pbf)).address_count == before + 1


def test_the_remembered_map_outlives_its_download_and_other_maps(pbf, home, tmp_path):
    region = geo.open_map(pbf)
    assert geo.remembered_map() is None
    geo.remember_map(region)
    pbf.unlink()
    for length in range(100, 105):
        sketch = Sketch()
        sketch.road((0, 0), (length, 0))
        geo.open_map(sketch.write(tmp_path / "other.osm.pbf"))
    assert works(geo.remembered_map())
    assert len(list((home / "maps").iterdir())) == 4


@pytest.mark.parametrize("fault", ["cut short", "flipped byte", "empty", "other version"])
def test_an_unusable_prepared_map_is_made_again(pbf, home, fault):
    geo.remember_map(geo.open_map(pbf))
    stored = next((home / "maps").iterdir())
    content = stored.read_bytes()
    faults = {"cut short": content[:-500], "flipped byte": content.replace(b"Alpha", b"Alphe"), "empty": b""}
    stored.write_bytes(faults.get(fault, content))
    if fault == "other version":
        with np.load(io.BytesIO(content)) as arrays:
            np.savez(stored, **dict(arrays, version=map_file.VERSION + 1))
    assert map_file.load_map(stored) is None
    assert works(geo.remembered_map())
    assert map_file.load_map(stored) is not None


def test_pickled_objects_are_not_loaded(tmp_path):
    np.savez(tmp_path / "map.npz", version=np.array(map_file.VERSION, dtype=object))
    assert map_file.load_map(tmp_path / "map.npz") is None


@pytest.mark.parametrize("version", [1, 2])
def test_every_version_of_a_prepared_map_opens_without_its_download(home, version):
    (home / "maps").mkdir()
    shutil.copy(FIXTURES / f"prepared-map-v{version}.npz", home / "maps" / "villages.npz")
    shutil.copy(FIXTURES / "map-v1.json", home / "map.json")
    assert works(geo.remembered_map())


def test_an_outdated_map_is_prepared_anew_unless_that_is_cancelled(pbf, home):
    geo.remember_map(geo.open_map(pbf))
    stored = next((home / "maps").iterdir())
    shutil.copy(FIXTURES / "prepared-map-v1.npz", stored)
    task = Task(lambda _, status: status.startswith("Reading") and task.stop())
    assert works(geo.remembered_map(task))
    assert map_file.load_map(stored) is None
    assert works(geo.remembered_map())
    assert map_file.load_map(stored) is not None


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda content: content[:-1], "is incomplete"),
        (lambda content: content[: len(content) // 2], "is incomplete"),
        (lambda content: content[:-30] + bytes(30), "is damaged"),
        (lambda content: content + bytes(100), "is damaged"),
        (lambda content: b"", "is not an OpenStreetMap map"),
        (lambda content: b"<html>Not found</html>", "is not an OpenStreetMap map"),
    ],
)
def test_a_bad_file_is_named_and_leaves_nothing(pbf, home, spoil, message):
    pbf.write_bytes(spoil(pbf.read_bytes()))
    with pytest.raises(UserError, match=f"map.osm.pbf {message}"):
        geo.open_map(pbf)
    assert not list(home.glob("maps/*"))


@given(st.floats(0, 0.999), st.integers(1, 255))
def test_any_changed_byte_gives_a_sound_map_or_a_message(tmp_path, where, change):
    path = two_villages().write(tmp_path / "map.osm.pbf")
    content = bytearray(path.read_bytes())
    content[int(where * len(content))] ^= change
    path.write_bytes(content)
    try:
        assert works(geo.open_map(path))
    except UserError as error:
        assert "map.osm.pbf" in str(error)


def test_a_missing_file_and_a_map_without_roads(tmp_path):
    with pytest.raises(UserError, match="could not be read"):
        geo.open_map(tmp_path / "gone.osm.pbf")
    sketch = Sketch()
    sketch.house((0, 0), "Church Street", "1")
    with pytest.raises(UserError, match="holds no roads"):
        geo.open_map(sketch.write(tmp_path / "houses.osm.pbf"))


@pytest.mark.parametrize("stage", ["Reading", "Sorting", "Connecting"])
def test_cancelling_leaves_nothing(pbf, home, stage):
    task = Task(lambda _, status: status.startswith(stage) and task.stop())
    with pytest.raises(Cancelled):
        geo.open_map(pbf, task)
    assert not list(home.glob("maps/*"))
