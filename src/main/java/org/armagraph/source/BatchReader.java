package org.armagraph.source;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.apache.spark.unsafe.types.UTF8String;
import org.armagraph.archive.BlockReader;
import org.armagraph.archive.BlockRef;
import org.armagraph.archive.Blocks;
import org.armagraph.archive.Selection;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.TimeAndMaskCoder;
import org.armagraph.table.Layout;
import org.armagraph.table.TableFormat;

/** Hands decoded blocks to Spark as columnar batches, without copying their readings. */
final class BatchReader implements PartitionReader<ColumnarBatch> {

    /** A span of a wide table with more cells than this is decoded several times, for one part of its times each. */
    private static final int WIDE_CELLS = 1 << 25;

    /** The role of a column that was added to the table, and that the archive does not have yet. */
    static final int UNFILLED = Integer.MIN_VALUE;

    /** The work of one task: single blocks for the long layout, and whole spans for the wide one. */
    record Task(List<List<BlockRef>> units, Selection selection) implements InputPartition {}

    /**
     * What all tasks of a scan share.
     *
     * @param variables the archive's number of each variable of {@code format}
     * @param roles the {@linkplain TableFormat#roles(int) role} of each column
     * @param ids the nodes' ids, if a column shows them
     */
    record Factory(
            BlockReader blocks, TableFormat format, int[] variables, int[] roles, StructType columns, List<String> ids)
            implements PartitionReaderFactory {
        @Override
        public boolean supportColumnarReads(InputPartition partition) {
            return true;
        }

        @Override
        public BatchReader createColumnarReader(InputPartition partition) {
            return new BatchReader(this, (Task) partition);
        }

        @Override
        public PartitionReader<InternalRow> createReader(InputPartition partition) {
            throw new UnsupportedOperationException("archives are read in columnar batches");
        }
    }

    private final Factory scan;
    private final BlockReader blocks;
    private final Iterator<List<BlockRef>> units;
    private final Selection selection;
    private final boolean wide;
    private final boolean showsKeys;

    /** The roles of the columns of values: nodes if the table is wide, and else variables. */
    private final int[] wanted;

    private final BatchRows rows = new BatchRows();
    private final ColumnarBatch batch;

    private List<BlockRef> span = List.of();
    private long[] timesLeft = {};

    /** The variable whose rows come next from the same block of a stacked table, or 0 if a new block is due. */
    private int nextVariable;

    private long blocksRead;
    private int node;
    private int step;
    private int firstStep;
    private int endStep;
    private int[] nodes = {};

    private BatchReader(Factory scan, Task task) {
        this.scan = scan;
        this.blocks = scan.blocks.copy();
        this.units = task.units.iterator();
        this.selection = task.selection;
        this.wide = scan.format.layout() == Layout.WIDE;
        this.showsKeys = Arrays.stream(scan.roles).anyMatch(role -> role < 0);
        this.wanted = Arrays.stream(scan.roles).filter(role -> role >= 0).toArray();
        List<ColumnVector> columns = new ArrayList<>();
        int readings = 0;
        for (int role : scan.roles) {
            columns.add(
                    switch (role) {
                        case UNFILLED -> rows.nulls(scan.columns.fields()[columns.size()].dataType());
                        case TableFormat.TIME -> rows.times(scan.format);
                        case TableFormat.NODE -> rows.nodes(scan.format, scan.ids);
                        case TableFormat.VARIABLE_NAME -> rows.variableNames();
                        default ->
                            wide
                                    ? rows.readings(scan.format.variable(), 0, readings++)
                                    : rows.readings(scan.format.variableOf(role), readings++, 0);
                    });
        }
        this.batch = new ColumnarBatch(columns.toArray(ColumnVector[]::new));
    }

    @Override
    public boolean next() {
        while (true) {
            int count = wide ? fillWide() : fillLong();
            if (count > 0) {
                batch.setNumRows(count);
                return true;
            }
            if (timesLeft.length == 0 && nextVariable == 0 && !units.hasNext()) {
                return false;
            }
            if (wide) {
                loadWide();
            } else {
                span = nextVariable == 0 ? nextUnit() : span;
                loadLong(span.get(0));
            }
        }
    }

