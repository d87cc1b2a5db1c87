"""eight-blocks-printed beside ParFlow, with as many tetrahedra as it has cubes, on one core each.

Usage: MLRDD_PARFLOW=PEER parflow.py PROGRAM
"""

import math
import struct
import sys
import tempfile
from pathlib import Path

from measure import CASES, DATA, Cost, at_least, peer, run, run_mlrdd

DECK = DATA.parent / "peers" / "parflow-eight-blocks"


def write_deck(folder: Path, refinement: int) -> float:
    """Returns a cube's volume. The file holds a count, then keys and values after their lengths."""
    lines = (DECK / "r.pfidb").read_text().splitlines()
    keys = dict(zip(lines[2::4], lines[4::4]))
    for axis in "XYZ":
        count, size = f"ComputationalGrid.N{axis}", f"ComputationalGrid.D{axis}"
        keys[count] = str(int(keys[count]) * refinement)
        keys[size] = str(float(keys[size]) / refinement)
    texts = "".join(f"{len(text)}\n{text}\n" for pair in keys.items() for text in pair)
    (folder / "r.pfidb").write_text(f"{len(keys)}\n{texts}")
    (folder / "ex3.pfsol").write_bytes((DECK / "ex3.pfsol").read_bytes())
    return math.prod(float(keys[f"ComputationalGrid.D{axis}"]) for axis in "XYZ")


def read_field(path: Path) -> list[float]:
    """The values of a .pfb file with one subgrid."""
    headers = struct.calcsize(">3d3i3di9i")
    return [value for (value,) in struct.iter_unpack(">d", path.read_bytes()[headers:])]


def run_parflow(program: str, refinement: int) -> tuple[Cost, int, float]:
    """The cost, the cubes and the water gained."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        volume = write_deck(folder, refinement)
        cost = run([program, "r"], folder)
        porosity, before, after = (
            read_field(folder / f"r.out.{field}.pfb")
            for field in ("porosity", "satur.00000", "satur.00001")
        )
    gain = volume * sum(n * (b - a) for n, a, b in zip(porosity, before, after))
    return cost, len(porosity), gain


def compare(program: str, refinement: int) -> bool:
    theirs, cubes, gain = run_parflow(program, refinement)
    divisions = " ".join(str(count * refinement) for count in (24, 12, 16))
    ours, summary = run_mlrdd(CASES / "eight-blocks-printed.ini", {"mesh.divisions": divisions})
    for name, cells, cost, gained in (
        ("ParFlow", cubes, theirs, gain),
        ("mlrdd", summary["cells"], ours, summary["gain"]),
    ):
        print(
            f"{name:8} {cells:7} cells {cost.seconds:7.2f} s {cost.peak_bytes / 1e6:5.0f} MB,"
            f" gain {gained:.6f}"
        )
    assert summary["cells"] >= cubes and summary["steps"] == 100
    return at_least("Times faster", theirs.seconds / ours.seconds, 3)


if __name__ == "__main__":
    parflow = peer("MLRDD_PARFLOW", DECK)
    sys.exit(not all([compare(parflow, refinement) for refinement in (1, 2)]))
