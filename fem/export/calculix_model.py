"""The cards of a CalculiX deck that come before its steps: mesh, materials, springs, supports and masses."""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np
from scipy.linalg import qr
from scipy.sparse import csr_array

from fem.analyses.structure import Structure
from fem.elements.faces import surface
from fem.elements.integrals import isotropic
from fem.laws.elastic import law_of
from fem.laws.plastic import FlowCurve
from fem.linalg.restraint import rigid_modes
from fem.physics.point_mass import PointMass
from geom import Material, Mesh
from geom.mesh_files import calculix_mesh
from geom.units import MPa, mm

TONNE = 1e3  # kg
NEGLIGIBLE = 1e-10  # of an equation's largest term
Entry = tuple[int, int, float]  # node and axis, both from 1, and a value
_THEIR_ORDER = [0, 1, 2, 3, 5, 4]  # CalculiX has xz before yz


def numbers(*values: float) -> str:
    """CalculiX reads only 20 characters of each."""
    return ",".join(f"{value:.12e}" for value in values)


class ModelCards:
    """A pin's sliding, an inclined imposed motion and a mass each get extra nodes, tied to the mesh by equations.

    An assembly's joints add their own nodes, elements and equations, before the ``cards`` are asked for.
    """

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._mesh = structure.mesh
        self._elements = count(len(self._mesh.cells) + 1)
        self._extra_points: list[np.ndarray] = []
        self._equations: list[Sequence[Entry]] = []
        self._held: list[Entry] = []
        self._restrain()
        self._mass_cards = [card for mass in structure.masses for card in self._mass(mass)]

    @property
    def extra_nodes(self) -> range:
        first = len(self._mesh.points) + 1
        return range(first, first + len(self._extra_points))

    def cards(self, mesh: Mesh | None = None, curves: Sequence[FlowCurve] = ()) -> Iterator[str]:
        """``mesh`` is the structure's own, with some nodes moved. With ``curves``, each solid yields on its own."""
        yield from calculix_mesh(mesh or self._mesh)
        if self._extra_points:
            yield "*NODE"
            numbered = zip(self.extra_nodes, self._extra_points, strict=True)
            yield from (f"{node},{numbers(*point / mm)}" for node, point in numbered)
        for number, material in enumerate(self._mesh.materials, 1):
            yield from _material(number, material, curves[number - 1] if curves else None)
        yield "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL,0."
        yield from self._springs()
        yield from self._mass_cards
        if self._held:
            yield "*BOUNDARY"
            yield from (f"{node},{axis},{axis}" for node, axis, _ in self._held)
        for terms in self._equations:
            yield f"*EQUATION\n{len(terms)}"
            yield from (f"{node},{axis},{value:.12e}" for node, axis, value in terms)

    def motions(self, at_rest: bool = False, factor: float = 1.0) -> list[str]:
        """A step's cards for the imposed motion."""
        moved = [(node, axis, 0.0 if at_rest else factor * value) for node, axis, value in self._held if value]
        cards = [f"{node},{axis},{axis},{value:.12e}" for node, axis, value in moved]
        return ["*BOUNDARY", *cards] if cards else []

    def new_node(self, point: np.ndarray) -> int:
        self._extra_points.append(point)
        return len(self._mesh.points) + len(self._extra_points)

    def new_element(self) -> int:
        return next(self._elements)

    def fixed_node(self, point: np.ndarray) -> int:
        node = self.new_node(point)
        self._held += [(node, axis, 0.0) for axis in (1, 2, 3)]
        return node

    def follow(self, node: int, axis: int, weights: np.ndarray | csr_array, others: Sequence[Entry] = ()) -> None:
        """Makes that motion a weighted sum of the mesh's unknowns, and of any ``others``."""
        row = csr_array(weights[None]) if isinstance(weights, np.ndarray) else weights.sorted_indices()
        counts = np.abs(row.data) > NEGLIGIBLE * np.abs(row.data).max(initial=0)
        nodes, axes = np.divmod(row.indices[counts], 3)
        terms = zip((nodes + 1).tolist(), (axes + 1).tolist(), row.data[counts].tolist(), strict=True)
        moved_over = [(other, along, -weight) for other, along, weight in [*terms, *others]]
        self._equations.append([(node, axis, 1.0), *moved_over])

    def spring_on(self, weights: np.ndarray | csr_array, rate: float, name: str) -> list[str]:
        """The cards of a spring, of a ``rate`` in N/m, that resists a weighted sum of the mesh's unknowns."""
        node = self.new_node(np.zeros(3))
        self.follow(node, 1, weights)
        self._held += [(node, axis, 0.0) for axis in (2, 3)]
        return list(self.spring(node, 1, rate, name))

    def _restrain(self) -> None:
        """Holds along x, y or z are boundaries; any other is an equation, solved for its largest term."""
        model = self._structure.model
        restraint = model.constraint.restraint
        slides = [(self.new_node(np.zeros(3)), motion / np.abs(motion).max()) for motion in model.freedoms]
        for node, free in zip(restraint.nodes, restraint.free, strict=True):
            held = np.eye(3) - free
            leading = qr(held, pivoting=True)[2][: round(np.trace(held))]
            rows = np.linalg.solve(held[np.ix_(leading, leading)], held[leading])
            for axis, row in zip(leading, rows, strict=True):
                others = [(node + 1, other + 1, row[other]) for other in range(3) if other not in leading]
                others += [(slider, 1, -row @ motion[node]) for slider, motion in slides]
                others = [term for term in others if abs(term[2]) > NEGLIGIBLE]
                distance = row @ model.imposed_motion[node] / mm
                if not others:
                    self._held.append((node + 1, axis + 1, distance))
                    continue
                if distance:
                    driver = self.new_node(np.zeros(3))
                    self._held.append((driver, 1, distance))
                    others.append((driver, 1, -1.0))
                self._equations.append([(node + 1, axis + 1, 1.0), *others])

    def _springs(self) -> Iterator[str]:
        ones = np.ones_like(self._mesh.points)
        rates = sum((springs @ ones for springs in self._structure.springs), 0 * ones)
        for node, axis in np.argwhere(rates):
            yield from self.spring(node + 1, axis + 1, rates[node, axis])

    def spring(self, node: int, axis: int, rate: float, name: str = "") -> Iterator[str]:
        """To the ground. It joins the set of elements of that ``name``."""
        element = self.new_element()
        yield f"*ELEMENT, TYPE=SPRING1, ELSET=S{element}\n{element},{node}"
        yield f"*SPRING, ELSET=S{element}\n{axis}\n{rate * mm:.12e}"
        if name:
            yield f"*ELSET, ELSET={name}\n{element},"

    def _mass(self, body: PointMass) -> Iterator[str]:
        """Each of its particles follows the mean shift and rotation of its face."""
        face = surface(self._mesh, body.face)
        points, masses = body.particles(self._mesh)
        for point, mass, motions in zip(points, masses, rigid_modes(points, face.centroid), strict=True):
            node = self.new_node(point)
            for axis, weights in enumerate((body.spreading(self._mesh) @ motions.T).T, 1):
                self.follow(node, axis, weights)
            element = self.new_element()
            yield f"*ELEMENT, TYPE=MASS, ELSET=P{element}\n{element},{node}"
            yield f"*MASS, ELSET=P{element}\n{mass / TONNE:.12e}"
            yield from self.spring(node, 1, 0.0)  # CalculiX leaves room in its matrix for a spring, but not for a mass


