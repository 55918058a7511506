"""The keys of the pin, the connecting rod and the crank."""

from studies.inputs.schema import Section


class CrankTrain(Section):
    pass
