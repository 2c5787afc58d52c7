"""Writes the binary inputs of the tests into binary/, with libraries other than those that read them.

Needs netCDF4, openpyxl, pandas and pyarrow. All values are invented.
"""

import datetime as dt
from pathlib import Path

import netCDF4
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.orc
import pyarrow.parquet

OUT = Path(__file__).parent / "binary"
HOURS = [dt.datetime(2024, 3, 14, hour) for hour in range(3)]


def grid(name: str, kind: str) -> None:
    """Packed and plain variables on a grid. The cell at time t, row y and column x holds 280 + t + y / 10 + x / 100."""
    with netCDF4.Dataset(OUT / name, "w", format=kind) as file:
        for dimension, length in {"time": None, "lat": 2, "lon": 3, "ends": 2}.items():
            file.createDimension(dimension, length)
        time = file.createVariable("time", "f8", ("time",))
        time.setncatts({"units": "days since 1-1-1 00:00:0.0", "bounds": "time_ends"})
        time[:] = netCDF4.date2num(HOURS, time.units, "standard")
        file.createVariable("time_ends", "f8", ("time", "ends"))
        file.createVariable("lat", "f4", ("lat",))[:] = [50.1, 50.2]
        file.createVariable("lon", "f4", ("lon",))[:] = [-1, 0, 1]
        values = np.ma.array(np.fromfunction(lambda t, y, x: 280 + t + y / 10 + x / 100, (3, 2, 3)))
        values[1, 0, 2] = np.ma.masked
        chunks = {"zlib": True, "chunksizes": (2, 1, 2)} if kind == "NETCDF4" else {}
        packed = file.createVariable("t2m", "i2", ("time", "lat", "lon"), fill_value=-99, **chunks)
        packed.setncatts({"scale_factor": 0.01, "add_offset": 273.15})
        packed[:] = values
        # The middle step is never written, and keeps the default fill value.
        wind = file.createVariable("wind", "f4", ("time", "lat", "lon"))
        wind[0] = wind[2] = 1.5


def stations() -> None:
    """Station series in each of CF's four representations, of which the first has a dimension for the times."""
    for form in ("orthogonal", "incomplete", "counted", "indexed"):
        with netCDF4.Dataset(OUT / f"stations-{form}.nc", "w") as file:
            file.createDimension("station", 2)
            if form == "counted":
                file.createDimension("letters", 8)
                ids = file.createVariable("id", "S1", ("station", "letters"))
                ids[:] = np.array(["north", "007"], "S8").view("S1").reshape(2, 8)
            else:
                ids = file.createVariable("id", str, ("station",))
                ids[:] = np.array(["north", "007"], object)
            ids.cf_role = "timeseries_id"
            file.createVariable("latitude", "f8", ("station",))[:] = [60, 50]
            file.createVariable("longitude", "f8", ("station",))[:] = [10, 11]
            file.createDimension("obs", 2 if form in ("orthogonal", "incomplete") else 4)
            both = ("station", "obs") if form in ("orthogonal", "incomplete") else ("obs",)
            time = file.createVariable("time", "i8", ("obs",) if form == "orthogonal" else both)
            time.units = "minutes since 2024-03-14 01:00 +01:00"
            flow = file.createVariable("flow", "u2", both)
            if form == "indexed":
                index = file.createVariable("index", "i4", ("obs",))
                index.instance_dimension = "station"
                index[:], time[:], flow[:] = [0, 1, 0, 1], [0, 0, 60, 60], [1, 3, 2, 40000]
                continue
            if form == "counted":
                counts = file.createVariable("row_size", "i4", ("station",))
                counts.sample_dimension = "obs"
                counts[:] = [2, 2]
            time[:] = np.resize([0, 60], time.shape)
            flow[:] = np.reshape([1, 2, 3, 40000], flow.shape)


