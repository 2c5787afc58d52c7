package org.armagraph.source;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.unsafe.types.UTF8String;
import org.armagraph.archive.BlockReader;
import org.armagraph.archive.BlockRef;
import org.armagraph.archive.Blocks;
import org.armagraph.archive.ValueSummary;
import org.armagraph.codec.block.Block;
import org.armagraph.table.TableFormat;
import org.jspecify.annotations.Nullable;

/**
 * Computes partial aggregates for one task: from the statistics of the blocks that a query takes whole, and straight
 * from the arrays of the others. It gives a row for each group.
 */
final class AggregateReader implements PartitionReader<InternalRow> {
    /**
     * The blocks of one task.
     *
     * @param summarized those for which the manifest suffices
     * @param wideRows if the table is wide, how many rows those make up
     * @param read the others: single blocks of a long table, or whole spans of a wide one
     */
    record Share(List<BlockRef> summarized, long wideRows, List<List<BlockRef>> read) implements InputPartition {}

    /** A member by which rows are not grouped is 0. */
    private record Group(int node, int layer) {}

    private final AggregateQuery query;
    private final Share share;
    private final BlockReader reader;
    private final List<Aggregate> aggregates;
    private final Map<Group, Accumulator[]> groups = new HashMap<>();
    private @Nullable Iterator<Map.Entry<Group, Accumulator[]>> results;
    private InternalRow row = new GenericInternalRow(0);

    AggregateReader(AggregateQuery query, Share share) {
        this.query = query;
        this.share = share;
        this.reader = query.blocks().copy();
        this.aggregates = query.aggregates();
    }

    @Override
    public boolean next() {
        if (results == null) {
            addAll();
            results = groups.entrySet().iterator();
        }
        if (!results.hasNext()) {
            return false;
        }
        Map.Entry<Group, Accumulator[]> group = results.next();
        row = row(group.getKey(), group.getValue());
        return true;
    }

    private void addAll() {
        if (query.groups().isEmpty()) {
            // Spark adds the counts up, and a sum over no row would be null.
            group(0, 0);
        }
        List<BlockRef> summarized = share.summarized;
        if (query.isWide()) {
            if (!summarized.isEmpty()) {
                addWideRows(
                        share.wideRows,
                        summarized.get(0).first(),
                        summarized.get(summarized.size() - 1).last());
            }
            share.read.forEach(this::addSpan);
        } else {
            summarized.forEach(block -> addBlock(block, true));
            for (List<BlockRef> unit : share.read) {
                BlockRef block = unit.get(0);
                addBlock(block, query.takesWhole(block, () -> reader.nodes(block)));
            }
        }
    }

    private Accumulator[] group(int node, int layer) {
        return groups.computeIfAbsent(
                new Group(
                        query.groups().contains(TableFormat.NODE) ? node : 0,
                        query.groups().contains(TableFormat.VARIABLE_NAME) ? layer : 0),
                key -> aggregates.stream().map(Accumulator::new).toArray(Accumulator[]::new));
    }

    private void addBlock(BlockRef block, boolean whole) {
        query.layers().filter(layer -> query.has(block, layer)).forEach(layer -> {
            int[] unknown = IntStream.range(0, aggregates.size())
                    .filter(i -> !(whole && addStatistics(i, block, layer)))
                    .toArray();
            // Without aggregates, as in SELECT DISTINCT, the cells tell which groups exist.
            if (unknown.length > 0 || aggregates.isEmpty()) {
                addCells(unknown, block, layer);
            }
        });
    }

    /** Returns whether the statistics sufficed for the aggregate numbered {@code i}. */
    private boolean addStatistics(int i, BlockRef block, int layer) {
        Aggregate aggregate = aggregates.get(i);
        if (!query.isKnown(aggregate, block, layer)) {
            return false;
        }
        if (aggregate.column() == Aggregate.ROWS) {
            int rows = Objects.requireNonNull(block.entry().statistics()).rows();
            group(0, layer)[i].addRows(rows, block.first(), block.last());
        } else {
            group(0, layer)[i].addValues(Objects.requireNonNull(block.summary(query.variable(aggregate, layer))));
        }
        return true;
    }

