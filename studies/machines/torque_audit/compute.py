"""Reads the road test's table, and works out each bolt's losses."""

from dataclasses import dataclass

import numpy as np

from mechanisms.fasteners import BOLT_MODULUS
from studies.errors import InputError, suggest
from studies.inputs.quantities import Kind
from studies.inputs.tables import Column, Table, fold, read_table
from studies.job import Job
from studies.machines.torque_audit.case import TorqueAuditCase

PROOF_STRAIN = 0.002  # the permanent strain that defines yield
MAX_ELASTIC_STRAIN = 0.01  # about twice what the strongest bolt steel can spring back by
_ROUNDING = 1e-9  # so that a reading on a limit stays on it in any unit
_LENGTH_DECIMALS = 12  # likewise, for a difference of two lengths in metres

_TORQUE = Column(Kind("torque", "N*m"))
_LENGTH = Column(Kind("length", "mm"), required=False)
_LENGTHS = ("loose length before", "tight length before", "loose length after", "tight length after")
_COLUMNS = {
    "joint": Column(),
    "position": Column(required=False),
    "torque before": _TORQUE,
    "torque after": _TORQUE,
    **dict.fromkeys(_LENGTHS, _LENGTH),
}


@dataclass(frozen=True, eq=False)
class Lengths:
    """``stretch`` is the elastic one before the test, and ``settlement`` what was lost of it."""

    loose: np.ndarray
    stretch: np.ndarray
    settlement: np.ndarray
    permanent_stretch: np.ndarray

    @property
    def implied_stress(self) -> np.ndarray:
        """As tightened, over the whole length. Only the clamped part is stretched, so its stress is higher."""
        return BOLT_MODULUS * self.stretch / self.loose

    @property
    def implausible(self) -> np.ndarray:
        """Shorter than it began, or springing back by more than steel can."""
        shrunk = self.permanent_stretch < -PROOF_STRAIN * self.loose
        spring_back = np.abs(self.stretch - self.settlement)
        return shrunk | (spring_back > MAX_ELASTIC_STRAIN * self.loose)


@dataclass(frozen=True, eq=False)
class Solution:
    """An entry for each bolt.

    ``window_verdicts`` says where the first torque lies in its joint's window. ``lengths`` is None without those
    readings.
    """

    case: TorqueAuditCase
    joints: list[str]
    positions: list[str]
    torque_before: np.ndarray
    torque_after: np.ndarray
    window_verdicts: list[str]
    lengths: Lengths | None

    @property
    def loss(self) -> np.ndarray:
        """The share of its torque that each bolt has lost."""
        return 1 - self.torque_after / self.torque_before

    @property
    def over_limit(self) -> np.ndarray:
        return self.loss > self.case.loss_limit + _ROUNDING

    @property
    def slack(self) -> np.ndarray:
        """Lost more than the limit of its elastic stretch, which is its preload."""
        if not self.lengths:
            return np.zeros(len(self.joints), bool)
        return self.lengths.settlement > (self.case.loss_limit + _ROUNDING) * self.lengths.stretch

    @property
    def yielded(self) -> np.ndarray:
        if not self.lengths:
            return np.zeros(len(self.joints), bool)
        return self.lengths.permanent_stretch > PROOF_STRAIN * self.lengths.loose

    @property
    def names(self) -> list[str]:
        return [f"{joint} {position}".strip() for joint, position in zip(self.joints, self.positions, strict=True)]


def compute(case: TorqueAuditCase, job: Job) -> Solution:
    with job.stage("closed_form", "Auditing the bolts"):
        table = read_table(case.measurements, _COLUMNS)
        joints = table.columns["joint"]
        torque_before = table.columns["torque before"]
        torque_after = table.columns["torque after"]
        table.require("joint", np.array(joints) != "", "the cell is empty; name the joint in every row")
        table.require("torque before", torque_before > 0, "it must be above 0")
        table.require("torque after", torque_after >= 0, "it must not be negative")
        return Solution(
            case=case,
            joints=joints,
            positions=table.columns.get("position", [""] * len(joints)),
            torque_before=torque_before,
            torque_after=torque_after,
            window_verdicts=_window_verdicts(case, table),
            lengths=_lengths(table, case.acoustoelastic_factor or 1.0),
        )


def _window_verdicts(case: TorqueAuditCase, table: Table) -> list[str]:
    if not case.windows:
        return ["no window given" for _ in table.rows]
    windows = {fold(name): window for name, window in case.windows.items()}
    if len(windows) < len(case.windows):
        raise InputError("windows: two names differ only in letter case, accents or spacing; keep one")

    verdicts = []
    for row, joint, torque in zip(table.rows, table.columns["joint"], table.columns["torque before"], strict=True):
        if fold(joint) not in windows:
            hint = suggest(joint, case.windows)
            raise InputError(f"{table.name}, row {row}, column 'joint': {joint!r} has no window; {hint}")
        lower, upper = windows[fold(joint)]
        verdicts.append(_window_verdict(torque, lower, upper))
    return verdicts


def _window_verdict(torque: float, lower: float, upper: float) -> str:
    if lower > upper:
        return "window empty"
    if torque < lower * (1 - _ROUNDING):
        return "too low"
    if torque > upper * (1 + _ROUNDING):
        return "too high"
    return "within"


def _lengths(table: Table, acoustoelastic_factor: float) -> Lengths | None:
    """Stress slows the sound, so the factor holds for elastic stretch, and not for a loose bolt's length."""
    missing = [name for name in _LENGTHS if name not in table.columns]
    if len(missing) == len(_LENGTHS):
        return None
    if missing:
        raise InputError(f"{table.name}: there is no column {missing[0]!r}; give all four lengths or none")
    for name in _LENGTHS:
        table.require(name, table.columns[name] > 0, "a length must be above 0")

    loose_before, tight_before, loose_after, tight_after = (table.columns[name] for name in _LENGTHS)
    table.require(
        "tight length before", tight_before > loose_before, "a tightened bolt must be longer than a loose one"
    )
    stretch_before = acoustoelastic_factor * (tight_before - loose_before)
    stretch_after = acoustoelastic_factor * (tight_after - loose_after)
    return Lengths(
        loose=loose_before,
        stretch=np.round(stretch_before, _LENGTH_DECIMALS),
        settlement=np.round(stretch_before - stretch_after, _LENGTH_DECIMALS),
        permanent_stretch=np.round(loose_after - loose_before, _LENGTH_DECIMALS),
    )
