from pathlib import Path

import numpy as np
import openpyxl
import pytest

import studies

LAYERS = [{"thickness": "8 mm", "material": "S355"}, {"thickness": "25 mm", "material": "6061-T6"}]


@pytest.fixture(scope="module")
def result():
    return studies.run("bolted-joint")


def test_the_window_by_hand(result):
    resilience = result["bolt_resilience"] + result["clamp_resilience"]
    least = 1.2 * 5200 / 0.2 + (1 - 0.5 * result["clamp_resilience"] / resilience) * 4000 + 14.5e-6 / resilience
    most = 0.95 * 900 * np.pi / 4 * (16.63**2 - 13.5**2)
    lever = [(0.16 * 1.75 + mu * (0.58 * 10.863 + (16.63 + 13.5) / 4)) / 1e3 for mu in (0.14, 0.1)]
    assert result.exit_code == 0
    assert [result["torque.lower"], result["torque.upper"]] == pytest.approx(
        [least * lever[0], most * lever[1]], rel=1e-4
    )
    assert result["torque.nominal"] == pytest.approx((result["torque.lower"] + result["torque.upper"]) / 2)
    assert [result["permissible_preload"], result["permissible_torque"]] == pytest.approx([64.8e3, 108], rel=0.005)


def test_the_joint_opens(result, tmp_path):
    fe = result.solution.fe
    assert fe.bolt_loads[0] == pytest.approx(fe.preload, rel=1e-3)
    assert fe.bolt_loads - fe.interface_loads == pytest.approx(fe.working_loads, abs=1e-3 * fe.preload)
    assert 0 < result["fe.load_factor"] < result["load_factor"] and fe.interface_loads[-1] < 1e-4 * fe.preload
    assert "pictures are missing" not in result.save(tmp_path / "out").read_text()


@pytest.mark.parametrize(
    "changes",
    [
        {"joint.type": "tapped", "bolt.head": "socket"},
        {"joint.outer_diameter": "20 mm"},
        {"joint.outer_diameter": "200 mm", "joint.clamp_length": "10 mm", "bolt.shank_length": "0 mm"},
        {
            "joint": {
                "type": "through",
                "layers": LAYERS,
                "washers": True,
                "outer_diameter": "50 mm",
                "interface_friction": 0.2,
            }
        },
        {
            "joint": {
                "type": "tapped",
                "layers": LAYERS[:1],
                "tapped_material": "AlSi12",
                "outer_diameter": "50 mm",
                "interface_friction": 0.2,
            },
            "bolt.shank_length": "0 mm",
        },
        {"bolt.size": "M4", "joint.clamp_length": "24 mm", "joint.load_introduction": 1},
        {"bolt.size": "M36x3", "joint.outer_diameter": "150 mm", "joint.clamp_length": "60 mm", "bolt.grade": 8.8},
    ],
)
def test_other_joints_verify(changes):
    checks = studies.run("bolted-joint", changes).checks
    assert not [str(check) for check in checks if check.kind == "verification" and not check.passed]


def test_an_empty_window_names_its_cause_and_its_remedies_work():
    result = studies.run("bolted-joint-overloaded", fe=False)
    assert result.exit_code == 1 and "torque.nominal" not in result.values
    assert all(words in result.checks[0].note for words in ("Kerb strike", "bearing face", "M14", "friction 0.15"))
    for change in (
        {"bolt.size": "M14"},
        {"joint.interface_friction": 0.15},
        {"joint.washers": True, "bolt.grade": 12.9},
    ):
        assert studies.run("bolted-joint-overloaded", change, fe=False).checks[0].passed


def with_loads(folder, table, changes, fe=False):
    (folder / "loads.csv").write_text(table)
    return studies.run("bolted-joint", {"loads": str(folder / "loads.csv"), **changes}, fe=fe)


def failed(result):
    return [check.name for check in result.checks if not check.passed]


def test_scatter_must_not_crush_the_bearing_face(tmp_path):
    soft = {"joint.material": "S355", "joint.pressure_limit": "337 MPa", "tightening.tightening_factor": 2.5}
    assert failed(with_loads(tmp_path, "transverse [kN]\n2.0", soft)) == ["Tightening factor", "Slip factor"]


@pytest.mark.parametrize(("material", "limit"), [("S355", 760), ("GJL-250", 900), ("6061-T6", 0.95 * 240)])
def test_a_library_material_bears_the_pressure_that_vdi_gives(material, limit):
    result = studies.run("bolted-joint", {"joint.material": material, "joint.required_slip_factor": 1}, fe=False)
    assert result["bearing_limit"] == pytest.approx(limit * np.pi / 4 * (16.63**2 - 13.5**2), rel=1e-3)
    assert result.exit_code == (limit < 700)


def test_fatigue_is_judged_on_the_softer_model_where_the_cone_is_too_stiff(tmp_path):
    table, wide = "axial [kN],axial min [kN]\n10,-85", {"joint.outer_diameter": "300 mm"}
    assert not failed(with_loads(tmp_path, table, wide))
    result = with_loads(tmp_path, table, wide, fe=True)
    assert failed(result) == ["Fatigue: stress amplitude"] and "off the VDI cone" in " ".join(result.remarks)


def check_of(result, key):
    (check,) = (check for check in result.checks if check.key == key)
    return check


