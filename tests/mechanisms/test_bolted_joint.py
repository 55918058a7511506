import csv
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mechanisms import Bolt, MechanismError
from mechanisms.bolted_joint import Interface, Joint, Loads, Plate
from mechanisms.bolted_joint.tightening import angle_to_yield, preload_scatter

STEEL = Plate(0.04, 205e9, 855e6)
JOINT = Joint(Bolt("M12", "10.9"), [STEEL], 0.06, 0.0135, 0.02, (0.1, 0.14), 0.2)


def table_gaps(size, grade, friction, preload, torque):
    bolt, friction = Bolt(f"M{size}", grade), float(friction)
    ours = bolt.permissible_preload(friction)
    turned = replace(JOINT, bolt=bolt, hole=bolt.hole("medium")).torque(ours, friction)
    return abs(ours / (1e3 * float(preload)) - 1), abs(turned / float(torque) - 1)


@pytest.mark.parametrize("row", [(6, "8.8", 0.08, 10.7, 7.7), (12, "10.9", 0.1, 64.8, 108), (18, "8.8", 0.24, 85, 462)])
def test_vdi_2230_table_a1(row):
    preload, torque = table_gaps(*row)
    assert preload < 0.01 and torque < 0.015


def test_table_a1_is_met_but_for_one_preload(shared):
    rows = list(csv.reader((shared / "data/vdi2230-table-a1.csv").read_text().splitlines()))[1:]
    gaps = {" ".join(row[:3]): table_gaps(*row) for row in rows}
    assert len(gaps) > 100 and max(torque for _, torque in gaps.values()) < 0.015
    # The formula gives 8.51 kN where 8.4 is printed; the row's own torque of 15.6 N·m needs 8.51 too.
    missed = {row: preload for row, (preload, _) in gaps.items() if preload > 0.01}
    assert missed == {"6 8.8 0.24": pytest.approx(0.013, abs=5e-4)}


@pytest.mark.parametrize(("size", "area"), [("M4", 8.78), ("M12 × 1.25", 92.1), ("m20x1,5", 272), ("M36", 817)])
def test_stress_areas_of_iso_898_1(size, area):
    assert Bolt(size, "8.8").stress_area == pytest.approx(area * 1e-6, rel=2e-3)


def test_vdi_2230_example_b1():
    joint = Joint(
        Bolt("M12", "10.9", "socket"), [replace(STEEL, thickness=0.042)], 0.08, 0.0135, 0.024, (0.1, 0.1), 0.2
    )
    joint = replace(joint, tapped=STEEL, cones=2, cone_diameter=0.02111, load_introduction=0.35, embedding=8e-6)
    window = replace(joint, least_clamp_load=1e3).window(Loads(axial=24.9e3))
    ours = [
        joint.bolt_resilience,
        joint.clamp_resilience,
        joint.load_factor,
        window.embedding_loss,
        window.required_preload[0],
    ]
    assert ours == pytest.approx([2.95e-9, 0.363e-9, 0.056, 2415, 26_921], rel=0.01)
    assert joint.torque(joint.bolt.permissible_preload(0.1), 0.1) == pytest.approx(108, rel=0.015)


@given(
    st.lists(st.tuples(st.floats(0.002, 0.04), st.floats(40e9, 210e9)), min_size=1, max_size=4),
    st.floats(0.015, 0.1),
    st.booleans(),
)
def test_clamp_resilience_is_the_integral_down_the_cone(layers, outer, tapped):
    plates = [Plate(thickness, modulus, 1e9) for thickness, modulus in layers]
    joint = replace(JOINT, plates=plates, outer_diameter=outer, shank_length=0, tapped=STEEL if tapped else None)
    tops, total = np.cumsum([0, *(plate.thickness for plate in plates)]), 0
    for top, plate in zip(tops, plates, strict=False):
        depths = top + plate.thickness * (np.arange(4000) + 0.5) / 4000
        total += np.mean(4 / (np.pi * (joint.cone(depths) ** 2 - 0.0135**2))) * plate.thickness / plate.youngs_modulus
    assert joint.clamp_resilience == pytest.approx(total, rel=1e-4)


def test_clamp_load_for_slip_sealing_and_opening():
    joint = replace(JOINT, interfaces=2, friction_radius=0.02, interface=Interface(1e-3, 2e-7, 0.012, 0.002, 0.02))
    window = joint.window(Loads(axial=5e3, transverse=-3e3, torque=40, bending=30, pressure=2e6))
    assert window.slip == pytest.approx([3e3 / 0.4 + 40 / (0.4 * 0.02)])
    assert window.opening == pytest.approx([2e3 + (5e3 * 0.01 + 30) * 0.02 * 1e-3 / (2e-7 + 0.002 * 0.02 * 1e-3)])


