"""The Spark session: how it is set up, and how tables and requests get into it."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeGuard, TypeVar

from armagraph._jvm import jar
from armagraph.errors import ArmagraphError

if TYPE_CHECKING:
    import pyarrow as pa
    from pyspark.sql import DataFrame, SparkSession

Builder = TypeVar("Builder", bound="SparkSession.Builder")

SOURCE = "org.armagraph.python.RequestSource"
CATALOG = "spark.sql.catalog.armagraph"

# conf/jvm.options explains these. PySpark adds the flags that Spark itself needs.
JVM_FLAGS = ("--add-modules=jdk.incubator.vector", "-XX:-DontCompileHugeMethods")


def configure(builder: Builder) -> Builder:
    """Adds the jar, its JVM flags and the catalog ``armagraph`` to what a ``SparkSession.builder`` already has.

    The jar and the flags take effect only if Spark has not started yet. A remote Connect server needs them itself.
    """
    # A builder has no public way to read an option.
    options = builder._options
    builder.config(CATALOG, options.get(CATALOG) or "org.armagraph.source.ArchiveCatalog")
    if (options.get("spark.remote") or os.environ.get("SPARK_REMOTE", "")).startswith("sc://"):
        return builder
    additions = [
        ("spark.jars", ",", [str(jar())]),
        ("spark.driver.extraJavaOptions", " ", JVM_FLAGS),
        ("spark.executor.extraJavaOptions", " ", JVM_FLAGS),
    ]
    for key, separator, words in additions:
        given = options.get(key) or ""
        missing = [word for word in words if word not in given]
        builder.config(key, separator.join(filter(None, [given, *missing])))
    return builder


def is_data_frame(value: object) -> TypeGuard[DataFrame]:
    """Whether a value is a classic or a Connect DataFrame, which have no common class in Spark 3.5."""
    return any(
        kind.__name__ == "DataFrame" and kind.__module__.startswith("pyspark.sql") for kind in type(value).__mro__
    )


def running_session() -> SparkSession | None:
    if "pyspark.sql" not in sys.modules:
        return None
    from pyspark.errors import PySparkRuntimeError
    from pyspark.sql import SparkSession

    try:
        return SparkSession.active()
    except PySparkRuntimeError:
        return None


def new_session() -> SparkSession:
    from pyspark.sql import SparkSession

    return configure(SparkSession.builder).getOrCreate()


def is_connect(spark: SparkSession) -> bool:
    return type(spark).__module__.startswith("pyspark.sql.connect")


def data_frame(spark: SparkSession, table: pa.Table) -> DataFrame:
    """An Arrow table in Spark. Times without a zone stay without one, whatever the session's zone is."""
    import pyarrow as pa
    import pyspark
    from pyspark.sql.pandas.types import from_arrow_schema

    from armagraph._tables import in_microseconds

    table = in_microseconds(table)
    schema = from_arrow_schema(table.schema, prefer_timestamp_ntz=True)
    if pyspark.__version__.startswith("3."):
        # Spark 3.5 takes Arrow only by way of pandas, where nulls become NaN and integers become floats.
        return spark.createDataFrame(list(zip(*map(pa.ChunkedArray.to_pylist, table.columns), strict=True)), schema)
    return spark.createDataFrame(table, schema)


def collected(frame: DataFrame) -> pa.Table:
    import pyarrow as pa

    # Spark 3.5 has no toArrow.
    return frame.toArrow() if hasattr(type(frame), "toArrow") else pa.Table.from_pandas(frame.toPandas())


def answer(spark: SparkSession, request: Mapping[str, object]) -> dict[str, Any]:
    """Runs a request on the driver."""
    try:
        rows = spark.read.format(SOURCE).option("request", json.dumps(request)).load().collect()
    except Exception as error:
        if "DATA_SOURCE_NOT_FOUND" not in str(error):
            raise
        remedy = (
            "Start the Spark Connect server with"
            if is_connect(spark)
            else "In a new process, start Spark with armagraph.configure(SparkSession.builder), or spark-submit with"
        )
        raise ArmagraphError(f"this Spark session lacks armagraph's jar. {remedy} --jars {jar()}") from None
    reply: dict[str, Any] = json.loads(rows[0][0])
    return reply
