"""A run's checks as tables, one for each kind."""

from collections.abc import Sequence

from studies.checks.findings import Check
from studies.checks.governing import governing, is_routine, is_trusted, margin_text
from studies.report.page import Table

_KINDS = {
    "design": "Design: is the machine good enough?",
    "verification": "Verification: do independent computations agree?",
    "published": "Published figures beside ours (these do not affect the verdict)",
}


def notable_checks(checks: Sequence[Check]) -> list[Table]:
    """The governing check, the failures and the near misses."""
    governs = governing(checks)
    return _tables([check for check in checks if check is governs or not is_routine(check)], is_trusted(checks))


def routine_checks(checks: Sequence[Check]) -> list[Table]:
    """All the others."""
    governs = governing(checks)
    return _tables([check for check in checks if check is not governs and is_routine(check)], is_trusted(checks))


def _tables(checks: Sequence[Check], has_margins: bool) -> list[Table]:
    tables = []
    for kind, title in _KINDS.items():
        own = [check for check in checks if check.kind == kind]
        if not own:
            continue
        columns = ["Limit", "Margin"] if kind == "design" else ["Reference", "Gap", "Tolerance"]
        table = Table(
            title=title,
            header=["Check", "Value", *columns, "Outcome"],
            rows=[_row(check, has_margins) for check in own],
            marked=[row for row, check in enumerate(own) if not check.passed],
            notes=[check.note for check in own],
        )
        tables.append(table)
    return tables


def _row(check: Check, has_margins: bool) -> list[str]:
    value, reference = check.figures()
    if check.relation != "≈":
        reference = f"{check.relation} {reference}"
    margin = margin_text(check) if has_margins else ""
    closeness = [margin] if check.kind == "design" else check.gap()
    return [check.name, value, reference, *closeness, _outcome(check)]


def _outcome(check: Check) -> str:
    if check.kind != "published":
        return "pass" if check.passed else "FAIL"
    if not check.passed:
        return "differs"
    return "matches" if check.relation == "≈" else "within"
