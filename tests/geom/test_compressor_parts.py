from dataclasses import replace

import numpy as np
import pytest

from geom import MATERIALS, GeometryError, mesh_part
from geom.part import outer_faces
from geom.parts.compressor import compressor
from geom.parts.piston import sharp_piston
from geom.poses import Pose, first_collision


def build(bore, stroke, rod, guided, **given):
    return compressor(bore / 1e3, stroke / 1e3, rod / 1e3, MATERIALS["AlSi12"], guided, given)


@pytest.mark.parametrize("guided", [False, True])
@pytest.mark.parametrize("size", [(25, 20, 40), (60, 30, 60), (100, 30, 60), (120, 140, 260), (400, 250, 500)])
def test_parts_clear_and_keep_their_faces_at_any_size(size, guided):
    machine = build(*size, guided)
    machine.require_clear()
    piston, faces = machine.parts["piston"], outer_faces(machine.parts["piston"].solids)
    crown = sum(faces[number - 1].Area() for number in piston.faces["crown"])
    assert crown == pytest.approx(np.pi * (0.99 * size[0]) ** 2 / 4)
    assert len(piston.faces["pin_bore"]) == 2


@pytest.mark.parametrize("guided", [False, True])
def test_joints_fit_without_overlap(guided):
    machine = build(60, 30, 30 if guided else 60, guided)
    assert first_collision(machine.parts, [machine.pose(2.0)]) is None


def test_a_misplaced_part_collides():
    machine = build(60, 30, 60, False)
    parts, pose = {key: machine.parts[key] for key in ("piston", "liner")}, machine.pose(0)
    shifted = pose | {"piston": replace(pose["piston"], x=1e-3)}
    assert first_collision(parts, [pose, shifted]) == (1, "piston", "liner")


def test_a_skirt_that_hits_the_crank_is_refused():
    with pytest.raises(GeometryError, match="collide"):
        build(60, 30, 60, False, skirt_length=0.045).require_clear()


def test_pose_moves_points_as_cadquery_moves_shapes():
    pose, rod = Pose(0.01, 0.02, 0.7, 0.03), build(60, 30, 60, False).parts["connecting rod"]
    moved = np.array(rod.shape.moved(pose.location).Center().toTuple()) / 1e3
    assert pose.apply(rod.mass_properties.centroid) == pytest.approx(moved, abs=1e-6)


def test_an_offset_pin_keeps_both_joints_together():
    machine = build(60, 30, 60, False, pin_offset=0.002)
    pose = machine.pose(4.0)
    small_end = pose["connecting rod"].apply(np.array([0, 0, 0.06]))
    assert small_end == pytest.approx(pose["piston"].apply(np.array([0.002, 0, 0])))
    assert first_collision(machine.parts, [pose]) is None


def test_the_part_studys_piston_keeps_its_faces():
    piston = sharp_piston(0.06, MATERIALS["AlSi12"])
    assert dict(piston.faces) == {"crown": (1,), "lands": (2, 6, 10), "pin_bore": (26, 30), "skirt": (12,)}
    assert piston.mass_properties.mass == pytest.approx(0.15005, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_fillets_build_at_any_proportions(seed):
    ranges = {
        "crown_thickness": (0.025, 0.15),
        "skirt_thickness": (0.015, 0.1),
        "compression_height": (0.53, 0.9),
        "pin_diameter": (0.1, 0.4),
        "pin_offset": (-0.05, 0.05),
        "fillet_radius": (0.01, 0.05),
        "rod_diameter": (0.1, 0.7),
    }
    random = np.random.default_rng(seed)
    given = {key: 0.1 * random.uniform(*limits) for key, limits in ranges.items()}
    piston = build(100, 80, 180, seed % 3 == 0, **given).parts["piston"]
    assert piston.repairs == ()
    assert mesh_part(piston, 0.014).volume == pytest.approx(piston.mass_properties.volume, rel=1e-3)