    private List<BlockRef> nextUnit() {
        List<BlockRef> unit = units.next();
        blocksRead += unit.size();
        return unit;
    }

    @Override
    public CustomTaskMetric[] currentMetricsValues() {
        return new CustomTaskMetric[] {new ScanMetrics.MetricValue(ScanMetrics.READ, blocksRead)};
    }

    private void loadLong(BlockRef ref) {
        if (scan.format.stacking() == null) {
            rows.block = blocks.frame(ref);
            rows.values = Arrays.stream(wanted)
                    .mapToObj(variable -> blocks.read(ref, scan.variables[variable]))
                    .toArray(Block[]::new);
        } else {
            int variable = scan.variables[nextVariable];
            rows.block = wanted.length > 0 ? blocks.read(ref, variable) : blocks.frame(ref, variable);
            rows.values = new Block[] {rows.block};
            rows.variable = UTF8String.fromString(
                    scan.format.variables().get(nextVariable).name());
            nextVariable = (nextVariable + 1) % scan.variables.length;
        }
        nodes = blocks.nodes(ref);
        long[] times = Blocks.between(rows.block.times(), selection.from(), selection.to());
        firstStep = times.length == 0 ? 0 : Arrays.binarySearch(rows.block.times(), times[0]);
        endStep = firstStep + times.length;
        node = 0;
        step = firstStep;
    }

    private int fillLong() {
        byte[] states = rows.block.states();
        if (!showsKeys
                && node < nodes.length
                && selection.nodes() == null
                && endStep - firstStep == rows.block.steps()) {
            // A batch of values alone, in which every cell is a row, needs no work for each row.
            int first = rows.block.cell(node, step);
            int length = Math.min(BatchRows.CAPACITY, states.length - first);
            if (states[first] != Block.ABSENT && TimeAndMaskCoder.run(states, first, first + length) == length) {
                node = (first + length) / endStep;
                step = (first + length) % endStep;
                rows.showConsecutive(first, length);
                return length;
            }
        }
        int count = 0;
        while (node < nodes.length && count < BatchRows.CAPACITY) {
            int number = nodes[node];
            int end = selection.has(number) ? Math.min(endStep, step + BatchRows.CAPACITY - count) : step;
            int base = rows.block.cell(node, 0);
            for (int at = step; at < end; at++) {
                rows.steps[count] = at;
                rows.cells[count] = base + at;
                rows.numbers[count] = number;
                count += states[base + at] == Block.ABSENT ? 0 : 1;
            }
            boolean done = end == step || end == endStep;
            node += done ? 1 : 0;
            step = done ? firstStep : end;
        }
        return shown(count);
    }

    private int shown(int count) {
        if (count > 0) {
            rows.showListed(count);
        }
        return count;
    }

    /** A wide table has a row for each time of any node, whichever columns are wanted. */
    private void loadWide() {
        if (timesLeft.length == 0) {
            span = nextUnit();
            for (BlockRef ref : span) {
                timesLeft = Blocks.union(timesLeft, blocks.frame(ref).times());
            }
            timesLeft = Blocks.between(timesLeft, selection.from(), selection.to());
        }
        long[] times = Arrays.copyOf(timesLeft, Math.min(timesLeft.length, WIDE_CELLS / Math.max(1, wanted.length)));
        timesLeft = Arrays.copyOfRange(timesLeft, times.length, timesLeft.length);
        step = 0;
        endStep = times.length;
        if (endStep > 0) {
            rows.block = Blocks.at(
                    blocks.gather(span, times[0], times[endStep - 1], wanted, scan.variables)
                            .get(0),
                    times);
            rows.values = new Block[] {rows.block};
        }
    }

    private int fillWide() {
        int count = 0;
        for (; step < endStep && count < BatchRows.CAPACITY; step++, count++) {
            rows.steps[count] = step;
            rows.cells[count] = step;
        }
        return shown(count);
    }

    @Override
    public ColumnarBatch get() {
        return batch;
    }

    @Override
    public void close() {}
}
