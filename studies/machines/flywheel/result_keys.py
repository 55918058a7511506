"""What each of a flywheel study's result keys means."""

RESULT_KEYS: dict[str, dict[str, tuple[str, str]]] = {
    "The driveline's numbers, as given or worked out": {
        "engine.inertia": ("kg·m²", "The engine's mean inertia, without its flywheel."),
        "engine.crank_train.crankshaft": ("kg·m²", "The crankshaft's inertia, if it is a solid."),
        "single_mass.inertia": ("kg·m²", "The single flywheel's inertia."),
        "dual_mass.primary_inertia": ("kg·m²", "The primary's inertia."),
        "dual_mass.secondary_inertia": ("kg·m²", "The secondary's inertia."),
        "clutch.lining_inertia": ("kg·m²", "The lining's inertia."),
        "clutch.hub_inertia": ("kg·m²", "The hub's inertia."),
        "gearbox.input_inertia": ("kg·m²", "The inertia on the input shaft, if it is a solid."),
        "gearbox.output_inertia": ("kg·m²", "The inertia on the output shaft, if it is a solid."),
        "single_mass.damper_stiffness": ("N·m/rad", "The stiffness of the clutch damper's first stage."),
        "dual_mass.spring_stiffness": ("N·m/rad", "The stiffness of the dual mass's first stage."),
        "gearbox.shaft_stiffness": ("N·m/rad", "The input shaft's stiffness."),
        "clutch.friction_radius": ("mm", "The radius at which a new lining's friction acts."),
        "gears.GEAR.load_inertia": ("kg·m²", "The inertia of all that the gear drives, at the input shaft."),
        "gears.GEAR.load_torque": ("N·m", "The torque that resists there."),
        "gears.GEAR.load_speed": ("rpm", "The load's speed there, when the clutch begins to close."),
        "TABLE.INERTIA.fe": (
            "kg·m²",
            "Each of those inertias that is a solid, again from its mesh: ``single_mass.inertia.fe``, for one.",
        ),
        "engine.crank_train.crankshaft.fe": ("kg·m²", "The crankshaft's inertia from its mesh."),
        "gears.GEAR.load_inertia.fe": ("kg·m²", "A solid load's inertia from its mesh."),
    },
    "Resonance, where VARIANT is single_mass or dual_mass": {
        "VARIANT.GEAR.natural_frequencies": ("Hz", "The modes with the clutch locked, on the springs' first stage."),
        "VARIANT.GEAR.resonance_speed": (
            "rpm",
            "The engine speed at which the lowest order excites the first of those.",
        ),
        "VARIANT.GEAR.loaded_frequencies": ("Hz", "The modes on the stiffest stage that is reached."),
        "VARIANT.GEAR.spring_resonance_speed": (
            "rpm",
            "The speed that excites the springs' own mode, on its worst stage. This is the one to keep below idle.",
        ),
        "dual_mass.open_clutch_frequency": ("Hz", "The frequency of primary against secondary, with the clutch open."),
        "VARIANT.speed_fluctuation": (
            "%",
            "The swing of speed at idle with the clutch open, from slowest to fastest, over its mean.",
        ),
        "required_flywheel_inertia": ("kg·m²", "The inertia to add to the crank for ``engine.allowed_fluctuation``."),
    },
    "The engagement": {
        "VARIANT.GEAR.lock_time": (
            "s",
            "When the clutch stops slipping. It is absent if the clutch still slips at the end.",
        ),
        "VARIANT.GEAR.clutch_heat": ("J", "The heat that the slip makes."),
        "VARIANT.GEAR.jerk": (
            "rad/s³",
            "The load's peak rate of change of acceleration, over 25 ms either way, which leaves out ringing.",
        ),
        "VARIANT.GEAR.vehicle_jerk": ("m/s³", "The same for the vehicle, in a gear that has a ratio."),
        "VARIANT.GEAR.peak_shaft_torque": ("N·m", "The greatest torque in the input shaft."),
        "VARIANT.GEAR.lowest_engine_speed": ("rpm", "The lowest speed to which the engine falls."),
        "VARIANT.GEAR.energy_error": ("%", "The share by which the energy fails to balance."),
    },
    "The clutch and the springs": {
        "clutch.capacity": ("N·m", "The torque that a new clutch holds at the last clamp force."),
        "clutch.worn_capacity": ("N·m", "The same once it has run in. This is the one that is checked."),
        "VARIANT.spring.stop_twist": ("°", "The twist at which the travel ends, on the stop or where coils touch."),
        "VARIANT.spring.stop_torque": ("N·m", "The torque at that twist."),
        "VARIANT.spring.solid_torque": ("N·m", "The torque at which a spring would close along its centre line."),
        "VARIANT.spring.engagement_torque": (
            "N·m",
            "The greatest torque in the springs as the clutch engages, in any gear.",
        ),
        "VARIANT.spring.vibration_torque": (
            "N·m",
            "The amplitude in the springs on top of full torque, at the worst speed.",
        ),
        "VARIANT.spring.stress": ("MPa", "The wire's highest shear stress in the whole run, by formula."),
        "VARIANT.spring.fe.stress": ("MPa", "The same by finite elements."),
        "VARIANT.spring.safety_factor": (
            "",
            "The allowed shear, 0.56 of the tensile strength, over the greater of those two.",
        ),
        "dual_mass.spring.idle_friction": (
            "N·m",
            "Half the mean width of the springs' loop of torque against twist, at idle.",
        ),
        "dual_mass.spring.top_speed_friction": ("N·m", "The same at top speed."),
        "coil_spring.fe.stiffness": ("N/mm", "The rate of the case's first spring, by finite elements."),
    },
    "The input shaft": {
        "VARIANT.shaft_vibration_torque": (
            "N·m",
            "The amplitude in the input shaft on top of full torque, at the worst speed.",
        ),
        "input_shaft.peak_torque": ("N·m", "Its greatest torque in the whole run."),
        "input_shaft.stress": ("MPa", "Its von Mises stress under that torque, at the worst shoulder, by formula."),
        "input_shaft.fe.stress": ("MPa", "The same by finite elements."),
        "input_shaft.safety_factor": ("", "The yield strength over the greater of those two."),
        "input_shaft.fe.stiffness": ("N·m/rad", "Its stiffness by finite elements."),
    },
    "Starting and stopping": {
        "dual_mass.start.starting_torque": ("N·m", "The greatest torque in the springs in a start."),
        "dual_mass.start.stopping_torque": ("N·m", "The same in a stop."),
        "dual_mass.start.peak_torque": ("N·m", "The greater of the two. The checks take 1.1 times this."),
        "dual_mass.start.peak_twist": ("°", "The twist at that torque."),
        "dual_mass.start.time_to_idle": (
            "s",
            "The time of the slowest start. It is absent if one does not reach idle.",
        ),
        "dual_mass.start.resonance_speed": (
            "rpm",
            "The speed at which the firing order meets the resonance with the clutch open.",
        ),
        "dual_mass.start.bounding_friction": ("N·m", "The least dry friction that would bound a steady resonance."),
    },
    "A wheel from CAD at top speed, where WHEEL is flywheel, primary or secondary": {
        "WHEEL.burst_margin": ("", "The speed at which its weakest section yields right through, over top speed."),
        "WHEEL.safety_factor": ("", "Its factor on yield."),
        "WHEEL.uncertainty": ("%", "The uncertainty of that factor."),
        "WHEEL.yield_strength": ("MPa", "The yield strength behind it."),
        "WHEEL.fe.max_von_mises": ("MPa", "Its peak stress."),
        "WHEEL.fe.mean_hoop_stress": ("MPa", "Its mean hoop stress."),
        "WHEEL.fe.first_frequency": (
            "Hz",
            "Its first elastic mode: with the bore clamped if it is built in, and free if it is from a file.",
        ),
    },
}
