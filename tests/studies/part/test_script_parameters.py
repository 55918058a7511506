"""``geometry.parameters`` on a user's script."""

import pytest

import studies

BOX = "\nimport cadquery\nresult = cadquery.Workplane().box(L, 10, 10)"


@pytest.fixture
def run(tmp_path):
    def run(text, parameters, **tables):
        (tmp_path / "beam.py").write_text(text)
        geometry = {"script": str(tmp_path / "beam.py"), "material": "S235", "parameters": parameters}
        return studies.run({"study": "part", "analyses": ["modal"], "geometry": geometry, **tables}, fe=False)

    return run


@pytest.mark.parametrize(
    ("text", "parameters", "length"),
    [
        ("L = 100", {"L": "0.5 in"}, 12.7),
        ("L = 100", {"L": 12.5}, 12.5),
        ("L = 100", {"L": "12,5"}, 12.5),
        ("L: float = 100", {"L": "3 cm"}, 30),
        ("half = 50\nL = 2 * half", {"half": "20 mm"}, 40),
        ("a, (b, c) = 1, (2, 3 * 2)\nL = a + b + c", {"b": 20}, 27),
        ("a = b = 10\nL = a + 2 * b", {"a": 1}, 21),
        ("drop = -5\nL = 50 + drop", {"drop": "-1 cm"}, 40),
        ("n = 3\nL = len(range(n))", {"n": 7.0}, 7),
        ("n = 3.0\nL = len(str(n))", {"n": 7}, 3),
        ("turn = 45\nL = 1 + (turn == 30)", {"turn": "30°"}, 2),
        ("turn = 45\nL = turn", {"turn": "0.25 turn"}, 90),
        ("long = True\nL = 90 if long else 20", {"long": "False"}, 20),
        ("mark = 'A'\nL = len(mark)", {"mark": "12 mm"}, 5),
        ("h = 5\ndef twice(x=h):\n    h = 2 * x\n    return h\nL = twice()", {"h": 8}, 16),
        ("h = 5\nclass Bar:\n    h = 1\nL = sum([h for _ in range(2)])", {"h": 8}, 16),
        ('def size():\n    return h\nif __name__ == "__main__":\n    h = 5\n    L = size()', {"h": 8}, 8),
    ],
)
def test_the_script_gets_the_value(run, text, parameters, length):
    assert run(text + BOX, parameters)["volume"] == pytest.approx(length * 1e-7)


@pytest.mark.parametrize(
    ("text", "parameters", "words"),
    [
        ("height = 1\nL = height", {"heigth": 2}, r"parameters.heigth: .* did you mean 'height'"),
        ("L = 1", {"l": 2}, "did you mean 'L'"),
        ("def f():\n    h = 3\n    return h\nL = f()", {"h": 2}, "outside any function"),
        ("L = 1\nL = 2", {"L": 3}, "lines 1 and 2"),
        ("L = 1; L += 2", {"L": 3}, "more than once"),
        ("L = 1\nfor L in (4, 5): pass", {"L": 3}, "lines 1 and 2"),
        ("L = 1\ndef f():\n    global L\n    L = 2\nf()", {"L": 3}, "lines 1 and 4"),
        ("L = 1\nglobals().update(L=2)", {"L": 3}, "changes it to 2"),
        ("a = 1\nL = 2 * a", {"L": 3}, "line 2, does not give it a plain value"),
        ("a, *b, L = 1, 2, 3, 4, 5", {"L": 3}, "does not give it a plain value"),
        ("h = 1\ndef f(h):\n    return h\nL = f(4)", {"h": 3}, "never uses"),
        ("L = 1", {"L": "5 kN"}, "neither a length nor an angle"),
        ("L = 180", {"L": 0.18}, "may be in metres"),
        ("L = 1", {"L": "50 %"}, "neither a length nor an angle"),
        ("L = 1", {"L": "long"}, "has L = 1, so give a number"),
        ("L = 1", {"L": True}, "so give a number"),
        ("L = 1", {"L": float("nan")}, "so give a number"),
        ("L = 1", {"L": [1, 2]}, "so give a number"),
        ("L: int = 1", {"L": 2.5}, "whole number"),
        ("on = True\nL = 1 + on", {"on": 2}, "true or false"),
        ("mark = 'A'\nL = len(mark)", {"mark": 1.10}, "text in quotes"),
        ("a = 1\nb = 1\nL = a / b", {"a": 2, "b": 0}, "line 3: the script failed with ZeroDivisionError"),
        ("L = (", {"L": 2}, "beam.py cannot be read.*line 1"),
    ],
)
def test_what_would_be_ignored_or_misread_is_refused(run, text, parameters, words):
    with pytest.raises(studies.InputError, match=words):
        run(text + BOX, parameters)


def test_face_numbers_serve_only_while_the_faces_stay_the_same(run):
    text = "import cadquery as cq\nsides = 4\nL = 50\nresult = cq.Workplane().polygon(sides, 20).extrude(L)"
    assert run(text, {"L": "80 mm"}, faces={"end": 6})["volume"] == pytest.approx(200 * 80e-9)
    assert run(text, {"sides": 6}, faces={"end": ">Z"})["volume"] == pytest.approx(259.81 * 50e-9, rel=1e-4)
    with pytest.raises(studies.InputError, match="not those that `crosshead inspect` numbers"):
        run(text, {"sides": 6}, faces={"end": 6})


def test_a_cad_file_has_no_parameters_and_a_built_in_part_only_lengths():
    with pytest.raises(studies.InputError, match="a CAD file has none"):
        studies.run("part", {"geometry": {"file": "cantilever.py", "parameters": {"height": "9 mm"}}})
    with pytest.raises(studies.InputError, match=r"geometry\.parameters\.thickness: 11 has no unit"):
        studies.run("bracket", {"geometry.parameters.thickness": 11})


def test_the_mesh_follows_the_parameter_and_the_saved_case_runs_again(tmp_path):
    """A cantilever's deflection goes with 1/h³."""
    bending = {"analyses": ["static"], "mesh.size": "12 mm", "loads.0.force.0": "0 N"}
    as_written = studies.run("part", bending)
    higher = studies.run("part", bending | {"geometry.parameters.height": "1.5 cm"})
    ratio = higher["static.max_displacement"] / as_written["static.max_displacement"]
    assert ratio == pytest.approx((12 / 15) ** 3, rel=0.01)
    higher.save(tmp_path, pictures=False)
    again = studies.run(tmp_path / "case.toml")
    assert again["static.max_displacement"] == pytest.approx(higher["static.max_displacement"], rel=1e-9)
