"""How time and memory grow with the cells, up to 2 million.

Usage: growth.py PROGRAM
"""

import sys
from pathlib import Path

from measure import CASES, at_most, run_mlrdd

SMALLEST = (28, 12, 16)


def grow(case: Path) -> bool:
    print(case.stem)
    met, costs = [], []
    for factor, repeats in ((1, 3), (2, 1), (4, 1)):
        divisions = " ".join(str(factor * count) for count in SMALLEST)
        cost, summary = run_mlrdd(case, {"mesh.divisions": divisions}, repeats)
        print(
            f"{summary['cells']:8} cells {cost.seconds:7.2f} s {cost.peak_bytes / 1e6:6.0f} MB,"
            f" {summary['iterations']} iterations, {summary['linear_iterations']} linear ones"
        )
        costs.append(cost)
        if factor > 1:
            met += [
                at_most("  Times the time", cost.seconds / costs[-2].seconds, 12),
                at_most("  Times the memory", cost.peak_bytes / costs[-2].peak_bytes, 9),
                at_most("  kB a cell", cost.peak_bytes / summary["cells"] / 1000, 1.5),
            ]
    return all(met)


if __name__ == "__main__":
    cases = CASES / "eight-blocks-printed.ini", Path(__file__).resolve().with_name("saturated.ini")
    sys.exit(not all([grow(case) for case in cases]))
