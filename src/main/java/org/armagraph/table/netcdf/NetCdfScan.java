package org.armagraph.table.netcdf;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.armagraph.table.Layout;
import org.armagraph.table.NodeType;
import org.armagraph.table.TableFormat;
import org.armagraph.table.Variable;
import org.armagraph.table.infer.SignalColumns;
import org.armagraph.table.rows.RowBatch;
import org.armagraph.table.scan.InputFile;
import org.armagraph.table.scan.PartitionReader;
import org.armagraph.table.scan.Summary;
import org.jspecify.annotations.Nullable;

/**
 * Reads some slices of a NetCDF file. Each data variable is cut into boxes of whole chunks, so that no chunk is unpacked
 * twice. With the boxes laid end to end at eight bytes a cell, a task takes those that start in its range.
 */
final class NetCdfScan implements PartitionReader.Scan {
    private static final int BOX_CELLS = 1 << 18;

    private record Box(int variable, int[] start, int[] count) {}

    private final PartitionReader reader;
    private final NcVariable.Source source;
    private final CfLayout layout;
    private final TimeAxis axis;
    private final IntFunction<String> ids;
    /** Null for a variable of text. */
    private final List<@Nullable Unpacker> unpackers = new ArrayList<>();

    private final List<Variable> variables;
    private final int[] variableNumbers;
    private final Deque<Box> boxes = new ArrayDeque<>();

    /** The partition's number for each node plus one, or 0 until it has one. */
    private final int[] nodeNumbers;

    /** In a ragged array with counts, where the cells of each station end. */
    private long[] ends = {};

    NetCdfScan(PartitionReader reader, InputFile file, NcVariable.Source source, long from, long to)
            throws IOException {
        this.reader = reader;
        this.source = source;
        layout = new CfLayout(source.variables(), reader.options);
        axis = new TimeAxis(layout.time, reader.options);
        ids = layout.ids(file);
        nodeNumbers = new int[layout.nodes()];
        variables = new ArrayList<>();
        for (NcVariable data : layout.data) {
            Unpacker unpacker = data.isText() ? null : new Unpacker(data);
            unpackers.add(unpacker);
            variables.add(
                    unpacker == null
                            ? Variable.of(data.name(), Variable.Domain.TEXT)
                            : Variable.number(data.name(), unpacker.type));
        }
        String node = SignalColumns.freeName(
                "node", variables.stream().map(Variable::name).toList());
        variableNumbers = reader.shape(new Summary.Shape(
                new TableFormat(
                        Layout.LONG,
                        layout.time.name(),
                        node,
                        variables,
                        axis.type(reader),
                        NodeType.STRING,
                        0,
                        1,
                        null,
                        List.of()),
                false,
                false));
        reader.sniffer.remarks.unstored(layout.unstored, layout.hasExtras);
        reader.sniffer.remarks.phrase("attributes such as units are not stored");
        if (layout.isCounted()) {
            RowBatch counts = slice(Objects.requireNonNull(layout.ragged), null);
            ends = IntStream.range(0, counts.size).mapToLong(counts::whole).toArray();
            Arrays.parallelPrefix(ends, Long::sum);
        }
        long offset = 0;
        for (int i = 0; i < variables.size(); i++) {
            offset = cut(i, offset, from, to);
        }
    }

    /** Queues the boxes of a variable that start in the range, and returns the offset after its last. */
    private long cut(int variable, long first, long from, long to) {
        NcVariable data = layout.data.get(variable);
        int[] shape = data.shape();
        if (data.cells() == 0) {
            return first;
        }
        int[] box = IntStream.range(0, shape.length)
                .map(i -> Math.min(shape[i], data.chunk()[i]))
                .toArray();
        for (int i = shape.length - 1; i >= 0; i--) {
            box[i] = (int) Math.min(shape[i], box[i] * Math.max(1, BOX_CELLS / cells(box)));
        }
        long offset = first;
        int[] start = new int[shape.length];
        do {
            int[] count = IntStream.range(0, shape.length)
                    .map(i -> Math.min(box[i], shape[i] - start[i]))
                    .toArray();
            if (offset >= from && offset < to) {
                boxes.add(new Box(variable, start.clone(), count));
            }
            offset += Double.BYTES * cells(count);
        } while (advance(start, box, shape));
        return offset;
    }