def workbook() -> None:
    book = openpyxl.Workbook()
    book.active.title = "About"
    book.active.append(["Made for a test"])
    sheet = book.create_sheet("Levels")
    rows = [["Gauges, March"], [], ["Date", "Time", "Weir", "Mühle"], [None, None, "m", "m"]]
    rows += [[hour.date(), hour.time(), 1.234 + i, "#N/A" if i == 1 else 0.1 * 3] for i, hour in enumerate(HOURS)]
    for row in rows:
        sheet.append([None, *row])
    nodes = book.create_sheet("Nodes")
    for row in [["node", "x", "y"], [7, 0, 1], ["Weir", 2, 3]]:
        nodes.append(row)
    nodes["A2"].number_format = "000"
    book.save(OUT / "gauges.xlsx")
    book = openpyxl.Workbook()
    book.epoch = dt.datetime(1904, 1, 1)
    for name, value in (("2023", 1), ("2024", "=1+1")):
        sheet = book.create_sheet(name)
        sheet.append(["time", "a"])
        sheet.append([HOURS[1], value])
    book.save(OUT / "years.xlsx")


def frames() -> None:
    wide = pd.DataFrame({"time": HOURS, "a": [1.5, None, 3.5]}, index=pd.Index([7, 9, 20], name="row_id"))
    (OUT / "pandas").mkdir(exist_ok=True)
    wide.to_parquet(OUT / "pandas" / "06_00.parquet", compression="brotli")
    pd.DataFrame(columns=["time", "a"]).to_parquet(OUT / "pandas" / "empty.parquet")
    pd.DataFrame().to_parquet(OUT / "pandas" / "nothing.parquet")
    pd.DataFrame().to_csv(OUT / "pandas" / "nothing.csv")
    index = pd.MultiIndex.from_product([HOURS[:1], ["p", "q"]])
    pd.DataFrame({"level": [1.5, 2.5]}, index=index).to_parquet(OUT / "multiindex.parquet")
    stamps = pa.array([1_500_000_000, 1], pa.timestamp("ns"))
    table = pa.table({"time": stamps, "node": ["a", "b"], "value": [1.5, None], "ok": [True, False]})
    pyarrow.orc.write_table(table, OUT / "arrow.orc")


def extras() -> None:
    """Merged cells, times before 1970, and NetCDF variables of text or of fewer dimensions."""
    index = pd.MultiIndex.from_product([[7, 8], ["top", "deep"], HOURS[:2]], names=["site", "layer", "time"])
    pd.DataFrame({"level": np.arange(8) + 0.5}, index=index).to_excel(OUT / "merged.xlsx", engine="openpyxl")
    columns = pd.MultiIndex.from_product([["t", "n"], ["p", "q"]], names=[None, "site"])
    levels = pd.DataFrame(np.arange(8).reshape(2, 4), index=pd.Index(HOURS[:2], name="time"), columns=columns)
    levels.to_excel(OUT / "levels.xlsx", engine="openpyxl")
    nanos = [-1_500_000_000, -500_000_000, -1_000_001_000, -1, -2_000_000_000, -86_400_000_999_999]
    table = pa.table({"time": pa.array(nanos, pa.timestamp("ns")), "a": np.arange(6.0)})
    pyarrow.orc.write_table(table, OUT / "before-1970.orc")
    with netCDF4.Dataset(OUT / "extras.nc", "w") as file:
        for dimension in ("station", "time"):
            file.createDimension(dimension, 2)
        file.createVariable("station", str, ("station",))[:] = np.array(["north", "south"], object)
        time = file.createVariable("time", "i4", ("time",))
        time.units = "days since 2024-03-14"
        time[:] = [0, 1]
        file.createVariable("level", "f8", ("time", "station"))[:] = [[1.5, 2.5], [3.5, 4.5]]
        file.createVariable("flag", str, ("station", "time"))[:] = np.array([["a", "b"], ["", "d"]], object)
        file.createVariable("height", "i2", ("station",))[:] = [10, 20]


if __name__ == "__main__":
    OUT.mkdir(exist_ok=True)
    grid("grid.nc", "NETCDF4")
    grid("grid-classic.nc", "NETCDF3_64BIT_OFFSET")
    stations()
    workbook()
    frames()
    extras()
