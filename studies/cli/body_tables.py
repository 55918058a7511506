"""What ``inspect`` says of an assembly's bodies and of where they meet, as tables and as JSON in SI."""

from collections.abc import Sequence
from typing import Any

from geom import Assembly
from geom.integration import integrate
from geom.meetings import Meeting
from geom.units import mm
from studies.display import show
from studies.report.page import Table


def body_entries(assembly: Assembly, meetings: Sequence[Meeting] | None) -> list[dict[str, Any]]:
    """``loose`` is None where the meetings are not known."""
    entries = []
    for index, number in enumerate(assembly.body_names.numbers):
        properties = integrate(assembly.solids[index], assembly.materials[index].density)
        entry = {
            "number": number,
            "name": assembly.names[index],
            "volume": properties.volume,
            "mass": properties.mass,
            "loose": None if meetings is None else index in _loose(assembly, meetings),
        }
        entries.append(entry)
    return entries


def meeting_entries(assembly: Assembly, meetings: Sequence[Meeting]) -> list[dict[str, Any]]:
    return [
        {
            "first": assembly.names[meeting.first],
            "second": assembly.names[meeting.second],
            "gap": meeting.gap,
            "overlap": meeting.overlap,
            "area": meeting.area,
        }
        for meeting in meetings
    ]


def body_table(assembly: Assembly) -> Table:
    rows = [
        [str(entry["number"]), entry["name"], show(entry["volume"], "cm³"), show(entry["mass"], "kg")]
        for entry in body_entries(assembly, meetings=None)
    ]
    return Table("", ["Body", "Name", "Volume", "Mass"], rows)


def meeting_table(assembly: Assembly, meetings: Sequence[Meeting]) -> Table:
    names = assembly.names
    rows = [[names[meeting.first], names[meeting.second], _in_words(meeting)] for meeting in meetings]
    rows += [[names[index], "no other", "loose"] for index in _loose(assembly, meetings)]
    return Table("", ["Body", "Meets", "How"], rows)


def _loose(assembly: Assembly, meetings: Sequence[Meeting]) -> list[int]:
    """The bodies, among several, that no other is near."""
    met = {index for meeting in meetings for index in (meeting.first, meeting.second)}
    count = len(assembly.solids)
    return [index for index in range(count) if count > 1 and index not in met]


def _in_words(meeting: Meeting) -> str:
    if meeting.gap:
        return f"nearly touch, {show(meeting.gap, 'mm')} apart"
    ways = []
    if meeting.overlap:
        ways.append(f"overlap by {show(meeting.overlap / mm**3)} mm³")
    if meeting.area:
        ways.append(f"touch over {show(meeting.area, 'mm²')}")
    return ", and ".join(ways) or "touch along a line or at a point"
