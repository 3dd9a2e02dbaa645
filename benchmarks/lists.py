"""Lists of solutions against toulbar2's, by whole-process wall time. For .wcsp files.

toulbar2's -a lists all below a bound, not the best, so it is given the bound that hstui found, and
is not charged for finding it.
"""

import argparse
import json
import statistics
import sys
from pathlib import Path

from race import timed

TOULBAR2 = """
import json, sys, pytoulbar2
path, most, distance, below = sys.argv[1], *map(int, sys.argv[2:])
model = pytoulbar2.CFN(verbose=-1)
model.Read(path)
if not distance:
    model.UpdateUB(below)
model.Solve(allSolutions=most if distance else 10**9, diversityBound=distance)
costs = [round(cost) for cost, _ in model.GetSolutions()]
if distance:  # each round's solutions improve, and only its last counts
    costs = [cost for cost, following in zip(costs, costs[1:] + costs[-1:]) if following >= cost]
print(json.dumps(sorted(costs)[:most]))
"""
RUNS, LIMIT = 3, 120


def compare(path: Path, most: int, distance: int) -> bool:
    """Returns whether the costs agree. Among diverse ones a tie may lead the two apart."""
    flags = ["--solutions", str(most), *["--diverse", str(distance)] * bool(distance), "--json"]
    ours = [timed([sys.executable, "-m", "hstui", str(path), *flags], LIMIT) for _ in range(RUNS)]
    costs = [each["cost"] for each in json.loads(ours[0][1])["solutions"]]
    command = [sys.executable, "-c", TOULBAR2, *map(str, (path, most, distance, costs[-1] + 1))]
    theirs = [timed(command, LIMIT) for _ in range(RUNS)]
    own, peer = (statistics.median(seconds for seconds, _ in runs) for runs in (ours, theirs))
    same = theirs[0][1] == json.dumps(costs)
    print(
        f"{path.name} {' '.join(flags[:-1])}: hstui {own:.2f} s, toulbar2 {peer:.2f} s, "
        f"ratio {own / peer:.1f}, {'the same' if same else 'other'} costs"
    )
    return same or bool(distance)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--solutions", type=int, required=True, metavar="K")
    parser.add_argument("--diverse", type=int, nargs="+", default=[0], metavar="D")
    args = parser.parse_args()
    agreed = [compare(args.file, args.solutions, distance) for distance in args.diverse]
    return int(not all(agreed))


if __name__ == "__main__":
    sys.exit(main())
