"""One design's parts, from the case's keys."""

from typing import TYPE_CHECKING

from studies.errors import InputError, blame
from studies.machines.compressor.case import CompressorCase, Design
from studies.machines.compressor.piston.keys import Piston, PistonFaces
from studies.refinement.series import MeshPlan

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor
    from geom.parts.piston_file import FilePiston

ELEMENTS_ACROSS_BORE = 20  # unless the case gives a mesh size

# The dimensions of a built-in piston.
_OF_TRUNK = ("skirt_thickness", "skirt_length", "compression_height")
_OF_BOTH = ("rings", "crown_thickness", "pin_diameter", "fillet_radius")


def build_machine(case: CompressorCase, name: str) -> "Compressor":
    from geom.parts.compressor import compressor

    _check_keys_beside_file(case)
    design = case.designs[name]
    cylinder = case.cylinder
    case_keys = {key: f"piston.{key}" for key in Piston.model_fields}
    case_keys |= {key: f"designs.{name}.{key}" for key in Design.model_fields}
    case_keys |= {key: f"crank_train.{key}" for key in type(case.crank_train).model_fields}
    given = {key: value for key, value in [*case.piston, *case.crank_train, *design] if value is not None}
    from_file = None if design.guided else _read_file(case)
    with blame(f"designs.{name}", **case_keys):
        machine = compressor(
            cylinder.bore, cylinder.stroke, design.rod_length, case.piston.material, design.guided, given, from_file
        )
        machine.require_clear()
    return machine


def _check_keys_beside_file(case: CompressorCase) -> None:
    """The file serves the designs with a skirt. A guided one keeps its built-in piston, and the keys for that."""
    if not case.piston.file:
        return
    are_guided = [design.guided for design in case.designs.values()]
    if all(are_guided):
        raise InputError('piston.file: it serves the designs with guide = "skirt", and this case has none')
    for key in _OF_TRUNK if any(are_guided) else (*_OF_TRUNK, *_OF_BOTH):
        if getattr(case.piston, key) != Piston.model_fields[key].default:
            raise InputError(f"piston.{key}: it sizes the built-in piston, and piston.file has its own; remove one")


def _read_file(case: CompressorCase) -> "FilePiston | None":
    from geom.parts.piston_file import read_piston

    keys = case.piston
    if not keys.file:
        return None
    selectors = {name: face for name, face in keys.faces or () if face is not None}
    case_keys = {name: f"piston.faces.{name}" for name in PistonFaces.model_fields}
    with blame("piston.file", pin_offset="piston.pin_offset", **case_keys):
        return read_piston(keys.file, case.cylinder.bore, keys.material, selectors, keys.pin_offset)


def mesh_plan(case: CompressorCase, name: str, machine: "Compressor") -> MeshPlan:
    default_size = case.cylinder.bore / ELEMENTS_ACROSS_BORE
    return MeshPlan(f"the {name} piston", machine.parts["piston"], case.mesh, default_size)
