"""Reads the manual's fenced blocks, and runs them. A page's blocks run in order, in one empty folder.

| Fence | The block is |
|---|---|
| ``LANGUAGE title=FILE`` | Written to that file, which another block must use |
| ``toml example=NAME`` | Laid over that bundled example, table by table, and validated |
| ``sh`` | Run line by line. Each line must exit 0, or as its comment ``# exit N`` says |
| ``python`` | Executed, with the names of the page's earlier blocks |
| ``text`` | The output of the ``sh`` or ``python`` block before it, which must have one. See ``missing_lines`` |
| ``sh slow``, ``python slow`` | Over ten seconds, and left to ``make test-all`` |
| ``sh install`` | Not run, as it installs something or starts a server |
"""

import contextlib
import io
import math
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import textwrap
import tomllib
from dataclasses import dataclass
from pathlib import Path

from studies.inputs.case_file import EXAMPLES, examples, parse_case, read_toml

ROOT = Path(__file__).parents[2]
TOLERANCE = 0.02  # another gmsh gives another mesh
FENCED = re.compile(r"^ *(?P<fence>```+|~~~+)(?P<info>[^\n]*)\n(?P<text>.*?)^ *(?P=fence) *$", re.DOTALL | re.MULTILINE)
# A number, a word (S355 is one), or any other sign. The rules of a table are no token.
TOKEN = re.compile(r"(?P<number>-?\d+(?:,\d{3}(?!\d))*(?:\.\d+)?(?:e[-+]?\d+)?)|\w+|[^\s\u2500-\u257f]")


@dataclass(frozen=True)
class Block:
    place: str  # the page and the line
    info: str  # what follows the opening fence
    text: str

    @property
    def title(self):
        named = re.fullmatch(r"\w+ title=(\S+)", self.info)
        return named[1] if named else None

    @property
    def example(self):
        named = re.fullmatch(r"toml example=(\S+)", self.info)
        return named[1] if named else None

    @property
    def runs(self):
        return self.info in ("sh", "python", "sh slow", "python slow")

    @property
    def slow(self):
        return self.runs and self.info.endswith(" slow")


def read_blocks(page):
    text = page.read_text(encoding="utf-8")
    blocks = []
    for found in FENCED.finditer(text):
        line = text.count("\n", 0, found.start()) + 1
        blocks.append(Block(f"{page.name}:{line}", found["info"].strip(), textwrap.dedent(found["text"])))
    return blocks


def faults(blocks, used_elsewhere=()):
    """Each block that would escape the tests, and why."""
    found = []
    for before, block, after in zip([None, *blocks], blocks, [*blocks[1:], None], strict=False):
        if block.runs:
            if after is None or after.info != "text" or not _shown_lines(after.text):
                found.append(f"{block.place}: a text block must follow, with what this one prints")
        elif block.info == "text":
            if before is None or not before.runs:
                found.append(f"{block.place}: is the output of no sh or python block")
        elif block.title:
            users = [other for other in blocks if other.info != "text" and block.title in other.text]
            if block.title not in used_elsewhere and users in ([], [block]):
                found.append(f"{block.place}: no other block uses {block.title}")
        elif not block.example and block.info != "sh install":
            found.append(f"{block.place}: the fence '{block.info}' fits no convention of tests/helpers/manual.py")
    return found


def _shown_lines(output):
    return [line for line in output.replace("...", "\n").splitlines() if _tokens(line)]


def _tokens(text):
    found = TOKEN.finditer(text.replace("−", "-"))
    return [float(token[0].replace(",", "")) if token["number"] else token[0] for token in found]


def _alike(shown, printed):
    if isinstance(shown, float) and isinstance(printed, float):
        return math.isclose(shown, printed, rel_tol=TOLERANCE)
    return shown == printed


def missing_lines(output, printed):
    """The lines of a page's output that were not printed.

    Words must be the same, and numbers within 2 %. Spaces and line breaks do not count, so a page may wrap a long line
    or show a part of one. Three dots stand for what the page leaves out.
    """
    stream = _tokens(printed)

    def appears(line):
        wanted = _tokens(line)
        starts = range(len(stream) - len(wanted) + 1)
        return any(all(map(_alike, wanted, stream[start : start + len(wanted)])) for start in starts)

    return [line for line in _shown_lines(output) if not appears(line)]


def run_blocks(blocks, crosshead, slow):
    """Runs a page in the working directory, with or without its slow blocks. ``crosshead`` is the fixture."""
    names = {"__name__": "__main__"}
    for position, block in enumerate(blocks):
        if block.title:
            Path(block.title).parent.mkdir(parents=True, exist_ok=True)
            Path(block.title).write_text(block.text, encoding="utf-8")
        elif block.example:
            _validate_fragment(block)
        elif block.runs and (slow or not block.slow):
            printed = _run_commands(block, crosshead) if block.info.startswith("sh") else _execute(block, names)
            missing = missing_lines(blocks[position + 1].text, printed)
            assert not missing, "\n".join([f"{block.place} did not print:", *missing, "It printed:", printed])


def _validate_fragment(block):
    """Among the examples' files, and those that the page has written."""
    case = read_toml(examples()[block.example])
    for key, value in tomllib.loads(block.text).items():
        both_tables = isinstance(value, dict) and isinstance(case.get(key), dict)
        case[key] = case[key] | value if both_tables else value
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(EXAMPLES, folder, dirs_exist_ok=True)
        shutil.copytree(Path(), folder, dirs_exist_ok=True)
        try:
            parse_case(case, Path(folder))
        except Exception as error:
            error.add_note(f"In {block.place}, laid over {block.example}")
            raise


def _execute(block, names):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(compile(block.text, block.place, "exec"), names)
    return printed.getvalue()


def _run_commands(block, crosshead):
    printed = ""
    for line in block.text.replace("\\\n", " ").splitlines():
        words = shlex.split(line, comments=True)
        if not words:
            continue
        code, said = crosshead(*words[1:]) if words[0] == "crosshead" else _shell(line)
        stated = re.search(r"# exit (\d+)$", line.rstrip())
        assert code == (int(stated[1]) if stated else 0), f"{block.place}: exit {code} from {line}\n{said}"
        printed += said
    return printed


def _shell(line):
    """With this environment's ``python``."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(line, shell=True, env=os.environ | {"PATH": path}, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


def _prose(page):
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def links(page):
    """The targets of a page's links and pictures, but for those on the web."""
    text = re.sub(r"`[^`\n]*`", "", _prose(page))
    targets = re.findall(r'\]\(([^)\s]+)\)|<img[^>]* src="([^"]+)"', text)
    return [link or picture for link, picture in targets if "://" not in link + picture]


def anchors(page):
    """As GitHub makes them from the headings; a repeated one gets a number."""
    found = set()
    for heading in re.findall(r"^#+ (.*)", _prose(page), re.MULTILINE):
        words = re.sub(r"\]\([^)]*\)", "", heading.strip().lower())
        stem = re.sub(r"[^\w -]", "", words).replace(" ", "-")
        anchor = stem
        repeats = 0
        while anchor in found:
            repeats += 1
            anchor = f"{stem}-{repeats}"
        found.add(anchor)
    return found


def dead_links(page):
    dead = []
    for link in links(page):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            dead.append(link)
    return dead
