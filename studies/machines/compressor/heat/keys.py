"""The temperatures at work."""

from studies.inputs.schema import Section


class Temperatures(Section):
    pass
