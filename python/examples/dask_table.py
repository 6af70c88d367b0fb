"""Snap, repair and locate a partitioned table on a local Dask cluster."""

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
from distributed import Client, LocalCluster

import ratsphere


def process(table, zones):
    """Each row's result depends on that row and the zones alone, so any partition will do."""
    points = ratsphere.snap(lat=table["lat"], lon=table["lon"])
    rows, found = ratsphere.locate(zones, points)
    zone = np.full(len(table), -1)
    np.maximum.at(zone, rows, found)
    x, y, z = points.numerators.T
    plots = ratsphere.repair(table["plot"]).astype("string")
    return table.assign(x=x, y=y, z=z, m=points.denominators, plot=plots, zone=zone)


def main():
    rng = np.random.default_rng(1)
    lat, lon = rng.uniform(-60, 60, 400), rng.uniform(-180, 179, 400)
    bow_ties = [
        f"POLYGON (({x} {y}, {x + 1} {y + 1}, {x + 1} {y}, {x} {y + 1}, {x} {y}))"
        for x, y in zip(lon, lat, strict=True)
    ]
    table = pd.DataFrame({"lat": lat, "lon": lon, "plot": bow_ties})
    zones = ratsphere.repair(ratsphere.Grid(lat=[-90, 0, 90], lon=[0, 120, 240, 360]))
    alone = process(table, zones)

    local = dict(host="127.0.0.1", dashboard_address=None, n_workers=2, threads_per_worker=1)
    # Without a dashboard the scheduler still serves its health page, which must stay local too.
    health = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**local, scheduler_kwargs=health) as cluster, Client(cluster):
        parts = dd.from_pandas(table, npartitions=5)
        shared = dask.delayed(zones)
        together = parts.map_partitions(process, shared, meta=alone[:0]).compute()

    pd.testing.assert_frame_equal(together, alone, check_exact=True)
    print("rows in each zone:", np.bincount(together["zone"]))


if __name__ == "__main__":
    main()
