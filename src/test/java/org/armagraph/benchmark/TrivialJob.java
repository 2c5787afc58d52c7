package org.armagraph.benchmark;

import org.apache.spark.sql.SparkSession;
import org.armagraph.TestSpark;

/** The least that a Spark SQL program can do, as the peer for start-up time. */
public final class TrivialJob {
    private TrivialJob() {}

    public static void main(String[] args) {
        SparkSession spark = TestSpark.session();
        System.out.println(spark.range(1000).count());
        spark.stop();
    }
}
