"""The compressor's examples, from case file to results, in CalculiX solves of their plain piston's mesh."""

import tempfile

from benchmarks.measure import crosshead, target
from benchmarks.static import calculix
from geom import MATERIALS, mesh_part
from geom.parts.compressor import compressor
from geom.units import mm
from studies.inputs.case_file import examples, read_toml
from studies.inputs.quantities import Kind

# The most that each may cost: CalculiX solves, and GB.
TARGETS = {"compressor": (12, 3), "compressor-oil": (20, 4)}
LENGTH = Kind("length", "mm")


def main() -> None:
    piston = compressor(60 * mm, 30 * mm, 60 * mm, MATERIALS["AlSi12"], False, {}).parts["piston"]
    with tempfile.TemporaryDirectory() as folder:
        options = ("--no-pictures", "--out", folder)
        crosshead("run", "compressor-oil", *options, "--set", "mesh.size=9 mm")  # compiles the kernels
        for example, (solves, gigabytes) in TARGETS.items():
            mesh = mesh_part(piston, LENGTH.parse(read_toml(examples()[example])["mesh"]["size"]))
            peer, _ = calculix(mesh)
            print(f"CalculiX, {mesh.dofs:,} unknowns: {peer.seconds:.1f} s")
            cost = crosshead("run", example, *options)
            print(f"crosshead run {example} --no-pictures: {cost.seconds:.1f} s")
            target("cost in CalculiX solves", cost.seconds / peer.seconds, "at most", solves)
            target("GB", cost.gigabytes, "at most", gigabytes)
