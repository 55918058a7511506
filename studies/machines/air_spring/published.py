"""The figures of Kasım's thesis (Uludağ University) beside both models, when the case is its trailer spring."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from mechanisms.air_spring import State
from mechanisms.air_spring_ride import at_pressure
from mechanisms.cord import mould_extension
from mechanisms.rolling_lobe import RollingLobe
from studies.checks.findings import Findings
from studies.machines.air_spring.case import AirSpringCase
from studies.machines.air_spring.closed_form import spring_of
from studies.machines.air_spring.shared import Spring

SOURCE = (
    "Measurements are from H. Kasım's MSc thesis at Uludağ University. It gives no mandrel diameter: 209 mm is "
    "inferred from the measured outer diameter, so that diameter validates nothing. Nothing else is fitted in these "
    "comparisons, which all take a mould at 45°."
)
THE_FALL = (
    "The measured force falls 13 % over one degree. That cannot come from the angle: if every diameter shrank with "
    "it, the area would fall 3.9 %. The spring wound at 49.5° was a production part, measured on its own piston, "
    "whose size the thesis does not state. The last half degree alone loses 9 %, where the angle can take 2 %, so "
    "those two springs differed in something else too; the thesis does not say what they stood on."
)
MEASURED = {49.5: 41e3, 49.0: 39.1e3, 48.5: 35.6e3}  # force at 7 bar and 400 mm, by winding angle in degrees
MEASURED_DIAMETER = 0.323  # outside, when wound at 49.5°
# On the spring wound at 48.5°, a line of 100 mm shrank to 76 mm; so 75 mm more height took 98.6 mm more mould.
MEASURED_SHORTENING = 0.76
ADDED_HEIGHT = 0.075
ADDED_MOULD = 0.0986
# A typical truck spring, in round figures: its cords lie at 45° on 210 mm, and it runs on a piston of 200 mm.
TRUCK_MOULD = 0.21
TRUCK_PISTON = 0.2
TRUCK_AT_WORK = (5e5, 0.29)  # pressure and outer diameter
TRUCK_WHEN_EMPTY = (0.5e5, 0.225)
TRUCK_FORCE = 20e3

FORCE_TOLERANCE = 0.05
DIAMETER_TOLERANCE = 0.02
LENGTH_TOLERANCE = 0.05
_CORD_CURVE = [(0.08, 45), (0.12, 80), (0.245, 220)]
_MODELS = {"": "closed form", "fe.": "finite elements"}


@dataclass(frozen=True, eq=False)
class Specimen:
    """One of the thesis's springs at one pressure, with each model's state under the prefix of its keys."""

    spring: Spring
    states: dict[str, State]

    def outer_diameter(self, model: str) -> float:
        return self.states[model].outer_diameter + self.spring.wall.thickness

    def shortening(self, model: str) -> float:
        """The outer wall's length at work, over its length in the mould."""
        state = self.states[model]
        wall = self.spring.wall
        return float(state.outer_diameter * np.tan(state.cord_angle) / (wall.mould_diameter * np.tan(wall.mould_angle)))

    def piston_for(self, force: float) -> float:
        """The bare piston on which the closed form would give that force."""
        bellows = self.spring.bellows
        assert isinstance(bellows, RollingLobe)
        pressure = self.states[""].pressure

        def excess(inner: float) -> float:
            _, _, effective = bellows.section(pressure, np.array([inner]))
            return float(pressure * np.pi / 4 * effective[0] ** 2 - force)

        given = bellows.piston.widest()
        return brentq(excess, 0.8 * given, 1.2 * given) - self.spring.wall.thickness


@dataclass(frozen=True, eq=False)
class Thesis:
    """``prototypes`` are its three trailer springs, in the order of ``MEASURED``."""

    prototypes: list[Specimen]
    truck_at_work: Specimen
    truck_when_empty: Specimen


def thesis_springs(case: AirSpringCase, fe: bool) -> Thesis | None:
    """The thesis's springs, if the case is one of them. ``fe`` also solves their membranes."""
    if not _is_thesis_spring(case):
        return None

    def specimen(spring: Spring, state: State) -> Specimen:
        states = {"": state}
        if fe:
            from studies.machines.air_spring.fe.bellows import BellowsModel

            states["fe."] = BellowsModel(spring, case.bellows.elements).start(state).state
        return Specimen(spring, states)

    height = case.operation.height
    prototypes = []
    for degrees in MEASURED:
        spring = _variant(case, degrees)
        prototypes.append(specimen(spring, spring.bellows.state(height, case.operation.pressure)))

    truck = _variant(case, 45, mandrel=TRUCK_MOULD, piston=TRUCK_PISTON)
    assert isinstance(truck.bellows, RollingLobe)
    at_work = truck.bellows.state(height, TRUCK_AT_WORK[0])
    (when_empty,) = at_pressure(truck.bellows, truck.wall, [height], TRUCK_WHEN_EMPTY[0])
    return Thesis(prototypes, specimen(truck, at_work), specimen(truck, when_empty))


