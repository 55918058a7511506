"""The ``crosshead`` command. Each command imports what it needs, so that ``--help`` is quick."""

import gc
import os
import signal
import sys
from pathlib import Path
from typing import Annotated, Any

from cyclopts import App, CycloptsError, Parameter

app = App(
    name="crosshead",
    help="Vehicle mechanism design: CAD, finite elements and an independent closed-form check.\n\n"
    "Exit codes: 0 every check passes; 1 the design fails a check; 2 bad input; 3 no trustworthy answer.",
    help_format="plaintext",
    default_parameter=Parameter(negative=(), show_default=False),
    result_action="return_value",
    suppress_keyboard_interrupt=False,
)
GARBAGE_THRESHOLD = 50_000  # new objects between collections; at Python's 700, those take a second of the imports
Settings = Annotated[list[str] | None, Parameter(name="--set", json_list=False, allow_leading_hyphen=True)]
Varied = Annotated[list[str] | None, Parameter(json_list=False, consume_multiple=True)]


def _pairs(given: list[str] | None, option: str) -> dict[str, str]:
    from studies.errors import InputError

    pairs: dict[str, str] = {}
    for pair in given or ():
        key, equals, text = pair.partition("=")
        if not equals:
            raise InputError(f'{option} {pair}: expected KEY=VALUE, such as cylinder.bore="72 mm"')
        if option == "--vary" and key.strip() in pairs:
            raise InputError(f"--vary {key}: is given twice; list all its values in one")
        pairs[key.strip()] = text
    return pairs


def _settings(given: list[str] | None) -> dict[str, Any]:
    from studies.inputs.case_file import parse_value

    return {key: parse_value(text) for key, text in _pairs(given, "--set").items()}


def _default_folder(case: str, suffix: str) -> Path:
    """Two case files can have one name, so a result there that came from another file is kept aside."""
    from studies.inputs.case_file import case_identity, find_case
    from studies.report.folder import spare_result

    folder = Path("results", find_case(case).stem + suffix)
    spare = spare_result(folder, case_identity(case))
    if spare:
        print(f"{folder} held the result of another case file. That is kept in {spare}", file=sys.stderr)
    return folder


@app.command
def run(
    case: str,
    /,
    *,
    out: Path | None = None,
    settings: Settings = None,
    no_fe: bool = False,
    no_pictures: bool = False,
    pdf: bool = False,
) -> int:
    """Run a case, print the verdict and write the report.

    Args:
        case: A case file, or the name of a bundled example.
        out: The run folder. By default, results/ and the case's name.
        settings: KEY=VALUE, with a dotted key and a TOML value or bare text. May be repeated.
        no_fe: The closed form alone, marked as unverified.
        no_pictures: No plots or 3D pictures; the curves are still written as CSV.
        pdf: Also write the report as report.pdf, laid out for A4.
    """
    from studies import runner
    from studies.cli import terminal
    from studies.report.folder import require_kind, require_usable
    from studies.report.output import save
    from studies.report.render import Renderer

    folder = out or _default_folder(case, "")
    require_usable(folder)
    if pdf:
        require_usable(folder, {"report.pdf"})
    require_kind(folder, "run")
    with terminal.progress() as step, Renderer() as renderer:
        if not no_pictures:
            renderer.start()
        result = runner.run(case, _settings(settings), fe=not no_fe, progress=step)
        step("Writing the report")
        report, page, missing = save(result, folder, None if no_pictures else renderer, pdf)
    terminal.print_result(result, page, missing, report)
    if pdf:
        print(f"PDF: {report.with_suffix('.pdf')}")
    return result.exit_code


@app.command(name="list")
def list_examples() -> None:
    """List the bundled examples."""
    from studies.inputs.case_file import examples, read_toml

    for name, path in examples().items():
        print(f"{name:26}{read_toml(path)['title']}")


@app.command
def new(example: str, file: str = ".", /) -> None:
    """Write a commented copy of an example to edit, with the files that it reads.

    Args:
        example: A name from `crosshead list`.
        file: The file to write, or a folder for it. By default, the example's name with .toml.
    """
    from studies.inputs.case_file import copy_example

    target = Path(file)
    if file.endswith(("/", os.sep)) or target.is_dir():
        target /= f"{example}.toml"
    for path in copy_example(example, target):
        print(f"Wrote {path}")
    print(f"Edit it, then: crosshead run {target}")


@app.command
def inspect(
    file: Path, /, *, json: bool = False, material: str = "S235", body: str | None = None, out: Path | None = None
) -> None:
    """Show a CAD file's solids, unit, size, mass and numbered faces, where its bodies meet, and its faults.

    Args:
        file: STEP, IGES, BREP, or a CadQuery script (which is run).
        json: Print the layout of results.json instead of tables.
        material: The library material for mass and inertia. By default, steel.
        body: One body alone, by name or number, with the face numbers that { body = NAME, select = NUMBER } takes.
        out: The PNG that numbers the faces. By default results/NAME-faces.png, with a --body
            results/NAME-BODY-faces.png, and none with --json. Beside it goes a page, .html, on which the model
            turns and a click on a face gives the line that picks it.
    """
    from geom.mesh_files import plain_names
    from studies.cli.inspection import inspect_file

    if out is None and not json:
        stem = file.stem if body is None else f"{file.stem}-{plain_names([body])[0]}"
        out = Path("results", f"{stem}-faces.png")
    inspect_file(file, material, as_json=json, picture=out, body=body)


@app.command
def mesh(file: Path, /, *, size: str, out: Path) -> None:
    """Mesh a CAD file with quadratic tetrahedra, in millimetres, with a set for each face.

    Args:
        file: STEP, IGES, BREP, or a CadQuery script (which is run).
        size: The element size with its unit, such as "3 mm".
        out: A .msh, .vtu, .xdmf or .inp file.
    """
    from studies.cli.inspection import mesh_file

    mesh_file(file, size, out)


