import pytest

from studies.checks.findings import Findings
from studies.verification import BENCHMARKS

# Too slow for every commit.
LEFT_TO_VERIFY = {"sphere on a flat", "NAFEMS punch", "T-stubs", "notched parts", "notched shaft in fatigue"}
LEFT_TO_VERIFY |= {"NAFEMS FV32", "plate with a hole"}
LEFT_TO_VERIFY |= {"CalculiX, shrink fit", "CalculiX, clevis", "CalculiX, bolted bracket"}
LEFT_TO_VERIFY |= {"Hill's sphere", "Stein's plate", "Lee's frame", "columns", "CalculiX, collapse"}
LEFT_TO_VERIFY |= {"limit loads on coarse meshes", "NAFEMS buckled cantilever", "CalculiX, plasticity"}
LEFT_TO_VERIFY |= {"CalculiX, large displacement"}


def marked(name):
    return pytest.param(name, marks=[pytest.mark.slow] if name == "NAFEMS LE1" else [])


@pytest.mark.parametrize("name", [marked(name) for name in BENCHMARKS if name not in LEFT_TO_VERIFY])
def test_benchmark(name):
    found = Findings()
    BENCHMARKS[name](found)
    assert found.checks
    assert not [str(check) for check in found.checks if not check.passed]


def test_verify_prints_a_table_and_fails_on_a_miss(crosshead, monkeypatch):
    monkeypatch.setattr(
        "studies.verification.BENCHMARKS", {"miss": lambda found: found.agree("miss", "Miss", 2, 1, "", 0.1, "")}
    )
    code, printed = crosshead("verify")
    assert code == 3 and "Miss" in printed and "FAIL" in printed


def test_a_gap_to_physical_tests_is_shown_and_does_not_fail(crosshead, monkeypatch):
    def compare(found):
        found.agree("hit", "Hit", 1, 1, "", 0.1, "")
        found.published("tests", "Tests", 2, 1, "", 0.1, "")

    monkeypatch.setattr("studies.verification.BENCHMARKS", {"compare": compare})
    code, printed = crosshead("verify")
    row = next(line for line in printed.splitlines() if "Tests" in line)
    assert code == 0 and "100 %" in row and "outside" in row
    assert "All 1 benchmarks pass" in printed
