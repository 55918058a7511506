"""The piston's share of the report."""

from studies.checks.findings import Findings
from studies.machines.compressor.compute import Solution
from studies.machines.compressor.piston.assess import file_piston
from studies.report.page import Section, Table

HEADLINE = {"piston.safety_factor": "Piston's safety factor on yield"}
_MEASURES = {
    "diameter": "Skirt's diameter",
    "compression_height": "Compression height",
    "skirt_length": "Skirt's length below the pin",
    "crown_thickness": "Crown's least thickness",
    "skirt_thickness": "Skirt's thickness",
    "pin_diameter": "Pin's diameter",
    "pin_length": "Pin's length",
    "pin_offset": "Pin's offset towards the major thrust side",
    "boss_gap": "Gap between the pin's bearings",
    "small_end_width": "Small end's width",
    "land_gap": "Lands' radius, under the skirt's",
}


def sections(solution: Solution, found: Findings) -> list[Section]:
    piston = file_piston(solution)
    if not piston:
        return []
    name = next(variant.name for variant in solution.variants if variant.machine.from_file)
    keys = {label: f"{name}.piston.{key}" for key, label in _MEASURES.items()}
    measures = [[label, found.text(key)] for label, key in keys.items() if key in found.values]
    faces = [[face, ", ".join(map(str, numbers))] for face, numbers in piston.part.faces.items()]
    tables = [Table("Measured", ["", "Value"], measures), Table("Faces", ["Name", "Numbers in the file"], faces)]
    return [Section("The piston from the file", [*tables])]


def assumptions(solution: Solution) -> list[str]:
    lines = [
        "A sharp inside corner of the piston, such as a ring groove's, counts as a tight fillet on the stress through "
        "its wall. Set mesh.sizes to see the peak converge."
    ]
    if file_piston(solution):
        lines.append(
            "The pin, rod, crank and liner are sized to fit the piston from the file. Its skirt bears as a cylinder, "
            "with piston.clearance and piston.barrel: any ovality or barrel in the file is not used."
        )
        lines += [
            f"The {variant.name} design has the built-in guided piston. The file serves the designs with a skirt."
            for variant in solution.variants
            if variant.design.guided
        ]
    return lines