    /** Adds the selected cells of a layer to the aggregates with the numbers {@code wanted}. */
    private void addCells(int[] wanted, BlockRef ref, int layer) {
        Block frame = query.isStacked() ? reader.frame(ref, query.variables()[layer]) : reader.frame(ref);
        long[] times = selected(frame.times());
        if (times.length == 0) {
            return;
        }
        int firstStep = Arrays.binarySearch(frame.times(), times[0]);
        Map<Integer, Block> variables = new HashMap<>();
        IntStream.of(wanted)
                .mapToObj(aggregates::get)
                .filter(Aggregate::needsValues)
                .map(aggregate -> query.variable(aggregate, layer))
                .forEach(variable -> variables.put(variable, reader.read(ref, variable)));

        int[] nodes = reader.nodes(ref);
        byte[] states = frame.states();
        for (int node = 0; node < nodes.length; node++) {
            int start = frame.cell(node, firstStep);
            int from = start;
            int end = query.selection().has(nodes[node]) ? start + times.length : start;
            while (from < end && states[from] == Block.ABSENT) {
                from++;
            }
            while (end > from && states[end - 1] == Block.ABSENT) {
                end--;
            }
            if (from == end) {
                continue;
            }
            Accumulator[] totals = group(nodes[node], layer);
            Map<Integer, ValueSummary> summaries = new HashMap<>();
            for (int i : wanted) {
                if (aggregates.get(i).column() == Aggregate.ROWS) {
                    totals[i].addRows(rows(states, from, end), times[from - start], times[end - 1 - start]);
                    continue;
                }
                int variable = query.variable(aggregates.get(i), layer);
                if (!summaries.containsKey(variable)) {
                    Block cells = variables.computeIfAbsent(variable, number -> reader.frame(ref, number));
                    summaries.put(variable, ValueSummary.of(cells, from, end));
                }
                totals[i].addValues(Objects.requireNonNull(summaries.get(variable)));
            }
        }
    }

    private long[] selected(long[] times) {
        return Blocks.between(times, query.selection().from(), query.selection().to());
    }

    private static int rows(byte[] states, int from, int end) {
        int rows = 0;
        for (int cell = from; cell < end; cell++) {
            rows += states[cell] == Block.ABSENT ? 0 : 1;
        }
        return rows;
    }

    /** A wide table has a row for each time of any node. Only the blocks with a wanted node are decoded. */
    private void addSpan(List<BlockRef> span) {
        boolean countsRows = aggregates.stream().anyMatch(aggregate -> aggregate.column() == Aggregate.ROWS);
        long[] all = {};
        for (BlockRef ref : span) {
            int[] nodes = reader.nodes(ref);
            Block frame = null;
            for (int i = 0; i < aggregates.size(); i++) {
                Aggregate aggregate = aggregates.get(i);
                int node = Arrays.binarySearch(nodes, aggregate.column());
                long[] times =
                        node < 0 ? new long[0] : selected(reader.frame(ref).times());
                if (times.length > 0) {
                    int variable = query.variable(aggregate, 0);
                    frame = frame == null ? reader.frame(ref, variable) : frame;
                    Block cells = aggregate.needsValues() ? reader.read(ref, variable) : frame;
                    int from = cells.cell(node, Arrays.binarySearch(cells.times(), times[0]));
                    group(0, 0)[i].addValues(ValueSummary.of(cells, from, from + times.length));
                }
            }
            all = countsRows ? Blocks.union(all, selected(reader.frame(ref).times())) : all;
        }
        if (all.length > 0) {
            addWideRows(all.length, all[0], all[all.length - 1]);
        }
    }

    private void addWideRows(long rows, long first, long last) {
        for (int i = 0; i < aggregates.size(); i++) {
            if (aggregates.get(i).column() == Aggregate.ROWS) {
                group(0, 0)[i].addRows(rows, first, last);
            }
        }
    }

    private InternalRow row(Group group, Accumulator[] totals) {
        List<@Nullable Object> cells = new ArrayList<>();
        for (int role : query.groups()) {
            cells.add(
                    role == TableFormat.NODE
                            ? id(group.node)
                            : UTF8String.fromString(
                                    query.format().variables().get(group.layer).name()));
        }
        Arrays.stream(totals).forEach(total -> cells.add(total.result()));
        return new GenericInternalRow(cells.toArray());
    }

    private Object id(int node) {
        String id = query.ids().get(node);
        return switch (query.format().nodeType()) {
            case STRING -> UTF8String.fromString(id);
            case INT -> Integer.valueOf(id);
            case LONG -> Long.valueOf(id);
        };
    }

    @Override
    public InternalRow get() {
        return row;
    }

    @Override
    public CustomTaskMetric[] currentMetricsValues() {
        return new CustomTaskMetric[] {
            new ScanMetrics.MetricValue(
                    ScanMetrics.READ, share.read.stream().mapToLong(List::size).sum()),
            new ScanMetrics.MetricValue(ScanMetrics.SUMMARIZED, share.summarized.size())
        };
    }

    @Override
    public void close() {}
}
