"""The jobs in a Spark session. scripts/check-python runs them on classic Spark and through Spark Connect."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import scipy.sparse
from pyspark.sql import DataFrame, SparkSession

import armagraph

# A directed ring with a chord. Its weights differ, so that a transposed or permuted matrix would show.
RING = scipy.sparse.csr_array(([1.0, 2, 3, 4, 5, 0.5], ([1, 2, 3, 4, 0, 2], [0, 1, 2, 3, 4, 0])), shape=(5, 5))


def pandas_of(frame: DataFrame) -> pd.DataFrame:
    return frame.toArrow().to_pandas().set_index("time").sort_index()


def test_a_data_frame_comes_back_within_the_bound(spark: SparkSession, tmp_path: Path) -> None:
    readings = spark.range(300).selectExpr("id div 3 AS time", "id % 3 AS node", "10 * sin(id / 30) AS value").cache()
    views = spark.catalog.listTables()
    archive = tmp_path / "a.arma"

    result = armagraph.compress(readings, archive, max_error=0.25, effort="fast")

    assert (result.added, result.archive.max_error) == (300, 0.25)
    assert readings.storageLevel.useMemory, "the user's cache stays"
    assert spark.catalog.listTables() == views
    assert armagraph.inspect(archive).nodes == 3
    restored = armagraph.decompress(archive)
    assert restored.dtypes == readings.dtypes
    errors = [abs(row.value - 10 * np.sin((3 * row.time + row.node) / 30)) for row in restored.collect()]
    assert len(errors) == 300 and 0.2 < max(errors) <= 0.25
    assert armagraph.verify(archive, readings).largest_error == pytest.approx(max(errors))
    assert spark.read.format("armagraph").load(str(archive)).where("node = 1").count() == 100


def test_pandas_and_arrow_tables_keep_their_times_and_names(
    spark: SparkSession, wide: pd.DataFrame, places: pd.DataFrame, tmp_path: Path
) -> None:
    archive = tmp_path / "a.arma"
    wide.iloc[30, 1] = np.nan
    armagraph.compress(wide[:20], archive, max_error=0, nodes=places, neighbors=2)
    later = pa.Table.from_pandas(wide[20:].reset_index(names="time"))
    assert armagraph.compress(later, archive, append=True).added == 28 * 5 - 1

    day = pandas_of(armagraph.decompress(archive, nodes=["c,d", "b"], start=date(2024, 3, 10), end="2024-03-10"))

    pd.testing.assert_frame_equal(day, wide.loc["2024-03-10", ["c,d", "b"]], check_names=False, check_freq=False)


def test_a_designed_filter_on_a_scipy_graph_matches_a_dense_solve(spark: SparkSession, wide: pd.DataFrame) -> None:
    adjacency = (RING + RING.T).toarray()
    scale = adjacency.sum(axis=1) ** -0.5
    laplacian = np.eye(5) - scale[:, None] * adjacency * scale
    designed = armagraph.design("tikhonov:2", orders=(1, 0), edges=RING + RING.T)

    smooth = pandas_of(armagraph.filter(wide - 10, designed, edges=RING + RING.T))

    assert designed.rnmse < 1e-9
    np.testing.assert_allclose(smooth, np.linalg.solve(np.eye(5) + 2 * laplacian, (wide - 10).T).T, atol=1e-4)


@pytest.mark.classic
def test_a_directed_matrix_shifts_from_its_columns_to_its_rows(spark: SparkSession, wide: pd.DataFrame) -> None:
    shift = '{"a": [1], "b": [0, 1], "basis": "monomial"}'
    ids = wide.columns[::-1]

    shifted = pandas_of(armagraph.filter(wide - 10, shift, edges=RING, node_ids=ids, directed=True))

    radius = np.abs(np.linalg.eigvals(RING.toarray())).max()
    np.testing.assert_allclose(shifted[ids], (RING @ (wide[ids] - 10).T.to_numpy()).T / radius, rtol=1e-5)


def test_interpolate_fills_the_gaps_and_passes_warnings_on(
    spark: SparkSession, wide: pd.DataFrame, places: pd.DataFrame
) -> None:
    holed = wide.copy()
    holed.iloc[10:14, 2] = np.nan
    holed["far"] = np.nan

    with pytest.warns(armagraph.ArmagraphWarning, match="far") as caught:
        whole = pandas_of(armagraph.interpolate(holed, nodes=spark.createDataFrame(pa.table(places))))

    assert {each.filename for each in caught if each.category is armagraph.ArmagraphWarning} == {__file__}
    assert np.abs(whole[wide.columns].to_numpy() - wide.to_numpy()).max() < 3
    np.testing.assert_array_equal(whole["a"], wide["a"])


def test_errors_are_ours_in_one_line(spark: SparkSession, wide: pd.DataFrame, tmp_path: Path) -> None:
    archive = tmp_path / "a.arma"
    twice = spark.createDataFrame([(1, "a", 1.0), (1, "a", 2.0)], "time int, node string, value double")
    fine = wide.set_axis(wide.index.as_unit("ns") + pd.Timedelta(1, "ns"))
    refused = {
        "--max-error": lambda: armagraph.compress(wide, archive),
        "Did you mean --max-error": lambda: armagraph.compress(wide, archive, max_eror=1),
        "duplicate": lambda: armagraph.compress(twice, archive, max_error=1),
        "finer than": lambda: armagraph.compress(fine, archive, max_error=1),
        "a.arma": lambda: armagraph.decompress(archive),
        "not symmetric": lambda: armagraph.filter(wide, response="heat:1", edges=RING),
        "node_ids": lambda: armagraph.filter(twice, response="heat:1", edges=RING + RING.T),
    }
    for words, call in refused.items():
        with pytest.raises(armagraph.BadInputError, match=words) as caught:
            call()
        assert "\n" not in str(caught.value) and "view:" not in str(caught.value)
        assert caught.value.__cause__ is None
    assert not archive.exists()

    armagraph.compress(wide, archive, max_error=0.5)
    with pytest.raises(armagraph.ArmagraphError) as failed:
        armagraph.verify(archive, wide + 1)
    assert type(failed.value) is armagraph.ArmagraphError
    for file in archive.rglob("blocks-*.parquet"):
        file.write_bytes(file.read_bytes()[:-1])
    with pytest.raises(armagraph.CorruptArchiveError, match="blocks"):
        armagraph.verify(archive)


@pytest.mark.classic
def test_each_variable_has_its_own_bound_and_can_be_read_alone(spark: SparkSession, tmp_path: Path) -> None:
    rows = np.arange(60)
    table = pa.table(
        {
            "time": rows // 2,
            "node": rows % 2,
            "TEMP": pa.array(10 * np.sin(rows), mask=rows == 5),
            "count": (rows**2).astype("int16"),
            "sky": pa.array(["clear", None, "öde"] * 20),
            "ok": rows % 3 == 0,
            "seen": pa.array([date(2024, 1, 1 + row % 9) for row in rows]),
        }
    )
    archive = tmp_path / "a.arma"
    described = armagraph.compress(table, archive, max_error={"TEMP": 0.5}).archive
    assert [each.max_error for each in described.variables[:2]] == [0.5, 0]

    back = armagraph.read(archive).sort_by([("time", "ascending"), ("node", "ascending")])

    assert back.drop_columns("TEMP").equals(table.drop_columns("TEMP"))
    assert 0.3 < np.nanmax(np.abs(back["TEMP"].to_numpy() - table["TEMP"].to_numpy())) <= 0.5
    assert back["TEMP"].null_count == 1
    sky = armagraph.read(archive, variables=["sky"], nodes=[1], start=1, end=3)
    assert sky.to_pydict() == {"time": [1, 2, 3], "node": [1, 1, 1], "sky": ["clear", "öde", None]}
    assert armagraph.decompress(archive, variables=["sky", "ok"]).columns == ["time", "node", "sky", "ok"]
    assert set(armagraph.read_dataset(archive, variables=["TEMP", "ok"]).data_vars) == {"TEMP", "ok"}


def test_an_archive_is_a_table_with_a_past(spark: SparkSession, tmp_path: Path) -> None:
    archive, landing = str(tmp_path / "a.arma"), str(tmp_path / "landing")
    readings = spark.range(90, numPartitions=1).selectExpr("id div 3 AS time", "id % 3 AS node", "id / 7 AS value")
    with pytest.raises(Exception, match="maxError"):
        readings.write.format("armagraph").save(archive)
    readings.where("time < 10").write.format("armagraph").option("maxError", 0).save(archive)
    readings.where("time >= 10").write.parquet(landing)
    stream = spark.readStream.schema(readings.schema).parquet(landing).writeStream.format("armagraph")
    # A compaction would drop the first version.
    stream = stream.options(checkpointLocation=str(tmp_path / "checkpoint"), autoCompact="false")
    spark.sql(f"CREATE TABLE past USING armagraph LOCATION '{archive}'")
    stream.trigger(availableNow=True).toTable("past").awaitTermination()
    spark.sql("DROP TABLE past")

    assert armagraph.delete(archive, nodes=[1], start=25).deleted == 5

    versions = armagraph.history(archive)
    assert (versions[0].values, versions[-1].values) == (30, 85)
    assert spark.read.format("armagraph").option("versionAsOf", 1).load(archive).count() == 30
    assert spark.sql(f"SELECT * FROM armagraph.`{archive}` VERSION AS OF 1").count() == 30
    assert armagraph.decompress(archive, version_as_of=1).count() == 30
    assert armagraph.read(archive, version_as_of=1).num_rows == 30
    armagraph.compact(archive)
    total = spark.sql("SELECT count(*), max(value) FROM {t}", t=spark.read.format("armagraph").load(archive))
    assert tuple(total.first()) == (85, 89 / 7)


@pytest.mark.classic
def test_read_agrees_with_the_data_source_on_every_golden_archive(spark: SparkSession) -> None:
    archives = sorted((Path(__file__).parents[1] / "resources" / "golden").glob("*.arma"))
    assert len(archives) > 10
    with ThreadPoolExecutor(2) as pool:
        for archive, table in zip(archives, pool.map(armagraph.read, archives), strict=True):
            table.validate(full=True)
            expected = spark.read.format("armagraph").load(str(archive)).toArrow()
            # Spark has no nanoseconds, and gives such times as longs.
            types = [pa.int64() if getattr(kind, "unit", "") == "ns" else kind for kind in table.schema.types]
            assert (table.column_names, types) == (expected.column_names, expected.schema.types), archive
            rows = table.cast(pa.schema(zip(table.column_names, types, strict=True))).to_pylist()
            # As text, NaN equals NaN, and 0.0 differs from -0.0.
            assert sorted(map(str, rows)) == sorted(map(str, expected.to_pylist())), archive