@app.command
def verify() -> int:
    """Solve the published benchmarks and print them as a table."""
    from studies.verification import print_verification

    return print_verification()


@app.command
def view(folder: Path, /, *, show: str | None = None) -> int:
    """Open a run's fields in a window, with sliders for field, deformation, section and step.

    Args:
        folder: The run folder.
        show: Which model, where the run has several. By default, the first.
    """
    from studies.cli import viewer

    return viewer.view(folder, show)


@app.command
def compare(a: Path, b: Path, /) -> None:
    """Show two saved runs side by side: their verdicts and checks, and the inputs and values that differ.

    Args:
        a: A run folder, of this or any earlier release.
        b: Another, of the same study. Changes are from A to B.
    """
    from studies.cli import terminal
    from studies.saved import comparison

    for table in comparison.compare(a, b):
        terminal.print_table(table)


@app.command
def sweep(
    case: str,
    /,
    *,
    vary: Varied = None,
    table: Path | None = None,
    out: Path | None = None,
    settings: Settings = None,
    no_fe: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> int:
    """Run a case over a grid of values or a table's rows. Run it again to resume.

    Args:
        case: A case file, or the name of a bundled example.
        vary: KEY=A,B,C. May be repeated, for every combination.
        table: CSV or .xlsx, with a column for each dotted key and a row for each point.
        out: The sweep's folder. By default, results/ and the case's name with -sweep.
        settings: KEY=VALUE, for every point. May be repeated.
        no_fe: The closed form alone, marked as unverified.
        jobs: Local processes. By default, as many as the cores and memory allow.
        scheduler: The address of a Dask scheduler to run on instead.
    """
    from studies.cli import terminal
    from studies.sweeps import api, points

    values = {key: points.split_values(key, text) for key, text in _pairs(vary, "--vary").items()}
    changes = _settings(settings)
    folder = out or _default_folder(case, "-sweep")
    with terminal.progress() as step:
        result = api.sweep(
            case,
            values,
            out=folder,
            rows=table or (),
            settings=changes,
            fe=not no_fe,
            jobs=jobs,
            scheduler=scheduler,
            progress=step,
        )
    terminal.print_sweep(result)
    return result.exit_code


@app.command
def optimise(
    case: str,
    /,
    *,
    vary: Varied = None,
    minimise: str | None = None,
    maximise: str | None = None,
    out: Path | None = None,
    settings: Settings = None,
    no_fe: bool = False,
    pdf: bool = False,
    max_runs: int = 200,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> int:
    """Search for the best design that passes every check, and run it in full. Run it again to resume.

    Args:
        case: A case file, or the name of a bundled example.
        vary: KEY=LOW..HIGH for a range, or KEY=A,B,C for choices. May be repeated. 2..8 is a range of whole
            numbers, and 2.0..8.0 one of any numbers.
        minimise: The key of the result to make as small as possible, such as mass.
        maximise: The key of the result to make as large as possible, in place of --minimise.
        out: The folder, with the winner in best/. By default, results/ and the case's name with -optimisation.
        settings: KEY=VALUE, for every run. May be repeated.
        no_fe: Search on the closed form alone. The winner's full run has finite elements all the same.
        pdf: Also write the winner's report as report.pdf, laid out for A4.
        max_runs: The most designs to try. By default, 200.
        jobs: Local processes. By default, as many as the cores and memory allow.
        scheduler: The address of a Dask scheduler to search on instead.
    """
    from studies.cli import terminal
    from studies.optimiser import api

    varied = _pairs(vary, "--vary")
    changes = _settings(settings)
    folder = out or _default_folder(case, "-optimisation")
    with terminal.progress() as step:
        found = api.optimise(
            case,
            varied,
            out=folder,
            minimise=minimise,
            maximise=maximise,
            settings=changes,
            fe=not no_fe,
            pdf=pdf,
            max_runs=max_runs,
            jobs=jobs,
            scheduler=scheduler,
            progress=step,
        )
    terminal.print_optimisation(found)
    return found.exit_code


@app.command
def cache(*, clear: bool = False) -> None:
    """Show where solids and meshes are cached, and how much room they take.

    Args:
        clear: Empty the cache.
    """
    from geom import cache as store

    if clear:
        store.trim(0)
    sizes = [size for _, size, _ in store.entries()]
    print(f"{store.folder()}: {len(sizes)} entries, {sum(sizes) / 1e6:.1f} of {store.limit() / 1e6:.0f} MB")


def _interrupt(*_: Any) -> None:
    raise KeyboardInterrupt


def main(arguments: list[str] | None = None) -> int:
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "16")  # 2¹⁶ cycles; idle for longer, its threads spin against ours
    gc.set_threshold(GARBAGE_THRESHOLD)
    previous = signal.signal(signal.SIGTERM, _interrupt)  # so that temporary files and workers go too
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        return int(app(arguments, exit_on_error=False) or 0)
    except CycloptsError:
        return 2
    except KeyboardInterrupt:
        print("Interrupted. An earlier result is unchanged.", file=sys.stderr)
        return 130  # as a shell reports SIGINT
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141  # as a shell reports SIGPIPE
    except Exception as error:
        if os.environ.get("CROSSHEAD_DEBUG"):
            raise
        from studies.failure import explain

        code, message = explain(error)
        print(message, file=sys.stderr)
        return code
    finally:
        signal.signal(signal.SIGTERM, previous)
        if arguments is None:  # the process is about to end, and would spend a second on collecting garbage
            gc.freeze()
