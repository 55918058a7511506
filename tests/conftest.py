import json
from pathlib import Path

import cadquery as cq
import pytest
from hypothesis import settings

from geom import Material, Part, mesh_part
from geom.units import GPa, MPa, mm
from studies import runner
from studies.cli.commands import main
from studies.result import Result
from tools.reference.result_keys import described_units

UNDESCRIBED = "Result keys that result_keys.py does not describe with this unit"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CROSSHEAD_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session", autouse=True)
def undescribed_keys():
    """Gathers the keys, of every result made in this process, that no result_keys.py describes with their unit."""
    gathered = set()

    def watched_result(**fields):
        study = fields["study"]
        for key, value in fields["values"].items():
            if value.shown not in described_units(study, key):
                gathered.add(f"{study}: {key} [{value.shown}]")
        return Result(**fields)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(runner, "Result", watched_result)
        yield gathered


@pytest.fixture(autouse=True)
def every_result_key_is_described(undescribed_keys, request):
    yield
    keys = sorted(undescribed_keys)
    undescribed_keys.clear()
    request.node.user_properties += [(UNDESCRIBED, key) for key in keys]
    if keys:
        pytest.fail("\n".join([f"{UNDESCRIBED}:", *keys]), pytrace=False)


def pytest_terminal_summary(terminalreporter):
    """Lists the undescribed keys of all the tests together."""
    reports = terminalreporter.stats.get("error", [])
    keys = {key for report in reports for name, key in getattr(report, "user_properties", ()) if name == UNDESCRIBED}
    if keys:
        terminalreporter.section(UNDESCRIBED)
        terminalreporter.write_line("\n".join(sorted(keys)))


@pytest.fixture(scope="session")
def steel():
    return Material(210 * GPa, 0.3, 7850, 355 * MPa, 12e-6)


@pytest.fixture(scope="session")
def shared():
    """Reference material that is not part of the project."""
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the reference folder is absent")
    return folder


@pytest.fixture(scope="session")
def tube(steel):
    """A thick tube along z, 30 mm long, of radii 10 and 20 mm: every cell at its walls is curved."""
    faces = {"bottom": "<Z", "top": ">Z", "bore": {"near": (10 * mm, 0, 15 * mm)}}
    return mesh_part(Part.from_shape(cq.Workplane().circle(20).circle(10).extrude(30), steel, faces), 7 * mm)


@pytest.fixture
def crosshead(tmp_path, monkeypatch, capsys):
    """Runs the command in an empty folder, and gives its exit code and all that it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CROSSHEAD_DEBUG", raising=False)

    def command(*arguments):
        code = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert "internal error" not in printed.err
        return code, printed.out + printed.err

    return command


@pytest.fixture
def values_in():
    def read(folder):
        document = json.loads(Path(folder, "results.json").read_text())
        return {key: entry["value"] for key, entry in document["values"].items()}

    return read