def _material(number: int, material: Material, curve: FlowCurve | None) -> Iterator[str]:
    law = law_of(material)
    yield f"*MATERIAL, NAME=M{number}"
    if np.allclose(law.elasticity, isotropic(law.elasticity[0, 1], law.elasticity[3, 3])):
        yield f"*ELASTIC\n{numbers(material.youngs_modulus / MPa, material.poisson_ratio)}"
        yield f"*EXPANSION\n{material.thermal_expansion or 0:.12e}"
    else:
        moduli = law.elasticity[np.ix_(_THEIR_ORDER, _THEIR_ORDER)][np.tril_indices(6)] / MPa
        expansion = np.zeros(6) if law.expansion is None else law.expansion * [1, 1, 1, 0.5, 0.5, 0.5]
        yield "*ELASTIC, TYPE=ANISO"
        yield from (",".join(f"{value:.8e}" for value in moduli[start : start + 8]) for start in (0, 8, 16))
        yield f"*EXPANSION, TYPE=ANISO\n{numbers(*expansion[_THEIR_ORDER])}"
    if curve:
        yield "*PLASTIC"
        yield from (numbers(stress / MPa, strain) for stress, strain in zip(curve.stresses, curve.strains, strict=True))
    yield f"*DENSITY\n{material.density / TONNE * mm**3:.12e}"
    if material.conductivity:
        yield f"*CONDUCTIVITY\n{material.conductivity:.12e}"  # mW/(mm·K) is W/(m·K)
    yield f"*SOLID SECTION, ELSET=SOLID{number}, MATERIAL=M{number}"
