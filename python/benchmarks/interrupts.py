"""Times how soon long calls answer Ctrl-C, and how soon their work has stopped.

    python interrupts.py

Each call is interrupted at five moments of its run, and the longest delays are printed.
"""

import os
import pickle
import signal
import threading
import time
import warnings

import numpy as np
import shapely
from shapes import Call, boxes

import ratsphere


def delays(call: Call, after: float) -> tuple[float, float]:
    start, timer = (
        time.perf_counter(),
        threading.Timer(after, os.kill, [os.getpid(), signal.SIGINT]),
    )
    timer.start()
    try:
        call()
        timer.cancel()
    except KeyboardInterrupt:
        pass
    answered = time.perf_counter()
    while any(thread.name == "ratsphere" for thread in threading.enumerate()):
        time.sleep(0.005)
    return answered - start - after, time.perf_counter() - start - after


def main() -> None:
    warnings.simplefilter("ignore")
    small, grid = (
        shapely.to_wkb(boxes(500_000)),
        ratsphere.Grid(lat=np.linspace(-80, 80, 501), lon=np.linspace(-170, 170, 1001)),
    )
    tangle = shapely.Polygon(np.random.default_rng(1).uniform(0, 50, (4000, 2))).wkb
    comb = shapely.Polygon([(170 * (-1) ** (row // 2), 30 + row / 9) for row in range(1, 81)]).wkb
    stored, flat = (
        pickle.dumps(ratsphere.Region(small)),
        ratsphere.Rules(edges="flat", tolerance=0.01),
    )
    zigzag = shapely.LineString([(80 * (-1) ** row, 30 + row / 10) for row in range(401)]).wkb
    cap, fine = "POLYGON ((0 10, 120 10, -120 10, 0 10))", ratsphere.Rules(tolerance=0.001)
    print("| work | whole call (s) | answers within (s) | stops within (s) |\n|---|---|---|---|")
    for name, call in [
        ("`union_all` of 500,000 boxes", lambda: ratsphere.union_all(small)),
        ("`union_all` of 500,000 cells of a grid", lambda: ratsphere.union_all(grid)),
        ("`repair` of a ring with 2M crossings", lambda: ratsphere.repair(tangle)),
        ("unpickling a region of 2M vertices", lambda: pickle.loads(stored)),
        ("`area` of flat edges that become 1M arcs", lambda: ratsphere.area(comb, rules=flat)),
        ("`clip` of 400 long edges to 1 mm", lambda: ratsphere.clip(zigzag, cap, rules=fine)),
    ]:
        start = time.perf_counter()
        call()
        whole = time.perf_counter() - start
        found = np.max(
            [delays(call, share * whole) for share in (0.05, 0.2, 0.4, 0.6, 0.75)], axis=0
        )
        print(f"| {name} | {whole:.1f} | {found[0]:.2f} | {found[1]:.2f} |", flush=True)


if __name__ == "__main__":
    main()
