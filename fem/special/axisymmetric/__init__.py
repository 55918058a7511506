"""Bodies of revolution.

``stack`` has elastic bodies in contact under loads along their axis, and ``tilt`` bends such a stack. ``teeth`` finds
the load at which two rings of teeth shear through.
"""

from fem.special.axisymmetric.stack import Block, ContactPair, Section, Stack, StackState

__all__ = ["Block", "ContactPair", "Section", "Stack", "StackState"]
