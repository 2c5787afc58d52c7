package org.armagraph.source;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.apache.spark.sql.connector.expressions.Expressions;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.metric.CustomMetric;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;
import org.apache.spark.sql.connector.read.Batch;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.Statistics;
import org.apache.spark.sql.connector.read.SupportsReportStatistics;
import org.apache.spark.sql.connector.read.SupportsRuntimeV2Filtering;
import org.apache.spark.sql.types.StructType;
import org.armagraph.archive.Archive;
import org.armagraph.archive.BlockRef;
import org.armagraph.archive.BlockStatistics;
import org.armagraph.archive.Selection;
import org.armagraph.archive.spark.BlockTasks;
import org.armagraph.table.Layout;
import org.armagraph.table.TableFormat;

/** The rows of one version that a query may want. Joins can narrow them further when the query runs. */
final class ArchiveScan implements SupportsRuntimeV2Filtering, SupportsReportStatistics, Batch {
    private final Archive archive;
    private final TableFormat format;
    private final StructType columns;
    private final int cores;
    private Selection selection;
    private List<BlockRef> blocks;
    private final List<Predicate> applied = new ArrayList<>();

    ArchiveScan(Archive archive, TableFormat format, StructType columns, Selection selection, int cores) {
        this.selection = selection;
        this.archive = archive;
        this.format = format;
        this.columns = columns;
        this.cores = cores;
        this.blocks = archive.manifest().blocks();
    }

    @Override
    public NamedReference[] filterAttributes() {
        return Arrays.stream(columns.fieldNames())
                .filter(name -> name.equals(format.timeColumn())
                        || (format.layout() == Layout.LONG && name.equals(format.nodeColumn())))
                .map(name -> Expressions.column("`" + name.replace("`", "``") + "`"))
                .toArray(NamedReference[]::new);
    }

    @Override
    public void filter(Predicate[] predicates) {
        applied.addAll(List.of(predicates));
        Pruning pruning = new Pruning(archive, format);
        selection = selection.and(pruning.all(predicates).selection());
        blocks = blocks.stream()
                .filter(block -> archive.overlaps(block, selection))
                .toList();
        for (Predicate predicate : predicates) {
            blocks = pruning.withListedTimes(blocks, predicate);
        }
    }

    Predicate[] predicates() {
        return applied.toArray(Predicate[]::new);
    }

    @Override
    public CustomMetric[] supportedCustomMetrics() {
        return ScanMetrics.all();
    }

    @Override
    public CustomTaskMetric[] reportDriverMetrics() {
        return skipped(archive, blocks.size());
    }

    static CustomTaskMetric[] skipped(Archive archive, int used) {
        return new CustomTaskMetric[] {
            new ScanMetrics.MetricValue(
                    ScanMetrics.SKIPPED, (long) archive.manifest().blocks().size() - used)
        };
    }

    @Override
    public StructType readSchema() {
        return columns;
    }

    @Override
    public String description() {
        return describe(archive, blocks.size());
    }

    static String describe(Archive archive, int used) {
        return "armagraph version " + archive.manifest().version() + ", " + used + " of "
                + archive.manifest().blocks().size() + " blocks";
    }

    /** The size is that of the rows in memory, which is what decides on a broadcast, and far above that on disk. */
    @Override
    public Statistics estimateStatistics() {
        long rows = format.layout() == Layout.LONG
                ? blocks.stream().mapToLong(this::longRows).sum()
                : units(format, blocks).stream()
                        .mapToLong(span -> span.get(0).entry().steps())
                        .sum();
        return new Estimate(OptionalLong.of(rows * (Long.BYTES + columns.defaultSize())), OptionalLong.of(rows));
    }

    private long longRows(BlockRef block) {
        BlockStatistics statistics = block.entry().statistics();
        long rows = statistics == null ? work(block) / block.variables().size() : statistics.rows();
        if (selection.nodes() != null) {
            rows = Math.min(
                    rows, (long) selection.nodes().cardinality() * block.entry().steps());
        }
        return format.stacking() == null ? rows : rows * format.variables().size();
    }

    record Estimate(OptionalLong sizeInBytes, OptionalLong numRows) implements Statistics {}

    private static long work(BlockRef ref) {
        return Math.max(ref.entry().readings(), ref.entry().steps());
    }

    @Override
    public Batch toBatch() {
        return this;
    }

    @Override
    public InputPartition[] planInputPartitions() {
        return tasks(units(format, blocks), cores).stream()
                .map(task -> new BatchReader.Task(task, selection))
                .toArray(InputPartition[]::new);
    }

    /** The sets of blocks that are read together: a long row needs one block, and a wide row needs a whole span. */
    static List<List<BlockRef>> units(TableFormat format, List<BlockRef> blocks) {
        return format.layout() == Layout.WIDE
                ? List.copyOf(BlockRef.bySpan(blocks).values())
                : blocks.stream().map(List::of).toList();
    }

    static List<List<List<BlockRef>>> tasks(List<List<BlockRef>> units, int cores) {
        return BlockTasks.tasks(
                units, unit -> unit.stream().mapToLong(ArchiveScan::work).sum(), cores);
    }

    /** The {@linkplain TableFormat#roles(int) role} of each column, by its name. */
    static Map<String, Integer> roles(Archive archive, TableFormat format) {
        List<String> nodes = format.layout() == Layout.WIDE ? archive.graph().ids() : List.of();
        int[] roles = format.roles(nodes.size());
        List<String> names = format.columns(nodes);
        Map<String, Integer> byName = new HashMap<>();
        IntStream.range(0, roles.length).forEach(column -> byName.put(names.get(column), roles[column]));
        return byName;
    }

    @Override
    public BatchReader.Factory createReaderFactory() {
        Map<String, Integer> byName = roles(archive, format);
        int[] roles = Arrays.stream(columns.fieldNames())
                .mapToInt(name -> byName.getOrDefault(name, BatchReader.UNFILLED))
                .toArray();
        boolean needsIds = Arrays.stream(roles).anyMatch(role -> role == TableFormat.NODE);
        return new BatchReader.Factory(
                archive.reader(),
                format,
                archive.manifest().format().numbersOf(format),
                roles,
                columns,
                needsIds ? archive.graph().ids() : List.of());
    }
}
