package org.armagraph.system;

import java.io.IOException;
import java.util.List;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.armagraph.design.Design;
import org.armagraph.design.Response;
import org.armagraph.graph.Graph;
import org.armagraph.job.Compress;
import org.armagraph.job.Decompress;
import org.armagraph.job.FilterTransformer;
import org.armagraph.job.Verify;

/** A user's program that scripts/check-spark-versions submits: SQL on an archive, the API and a saved pipeline. */
public final class SparkProbe {
    private SparkProbe() {}

    public static void main(String[] args) throws IOException {
        SparkSession spark = SparkSession.builder().getOrCreate();
        spark.sql("CREATE TABLE readings USING armagraph OPTIONS (path '" + args[0] + "')");
        long rows = spark.sql("SELECT * FROM readings WHERE node = 's07' AND value IS NOT NULL")
                .count();
        Dataset<Row> selected = Decompress.of(args[0]).select(List.of("s07")).read(spark);
        require(rows > 0 && rows == selected.count(), "SQL and decompress select the same rows");

        Dataset<Row> table = spark.read().format("armagraph").load(args[0]);
        Compress.to(args[1] + ".arma").maxError(0).run(table);
        require(Verify.of(args[1] + ".arma").against(table).largestError() == 0, "a DataFrame is stored without loss");

        Graph edge = Graph.undirected(2, new int[] {0}, new int[] {1}, new double[] {1});
        PipelineStage stage = new FilterTransformer(
                edge, Design.of(Response.parse("tikhonov:1")).orders(1, 0).filter());
        Dataset<Row> snapshots = spark.createDataFrame(
                List.of(RowFactory.create(Vectors.dense(new double[] {0, 3}))),
                new StructType().add("features", SQLDataTypes.VectorType()));
        new Pipeline().setStages(new PipelineStage[] {stage}).fit(snapshots).save(args[1]);
        Vector smooth = PipelineModel.load(args[1]).transform(snapshots).first().getAs("filtered");
        require(Math.abs(smooth.apply(0) - 1) < 1e-5, "a loaded pipeline filters");
        spark.stop();
    }

    private static void require(boolean holds, String claim) {
        if (!holds) {
            throw new AssertionError("not true: " + claim);
        }
        System.out.println("ok: " + claim);
    }
}
