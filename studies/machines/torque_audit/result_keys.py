"""What each of a torque audit's result keys means."""

RESULT_KEYS: dict[str, dict[str, tuple[str, str]]] = {
    "Torques": {
        "bolts": ("", "The number of bolts that were measured."),
        "loss": ("%", "The share of its torque that each bolt has lost, in the table's order."),
        "worst_loss": ("%", "The greatest of those."),
        "bolts_over_loss_limit": ("", "The number of bolts that lost more than ``loss_limit`` of their torque."),
        "bolts_outside_window": ("", "The number of bolts whose first torque was below or above their joint's window."),
        "empty_windows": ("", "The number of joints whose lower limit is above the upper."),
    },
    "Lengths": {
        "settlement": ("µm", "The elastic stretch that each bolt has lost, scaled by ``acoustoelastic_factor``."),
        "permanent_stretch": ("µm", "How much longer each bolt has become, when it is loose."),
        "implied_stress": ("MPa", "The mean stress that each bolt's first stretch implies, over its whole length."),
        "peak_implied_stress": ("MPa", "The greatest of those."),
    },
}
