"""The search, on formulas whose optima are known."""

import math
import random
import threading

import pytest

from studies.checks.findings import Findings, by_key
from studies.checks.strength import Uncertainty, check_factor
from studies.optimiser.search import Search, middle
from studies.optimiser.trials import Trial
from studies.optimiser.variables import read_variables


def searched(model, *vary, most_runs=200, noise=0.0, uncertainty=0.0):
    """``model`` gives the cost and the safety factors, or None. With noise, one design in thirty gives none either."""
    batches = []

    def trial(design):
        chance = random.Random(str(design))
        answer = model(*design)
        if answer is None or (noise and chance.random() < 1 / 30):
            return Trial(design)
        cost, *factors = answer
        found = Findings()
        for index, factor in enumerate(factors):
            factor *= 1 + chance.uniform(-noise, noise)
            check_factor(found, f"factor{index}", "Factor", factor, 1, "", Uncertainty(uncertainty))
        return Trial(design, cost, by_key(found.checks))

    def run(designs):
        batches.append(designs)
        return [trial(design) for design in designs]

    variables = read_variables({str(index): given for index, given in enumerate(vary)})
    search = Search(variables, run, most_runs)
    search.find(middle(variables))
    return search, batches


def box(length, width, height):
    """An open box that holds 4000 has the least sheet at 20 × 20 × 10: 1200."""
    return length * width + 2 * height * (length + width), length * width * height / 4000


BOX = ("5 mm..60 mm", "8 mm..50 mm", "2 mm..40 mm")


@pytest.mark.parametrize(("noise", "tolerance"), [(0, 0.005), (0.01, 0.02)])
def test_an_optimum_along_a_curved_limit(noise, tolerance):
    search, batches = searched(box, *BOX, noise=noise)
    assert search.has_settled and search.best.passes
    assert search.best.cost == pytest.approx(1200, rel=tolerance)
    assert len(batches) < 0.7 * len(search.trials)  # most runs have another beside them
    assert all(number == round(number, 2) for design in search.trials for number in design)


def test_the_band_in_which_a_mesh_cannot_tell_is_kept_clear_of():
    search, _ = searched(box, *BOX, uncertainty=0.2)
    assert search.best.passes
    assert search.best.cost == pytest.approx(1200 * 1.2 ** (2 / 3), rel=0.005)


def test_an_optimum_at_the_edge_of_what_can_be_built():
    """The least a² + 2b² on a + b = 15 is at (10, 5)."""
    search, _ = searched(lambda a, b: None if a + b < 15 else (a**2 + 2 * b**2,), "2.0..20.0", "2.0..20.0")
    assert search.best.cost == pytest.approx(150, rel=0.02)


def test_a_cost_that_is_negative_in_ranges_that_cross_zero():
    search, _ = searched(lambda x, y: (-(x + y), 3 - x**2 - y**2), "-3.0..2.0", "-1.0..4.0")
    assert search.best.cost == pytest.approx(-2, rel=0.005)


def test_choices_and_counts_are_each_given_their_best_thickness():
    areas = (36.6, 58, 84.3, 115)

    def flange(size, count, thickness):
        area = count * areas[size]
        return area * (thickness + 12) + 500 * thickness, area / 400, thickness**2 * math.sqrt(count) / 200

    search, _ = searched(flange, list("ABCD"), "2..12", "4 mm..25 mm")
    with_enough_bolts = [(size, count) for size in range(4) for count in range(2, 13) if count * areas[size] >= 400]
    least = min(flange(size, count, math.sqrt(200 / math.sqrt(count)))[0] for size, count in with_enough_bolts)
    assert search.best.cost == pytest.approx(least, rel=0.005)


def test_two_choices_that_only_pay_together():
    """Of bolts that must hold 50 kN with 5 % of uncertainty, the smallest of the highest grade is the cheapest."""

    def bolt(size, grade, utilisation):
        area = (58, 84.3, 115)[size]
        strength = (640, 900, 1080)[grade]
        return area * (1 + grade / 10) * (1 + utilisation), area * strength * utilisation / 50_000

    search, _ = searched(bolt, list("ABC"), list("XYZ"), "0.5..0.9", uncertainty=0.05)
    assert search.best.design == pytest.approx((0, 2, 52_500 / 58 / 1080), rel=0.005)


def test_a_few_designs_are_all_tried():
    search, _ = searched(lambda choice, count: ((7 * choice + 3 * count) % 11,), list("ABC"), "1..5")
    assert len(search.trials) == 15


def test_the_nearest_miss_is_found_where_nothing_passes():
    search, _ = searched(lambda x: (x, 0.9 - (x - 3) ** 2 / 100), "1.0..8.0")
    assert not search.best.passes
    assert search.best.design == pytest.approx([3], abs=0.1)


def test_a_search_that_is_cut_short_is_the_start_of_the_whole_one():
    before = set(threading.enumerate())
    whole, _ = searched(box, *BOX, noise=0.01)
    short, _ = searched(box, *BOX, noise=0.01, most_runs=15)
    assert not short.has_settled
    assert list(short.trials) == list(whole.trials)[:15]
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()


@pytest.mark.parametrize(
    ("given", "position", "setting"),
    [
        ("5 mm..30 mm", 0.46, "11.4 mm"),
        ("40 mm..40.05 mm", 0.3333, "40.0167 mm"),
        ("0.3125 in..1 in", 0, "0.3125 in"),
        ("-700 N..-50 N", 0.5, "-187 N"),
        ("2..8", 0.5, 4),
        ("0.0..1.0", 0.4567, 0.457),
        ("M10, M12", 1, "M12"),
    ],
)
def test_tried_values_are_round(given, position, setting):
    (variable,) = read_variables({"key": given})
    tried = variable.setting(variable.at(position))
    assert (tried, type(tried)) == (setting, type(setting))
