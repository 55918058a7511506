"""Bolted joints after VDI 2230, whose figures are from public transcriptions of the standard.

``joint`` is one bolt with its plates, and ``window`` the torques that suit its ``loads``. ``bending`` gives what those
do to the bolt, ``tightening`` the preload that a tool gives, and ``stripping`` what the threads hold. ``group`` shares
a load among several bolts, and ``flange`` says how far that can be trusted.
"""

from mechanisms.bolted_joint.joint import MAX_CONE_WIDTH, WASHER_SPREAD, Joint
from mechanisms.bolted_joint.loads import Interface, Loads
from mechanisms.bolted_joint.window import Window
from mechanisms.clamped_parts import Plate, wileman_stiffness

__all__ = ["MAX_CONE_WIDTH", "WASHER_SPREAD", "Interface", "Joint", "Loads", "Plate", "Window", "wileman_stiffness"]
