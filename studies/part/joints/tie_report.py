"""What was tied, cut and left open between bodies that have no connection: values, warnings and tables."""

from typing import TYPE_CHECKING

from geom.solids import outer_faces
from geom.units import mm
from studies.checks.findings import Findings
from studies.display import show
from studies.part.joints.connections import Joined
from studies.part.joints.overlaps import COVERED, Trim, cut_faces
from studies.part.joints.pieces import first_of, held_faces
from studies.part.joints.seams import ROUNDING, Seam
from studies.report.page import Section, Table

if TYPE_CHECKING:
    from studies.part.problem import Problem


def assess_ties(found: Findings, problem: "Problem") -> None:
    joined = problem.joined
    for name, seam in joined.seams.items():
        found.add(f"ties.{name}.area", seam.area, "mm²")
        found.add(f"ties.{name}.gap", seam.gap, "mm")
        found.add(f"ties.{name}.depth", seam.depth, "mm")
        found.add(f"ties.{name}.overlap", seam.volume, "mm³")
    for trim in joined.trims:
        found.add(f"cuts.{trim.body} by {trim.other}.volume", trim.volume, "mm³")
    if joined.touching:
        found.remarks.append(f"These touch, have no connection, and are bonded: {first_of([*joined.touching])}.")
    if problem.is_loaded and (in_bores := [name for name, is_in_bore in joined.touching.items() if is_in_bore]):
        found.warnings.append(
            f"These are bonded round a bore, as if welded: {first_of(in_bores)}. A pin or a fit cannot pull on its "
            'bore, and stresses it far more. Give them a connection, of type = "contact", or "bonded" if that is meant.'
        )
    _warn_of_seams(found, problem)
    _warn_of_covered_faces(found, problem)
    if joined.trims:
        found.warnings.append(
            f"Bodies lie deep in each other, which hardware cannot: {first_of([*map(_cut, joined.trims)])}. "
            "What they share counts once, and they are bonded there."
        )
    if changed := cut_faces(joined.trims, _used_faces(problem)):
        found.warnings.append(
            f"Cuts take away {first_of(changed)}. What is put on such a face acts only on the rest of it."
        )
    if joined.untied:
        names = joined.part.names
        gaps = [f"{names[a]} and {names[b]}, {show(seam.gap, 'mm', 2)}" for (a, b), seam in joined.untied.items()]
        found.remarks.append(
            f"These small gaps are not tied, as the bodies are joined without them: {first_of(gaps)}. "
            "Set geometry.tie_gap to tie them."
        )


def _warn_of_seams(found: Findings, problem: "Problem") -> None:
    """One sentence for them all, the widest first."""
    joined = problem.joined
    seams = {name: seam for name, seam in joined.seams.items() if seam.gap or seam.depth}
    if not seams:
        return
    widest_first = sorted(seams, key=lambda name: -max(seams[name].gap, seams[name].depth))
    ties = first_of([f"{name} ({_misfit(seams[name])})" for name in widest_first])
    sentences = [f"These do not fit exactly, and are tied: {ties}."]
    if any(seam.gap > ROUNDING for seam in seams.values()):
        sentences.append("A tied gap carries load, and adds stiffness that the hardware may not have.")
    if any(seam.depth > ROUNDING for seam in seams.values()):
        share = sum(seam.volume for seam in seams.values()) / problem.part.mass_properties.volume
        sentences.append(
            f"The overlaps, {show(share, '%', 2)} of the volume, count twice in the mass, and have no stress of a fit."
        )
    if len(sentences) > 1 or joined.given:
        found.warnings.append(
            " ".join([*sentences, 'Give any that should slide or part a "contact" or "free" connection.'])
        )
    else:
        found.remarks.append(sentences[0])


def _warn_of_covered_faces(found: Findings, problem: "Problem") -> None:
    """In one conformal part, a face ends where another body covers it. Here it goes on."""
    joined = problem.joined
    if joined.given or not joined.implied:
        return
    covered = joined.tied_areas
    faces = outer_faces(problem.part.solids)
    shares = []
    for name in dict.fromkeys(_used_faces(problem)):
        numbers = problem.part.faces.get(name, ())
        hidden = sum(covered[number] for number in numbers)
        if hidden and (share := hidden / sum(faces[number - 1].Area() * mm**2 for number in numbers)) > COVERED:
            shares.append(f"{show(min(share, 1), '%', 2)} of {name!r}")
    if shares:
        found.warnings.append(
            f"Other bodies cover {first_of(shares)}. A load, a support or heat on such a face acts on all of it."
        )


def _used_faces(problem: "Problem") -> list[str]:
    return held_faces([*problem.supports, *problem.all_loads, *problem.masses, *problem.heat])  # type: ignore[list-item]


def _misfit(seam: Seam) -> str:
    kinds = {"gap": seam.gap, "overlap": seam.depth}
    return ", ".join(f"{kind} {show(size, 'mm', 2)}" for kind, size in kinds.items() if size)


def _cut(trim: Trim) -> str:
    if not trim.pieces:
        return f"{trim.body} lies wholly in {trim.other}, and is left out"
    parted = f", which leaves {trim.pieces} bodies" if trim.pieces > 1 else ""
    return f"{show(trim.volume, 'mm³', 3)} of {trim.body} is cut away by {trim.other}{parted}"


def tie_section(joined: Joined) -> Section:
    def cell(value: float, shown: str) -> str:
        return show(value, shown, 3) if value else "–"

    tables = []
    if joined.seams:
        seams = sorted(joined.seams.items(), key=lambda each: -max(each[1].gap, each[1].depth))
        rows = [
            [name, cell(seam.gap, "mm"), cell(seam.depth, "mm"), cell(seam.volume, "mm³"), cell(seam.area, "mm²")]
            for name, seam in seams
        ]
        header = ["Bodies", "Widest gap", "Depth of overlap", "Volume of overlap", "Area tied"]
        misfits = [row for row, (_, seam) in enumerate(seams) if max(seam.gap, seam.depth) > ROUNDING]
        tables.append(Table("Bodies that have no connection, and are tied", header, rows, marked=misfits))
    if joined.trims:
        rows = [
            [trim.body, trim.other, cell(trim.volume, "mm³"), show(trim.place, "mm", 3), str(trim.pieces)]
            for trim in joined.trims
        ]
        header = ["Body", "Cut by", "Volume cut away", "At (x, y, z)", "Bodies left"]
        tables.append(Table("Deep overlaps", header, rows))
    return Section("Ties", tables)
