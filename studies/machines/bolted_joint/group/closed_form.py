"""A group's loads, shared among its bolts as a rigid flange would share them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mechanisms.bolted_joint import Joint, Loads
from mechanisms.bolted_joint.group import Pattern, gaps, shear_of
from studies.machines.bolted_joint.case import BoltedJointCase
from studies.machines.bolted_joint.closed_form import joint_of
from studies.machines.bolted_joint.group.layout import FlangeLayout, flange_of, pattern_of
from studies.machines.bolted_joint.load_cases import (
    LOWER_ENDS,
    ON_A_GROUP,
    ON_ONE_BOLT,
    LoadCases,
    case_names,
    column,
    read_load_table,
)

ROUNDING = 1e-9  # of a load case's largest force: a smaller one is none
# The parts of a wrench.
IN_PLANE = np.array([1, 1, 0, 0, 0, 1])
OUT_OF_PLANE = 1 - IN_PLANE
# Of the largest force. A flange evens out some of what its member feeds unevenly, and friction more as it starts to
# slide. Both limits are from 3D trials of a dozen patterns, which agreed with the formula below them.
MOST_UNEVEN = {"pull": 0.25, "shear": 0.4}


@dataclass(frozen=True, eq=False)
class Group:
    """Arrays have an entry for each load case. If they ``alternate``, the table's rows follow again, reversed."""

    joint: Joint
    pattern: Pattern
    layout: FlangeLayout | None
    names: list[str]
    wrenches: np.ndarray
    pressure: np.ndarray
    temperature: np.ndarray
    alternate: bool

    @property
    def table_length(self) -> int:
        return len(self.names) // 2 if self.alternate else len(self.names)

    @cached_property
    def forces(self) -> np.ndarray:
        """(load case, bolt, 3)."""
        forces = self.pattern.forces(self.wrenches)
        largest = np.abs(forces).max(axis=(1, 2), keepdims=True)
        return np.where(np.abs(forces) > ROUNDING * largest, forces, 0)

    @property
    def axial(self) -> np.ndarray:
        return self.forces[..., 2]

    @property
    def shear(self) -> np.ndarray:
        return shear_of(self.forces)

    @property
    def prying(self) -> np.ndarray:
        """The prying force at each bolt, over its pull."""
        if not self.layout:
            return np.zeros(len(self.pattern.positions))
        return self.layout.flange.prying(self.layout.bolt_resilience)

    def unevenness(self, part: np.ndarray, case: int) -> float:
        """How far from the formula's the forces of that ``part`` of a load case are, if the flange evens out none."""
        assert self.layout
        wrench = part * self.wrenches[[case]]
        return float(gaps(self.layout.flange.direct_forces(wrench), self.pattern.forces(wrench))[0])

    @cached_property
    def fed_axial(self) -> np.ndarray:
        """As ``axial``, but no less than the member feeds to each bolt, in a load case where it does so unevenly."""
        assert self.layout
        wrenches = OUT_OF_PLANE * self.wrenches
        direct = self.layout.flange.direct_forces(wrenches)
        is_uneven = gaps(direct, self.pattern.forces(wrenches)) > MOST_UNEVEN["pull"]
        return np.where(is_uneven[:, None], np.maximum(direct[..., 2], self.axial), self.axial)

    def load_cases(self) -> LoadCases:
        """Every bolt in every load case, with any prying."""
        pulls = 1 + self.prying
        axial = np.where(self.axial > 0, pulls * self.axial, self.axial)
        return self.on_bolts(np.arange(len(self.names)), axial, self.shear, suffix="")

    def on_bolts(self, cases: np.ndarray, axial: np.ndarray, shear: np.ndarray, suffix: str) -> LoadCases:
        """Some ``cases``, with the (case, bolt) loads that are given."""
        count = len(self.pattern.positions)
        bending = np.repeat(self.pattern.bending(self.wrenches[cases]), count)
        lower_end = -1 if self.alternate else 0
        loads = Loads(
            axial=axial.ravel(),
            transverse=shear.ravel(),
            bending=bending,
            pressure=np.repeat(self.pressure[cases], count),
            temperature=np.repeat(self.temperature[cases], count),
            axial_min=lower_end * np.maximum(self.axial[cases], 0).ravel(),
            bending_min=lower_end * bending,
        )
        return LoadCases(
            names=[f"{self.names[case]}, bolt {bolt + 1}{suffix}" for case in cases for bolt in range(count)],
            loads=loads.as_arrays(),
            rows=np.repeat(cases % self.table_length, count),
            bolts=np.tile(np.arange(count), len(cases)),
        )


def read_group(case: BoltedJointCase) -> Group:
    assert case.group
    why = f"is for one bolt. With group.positions, give {', '.join(ON_A_GROUP)} about the origin"
    table = read_load_table(case.loads, ON_A_GROUP, [*ON_ONE_BOLT, *LOWER_ENDS], why)
    joint = joint_of(case, heated=bool(column(table, "temperature").any()))
    pattern = pattern_of(case.group, joint)

    names = case_names(table)
    wrenches = np.column_stack([column(table, name) for name in ON_A_GROUP])
    if case.group.alternating:
        names += [f"{name} reversed" for name in names]
        wrenches = np.vstack([wrenches, -wrenches])
    return Group(
        joint=joint,
        pattern=pattern,
        layout=flange_of(case, joint, pattern),
        names=names,
        wrenches=wrenches,
        pressure=np.resize(column(table, "pressure"), len(names)),
        temperature=np.resize(column(table, "temperature"), len(names)),
        alternate=case.group.alternating,
    )
