"""Bonded connections in a CalculiX deck."""

import numpy as np

from fem.analyses.structure import Structure
from fem.elements.faces import surface_of
from fem.elements.facing import TOUCHING
from fem.elements.mortar import triangle_areas
from fem.export.calculix_model import ModelCards
from fem.export.calculix_surfaces import near_rows, opposite, surface_cards
from fem.physics.connections import Bonded
from fem.physics.ties import Tie
from geom.units import mm

WHOLLY_COVERED = 0.995  # of the slave side's area
POSITION_TOLERANCE = 0.1  # of an element's size: CalculiX measures it to flat facets, which miss a curved face


class TieCards:
    """CalculiX's own ``*TIE`` where that is sound, and else our mean motions as equations. Only the former ``conduct``.

    A ``*TIE`` makes each slave node follow the master face. So it has no lever across a gap, and it drops a node that
    overhangs, or that a support or another tie has taken.
    """

    def __init__(self, structure: Structure, model: ModelCards) -> None:
        self._mesh = structure.mesh
        self._model = model
        self._taken = structure.model.constraint.restraint.nodes
        self.cards: list[str] = []
        self.conduct = True
        ties = [term for term in structure.connections if isinstance(term, Bonded)]
        for number, tie in enumerate(ties, 1):
            if obstacle := self._obstacle(tie):
                self.cards.append(f"** Tie {number} is Crosshead's own mortar equations, as {obstacle}.")
                self._add_equations(f"TIE{number}", tie)
            else:
                self._add_tie(f"TIE{number}", tie)

    def _obstacle(self, tie: Bonded) -> str:
        mesh = self._mesh
        mortar = tie.mortar(mesh)
        if isinstance(tie, Tie) and tie.springs(mesh).rows.shape != mortar.rows.shape:
            return "it is narrower than its elements"
        if np.abs(mortar.gaps).max() > TOUCHING:
            return "it bridges a gap or an overlap"
        if mortar.areas.sum() < WHOLLY_COVERED * surface_of(mesh, mesh.surface[near_rows(mesh, mortar)]).area:
            return "its faces overhang each other"
        if np.isin(mortar.near_nodes, self._taken).any():
            return "a support or another tie has some of its nodes"
        return ""

    def _add_tie(self, name: str, tie: Bonded) -> None:
        mesh = self._mesh
        mortar = tie.mortar(mesh)
        far = opposite(mesh, tie, mortar).far
        assert far
        masters = np.unique(far.triangles)
        tolerance = POSITION_TOLERANCE * np.sqrt(2 * triangle_areas(mesh, masters).max())
        self.cards += surface_cards(mesh, f"{name}_SLAVE", near_rows(mesh, mortar))
        self.cards += surface_cards(mesh, f"{name}_MASTER", masters)
        self.cards.append(f"*TIE, NAME={name}, ADJUST=NO, POSITION TOLERANCE={tolerance / mm:.6e}")
        self.cards.append(f"{name}_SLAVE,{name}_MASTER")
        self._taken = np.r_[self._taken, mortar.near_nodes, mesh.surface[masters].ravel()]

    def _add_equations(self, name: str, tie: Bonded) -> None:
        """Each is met by a stiff spring, so it takes no unknown that a support may need."""
        springs = tie.springs(self._mesh)
        for row, rate in enumerate(springs.rates):
            self.cards += self._model.spring_on(springs.rows[row : row + 1], rate, name)
        self.conduct = False
