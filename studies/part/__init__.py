"""Any part or assembly: its strength, stability, vibration, heat and fatigue, with the error measured."""

from studies.part.assess import assess
from studies.part.case import PartCase
from studies.part.compute import compute
from studies.part.present import present
from studies.registry import Study

TRADE_OFFS = (
    "mass",
    "static.max_von_mises",
    "static.max_displacement",
    "modal.first_frequency",
    "buckling.first_factor",
    "fatigue.safety_factor",
)
STUDY = Study(PartCase, compute, assess, present, TRADE_OFFS, lambda solution: solution.problem.face_records)
