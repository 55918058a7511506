"""``crosshead verify``: the solver against published benchmarks, closed forms and CalculiX."""

import shutil
from collections.abc import Callable

from studies.checks.findings import Check, Findings, failures
from studies.cli.terminal import print_table, progress
from studies.display import show
from studies.report.page import Table
from studies.verification import (
    bearings,
    bolted,
    calculix,
    calculix_contact,
    calculix_nonlinear,
    contact,
    fatigue,
    large_displacement,
    limit_loads,
    nafems,
    notched,
    plastic,
    textbook,
    wileman,
)

BENCHMARKS: dict[str, Callable[[Findings], None]] = {
    "NAFEMS LE1": nafems.le1,
    "NAFEMS LE10": nafems.le10,
    "NAFEMS LE11": nafems.le11,
    "NAFEMS T4": nafems.t4,
    "NAFEMS FV32": nafems.fv32,
    "NAFEMS 5H": nafems.forced_5h,
    "plate buckling": textbook.plate_buckling,
    "lateral buckling": textbook.lateral_buckling,
    "Lamé cylinder": textbook.lame_cylinder,
    "spinning disc": textbook.spinning_disc,
    "plate with a hole": textbook.plate_with_hole,
    "Hertz line contact": textbook.hertz_contact,
    "step load on a bar": textbook.step_load,
    "Wileman": wileman.clamp_stiffness,
    "notched parts": notched.adaptive_peaks,
    "patch test": contact.patch_test,
    "press fit": contact.press_fit,
    "sphere on a flat": contact.sphere_on_flat,
    "SSNV128": contact.plate_on_rough_plane,
    "NAFEMS punch": contact.rounded_punch,
    "bolt in a ring": bolted.bolt_in_a_ring,
    "T-stubs": bolted.t_stubs,
    "Hill's sphere": plastic.hill_sphere,
    "Hill's cylinder": plastic.hill_cylinder,
    "Stein's plate": plastic.stein_plate,
    "limit loads on coarse meshes": limit_loads.coarse_meshes,
    "NAFEMS buckled cantilever": large_displacement.buckled_cantilever,
    "Lee's frame": large_displacement.lee_frame,
    "columns": large_displacement.columns,
    "rainflow": fatigue.rainflow,
    "FKM": fatigue.fkm_examples,
    "notched shaft in fatigue": fatigue.notched_shaft,
    "weld toe": fatigue.weld_toe,
    "journal bearing": bearings.journal_bearing,
    "plane slider": bearings.plane_slider,
    "CalculiX": calculix.same_mesh,
    "CalculiX, remote loads": calculix.remote_loads,
    "CalculiX, moving supports": calculix.moving_supports,
    "CalculiX, heat": calculix.heat,
    "CalculiX, harmonic": calculix.harmonic,
    "CalculiX, shrink fit": calculix_contact.shrink_fit,
    "CalculiX, clevis": calculix_contact.clevis,
    "CalculiX, bolted bracket": calculix_contact.bolted_bracket,
    "CalculiX, plasticity": calculix_nonlinear.plastic_bracket,
    "CalculiX, large displacement": calculix_nonlinear.curled_strip,
    "CalculiX, collapse": calculix_nonlinear.hollow_column,
}


def print_verification() -> int:
    found = Findings()
    skipped = [] if shutil.which("ccx") else [name for name in BENCHMARKS if name.startswith("CalculiX")]
    with progress(len(BENCHMARKS)) as step:
        for name, benchmark in BENCHMARKS.items():
            if name not in skipped:
                step(f"Solving {name}")
                benchmark(found)
    rows = []
    for check in found.checks:
        numbers = [show(number, check.shown, 5) for number in (check.value, check.reference)]
        rows.append([check.name, *numbers, *check.gap(), _outcome(check)])
    print_table(Table("Verification", ["Benchmark", "Ours", "Reference", "Gap", "Tolerance", ""], rows))
    if skipped:
        print("Not run: the comparison with CalculiX, as ccx is not installed (Debian: calculix-ccx).")
    if any(check.kind == "published" for check in found.checks):
        print("“Within” and “outside” compare a model with the scatter of physical tests, and do not count below.")
    counted = sum(check.kind != "published" for check in found.checks)
    failed = len(failures(found.checks))
    print(f"{failed} of {counted} benchmarks FAIL." if failed else f"All {counted} benchmarks pass.")
    return 3 if failed else 0


def _outcome(check: Check) -> str:
    if check.kind == "published":
        return "within" if check.passed else "outside"
    return "pass" if check.passed else "FAIL"
