package org.armagraph.job;

import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.armagraph.SharedData;
import org.armagraph.table.Network;
import org.armagraph.table.ReadOptions;

/**
 * A real data set at a bound, with figures that were measured separately, in bits a reading.
 *
 * @param sz3 SZ3's bare stream, at the best of its settings
 * @param zstd rounding, differences along time and zstd at level 19
 * @param estimate the ideal code length under a plain graph-time predictor
 */
public record SizeCase(String set, double bound, double sz3, double zstd, double estimate) {
    public static final List<SizeCase> ALL = List.of(
            new SizeCase("molene", 0.05, 5.39, 4.93, 4.32),
            new SizeCase("molene", 0.25, 3.03, 2.68, 2.14),
            new SizeCase("era5-uk-t2m", 0.01, 4.06, 6.27, 2.98),
            new SizeCase("era5-uk-t2m", 0.1, 1.82, 2.66, 1.43),
            new SizeCase("noaa-hourly", 0.05, 4.89, 3.78, 1.60),
            new SizeCase("noaa-hourly", 0.5, 1.80, 1.12, 0.66),
            new SizeCase("danube", 0.5, 6.72, 6.23, 5.11),
            new SizeCase("aqi36", 0.5, 6.64, 6.34, 5.46),
            new SizeCase("aqi36", 5, 3.11, 2.91, 2.30),
            new SizeCase("montevideo-bus", 0.5, 1.47, 1.30, 1.08));

    /** The job for this case, on the graph of the set's coordinates. */
    public Compress job(SparkSession spark, Path output) {
        String nodes = SharedData.path(set + "/nodes.csv").toString();
        return Compress.to(output.toString())
                .maxError(bound)
                .network(Network.read(spark.sparkContext().hadoopConfiguration(), nodes, null, ReadOptions.defaults()))
                .overwriting();
    }

    public static double payloadBits(ArchiveInfo archive) {
        return 8.0 * archive.payloadBytes() / archive.values();
    }

    public static double diskBits(ArchiveInfo archive) {
        return 8.0 * archive.bytes() / archive.values();
    }
}