@pytest.mark.parametrize("row", ["-150,-150", "0,-150"])
def test_a_push_crushes_a_soft_plate_between_hard_ones(tmp_path, row):
    """F_K = F_M − F_Z + (1 − Φ)·push, on a sleeve of 32 mm whose aluminium bears 0.95 × 240 MPa."""
    steel = {"thickness": "20 mm", "material": "S355"}
    layers = [steel, {"thickness": "5 mm", "material": "6061-T6"}, steel]
    joint = {"type": "through", "layers": layers, "outer_diameter": "32 mm", "interface_friction": 0.2}
    result = with_loads(tmp_path, f"axial [kN],axial min [kN]\n{row}", {"joint": joint, "bolt.size": "M16"})
    preload = 760 * np.pi / 4 * (22.49**2 - 17.5**2)  # all that the steel bears under the head
    clamp_load = preload - result["embedding_loss"] + (1 - result["load_factor"]) * 150e3
    check = check_of(result, "inner_face_load")
    assert check.value == pytest.approx(clamp_load)
    assert check.reference == pytest.approx(228 * np.pi / 4 * (32**2 - 17.5**2))
    assert not check.passed and result.exit_code == 1
    assert "kept below" not in check.note  # so low a torque would leave the bolt slack


def test_a_push_does_not_hide_the_preload_that_heat_adds(tmp_path):
    aluminium = {"joint.material": "6061-T6"}
    hot = with_loads(tmp_path, "axial [kN],temperature [K]\n-40,80", aluminium)
    expansion = hot.solution.case.joint.material.thermal_expansion
    thermal = 0.04 * (expansion - 11.5e-6) * 80 / (hot["bolt_resilience"] + hot["clamp_resilience"])
    assert check_of(hot, "bearing_load").value == pytest.approx(hot["bearing_limit"] - hot["embedding_loss"] + thermal)


def test_a_cone_that_starts_wider_than_the_bearing_face_is_warned_of(result):
    """A cone as wide as the plates is a sleeve, with δ = l / EA."""
    wide = studies.run("bolted-joint", {"joint.cone_diameter": "60 mm"}, fe=False)
    sleeve = 0.04 / (205e9 * np.pi / 4 * (0.06**2 - 0.0135**2))
    load_factor = 0.5 * sleeve / (sleeve + wide["bolt_resilience"])
    (warning,) = wide.warnings
    assert "joint.cone_diameter" in warning
    assert f"{load_factor:.3g}, against {result['load_factor']:.3g}" in warning
    assert not studies.run("bolted-joint", {"joint.cone_diameter": "16.7 mm"}, fe=False).warnings


def test_a_snug_torque_that_overloads_the_bolt_is_lowered_with_a_warning():
    """VDI 2230's table A1 allows an M12 of grade 10.9 108 N·m at a friction of 0.1."""
    too_high = studies.run("bolted-joint", {"tightening.snug_torque": "150 N*m"}, fe=False)
    (warning,) = too_high.warnings
    assert too_high["angle.snug_torque"] == pytest.approx(108, rel=0.005)
    assert "tightening.snug_torque is 150" in warning
    assert not studies.run("bolted-joint", {"tightening.snug_torque": "100 N*m"}, fe=False).warnings


def test_a_cycle_that_spans_rows_is_warned_of(tmp_path):
    result = with_loads(tmp_path, "axial [kN]\n15\n-45", {"joint.outer_diameter": "20 mm"})
    assert not failed(result) and "axial min" in " ".join(result.warnings)


def test_more_shear_interfaces_than_the_layers_have_are_refused():
    joint = {"type": "through", "layers": LAYERS, "outer_diameter": "50 mm", "interface_friction": 0.2, "interfaces": 2}
    with pytest.raises(studies.InputError, match=r"joint\.interfaces"):
        studies.run("bolted-joint", {"joint": joint})


def test_the_run_folder_holds_the_table_as_it_was_read(tmp_path):
    result = with_loads(tmp_path, "transverse [kN]\n2.4", {})
    (tmp_path / "loads.csv").write_text("transverse [kN]\n50")
    result.save(tmp_path / "out", pictures=False)
    assert studies.run(tmp_path / "out/case.toml", fe=False)["torque.lower"] == result["torque.lower"]


def test_workbooks_in_and_out_keep_text_as_text(tmp_path, result):
    book = openpyxl.Workbook()
    book.active.append(["Case", "Axial [N]", "Transverse [N]"])
    book.active.append(["=<b>kerb", 4000, 5200])
    book.active["A2"].data_type = "s"
    book.save(tmp_path / "loads.xlsx")
    mine = studies.run("bolted-joint", {"loads": str(tmp_path / "loads.xlsx"), "title": "<script>"}, fe=False)
    report = mine.save(tmp_path / "out", pictures=False).read_text()
    row = openpyxl.load_workbook(tmp_path / "out/results.xlsx")["Load cases"][2]
    assert (row[0].value, row[0].data_type, row[4].value) == ("=<b>kerb", "s", pytest.approx(result["torque.lower"]))
    assert "<b>kerb" not in report and "<title><script>" not in report


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("bolt.size=M13", "bolt.size: unknown size 'M13'; choose from M4, M5"),
        ("bolt.size=M12x60", "M12x1.25"),
        ("bolt.grade=9.9", "bolt.grade: unknown grade '9.9'; choose from 8.8, 10.9, 12.9"),
        ("bolt.shank_length=50 mm", "bolt.shank_length"),
        ("joint.hole=17 mm", "joint.hole"),
        ("joint.friction_radius=31 mm", "joint.friction_radius: it lies outside the plates"),
        ("tightening.friction=[0.14, 0.1]", "lowest"),
        ("mesh.size=0.001 mm", "mesh.size"),
        ("loads=bad.csv", "bad.csv, row 3, column 'transverse'"),
    ],
)
def test_bad_input(crosshead, setting, words):
    crosshead("new", "bolted-joint")
    Path("bad.csv").write_text("case,axial [kN],transverse [kN]\na,1,2\nb,1,n/a\n")
    code, printed = crosshead("run", "bolted-joint.toml", "--set", setting)
    assert code == 2 and words in printed
