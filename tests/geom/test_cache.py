import os
from concurrent.futures import ThreadPoolExecutor

import cadquery as cq
import numpy as np
import pytest

import studies
from geom import MATERIALS, Part, cache
from geom.mesher import meshing
from geom.parts.bracket import bracket
from geom.parts.cached import cached


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("CROSSHEAD_CACHE", str(tmp_path / "cache"))


def test_changing_a_load_does_not_remesh_but_changing_a_size_does(monkeypatch):
    calls, worker = [], meshing.run_worker
    monkeypatch.setattr(meshing, "run_worker", lambda *arguments: calls.append(1) or worker(*arguments))
    coarse = {"mesh": {"size": "9 mm"}, "analyses": ["static"]}
    first = studies.run("bracket", coarse)
    doubled = studies.run("bracket", coarse | {"loads.0.bearing": ["4 kN", "0 N", "-32 kN"]})
    assert len(calls) == 1
    assert doubled["static.max_displacement"] == pytest.approx(2 * first["static.max_displacement"])
    thicker = studies.run("bracket", coarse | {"geometry.parameters.thickness": "11 mm"})
    assert len(calls) == 2 and thicker["mass"] > first["mass"]


def test_the_cache_changes_no_number(monkeypatch):
    meshes = []
    for megabytes in ("100", "100", "0"):
        monkeypatch.setenv("CROSSHEAD_CACHE_MB", megabytes)
        meshes.append(meshing.mesh_part(bracket(MATERIALS["S355"]), 0.01))
    assert all(np.array_equal(mesh.points, meshes[0].points) and mesh.faces == meshes[0].faces for mesh in meshes)


def test_a_cached_part_keeps_its_warnings():
    def cube():
        return Part.from_shape(cq.Workplane().box(10, 10, 10), "S235", {"top": {"near": (0, 0, 0.006)}})

    (warning,) = cube().warnings  # the point is 1 mm above the face
    new = cached(cube)()
    stored = cached(cube)()
    assert new.warnings == stored.warnings == (warning,)


def test_a_damaged_entry_is_a_miss():
    cache.store(b"key", {"a": np.arange(1000)})
    ((_, _, path),) = cache.entries()
    for damaged in (path.read_bytes()[:500], path.read_bytes().replace(b"\x07\x00\x00", b"\x09\x00\x00"), b""):
        path.write_bytes(damaged)
        assert cache.load(b"key") is None


def test_it_is_bounded_and_drops_the_oldest_first(monkeypatch):
    monkeypatch.setenv("CROSSHEAD_CACHE_MB", "1")
    for age, key in enumerate((b"kept", b"dropped")):
        cache.store(key, {"a": np.zeros(50_000)})
        os.utime(cache._path(key), (age, age))
    assert cache.load(b"kept")
    cache.store(b"new", {"a": np.zeros(50_000)})
    assert [bool(cache.load(key)) for key in (b"kept", b"dropped", b"new")] == [True, False, True]


def test_writers_side_by_side_never_show_half_an_entry():
    def write_and_read(number):
        cache.store(b"key", {"a": np.full(100_000, number)})
        return np.ptp(cache.load(b"key")["a"])

    assert not any(ThreadPoolExecutor(4).map(write_and_read, range(40)))


def test_clearing_leaves_other_files(crosshead):
    cache.store(b"key", {"a": np.zeros(3)})
    (cache.folder() / "mine.npz").write_text("mine")
    assert "1 entries" in crosshead("cache")[1] and "0 entries" in crosshead("cache", "--clear")[1]
    assert (cache.folder() / "mine.npz").exists()
