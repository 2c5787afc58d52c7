package org.armagraph.job;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.armagraph.archive.Commit;
import org.armagraph.archive.Manifest;
import org.armagraph.archive.Sealed;
import org.armagraph.archive.Segment;
import org.armagraph.archive.SegmentWriter;
import org.armagraph.archive.StoredGraph;
import org.armagraph.codec.Block;
import org.armagraph.codec.BlockKey;
import org.armagraph.codec.Codec;
import org.armagraph.codec.Effort;
import org.armagraph.codec.Grid;
import org.armagraph.codec.JointFit;
import org.armagraph.codec.JointShape;
import org.armagraph.codec.ValueType;
import org.armagraph.graph.Graph;
import org.armagraph.table.Signals;
import org.armagraph.table.Spans;
import org.armagraph.table.TableFormat;
import org.jspecify.annotations.Nullable;

/**
 * Turns a table into one segment: tiles it, fits the codecs and writes the blocks. Compressing, appending and compacting
 * all end here.
 *
 * @param format the archive's format, to whose value type the readings are converted
 * @param graph has every node of the tables to be written
 */
record Encoder(
        Commit commit,
        TableFormat format,
        Manifest.Coding coding,
        StoredGraph graph,
        @Nullable Export export) {
    static final String JOINT = "joint";
    static final String EFFORT = "effort";

    /** The encoder for readings that are rounded already, and must not move again. */
    Encoder lossless() {
        return new Encoder(commit, format, new Manifest.Coding(JOINT, 0.0, coding.options()), graph, export);
    }

    /**
     * Writes {@code signals}.
     *
     * @param inherited the grid of the stored data in its stored form, or empty
     * @param fences times at which a new span must start, so that none reaches across a stored one
     */
    Segment write(Signals signals, byte[] inherited, long[] fences) {
        boolean joint = coding.codec().equals(JOINT);
        if (!joint) {
            signals.requireAligned("the " + coding.codec() + " codec");
        }
        // Tiles are chosen in the archive's order of nodes, which need not be the table's.
        Map<String, Integer> byId = graph.numbers();
        int[] numbers = signals.nodes().stream().mapToInt(byId::get).toArray();
        int[] nodes = Arrays.stream(numbers).sorted().toArray();
        int[] columns = new int[nodes.length];
        IntStream.range(0, nodes.length)
                .forEach(column -> columns[Arrays.binarySearch(nodes, numbers[column])] = column);
        List<int[]> clocks = signals.clocks().stream()
                .map(clock -> Arrays.stream(clock)
                        .map(column -> Arrays.binarySearch(nodes, numbers[column]))
                        .toArray())
                .toList();
        Graph whole = graph.graph(nodes);
        JointShape shape = joint ? JointShape.of(nodes.length, signals.steps()) : PaperCodecs.shape(nodes.length);
        List<int[]> tiles = Tiling.of(whole, clocks, shape.tileNodes());
        List<int[]> storedTiles = renumbered(tiles, nodes);
        JavaPairRDD<BlockKey, Block> packed = Conversion.blocks(
                signals, renumbered(tiles, columns), cut(signals.spans(shape.spanSteps()), signals, fences), format);
        // The paper's codecs are slow enough to need every core even for a small table.
        int cores = packed.context().defaultParallelism();
        JavaPairRDD<BlockKey, Block> blocks =
                joint || packed.getNumPartitions() >= cores ? packed : packed.partitionBy(new HashPartitioner(cores));

        Fitting fitting = Phase.run(signals.spark(), "packing the readings into blocks", () -> new Fitting(blocks));
        ValueType type = format.valueType();
        Double bound = coding.maxError();
        Grid grid = joint
                ? fitting.survey()
                        .choose(
                                type,
                                Objects.requireNonNull(bound),
                                inherited.length == 0 ? null : Grid.fromBytes(inherited))
                : null;
        List<Sealed<Codec>> codecs = Phase.run(
                signals.spark(),
                "fitting the model",
                () -> fitting.fit(
                        tiles.size(),
                        tile -> grid == null || bound == null
                                ? PaperCodecs.start(coding, whole, type)
                                : JointFit.start(whole.select(tiles.get(tile)), grid, bound, effort())));
        if (export != null) {
            export.add(blocks, storedTiles, codecs, format, graph.ids());
        }
        return Phase.run(
                signals.spark(),
                "coding the blocks",
                () -> new SegmentWriter(commit, bound == null ? type : null)
                        .write(blocks, storedTiles, codecs, grid == null ? new byte[0] : grid.toBytes()));
    }

    private Effort effort() {
        return Effort.valueOf(coding.options().getOrDefault(EFFORT, "default").toUpperCase(Locale.ROOT));
    }

    /** {@code spans}, cut again at the fences that fall among the table's times. */
    static Spans cut(Spans spans, Signals signals, long[] fences) {
        return Spans.startingAt(LongStream.concat(
                        IntStream.range(0, spans.count()).mapToLong(spans::start),
                        Arrays.stream(fences).filter(time -> time > signals.firstTime() && time <= signals.lastTime()))
                .sorted()
                .distinct()
                .toArray());
    }

    /** The tiles with each node {@code i} replaced by {@code numbers[i]}. */
    static List<int[]> renumbered(List<int[]> tiles, int[] numbers) {
        List<int[]> renumbered = new ArrayList<>();
        tiles.forEach(tile ->
                renumbered.add(Arrays.stream(tile).map(node -> numbers[node]).toArray()));
        return renumbered;
    }
}
