"""crop and celia beside HYDRUS-1D, at an error no larger than its own, on one core each.

Usage: MLRDD_HYDRUS=PEER hydrus.py PROGRAM
"""

import itertools
import math
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from measure import DATA, Cost, at_least, peer, run, run_mlrdd

DECK = DATA / "hydrus1d" / "phydrus_ex3"
CROP = DATA.parent / "cases" / "crop.ini"
CELIA = Path(__file__).resolve().with_name("celia.ini")
REPEATS = 15

TOLERANCES = (1e-1, 1e-2, 1e-3)
CELL_COUNTS = (25, 35, 50, 70, 100, 140, 200, 280, 400)
DAY = 86400
# The suctions in cm between which HYDRUS interpolates its laws.
TABLES = {"its usual table": "1e-6 1e4", "no table": "0 0", "a table fitted to the case": "70 1100"}

# From the cells, the end and the repeats to the cost and the inflow.
Solve = Callable[[int, float, int], tuple[Cost, float]]


def run_hydrus(program: str, files: dict[str, str], repeats: int) -> tuple[Cost, list[float]]:
    """The cost, and the total inflows by the surface, the roots and the bottom."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        cost = run([program, folder, "-1"], Path(folder), repeats)
        lines = Path(folder, "T_LEVEL.OUT").read_text().splitlines()
    last = [row for row in map(str.split, lines) if row and row[0][0].isdigit()][-1]
    return cost, [-float(last[8]), -float(last[9]), float(last[10])]


def run_crop(settings: dict[str, object], repeats: int) -> tuple[Cost, list[float]]:
    cost, summary = run_mlrdd(CROP, settings, repeats)
    return cost, [summary["inflow"][name] for name in ("surface", "crop", "bottom")]


def show(name: str, cost: Cost, values: Sequence[float], exact: Sequence[float]) -> None:
    results = "  ".join(f"{a:8.3f} ({a - b:+.3f})" for a, b in zip(values, exact))
    print(f"{name:44} {1000 * cost.seconds:7.1f} ms  {results}")


def without_daily_profiles(selector: str) -> str:
    """The deck asks for the whole profile on 729 days, and mlrdd is asked for none."""
    lines = selector.splitlines()
    steps = next(i for i, line in enumerate(lines) if line.startswith("dt ")) + 1
    times = next(i for i, line in enumerate(lines) if line.startswith("TPrint")) + 1
    end = next(i for i in range(times, len(lines)) if lines[i].startswith("***"))
    lines[steps] = " ".join(lines[steps].split()[:-1] + ["1"])
    return "\n".join(lines[:times] + ["730"] + lines[end:]) + "\n"


def compare_crop(program: str) -> bool:
    print("crop: inflow by the surface, the roots and the bottom in cm, and the errors")
    cost, exact = run_crop({"mesh.divisions": 800, "time.tolerance": 1e-4}, 1)
    show("mlrdd, refined", cost, exact, exact)
    names = "SELECTOR.IN", "PROFILE.DAT", "ATMOSPH.IN"
    files = {name: (DECK / name).read_text() for name in names}
    theirs, totals = run_hydrus(program, files, REPEATS)
    show("HYDRUS, its deck", theirs, totals, exact)
    files["SELECTOR.IN"] = without_daily_profiles(files["SELECTOR.IN"])
    show("HYDRUS, without daily profiles", *run_hydrus(program, files, REPEATS), exact)
    least = math.inf
    for tolerance in TOLERANCES:
        cost, ours = run_crop({"time.tolerance": tolerance}, REPEATS)
        show(f"mlrdd, time.tolerance = {tolerance}", cost, ours, exact)
        if all(abs(a - c) <= abs(b - c) for a, b, c in zip(ours, totals, exact)):
            least = min(least, cost.seconds)
    return at_least("Times faster than the deck, with no error larger", theirs.seconds / least, 3)


def celia_deck(cells: int, table: str, end: float) -> dict[str, str]:
    """HYDRUS skips the lines that hold a dash. The iteration's settings are its defaults."""
    selector = f"""Pcp_File_Version=4
        -;-;celia;-;cm;sec;mmol;-;t f f f f t f f f t f;-;f f f f f f f;-;1 1 1
        -;-;10 0.001 1;-;f f 1 f;-;f f f f 1 f 0;-;{table};-;0 0
        -;0.102 0.368 0.0335 2 0.00922 0.5
        -;-;{min(1, end)} 1e-3 {DAY} 1.3 0.7 3 7 1;-;0 {end};-;f 1 1 f;-;{end}
        -
        """
    nodes = (
        f"{node + 1} {-100 * node / cells} {-1000 if node else -75} 1 1 0 1 1 1 20\n"
        for node in range(cells + 1)
    )
    return {
        "SELECTOR.IN": "\n".join(line.strip() for line in selector.replace(";", "\n").split("\n")),
        "PROFILE.DAT": f"Pcp_File_Version=4\n0\n{cells + 1} 0 0 0\n{''.join(nodes)}0\n",
    }


def cheapest_within(name: str, solve: Solve, exact: float) -> tuple[float, float]:
    """Its seconds, whole and less those of a run that ends at once. Errors can cancel, so a mesh
    counts only if all the finer ones are within 1 % too."""
    good = itertools.takewhile(
        lambda cells: abs(solve(cells, DAY, 1)[1] / exact - 1) <= 0.01, reversed(CELL_COUNTS)
    )
    cells = min(good, default=0)
    cost, inflow = solve(cells or CELL_COUNTS[-1], DAY, REPEATS)
    show(f"{name}, {cells or CELL_COUNTS[-1]} cells", cost, [inflow], [exact])
    if not cells:
        return math.inf, math.inf
    return cost.seconds, cost.seconds - solve(cells, 1e-2, REPEATS)[0].seconds


def compare_celia(program: str) -> bool:
    def theirs(table: str, cells: int, end: float, repeats: int) -> tuple[Cost, float]:
        cost, totals = run_hydrus(program, celia_deck(cells, table, end), repeats)
        return cost, totals[0]

    def ours(tolerance: float, cells: int, end: float, repeats: int) -> tuple[Cost, float]:
        settings = {"mesh.divisions": cells, "time.tolerance": tolerance, "time.end": end}
        cost, summary = run_mlrdd(CELIA, settings, repeats)
        return cost, summary["inflow"]["top"]

    print("celia: inflow at the top in cm, and its error")
    exact = ours(1e-5, 3200, DAY, 1)[1]
    whole, net = min(
        cheapest_within(f"mlrdd, time.tolerance = {tolerance}", partial(ours, tolerance), exact)
        for tolerance in TOLERANCES
    )
    least = math.inf
    for name, table in TABLES.items():
        seconds = cheapest_within(f"HYDRUS, {name}", partial(theirs, table), exact)
        least = min(least, seconds[0])
        if seconds[0] < math.inf:
            print(f"  {seconds[0] / whole:.1f} times ours, {seconds[1] / net:.1f} less starting")
    return at_least("Times faster within 1 %", least / whole, 3)


if __name__ == "__main__":
    hydrus = peer("MLRDD_HYDRUS", DECK)
    sys.exit(not all([compare_crop(hydrus), compare_celia(hydrus)]))
