package org.armagraph.job;

import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;

/** Labels the Spark jobs of one phase, for the progress lines and Spark's UI, and gives the caller's label back. */
final class Phase {
    private Phase() {}

    static <T> T run(SparkSession spark, String description, Supplier<T> work) {
        SparkContext context = spark.sparkContext();
        String before = context.getLocalProperty("spark.job.description");
        context.setJobDescription(description);
        try {
            return work.get();
        } finally {
            context.setJobDescription(before);
        }
    }
}
