"""Which check governs, which fold away, and the digits that a figure is shown with."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from studies.checks.findings import Findings
from studies.checks.governing import governing, is_routine, tighter_limit
from studies.display import show


def findings(**limits):
    """Each check is given as (value, relation, limit, shown unit)."""
    found = Findings()
    for key, (value, relation, limit, shown) in limits.items():
        add = found.at_least if relation == "≥" else found.at_most
        add(key, key, value, limit, shown, "")
    return found


def number(text):
    return float(re.search(r"-?\d[\d.e+-]*", text)[0])


YIELD = (2.0, "≥", 1.5, "")


@pytest.mark.parametrize(
    ("other", "governs"),
    [
        ((3.3, "≥", 3.0, ""), "other"),  # a larger factor, with less margin
        ((1.9, "≥", 1.0, ""), "on_yield"),  # a smaller one, with more
        ((101e6, "≤", 100e6, "MPa"), "other"),  # any failure
        ((1, "≤", 0, ""), "other"),  # even one without a margin
        ((99e6, "≤", 100e6, "MPa"), "on_yield"),  # a limit that holds is no safety factor
        ((1.5, "≥", 1.5, ""), "on_yield"),  # a search that stopped at its limit
    ],
)
def test_the_governing_check(other, governs):
    assert governing(findings(on_yield=YIELD, other=other).checks).key == governs


def test_a_closer_limit_is_named_beside_the_safety_factor():
    checks = findings(on_yield=YIELD, loose=(1e3, "≤", 9e3, "N"), preload=(8e3, "≤", 9e3, "N")).checks
    assert tighter_limit(checks).key == "preload"
    assert tighter_limit(checks[:2]) is None


def test_without_a_safety_factor_the_least_margin_governs():
    checks = findings(force=(12e3, "≥", 10e3, "kN"), size=(0.2, "≤", 0.22, "mm"), gap=(1e-4, "≥", 0, "mm")).checks
    assert governing(checks).key == "size"
    assert governing(checks).margin == pytest.approx(0.1)


def test_only_a_design_check_governs():
    found = Findings()
    found.small("balance", "Balance", 0.5, 0.01, "")
    found.published("paper", "Paper", 1, 2, "", 0.01, "")
    assert governing(found.checks) is None


sizes = st.floats(-10, 10) | st.sampled_from([0.0, 1.0])
limits = st.tuples(sizes, st.sampled_from("≥≤"), sizes, st.sampled_from(["", "mm"]))


@given(st.lists(limits, min_size=1, max_size=5))
def test_the_governing_check_passes_only_if_all_do(given_limits):
    checks = findings(**{f"k{number}": limit for number, limit in enumerate(given_limits)}).checks
    check = governing(checks)
    assert check.passed == all(each.passed for each in checks)
    assert check.margin is None or (check.margin >= 0) == check.passed


def test_failures_and_near_misses_never_fold():
    found = findings(ample=YIELD, near=(1.8, "≥", 1.5, ""), full=(65e3, "≤", 65e3, "kN"), none=(0, "≤", 0, ""))
    found.at_least("failed", "", -1e-3, 0, "mm", "")
    found.agree("close", "", 100.1, 100, "N", 0.02, "")
    found.agree("barely", "", 101.9, 100, "N", 0.02, "")
    assert [check.key for check in found.checks if is_routine(check)] == ["ample", "none", "close"]


@given(st.floats(1e-3, 1e5), st.floats(1e-12, 0.1), st.sampled_from(["", "MPa", "N·m", "%"]))
def test_rounding_never_hides_a_failure(limit, shortfall, shown):
    found = findings(
        low=(limit * (1 - shortfall), "≥", limit, shown), high=(limit * (1 + shortfall), "≤", limit, shown)
    )
    low, high = found.checks
    assert number(low.figures()[0]) < number(low.figures()[1])
    assert number(high.figures()[0]) > number(high.figures()[1])


def test_a_failing_value_keeps_its_digits_wherever_it_is_shown():
    found = findings(factor=(1.4996, "≥", 1.5, ""))
    found.add("safety_factor", 1.4996)
    found.add("factors", [1.4996, 7.12345])
    assert found.text("safety_factor") == "1.4996"
    assert found.text("factors").startswith("1.4996, ")
    found.agree("gap", "", 97.999, 100, "N", 0.02, "")
    assert found.checks[-1].gap() == ("-2.001 %", "± 2 %")


@pytest.mark.parametrize(
    ("key", "value", "shown", "text"),
    [
        ("static.max_von_mises", 112.47e6, "MPa", "112 MPa"),
        ("static.max_displacement", 3.5172e-3, "mm", "3.52 mm"),
        ("static.uncertainty", 0.01934, "%", "1.9 %"),
        ("modal.frequencies", [62.781, 6021.4], "Hz", "62.8, 6020 Hz"),
        ("mass", 0.75361, "kg", "0.7536 kg"),
        ("mesh.dofs", 27132, "", "27132"),
        ("convergence.dofs", [9051, 27132], "", "9051, 27132"),
        ("probes.tip.displacement", [-1.58e-5, 2.9e-8, -4.46e-3], "mm", "-0.0158, 0, -4.46 mm"),
        ("supports.idle.force", [2e-5, -1e-6, 0.0], "N", "0, 0, 0 N"),
        ("supports.light.force", [0.2, 0.0, 0.0], "N", "0.2, 0, 0 N"),
        ("supports.idle.moment", [2e-5, -1e-6, 0.0], "N·m", "0, 0, 0 N·m"),
    ],
)
def test_a_value_has_the_digits_that_it_deserves(key, value, shown, text):
    found = Findings()
    found.add("static.reaction", [0, 0, 2e4], "N")
    found.add(key, value, shown)
    assert found.text(key) == text


@pytest.mark.parametrize(("gci", "text"), [(0.02, "112 MPa ± 2 %"), (0.0004, "112.5 MPa ± 0.04 %")])
def test_a_measured_uncertainty_sets_the_digits(gci, text):
    found = Findings()
    found.add("peak", 112.47e6, "MPa")
    found.add("convergence.peak.gci", gci, "%")
    assert found.text("peak") == text


def test_rounding_noise_is_zero_and_a_small_value_is_not():
    assert show(-1e-13, "N") == "0 N"
    assert show([3e-18, -1e-18, 2e-19], "mm") == "0, 0, 0 mm"
    assert show(2e-8, "mm") == "2e-05 mm"
    assert show(3e-8, "kg·m²") == "3e-08 kg·m²"