    private static long cells(int[] count) {
        return IntStream.of(count).asLongStream().reduce(1, Math::multiplyExact);
    }

    /** Steps an index on in row-major order. Returns false after the last. */
    private static boolean advance(int[] index, int[] step, int[] shape) {
        for (int i = index.length - 1; i >= 0; index[i--] = 0) {
            if (shape[i] - index[i] > step[i]) {
                index[i] += step[i];
                return true;
            }
        }
        return false;
    }

    /** Of the sizes or starts of a box, those along the dimensions of another variable. */
    private int[] along(NcVariable other, Box box, int[] numbers) {
        List<String> dimensions = layout.data.get(box.variable).dimensions();
        return other.dimensions().stream()
                .mapToInt(name -> numbers[dimensions.indexOf(name)])
                .toArray();
    }

    private RowBatch slice(NcVariable variable, @Nullable Box box) throws IOException {
        return new Unpacker(variable)
                .unpack(
                        box == null
                                ? variable.readAll()
                                : variable.slicer()
                                        .read(along(variable, box, box.start), along(variable, box, box.count)));
    }

    @Override
    public boolean fill() throws IOException {
        return NetCdfFile.guarded(() -> {
            while (reader.room() > 0 && !boxes.isEmpty()) {
                read(boxes.remove());
            }
            return !boxes.isEmpty();
        });
    }

    private void read(Box box) throws IOException {
        NcVariable data = layout.data.get(box.variable);
        Object stored = data.slicer().read(box.start, box.count);
        RowBatch timeCells = slice(layout.time, box);
        for (int cell = 0; cell < timeCells.size; cell++) {
            timeCells.times[cell] = timeCells.isFinite(cell) ? axis.time(timeCells, cell, reader) : 0;
        }
        int[] timeStrides = layout.time.strides(data.dimensions(), along(layout.time, box, box.count));
        int[] nodeStrides = new int[box.count.length];
        for (int i = layout.nodeShape.length - 1, stride = 1;
                i >= 0 && layout.ragged == null;
                stride *= layout.nodeShape[i--]) {
            nodeStrides[data.dimensions().indexOf(layout.nodeDimensions.get(i))] = stride;
        }
        RowBatch stations = layout.ragged == null || layout.isCounted() ? null : slice(layout.ragged, box);
        int[] index = new int[box.count.length];
        int[] ones = IntStream.of(index).map(zero -> 1).toArray();
        int at = 0;
        int station = 0;
        Unpacker unpacker = unpackers.get(box.variable);
        do {
            int time = 0;
            int node = 0;
            for (int i = 0; i < index.length; i++) {
                time += timeStrides[i] * index[i];
                node += nodeStrides[i] * (box.start[i] + index[i]);
            }
            while (station < ends.length && box.start[0] + index[0] >= ends[station]) {
                station++;
            }
            node = stations != null
                    ? (stations.isFinite(at) ? (int) stations.whole(at) : -1)
                    : ends.length > 0 ? station : node;
            // Arrays are padded with cells that have no time or no station.
            if (timeCells.isFinite(time) && node >= 0 && (ends.length == 0 || station < ends.length)) {
                int row = reader.rows.add(timeCells.times[time], number(node), variableNumbers[box.variable]);
                if (unpacker != null) {
                    unpacker.set(stored, at, reader.rows, row);
                } else if (!((String[]) stored)[at].isEmpty()) {
                    reader.rows.setText(row, ((String[]) stored)[at]);
                }
                reader.dropSentinel(row, variables.get(box.variable));
            }
            at++;
        } while (advance(index, ones, box.count));
    }

    private int number(int node) {
        if (nodeNumbers[node] == 0) {
            nodeNumbers[node] = reader.node(ids.apply(node)) + 1;
        }
        return nodeNumbers[node] - 1;
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
