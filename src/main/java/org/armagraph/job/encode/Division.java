package org.armagraph.job.encode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.armagraph.archive.Blocks;
import org.armagraph.archive.StoredGraph;
import org.armagraph.codec.CodecFamily;
import org.armagraph.codec.block.BlockKey;
import org.armagraph.codec.block.BlockShape;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.graph.Graph;
import org.armagraph.job.common.ArchiveAlignment;
import org.armagraph.job.common.Delivery;
import org.armagraph.table.read.Signals;
import org.armagraph.table.rows.Spans;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * How the table of a segment is cut into blocks.
 *
 * @param graph that of all the tiles' nodes, in the archive's order
 * @param tiles the numbers in {@code graph} of the nodes of each
 * @param nodes for each node of {@code graph}, its number in the archive
 * @param columns for each node of {@code graph}, its number in the table, or -1 if only an {@link Ancestor} has it
 * @param even the spans before they were cut again at the boundaries of stored ones
 */
record Division(Graph graph, List<int[]> tiles, int[] nodes, int[] columns, Spans even, Spans spans) {
    /** Tiles are chosen in the archive's order of nodes, which need not be the table's. */
    static Division of(
            Delivery delivery, CodecFamily family, StoredGraph stored, long[] boundaries, @Nullable Ancestor ancestor) {
        Signals signals = delivery.signals();
        Map<String, Integer> byId = stored.numbers();
        int[] numbers = signals.nodes().stream().mapToInt(byId::get).toArray();
        List<int[]> kept = ancestor == null
                ? List.of()
                : ancestor.tiles(Arrays.stream(numbers).sorted().toArray());
        int[] taken = kept.stream().flatMapToInt(Arrays::stream).sorted().toArray();
        int[] nodes = IntStream.concat(Arrays.stream(numbers), Arrays.stream(taken))
                .sorted()
                .distinct()
                .toArray();
        int[] columns = new int[nodes.length];
        Arrays.fill(columns, -1);
        IntStream.range(0, numbers.length)
                .forEach(column -> columns[Arrays.binarySearch(nodes, numbers[column])] = column);
        List<int[]> clocks = ArchiveAlignment.renumbered(signals.clocks(), numbers).stream()
                .map(clock -> Arrays.stream(clock)
                        .filter(node -> Arrays.binarySearch(taken, node) < 0)
                        .toArray())
                .filter(clock -> clock.length > 0)
                .toList();
        Graph graph = stored.graph(nodes);
        BlockShape shape = family.shape(nodes.length, signals.steps(), delivery.variables().length);
        List<int[]> tiles = new ArrayList<>(among(nodes, kept));
        tiles.addAll(Tiling.of(graph, among(nodes, clocks), shape.tileNodes()));
        Spans even = ancestor == null ? signals.spans(shape.spanSteps()) : ancestor.spans(signals);
        return new Division(graph, tiles, nodes, columns, even, cut(even, signals, boundaries));
    }

    private static List<int[]> among(int[] nodes, List<int[]> groups) {
        return groups.stream()
                .map(group -> Arrays.stream(group)
                        .map(node -> Arrays.binarySearch(nodes, node))
                        .toArray())
                .toList();
    }

    /** {@code spans}, cut again at the boundaries that fall among the table's times. */
    private static Spans cut(Spans spans, Signals signals, long[] boundaries) {
        return Spans.startingAt(LongStream.concat(
                        IntStream.range(0, spans.count()).mapToLong(spans::start),
                        Arrays.stream(boundaries)
                                .filter(time -> time > signals.firstTime() && time <= signals.lastTime()))
                .sorted()
                .distinct()
                .toArray());
    }

    /** The archive's numbers of the nodes of each tile. */
    List<int[]> storedTiles() {
        return ArchiveAlignment.renumbered(tiles, nodes);
    }

    Graph graphOf(int tile) {
        return tiles.size() == 1 ? graph : graph.select(tiles.get(tile));
    }

    /** The spans that the codecs are fitted on, or else all the others. */
    int[] spans(boolean sampled) {
        int[] chosen = BlockShape.sampledSpans(even.count(), tiles.size());
        return IntStream.range(0, spans.count())
                .filter(span -> sampled == (Arrays.binarySearch(chosen, even.indexOf(spans.start(span))) >= 0))
                .toArray();
    }

    /** The stacks of some spans. A node that the table lacks is absent throughout. */
    JavaPairRDD<BlockKey, BlockStack> stacks(Delivery delivery, int[] wanted) {
        List<int[]> inTable = ArchiveAlignment.renumbered(tiles, columns);
        JavaPairRDD<BlockKey, BlockStack> stacks = delivery.stacks(
                inTable.stream()
                        .map(tile -> Arrays.stream(tile)
                                .filter(column -> column >= 0)
                                .toArray())
                        .toList(),
                spans.only(wanted));
        if (Arrays.stream(columns).allMatch(column -> column >= 0)) {
            return stacks;
        }
        return stacks.mapToPair(stack -> {
            int[] tile = inTable.get(stack._1().tile());
            int[] places = IntStream.range(0, tile.length)
                    .filter(place -> tile[place] >= 0)
                    .toArray();
            return new Tuple2<>(stack._1(), stack._2().map(block -> Blocks.spread(block, tile.length, places)));
        });
    }
}
