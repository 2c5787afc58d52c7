package org.armagraph.source;

import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.execution.streaming.Sink;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.TableScan;
import org.apache.spark.sql.streaming.OutputMode;
import org.apache.spark.sql.types.StructType;
import org.armagraph.ArmagraphException;
import org.armagraph.archive.Archive;
import org.armagraph.archive.Ledger;
import org.armagraph.archive.Manifest;
import org.armagraph.archive.Segment;
import org.armagraph.cli.CompressOptions.Existing;
import org.armagraph.job.Compact;
import org.armagraph.job.Compress;
import org.armagraph.table.Locations;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The streaming sink. Each batch is one commit, whose manifest also records the query's id and the batch's number. So a
 * batch that Spark runs again after a restart is recognised and skipped, and every reading is stored exactly once.
 */
final class ArchiveSink implements Sink {
    /** The share of the archive's size that small segments may waste before they are merged. */
    private static final double WASTE = 0.04;

    /** The most batches between two compactions, which bounds the manifests and the segments however large they are. */
    private static final int MOST_BATCHES = 32;

    private static final String QUERY_ID = "sql.streaming.queryId";

    private final OutputMode mode;
    private SourceOptions options;
    private boolean hasWritten;

    ArchiveSink(SourceOptions given, OutputMode mode) {
        given.warnOfOthers(SourceOptions::isForStreams, "a streaming write");
        this.mode = mode;
        this.options = mode.equals(OutputMode.Update()) ? given.with(Map.of("replace", "true")) : given;
        compacts();
        retention();
        // The options of a catalog's table arrive with the first batch. Its location always has a scheme.
        if (Locations.path(options.location()).toUri().getScheme() == null) {
            write().check(job -> job.asBatch("", 0));
        }
    }

    private ArchiveWrite write() {
        return new ArchiveWrite(options, mode.equals(OutputMode.Complete()) ? Existing.OVERWRITE : Existing.APPEND);
    }

    private boolean compacts() {
        return options.isOn(SourceOptions.AUTO_COMPACT, true);
    }

    private @Nullable Duration retention() {
        String retain = options.get(SourceOptions.RETAIN);
        return retain == null ? null : Ledger.parseRetention(SourceOptions.RETAIN, retain);
    }

    @Override
    public void addBatch(long number, Dataset<Row> rows) {
        SparkSession spark = rows.sparkSession();
        String query = Objects.requireNonNull(spark.sparkContext().getLocalProperty(QUERY_ID), QUERY_ID);
        for (CatalogTable table : Plans.fields(rows.queryExecution().logical(), CatalogTable.class)) {
            options = CatalogTables.options(spark, table).with(options.all());
        }
        boolean compacts = compacts();
        Duration retention = retention();
        write().run(spark.baseRelationToDataFrame(new PlannedBatch(rows)), job -> {
            // What was detected in the first batch would be said again of every other.
            Compress batch = job.asBatch(query, number);
            return hasWritten ? batch.notes(LoggerFactory.getLogger(ArchiveSink.class)::info) : batch;
        });
        hasWritten = true;
        try {
            Archive archive = Archive.find(options.hadoop(), options.location());
            if (archive != null && (lacks(archive.manifest(), retention) || (compacts && isDue(archive, number)))) {
                Compact job =
                        Compact.of(options.location()).through(options.hadoop()).notes(SourceOptions::warn);
                (retention == null ? job : job.retaining(retention)).run(spark);
            }
        } catch (ArmagraphException e) {
            SourceOptions.warn("the batch is stored, but compaction failed and will be tried again: " + e.getMessage());
        }
    }

    private static boolean lacks(Manifest manifest, @Nullable Duration retention) {
        return retention != null && retention.toSeconds() != manifest.ledger().retainSeconds();
    }

    /**
     * Compacting when that saves a fixed share of the archive makes the gaps between compactions grow with the archive, so
     * the work per batch stays bounded.
     */
    private static boolean isDue(Archive archive, long batch) {
        Manifest manifest = archive.manifest();
        // Manifests that are kept for the retention period would not go, so they do not count.
        long manifests =
                manifest.ledger().retainSeconds() > 0 ? 0 : archive.usage().manifestBytes();
        long stored = manifest.segments().stream().mapToLong(Segment::bytes).sum();
        return (batch + 1) % MOST_BATCHES == 0 || manifests + Compact.saving(archive) > WASTE * stored;
    }

    @Override
    public String toString() {
        return "armagraph[" + options.location() + "]";
    }

    /** A batch as a plain table. Its own Dataset counts as streaming, and refuses every operation. */
    private static final class PlannedBatch extends BaseRelation implements TableScan {
        private final Dataset<Row> batch;

        PlannedBatch(Dataset<Row> batch) {
            this.batch = batch;
        }

        @Override
        public SQLContext sqlContext() {
            return batch.sparkSession().sqlContext();
        }

        @Override
        public StructType schema() {
            return batch.schema();
        }

        @Override
        public boolean needConversion() {
            return false;
        }

        @Override
        @SuppressWarnings("unchecked") // Without conversion, Spark expects internal rows under the name of Row.
        public RDD<Row> buildScan() {
            return (RDD<Row>) (RDD<?>) batch.queryExecution().toRdd();
        }
    }
}
