"""The trailer spring's finite-element data sheet: 4 pressures and 21 heights, with stiffness and burst."""

from benchmarks.measure import seconds, target
from studies.inputs.case_file import EXAMPLES, examples, parse_case, read_toml
from studies.machines.air_spring.case import AirSpringCase
from studies.machines.air_spring.closed_form import spring_of
from studies.machines.air_spring.fe.sheet import solve_bellows


def main() -> None:
    case = parse_case(read_toml(examples()["air-spring"]), EXAMPLES)
    assert isinstance(case, AirSpringCase)
    spring = spring_of(case)
    guess = spring.bellows.state(case.operation.height, case.operation.pressure)
    target("seconds for the data sheet", seconds(lambda: solve_bellows(spring, guess)), "at most", 30)
