"""What each of an air spring's result keys means. Pressures are gauge."""

Keys = dict[str, tuple[str, str]]


def _again(keys: Keys, prefix: str, how: str) -> Keys:
    """The same ``keys`` under a ``prefix``."""
    return {prefix + key: (unit, f"As ``{key}``, {how}.") for key, (unit, _) in keys.items()}


_AT_THE_POINT = {
    "force": ("kN", "The force at the operating pressure and height."),
    "outer_diameter": ("mm", "The diameter there, over the rubber."),
    "effective_diameter": ("mm", "The diameter of the circle on which the pressure would give that force."),
    "cord_angle": ("°", "The cords' angle from the circumference, at the widest circle."),
    "cord_force": ("N", "The force in one cord."),
    "burst_pressure": ("bar", "The pressure that breaks the cords, at the operating height."),
    "volume": ("L", "The volume of air, without any reservoir."),
}
_SEALED = {
    "stiffness": ("N/mm", "The stiffness at ride height, with the wall's swelling."),
    "restoring_stiffness": (
        "N/mm",
        "The least of the isothermal stiffness at ride height, and the sealed secants from there to each height.",
    ),
    "natural_frequency": ("Hz", "The ride frequency of the mass that the spring carries."),
    "peak_pressure": ("bar", "The highest pressure over the stroke."),
    "peak_diameter": ("mm", "The largest diameter over the stroke."),
    "fold_width": ("mm", "A lobe's narrowest fold over the stroke, between the cord lines."),
}
_AT_LEAST_PRESSURE = {
    "lobe_gap": ("mm", "The least air between the lobe's walls over the stroke, as the model gives it."),
    "new_lobe_gap": ("mm", "The same for a new wall, which swells less. This is the one that is checked."),
    "roll_margin": ("mm", "How near the lobe comes to the piston's top or foot. It is negative past either."),
}
_UNDER_A_LOAD = {
    "pressure": ("bar", "The pressure that carries the load at ride height."),
    "lift_pressure": ("bar", "The most that it takes to raise the load there from full compression."),
    "least_pressure": ("bar", "The lowest pressure over the sealed stroke."),
    "burst_factor": ("", "The least burst pressure over the stroke, over the peak pressure."),
    "roll_margin": ("mm", "How near the lobe comes to the piston's top or foot, over the sealed stroke."),
}

RESULT_KEYS: dict[str, dict[str, tuple[str, str]]] = {
    "The operating point, by the closed form without the rubber": {
        **_AT_THE_POINT,
        "lift_air": (
            "L",
            "The free air that takes the spring from full compression to ride height, at the operating pressure.",
        ),
        "plate_clearance": ("mm", "The gap from the bead plate to the piston's crown, fully compressed."),
    },
    "Sealed at the operating point": {
        **_SEALED,
        "rigid_wall_stiffness": ("N/mm", "The stiffness if the wall did not swell with pressure."),
    },
    "The same by the other models": {
        **_again(_AT_THE_POINT | _SEALED, "fe.", "by the membrane"),
        "cured.force": ("kN", "As ``force``, by the closed form with the rubber."),
        **_again(_SEALED, "cured.", "by the closed form with the rubber"),
        "cad.volume": ("L", "The volume within the membrane's shape, from CAD."),
    },
    "For making it, as given or designed": {
        "winding_angle": ("°", "The cords' angle on the mandrel."),
        "length": ("mm", "The wall's length on the mandrel."),
        "bead_diameter": ("mm", "The wall's diameter at its beads."),
        "piston_diameter": ("mm", "The piston's diameter at its top."),
        "extra_volume": ("L", "The reservoir's volume."),
        "mould_angle": ("°", "The cords' angle in the mould."),
        "mould_diameter": ("mm", "The mould's diameter, at the cord line."),
        "mould_length": ("mm", "The wall's length in the mould."),
        "mould_length_per_height": (
            "",
            "How much longer to make the mould for each unit of height that is added to the spring.",
        ),
        "mould_clearance": ("mm", "The radial gap from the cured wall's bore to the piston's widest place."),
        "cord_pitch": ("mm", "The distance between two cords at work, at the widest circle."),
        "least_cord_pitch": ("mm", "The least of that and the same on the piston or the bead."),
    },
    "The lobe at the least pressure": {
        **_AT_LEAST_PRESSURE,
        **_again(_AT_LEAST_PRESSURE, "fe.", "by the membrane"),
    },
    "Under a vehicle, where LOAD is empty or laden": {
        "least_burst_pressure": ("bar", "The least burst pressure over the stroke."),
        "fe.least_burst_pressure": ("bar", "The same by the membrane."),
        **{f"LOAD.{key}": entry for key, entry in (_UNDER_A_LOAD | _SEALED).items()},
        **{
            f"LOAD.fe.{key}": (unit, f"As ``LOAD.{key}``, by the membrane.")
            for key, (unit, _) in (_UNDER_A_LOAD | _SEALED).items()
        },
    },
    "The piston, sealed and fully compressed": {
        "piston.safety_factor": ("", "Its factor on yield, under the heaviest load."),
        "piston.uncertainty": ("%", "The uncertainty of that factor."),
        "piston.yield_strength": ("MPa", "The yield strength behind it."),
        "piston.fe.max_von_mises": ("MPa", "Its peak stress."),
        "piston.fe.max_displacement": ("mm", "Its largest displacement."),
    },
}
