"""One design's parts, from the case's keys."""

from typing import TYPE_CHECKING

from studies.errors import blame
from studies.machines.compressor.case import CompressorCase, Design
from studies.machines.compressor.piston.keys import Piston
from studies.refinement.series import MeshPlan

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor

ELEMENTS_ACROSS_BORE = 20  # unless the case gives a mesh size


def build_machine(case: CompressorCase, name: str) -> "Compressor":
    from geom.parts.compressor import compressor

    design = case.designs[name]
    cylinder = case.cylinder
    case_keys = {key: f"piston.{key}" for key in Piston.model_fields}
    case_keys |= {key: f"designs.{name}.{key}" for key in Design.model_fields}
    given = {key: value for key, value in [*case.piston, *case.crank_train, *design] if value is not None}
    with blame(f"designs.{name}", **case_keys):
        machine = compressor(
            cylinder.bore, cylinder.stroke, design.rod_length, case.piston.material, design.guided, given
        )
        machine.require_clear()
    return machine


def mesh_plan(case: CompressorCase, name: str, machine: "Compressor") -> MeshPlan:
    default_size = case.cylinder.bore / ELEMENTS_ACROSS_BORE
    return MeshPlan(f"the {name} piston", machine.parts["piston"], case.mesh, default_size)
