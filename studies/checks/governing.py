"""The one rule for which check governs a design, and for which checks pass as a matter of routine."""

from collections.abc import Iterable

from studies.checks.findings import Check
from studies.display import show

NEAR_MISS = 0.25  # a check with less margin has used over four fifths of its limit or tolerance
AMPLE = 10  # a margin beyond this is not worth a figure


def governing(checks: Iterable[Check]) -> Check | None:
    """The design check that fails by most. If none fails, the safety factor with the least margin over its own
    requirement; and if there is no safety factor, the design check with the least margin.
    """
    design = [check for check in checks if check.kind == "design"]
    failed = [check for check in design if not check.passed]
    factors = [check for check in design if _is_safety_factor(check)]
    return _tightest(failed or factors or design)


def tighter_limit(checks: Iterable[Check]) -> Check | None:
    """A design check that is no safety factor, and has less margin than the one that governs."""
    design = [check for check in checks if check.kind == "design"]
    if not all(check.passed for check in design):
        return None
    tightest = _tightest(design)
    return None if tightest is governing(design) else tightest


def _is_safety_factor(check: Check) -> bool:
    return check.relation == "≥" and check.shown == "" and check.margin is not None


def _tightest(checks: list[Check]) -> Check | None:
    """One without a margin comes last."""
    return min(checks, key=lambda check: (check.margin is None, check.margin or 0), default=None)


def is_trusted(checks: Iterable[Check]) -> bool:
    """No verification fails. Otherwise no margin can be given."""
    return all(check.passed for check in checks if check.kind == "verification")


def is_routine(check: Check) -> bool:
    """It passes, and not narrowly."""
    if not check.passed:
        return False
    if check.kind == "published":
        return True
    if check.margin is None:
        is_on_limit = check.relation != "≈" and check.value == check.reference != 0
        return not is_on_limit
    return check.margin >= NEAR_MISS


def margin_text(check: Check) -> str:
    """Empty if it has none, or if the value has not even the sign that it should."""
    if check.margin is None or check.margin < -1:
        return ""
    if check.margin > AMPLE:
        return f"over {show(AMPLE, '%')}"
    return show(check.margin, "%", 2)


def with_margin(check: Check) -> str:
    """As in "Safety factor on yield: 1.83 with a required 1.5, a margin of 22 %"."""
    margin = margin_text(check)
    return f"{check}, a margin of {margin}" if margin else str(check)