def test_cold_aluminium_loses_preload_and_warm_earns_nothing():
    joint = replace(JOINT, plates=[Plate(0.04, 70e9, 300e6, 23.5e-6)])
    cold, still, warm = joint.window(Loads(temperature=np.array([-50, 0, 50]))).required_preload
    assert (cold - still, warm) == pytest.approx((0.04 * 12e-6 * 50 / joint.resilience, still))


def test_scatter_is_seeded_and_within_the_extremes():
    preloads = preload_scatter(JOINT, 100, 0.05)
    assert np.array_equal(preloads, preload_scatter(JOINT, 100, 0.05))
    assert 95 / JOINT.torque(1, 0.14) < preloads.min() < preloads.max() < 105 / JOINT.torque(1, 0.1)


def test_a_turn_of_the_nut_stretches_the_joint_by_its_pitch():
    angle, least, _ = angle_to_yield(JOINT, 0)
    assert angle / (2 * np.pi) * 1.75e-3 / JOINT.resilience == pytest.approx(JOINT.bolt.permissible_preload(0.1, 1))
    assert least > JOINT.bolt.permissible_preload(0.14)


def test_a_moment_is_resisted_only_within_the_limiting_size():
    thin = replace(JOINT, plates=[replace(STEEL, thickness=0.01)], shank_length=0, outer_diameter=0.12)
    size = 0.01663 + 0.005
    assert thin.window(Loads(bending=400)).opening == pytest.approx([400 * 8 * size / (size**2 + 0.0135**2)])


def test_mirror_images_need_the_same_clamp_load():
    def needed(load_offset, bolt_offset, **loads):
        face = Interface(1e-3, 1e-7, load_offset, bolt_offset, 0.015)
        return replace(JOINT, interface=face).window(Loads(**loads)).opening[0]

    # Zero stress at the edge: F_K/A − F_K·s·u/I − F_A(a − s)·u/I, with the bolt on the far side.
    by_hand = 1e4 * 0.015 * 0.015 / 1e-7 / (1e3 - 0.005 * 0.015 / 1e-7)
    assert [needed(-0.01, 0.005, axial=1e4), needed(0.01, -0.005, axial=1e4)] == pytest.approx([by_hand] * 2)
    assert needed(0.01, 0, axial_min=-1e4) == pytest.approx(needed(0.01, 0, axial=1e4))


def test_a_stack_slips_at_its_narrowest_interface_either_way_up():
    plates = [replace(STEEL, thickness=t) for t in (0.02, 0.018, 0.002)]
    down, up = (replace(JOINT, plates=order).window(Loads(torque=80)).slip for order in (plates, plates[::-1]))
    assert down == pytest.approx(up) and down > 80 / (0.2 * (0.02 + 0.0135) / 4)


def test_a_soft_tapped_part_limits_the_preload():
    boss = replace(JOINT, outer_diameter=0.018, tapped=Plate(0, 70e9, 120e6))
    assert boss.bearing_limit == pytest.approx(120e6 * np.pi / 4 * (0.018**2 - 0.0135**2))


def test_a_push_must_not_slacken_the_bolt():
    window = JOINT.window(Loads(axial=-400e3, axial_min=-400e3))
    assert window.required_preload - window.embedding_loss == pytest.approx([JOINT.load_factor * 400e3])


def test_friction_carries_a_torque_no_farther_out_than_the_plates_edge():
    assert replace(JOINT, friction_radius=0.03).window(Loads(torque=60)).slip == pytest.approx([60 / (0.2 * 0.03)])
    with pytest.raises(MechanismError, match="outside the plates"):
        replace(JOINT, friction_radius=0.0301)


@pytest.mark.parametrize("tapped", [None, STEEL])
def test_a_joint_without_plates_is_refused(tapped):
    with pytest.raises(MechanismError, match="at least one plate"):
        replace(JOINT, plates=[], shank_length=0, interfaces=0, tapped=tapped)


def test_an_unknown_hole_or_head_is_refused_with_the_choices():
    with pytest.raises(MechanismError, match="'bad'; choose from fine, medium, coarse"):
        JOINT.bolt.hole("bad")
    with pytest.raises(MechanismError, match="'bad'; choose from hex, socket"):
        JOINT.bolt.head_size("bad")
    assert JOINT.bolt.head_size("socket") == pytest.approx((0.01723, 0.018, 0.012))  # ISO 4762, M12
