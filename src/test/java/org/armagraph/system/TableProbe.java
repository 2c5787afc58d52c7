package org.armagraph.system;

import java.util.concurrent.TimeoutException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.apache.spark.sql.streaming.Trigger;

/** A user's program that scripts/check-spark-versions submits: every way to write and query an archive as a table. */
public final class TableProbe {
    private TableProbe() {}

    /** The argument is an empty folder. */
    public static void main(String[] args) throws TimeoutException, StreamingQueryException {
        SparkSession spark = SparkSession.builder()
                .config("spark.sql.warehouse.dir", args[0] + "/warehouse")
                .getOrCreate();
        Dataset<Row> rows =
                spark.sql("SELECT id div 4 time, concat('n', id % 4) node, id * 0.5d value FROM range(400)");
        rows.createOrReplaceTempView("delivered");

        String path = args[0] + "/saved.arma";
        rows.where("time < 10")
                .write()
                .format("armagraph")
                .option("maxError", 0)
                .save(path);
        rows.write().format("armagraph").mode("ignore").save(path);
        rows.where("time >= 90").write().format("armagraph").mode("append").save(path);
        Dataset<Row> saved = spark.read().format("armagraph").load(path);
        expect("save modes", saved, 80);
        expect(
                "time travel",
                spark.read().format("armagraph").option("versionAsOf", 1).load(path),
                40);
        expect(
                "history",
                spark.read().format("armagraph").option("history", true).load(path),
                2);
        expect(
                "aggregates",
                saved.selectExpr("max(value) m", "avg(value) a", "count(*) n")
                        .where("m = 199.5 AND a = 99.75 AND n = 80"),
                1);
        expect("groups", saved.where("time > 95").groupBy("node").count().where("count = 4"), 4);
        expect("a join", saved.join(rows.where("value = 199").select("time"), "time"), 4);

        spark.sql(
                "CREATE TABLE declared (time BIGINT, node STRING, value DOUBLE) USING armagraph OPTIONS (maxError 0)");
        expect("an empty table", spark.table("declared"), 0);
        spark.sql("INSERT INTO declared SELECT time t, node n, value v FROM delivered WHERE time < 5");
        rows.where("time = 5").write().insertInto("declared");
        expect("INSERT INTO", spark.table("declared"), 24);
        spark.sql("INSERT OVERWRITE declared SELECT * FROM delivered WHERE time = 7");
        expect("INSERT OVERWRITE", spark.table("declared"), 4);

        spark.sql(
                "CREATE TABLE selected USING armagraph OPTIONS (maxError 0) AS SELECT * FROM delivered WHERE time < 50");
        expect("CREATE TABLE AS SELECT", spark.table("selected"), 200);
        rows.where("time = 50").write().format("armagraph").mode("append").saveAsTable("selected");
        expect("saveAsTable to append", spark.table("selected"), 204);
        rows.write().format("armagraph").option("maxError", 0).mode("overwrite").saveAsTable("selected");
        expect("saveAsTable to overwrite", spark.table("selected"), 400);

        rows.repartition(2).write().parquet(args[0] + "/landing");
        // The stream takes no option, because Spark 3.5 and 4 differ in that method's signature and this is compiled
        // once.
        rows.limit(1).write().format("armagraph").option("maxError", 0).save(args[0] + "/streamed.arma");
        spark.conf().set("spark.sql.streaming.checkpointLocation", args[0] + "/checkpoints");
        spark.readStream()
                .schema(rows.schema())
                .option("maxFilesPerTrigger", 1)
                .parquet(args[0] + "/landing")
                .writeStream()
                .format("armagraph")
                .trigger(Trigger.AvailableNow())
                .start(args[0] + "/streamed.arma")
                .awaitTermination();
        expect("a stream", spark.read().format("armagraph").load(args[0] + "/streamed.arma"), 400);
        spark.readStream()
                .schema(rows.schema())
                .parquet(args[0] + "/landing")
                .writeStream()
                .format("armagraph")
                .trigger(Trigger.AvailableNow())
                .toTable("declared")
                .awaitTermination();
        expect("a stream to a table", spark.table("declared"), 400);

        rows.where("time = 90")
                .write()
                .format("armagraph")
                .mode("overwrite")
                .option("replaceWhere", "time >= 90")
                .save(path);
        expect("replaceWhere", spark.read().format("armagraph").load(path), 44);

        SparkSession extended = spark.newSession();
        extended.conf().set("spark.sql.catalog.armagraph", "org.armagraph.source.ArchiveCatalog");
        extended.conf().set("spark.sql.catalog.spark_catalog", "org.armagraph.source.ArchiveSessionCatalog");
        expect("a path in SQL", extended.sql("SELECT * FROM armagraph.`" + path + "` VERSION AS OF 1"), 40);
        extended.sql("DELETE FROM selected WHERE node = 'n1'");
        expect("DELETE FROM", extended.table("selected"), 300);
        expect("VERSION AS OF", extended.sql("SELECT * FROM selected VERSION AS OF 1"), 400);
        spark.stop();
    }

    private static void expect(String feature, Dataset<Row> table, int rows) {
        int found = table.collectAsList().size();
        if (found != rows) {
            throw new AssertionError(feature + " gave " + found + " rows, not " + rows);
        }
        System.out.println("ok: " + feature);
    }
}
