"""The simple way to a system: an elastic solid with its supports."""

from collections.abc import Sequence
from functools import cached_property

from fem.analyses.contact.history import Tightening
from fem.errors import ModelError
from fem.model.model import Model
from fem.model.system import System
from fem.model.terms import Support
from fem.physics.bolts import Shank
from fem.physics.connections import Connection
from fem.physics.inertia import Inertia
from fem.physics.mirrors import mirrors_of
from fem.physics.point_mass import MirroredMass, PointMass
from fem.physics.solid import Solid
from geom import Mesh


class Structure(System):
    """Assembles a mesh with its supports. Pass it to an analysis; several share its factorisation.

    Args:
        mesh: From ``geom.mesh_part``.
        supports: Those on its named faces. Only a modal analysis can do without.
        many_solves: Set it for a thin part, or when load cases, buckling or dynamic analyses will follow: it then
            prefers a direct solver. The answers are the same either way.
        masses: Rigid bodies that its faces carry. Of one that a plane of symmetry cuts, give this side's share.
        connections: Those between the bodies of an assembly's mesh. No others are joined, even if they touch.

    Raises:
        ModelError: A support does not suit its face.
        geom.GeometryError: No face has a support's name.
        SolveError: The mesh has inverted elements.
    """

    def __init__(
        self,
        mesh: Mesh,
        supports: Sequence[Support] = (),
        *,
        many_solves: bool = False,
        masses: Sequence[PointMass] = (),
        connections: Sequence[Connection | Shank] = (),
    ) -> None:
        supports = tuple(supports)
        self.masses = tuple(masses)
        self.connections = tuple(connections)
        expected = [
            (supports, Support, "a support"),
            (self.masses, PointMass, "a point mass"),
            (self.connections, Connection | Shank, "a connection"),
        ]
        for given, kind, words in expected:
            if strays := [item for item in given if not isinstance(item, kind)]:
                raise ModelError(f"{strays[0]!r} is not {words}")
        if mirrors := tuple(mirrors_of(mesh, supports)):
            self.masses = tuple(MirroredMass(m.face, m.mass, m.point, m.inertia, mirrors) for m in self.masses)
        super().__init__(Model(mesh, (Solid(), Inertia(), *self.masses, *self.connections), supports), many_solves)

    @cached_property
    def tightening(self) -> Tightening:
        """With contact: its state before any load, which is found once.

        :meta private:
        """
        return Tightening(self)
