"""A flexible body that slides along z in a guide, pinned to a rigid link whose far end is driven.

The inputs are the driven end's path and a pressure on one face. Pin and guide forces come out of contact.
The body has three rigid motions in the x-z plane, with small tilt, and reduced elastic modes about its
mean axes. ``body`` holds the time loop, which couples the ``integrator``, the ``link`` and the ``interface``.
``lubricated`` holds the loop for a body that runs on a ``guide_film`` instead.
"""

from fem.special.slider.body import Drive, Motion, Slider
from fem.special.slider.interface import Layer
from fem.special.slider.link import Link

__all__ = ["Drive", "Layer", "Link", "Motion", "Slider"]
