"""What formulas and finite elements share: each part's strength and finish, and the form of their answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from geom.grades import RulingSection, Strength, strength_of
from geom.parts.proportions import ROD_BORE
from mechanisms.fkm import Metal
from studies.checks.strength import Uncertainty
from studies.machines.compressor.crank_train.keys import CrankTrain

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor

WORDS = {"piston": "piston", "piston_rod": "piston rod", "pin": "pin", "rod": "connecting rod", "crank": "crank"}
LEAST_UTILISATION = 1e-9  # keeps the factor of an unstressed place finite


@dataclass(frozen=True)
class Member:
    """One part, with the ``strength`` of its thickest section and its ``roughness`` Rz."""

    strength: Strength
    roughness: float

    @property
    def metal(self) -> Metal | None:
        """None if the material has too few values for fatigue."""
        material = self.strength.material
        if not (material.group and material.tensile_strength):
            return None
        return Metal(material.group, material.tensile_strength)


@dataclass(frozen=True)
class Factor:
    """A safety factor, and the ``place`` and crank ``angle`` of the stress behind it. A formula has no uncertainty."""

    value: float
    place: str
    angle: float
    uncertainty: Uncertainty | None = None
    is_at_sharp_corner: bool = False

    @property
    def least(self) -> float:
        """With the stress at the top of its uncertainty."""
        return self.value / (1 + self.uncertainty.share) if self.uncertainty else self.value


def members_of(keys: CrankTrain, machine: "Compressor", of_piston: Sequence[Strength]) -> Mapping[str, Member]:
    """By the part's key. ``of_piston`` has its solids' strengths, if their sections have been measured."""
    parts = machine.parts
    pin = machine.pin
    crank = machine.train.crank
    rod = machine.train.rod

    def strength(part: str, thickness: float, is_bar: bool = False, solid: int = 0) -> Strength:
        if part == "piston" and of_piston:
            return of_piston[solid]
        return strength_of(parts[part].materials[solid], RulingSection(thickness, is_bar))

    members = {"piston": Member(strength("piston", machine.size.crown_thickness), keys.piston_roughness)}
    if machine.bearing:
        tube_wall = (1 - ROD_BORE) * machine.bearing.diameter / 2
        cheek = (pin.length - pin.boss_gap) / 2
        members["piston_rod"] = Member(strength("piston", max(tube_wall, cheek), solid=-1), keys.piston_rod_roughness)
    pin_section = (pin.diameter - pin.bore_diameter) / 2 if pin.bore_diameter else pin.diameter
    crank_section = max(crank.pin_diameter, crank.journal_diameter, crank.web_thickness)
    return members | {
        "pin": Member(strength("pin", pin_section, is_bar=not pin.bore_diameter), keys.pin_roughness),
        "rod": Member(strength("connecting rod", min(rod.shank_width, rod.shank_depth)), keys.rod_roughness),
        "crank": Member(strength("crank", crank_section, is_bar=True), keys.crank_roughness),
    }
