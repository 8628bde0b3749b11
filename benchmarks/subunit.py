"""dripkit against EPANET 2.3: the same networks, friction law and accuracy, in one run.

    python benchmarks/subunit.py [--repeats N] [--skip-scaling]

Every repeat has a new inlet head, so nothing can be remembered from the one before. dripkit's time
is all of `dripkit.compute`. EPANET's is `initH` and `runH` alone, without reading the file or
ordering the matrix, and with its own default accuracy, which is looser than dripkit's.
"""

import argparse
import re
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from epanet import toolkit

import dripkit
from dripkit import studies

AGREEMENT_M = 0.005
SIZES = {50: (72, 3), 250: (150, 5)}  # laterals of 400 → manifold's bore in mm, least speed-up
GROUND: dict[str, dict[str, float]] = {
    "level": {},
    "manifold falls 1 %": {"manifold_slope": -0.01},
    "manifold rises 1 %": {"manifold_slope": 0.01},
    "both fall 1 %, K = 0.2": {
        "manifold_slope": -0.01,
        "lateral_slope": -0.01,
        "emitter_loss_k": 0.2,
    },
}


def run_epanet(parameters: dict[str, Any], folder: Path) -> tuple[float, Any]:
    """Seconds to solve, and the emitters' heads."""
    text = studies.load("design").solve(parameters).files()["network.inp"]()
    path = folder / "network.inp"
    path.write_text(re.sub(r"(ACCURACY|HEADERROR) .*\n", "", text), encoding="utf-8")
    project = toolkit.createproject()
    toolkit.open(project, str(path), str(folder / "report.txt"), "")
    toolkit.openH(project)
    start = time.perf_counter()
    toolkit.initH(project, 0)
    toolkit.runH(project)
    seconds = time.perf_counter() - start
    # The take-offs come first in the file, and the reservoir is counted last.
    emitters = range(parameters["laterals"] + 1, toolkit.getcount(project, toolkit.NODECOUNT))
    heads = np.array([toolkit.getnodevalue(project, node, toolkit.PRESSURE) for node in emitters])
    toolkit.closeH(project)
    toolkit.deleteproject(project)
    return seconds, heads


def run_dripkit(parameters: dict[str, Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = dripkit.compute("design", **parameters)
    return time.perf_counter() - start, result


def compare(repeats: int) -> bool:
    print("| emitters | ground | EPANET, ms | dripkit, ms | times faster | largest gap, mm |")
    print("| --- | --- | --- | --- | --- | --- |")
    met, draw = True, np.random.default_rng(0)
    for laterals, (bore, least) in SIZES.items():
        for name, ground in GROUND.items():
            network = {"laterals": laterals, "emitters_per_lateral": 400, "friction": "epanet"}
            network |= {"manifold_diameter_mm": bore, **ground}
            cases = [network | {"inlet_head_m": head} for head in draw.uniform(10, 14, repeats)]
            ours = [run_dripkit(case) for case in cases]
            with tempfile.TemporaryDirectory() as folder:
                theirs = [run_epanet(case, Path(folder)) for case in cases]
            gap = max(
                np.abs(result.tables["emitters"].head_m - heads).max()
                for (_, result), (_, heads) in zip(ours, theirs, strict=True)
            )
            slow, fast = (median(seconds for seconds, _ in runs) for runs in (theirs, ours))
            met &= slow / fast >= least and gap <= AGREEMENT_M
            print(
                f"| {laterals * 400:,} | {name} | {slow * 1e3:.1f} | {fast * 1e3:.2f} "
                f"| {slow / fast:.1f} | {gap * 1e3:.3f} |"
            )
    return met


def scaling() -> None:
    """dripkit alone. The partly dry case needs the interior-point method."""
    print("\n| emitters | case | dripkit, ms | peak of arrays, MB |\n| --- | --- | --- | --- |")
    hard = {"emitter_x": 0.0, "emitter_k": 1.5, "lateral_slope": 0.1}
    for name, changes in {"ordinary": {}, "x = 0, partly dry": hard}.items():
        for laterals in (25, 250, 2500):
            network = {"laterals": laterals, "emitters_per_lateral": 400, **changes}
            network["manifold_diameter_mm"] = 72 * (laterals / 50) ** 0.58
            seconds = min(run_dripkit(network | {"inlet_head_m": head})[0] for head in (10, 11))
            tracemalloc.start()
            run_dripkit(network)
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            print(f"| {laterals * 400:,} | {name} | {seconds * 1e3:,.1f} | {peak / 1e6:.0f} |")


def main() -> int:
    parser = argparse.ArgumentParser(description="Time dripkit against EPANET.")
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--skip-scaling", action="store_true")
    options = parser.parse_args()
    dripkit.compute("design")  # imports are not part of a solve
    met = compare(options.repeats)
    if not options.skip_scaling:
        scaling()
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