def compare_with_thesis(found: Findings, thesis: Thesis | None) -> None:
    if not thesis:
        return
    for model in thesis.truck_at_work.states:
        _prototypes(found, model, thesis.prototypes)
        _shortening(found, model, thesis.prototypes[-1])
        _truck(found, model, thesis)

    # The square of a rolling lobe's effective diameter is (D² + 2 d²)/3, with both diameters at the cord line.
    wall = thesis.truck_at_work.spring.wall.thickness
    pressure, outer = TRUCK_AT_WORK
    force = pressure * np.pi / 4 * ((outer - wall) ** 2 + 2 * (TRUCK_PISTON + wall) ** 2) / 3
    note = "Closed form, with this wall's thickness."
    title = "Truck spring: force, Ø290 on Ø200 at 5 bar"
    found.published("other_spring", title, force, TRUCK_FORCE, "kN", FORCE_TOLERANCE, note)


def _is_thesis_spring(case: AirSpringCase) -> bool:
    bellows = case.bellows
    piston = case.piston
    if not piston or piston.profile != "cylindrical":
        return False
    if not np.isclose(bellows.winding_angle or 0, np.radians(list(MEASURED))).any():
        return False
    if len(case.cord.curve) != len(_CORD_CURVE) or not np.allclose(case.cord.curve, _CORD_CURVE):
        return False
    ours_and_theirs = [
        (bellows.mandrel_diameter, 0.209),
        (bellows.wall_thickness, 0.0035),
        (bellows.rubber_shear_modulus, 0.6e6),
        (case.cord.plies, 2),
        (case.cord.density, 1240),
        (piston.diameter or 0, 0.225),
        (piston.height or 0, 0.178),
        (case.operation.pressure, 7e5),
        (case.operation.height, 0.4),
    ]
    return all(np.isclose(ours, theirs) for ours, theirs in ours_and_theirs)


def _variant(case: AirSpringCase, degrees: float, mandrel: float | None = None, piston: float | None = None) -> Spring:
    """The case's spring wound otherwise, from the default mould, and long enough for 100 mm of travel either way."""
    assert case.piston
    bellows = {
        "winding_angle": np.radians(degrees),
        "mandrel_diameter": mandrel or case.bellows.mandrel_diameter,
        "length": None,
        "mould_angle": None,
    }
    tables = {
        "bellows": case.bellows.model_copy(update=bellows),
        "piston": case.piston.model_copy(update={"diameter": piston or case.piston.diameter}),
        "operation": case.operation.model_copy(update={"compression": 0.1, "extension": 0.1, "pressures": [1e5]}),
    }
    return spring_of(case.model_copy(update=tables))


def _prototypes(found: Findings, model: str, prototypes: list[Specimen]) -> None:
    name = _MODELS[model]
    forces = [prototype.states[model].force for prototype in prototypes]
    for number, (force, (degrees, measured)) in enumerate(zip(forces, MEASURED.items(), strict=True), 1):
        title = f"Force wound at {degrees:g}°, {name}"
        note = "Measured on a production part's own piston, of unstated size." if number == 1 else "Measured."
        found.published(f"{model}force_{number}", title, force, measured, "kN", FORCE_TOLERANCE, note)

    loss = 1 - forces[-1] / forces[0]
    measured_loss = 1 - MEASURED[48.5] / MEASURED[49.5]
    title = f"Force lost over one degree, {name}"
    note = (
        "The angle can take 3.9 % at most. The first spring stood on its own piston, so this is no test of the angle."
    )
    found.published(f"{model}force_trend", title, loss, measured_loss, "%", 0.2, note)

    diameter = prototypes[0].outer_diameter(model)
    title = f"Outer diameter at 49.5°, {name}"
    note = "The mandrel is inferred from this measurement, so it is no validation."
    found.published(f"{model}outer_diameter", title, diameter, MEASURED_DIAMETER, "mm", DIAMETER_TOLERANCE, note)


def _shortening(found: Findings, model: str, final: Specimen) -> None:
    name = _MODELS[model]
    shortening = final.shortening(model)
    fitted = np.degrees(np.arcsin(shortening * np.sin(final.spring.wall.mould_angle) / MEASURED_SHORTENING))
    note = "Wound at 48.5°, from a mould at 45°. The thesis does not give its mould."
    if not model:
        note += f" One at {fitted:.0f}° would give the measured figure: that is a fit, and validates nothing."
    title = f"Wall's length at work over that in the mould, {name}"
    found.published(f"{model}wall_shortening", title, shortening, MEASURED_SHORTENING, "", LENGTH_TOLERANCE, note)

    added = mould_extension(ADDED_HEIGHT, 1, shortening)
    title = f"Mould added for 75 mm more height, {name}"
    note = "This follows from the wall's shortening, in the thesis too."
    found.published(f"{model}mould_extension", title, added, ADDED_MOULD, "mm", LENGTH_TOLERANCE, note)


def _truck(found: Findings, model: str, thesis: Thesis) -> None:
    name = _MODELS[model]
    diameter = thesis.truck_at_work.outer_diameter(model)
    title = f"Truck spring: outer diameter at 5 bar, {name}"
    note = "A round figure, for cords at 45° on 210 mm and a piston of 200 mm. The cords are taken as the trailer's."
    found.published(f"{model}truck_diameter", title, diameter, TRUCK_AT_WORK[1], "mm", DIAMETER_TOLERANCE, note)

    diameter = thesis.truck_when_empty.outer_diameter(model)
    title = f"Truck spring: outer diameter when new, at 0.5 bar, {name}"
    note = "With the rubber. A new wall swells far less than the models: bellows.new_wall_swelling is a fit to this."
    printed = TRUCK_WHEN_EMPTY[1]
    found.published(f"{model}truck_low_pressure_diameter", title, diameter, printed, "mm", DIAMETER_TOLERANCE, note)
