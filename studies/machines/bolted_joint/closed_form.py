"""The VDI 2230 joint that a case describes."""

import numpy as np

from geom import Material
from geom.grades import pressure_limit
from mechanisms import Bolt
from mechanisms.bolted_joint import Interface, Joint, Plate
from mechanisms.fasteners import BOLT_EXPANSION
from studies.errors import InputError, blame
from studies.machines.bolted_joint import case as keys
from studies.machines.bolted_joint.shared import LoadPlane, outer_plates, tapped_material


def joint_of(case: keys.BoltedJointCase, heated: bool) -> Joint:
    """The case's joint. ``heated`` says that a load case changes its temperature."""
    given = case.joint
    if heated and any(layer.material.thermal_expansion is None for layer in given.stack):
        raise InputError("joint.material: a temperature column needs the material's thermal_expansion")

    def plate(thickness: float, material: Material) -> Plate:
        limit = given.pressure_limit or pressure_limit(material)
        expansion = BOLT_EXPANSION if material.thermal_expansion is None else material.thermal_expansion
        return Plate(thickness, material.youngs_modulus, pressure_limit=limit, thermal_expansion=expansion)

    case_keys = {key: f"joint.{key}" for key in keys.Joint.model_fields}
    case_keys |= {key: f"bolt.{key}" for key in keys.Bolt.model_fields}
    with blame("joint", **case_keys):
        bolt = Bolt(case.bolt.size, case.bolt.grade, case.bolt.head)
        return Joint(
            bolt=bolt,
            plates=[plate(layer.thickness, layer.material) for layer in given.stack],
            outer_diameter=given.outer_diameter,
            hole=bolt.hole(given.hole) if isinstance(given.hole, str) else given.hole,
            shank_length=case.bolt.shank_length,
            friction=case.tightening.friction,
            interface_friction=given.interface_friction,
            tapped=plate(0, tapped_material(case)) if given.type == "tapped" else None,
            washers=given.washers,
            interfaces=given.interfaces,
            roughness=given.roughness,
            load_introduction=given.load_introduction,
            utilisation=case.tightening.utilisation,
            least_clamp_load=given.least_clamp_load,
            friction_radius=given.friction_radius,
            interface=Interface(**dict(given.interface)) if given.interface else None,
            embedding=given.embedding,
            cone_diameter=given.cone_diameter,
            cones=given.cones,
            slip_factor=given.required_slip_factor or 1.0,
        )


def load_planes(case: keys.BoltedJointCase, joint: Joint) -> tuple[LoadPlane, LoadPlane]:
    """The upper and the lower plane on which the working load enters, each across the pressure cone.

    They are as nearly n·l apart as the outer plates allow. In a tapped joint, the lower one is the tapped part's face.
    """
    first, last = outer_plates(case, joint)
    length = joint.clamp_length
    outside_planes = (1 - joint.load_introduction) * length
    if joint.tapped:
        upper = float(np.clip(outside_planes, -first.top, -first.bottom))
        lower = length
    else:
        upper = float(np.clip(outside_planes / 2, -first.top, -first.bottom))
        lower = float(np.clip(length - outside_planes / 2, -last.top, -last.bottom))
    return LoadPlane(upper, float(joint.cone(upper))), LoadPlane(lower, float(joint.cone(lower)))
