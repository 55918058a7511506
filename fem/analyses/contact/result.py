"""A state with contact."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fem.analyses.static import StaticResult
from fem.linalg.matrix import Matrix
from fem.model.state import State
from fem.physics.connections import Bonded
from fem.physics.contact import Touching
from fem.post.interfaces import InterfaceResult, interface_result

if TYPE_CHECKING:
    from fem.analyses.contact.history import History

BRACING = 0.01  # of the load: it takes about that to hold a real strut straight (EN 1993-1-1, 5.3.3)


@dataclass(frozen=True, eq=False, kw_only=True)
class ContactResult(StaticResult):
    """A static result with contact. It serves as a preload for modes and buckling too.

    Attributes:
        displacement: (node, 3), in m, from the shape as it is drawn.
        mesh: The mesh that the fields are on.
    """

    tightened: State
    history: "History"

    @cached_property
    def since_tightening(self) -> StaticResult:
        """What the loads alone have changed, in the system that may buckle.

        :meta private:
        """
        reactions = [float(np.linalg.norm(forces.sum(axis=0))) for forces in self.support_forces]
        bracing = BRACING * max([self.history.load_size, *reactions])
        system = self.history.tightening.closed(self.history.path.at(1), bracing)
        displacement = self.displacement - self.tightened.displacement
        link_forces = self.link_forces - self.tightened.link_forces
        return StaticResult(displacement, system, self.loads, self.forces, self.is_moved, link_forces)

    @property
    def buckling_load(self) -> StaticResult:
        return self.since_tightening

    def at(self, contact: Touching | Bonded) -> InterfaceResult:
        """The force, pressure and slip there.

        Args:
            contact: One of the structure's connections or one-sided supports.
        """
        return interface_result(contact, self)

    def load_stiffness(self) -> Matrix:
        """The loads' alone: a buckling factor does not multiply the tightening."""
        return self.since_tightening.load_stiffness()
