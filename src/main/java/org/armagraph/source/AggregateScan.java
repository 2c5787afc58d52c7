package org.armagraph.source;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.apache.spark.sql.connector.metric.CustomMetric;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;
import org.apache.spark.sql.connector.read.Batch;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.connector.read.Statistics;
import org.apache.spark.sql.connector.read.SupportsReportStatistics;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.armagraph.archive.Archive;
import org.armagraph.archive.BlockRef;
import org.armagraph.table.SparkTypes;
import org.armagraph.table.TableFormat;

/** A scan that gives partial aggregates in place of rows. */
final class AggregateScan implements SupportsReportStatistics, Batch {
    private final Archive archive;
    private final AggregateQuery query;
    private final int cores;
    private final List<BlockRef> summarized = new ArrayList<>();
    private final List<List<BlockRef>> read = new ArrayList<>();
    private final int used;
    private final long wideRows;

    AggregateScan(Archive archive, AggregateQuery query, List<BlockRef> blocks, int cores) {
        this.archive = archive;
        this.query = query;
        this.cores = cores;
        this.used = blocks.size();
        // The manifest counts the times of each block and of the whole archive, but not those of a span.
        boolean everything =
                used == archive.manifest().blocks().size() && blocks.stream().allMatch(query::hasAllTimes);
        for (List<BlockRef> unit : ArchiveScan.units(query.format(), blocks)) {
            if (query.isWide() ? onlyCountsTimes(unit) && (everything || unit.size() == 1) : isKnown(unit.get(0))) {
                summarized.addAll(unit);
            } else {
                read.add(unit);
            }
        }
        this.wideRows = everything
                ? archive.manifest().steps()
                : summarized.stream().mapToLong(block -> block.entry().steps()).sum();
    }

    /** Statistics cover a tile, so they say nothing of the single node that a wide table's column is. */
    private boolean onlyCountsTimes(List<BlockRef> span) {
        return query.hasAllTimes(span.get(0))
                && query.aggregates().stream().allMatch(aggregate -> aggregate.column() == Aggregate.ROWS);
    }

    private boolean isKnown(BlockRef block) {
        return !query.aggregates().isEmpty()
                && query.takesWhole(block, () -> archive.tiles(block.models()).get(block.tile()))
                && query.layers()
                        .filter(layer -> query.has(block, layer))
                        .allMatch(layer -> query.aggregates().stream()
                                .allMatch(aggregate -> query.isKnown(aggregate, block, layer)));
    }

    @Override
    public StructType readSchema() {
        StructType schema = new StructType();
        for (int role : query.groups()) {
            schema = schema.add(
                    "group" + schema.length(),
                    role == TableFormat.NODE ? SparkTypes.of(query.format().nodeType()) : DataTypes.StringType);
        }
        for (Aggregate aggregate : query.aggregates()) {
            schema = schema.add("partial" + schema.length(), aggregate.result());
        }
        return schema;
    }

    @Override
    public String description() {
        return ArchiveScan.describe(archive, used) + ", aggregated, " + summarized.size() + " from statistics";
    }

    @Override
    public Statistics estimateStatistics() {
        long rows = cores;
        for (int role : query.groups()) {
            rows *= role == TableFormat.NODE ? query.ids().size() : query.variables().length;
        }
        return new ArchiveScan.Estimate(OptionalLong.of(rows * readSchema().defaultSize()), OptionalLong.of(rows));
    }

    @Override
    public CustomMetric[] supportedCustomMetrics() {
        return ScanMetrics.all();
    }

    @Override
    public CustomTaskMetric[] reportDriverMetrics() {
        return ArchiveScan.skipped(archive, used);
    }

    @Override
    public Batch toBatch() {
        return this;
    }

    @Override
    public InputPartition[] planInputPartitions() {
        List<InputPartition> shares = new ArrayList<>();
        ArchiveScan.tasks(read, cores).forEach(units -> shares.add(new AggregateReader.Share(List.of(), 0, units)));
        if (shares.isEmpty() || !summarized.isEmpty()) {
            shares.add(new AggregateReader.Share(summarized, wideRows, List.of()));
        }
        return shares.toArray(InputPartition[]::new);
    }

    @Override
    public PartitionReaderFactory createReaderFactory() {
        return query;
    }
}
