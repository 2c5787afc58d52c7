package org.armagraph.job.common;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.archive.Archive;
import org.armagraph.archive.BlockReader;
import org.armagraph.archive.BlockRef;
import org.armagraph.archive.Blocks;
import org.armagraph.archive.Segment;
import org.armagraph.archive.Selection;
import org.armagraph.archive.StoredGraph;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.BlockKey;
import org.armagraph.codec.block.BlockShape;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.table.TableFormat;
import org.armagraph.table.TimeType;
import org.armagraph.table.read.Signals;
import org.armagraph.table.rows.Spans;

/**
 * Partitions a table as an archive is partitioned, so that the task that holds a block of the table can decode the same
 * cells from the archive, with no second shuffle. The table's tiles (sets of nodes) follow the stored ones. Each of its
 * spans (ranges of time) lies wholly inside one stored span, or wholly outside all.
 *
 * @param ids the archive's nodes, followed by those that only the table has
 * @param tiles the nodes of each tile, as indices into {@code ids}
 * @param storedSpans for each span, the blocks of the stored span that contains it; none if there is no such span
 */
public record ArchiveAlignment(
        List<String> ids, List<int[]> tiles, Spans spans, List<List<BlockRef>> storedSpans, BlockReader reader)
        implements Serializable {

    public static ArchiveAlignment of(Archive archive, Signals signals) {
        requireSameClock(archive, signals);
        List<String> ids = archive.graph().including(signals.nodes()).ids();
        List<BlockRef> overlapping = archive.blocks(new Selection(signals.firstTime(), signals.lastTime(), null));
        BlockShape shape = BlockShape.of(
                ids.size(), signals.steps(), signals.format().variables().size());

        List<int[]> tiles = tiles(archive, ids, signals, shape);
        // Stored tiles may be wider than this table's own would be, and then its spans must be shorter.
        int widest = tiles.stream().mapToInt(tile -> tile.length).reduce(shape.tileNodes(), Math::max);
        Spans own = signals.spans(Math.max(1, shape.spanSteps() * shape.tileNodes() / widest));
        Spans spans = Spans.startingAt(LongStream.concat(
                        Arrays.stream(boundaries(overlapping)),
                        IntStream.range(0, own.count())
                                .mapToLong(span -> span == 0 ? signals.firstTime() : own.start(span)))
                .sorted()
                .distinct()
                .toArray());
        return new ArchiveAlignment(ids, tiles, spans, containing(spans, overlapping), archive.reader());
    }

    /** The alignment whose blocks are exactly those of some spans of one segment. */
    public ArchiveAlignment onto(List<BlockRef> overlapping, List<int[]> storedTiles) {
        Spans all =
                Spans.startingAt(Arrays.stream(boundaries(overlapping)).sorted().toArray());
        int[] wanted =
                overlapping.stream().mapToInt(ref -> all.indexOf(ref.first())).toArray();
        return new ArchiveAlignment(ids, storedTiles, all.only(wanted), containing(all, overlapping), reader);
    }

    private static List<List<BlockRef>> containing(Spans spans, List<BlockRef> overlapping) {
        NavigableMap<Long, List<BlockRef>> byFirst = BlockRef.bySpan(overlapping);
        List<List<BlockRef>> stored = new ArrayList<>();
        for (int span = 0; span < spans.count(); span++) {
            Map.Entry<Long, List<BlockRef>> before = byFirst.floorEntry(spans.start(span));
            boolean inside = before != null
                    && spans.start(span) <= before.getValue().get(0).last();
            stored.add(before != null && inside ? before.getValue() : List.of());
        }
        return stored;
    }

    public static void requireSameClock(Archive archive, Signals signals) {
        TimeType stored = archive.manifest().format().timeType();
        TimeType given = signals.format().timeType();
        if (!stored.sameClock(given)) {
            throw new BadInputException("the table has " + given.description() + ", such as "
                    + given.format(signals.firstTime()) + ", but " + archive + " has " + stored.description()
                    + ". Give the times in the archive's form.");
        }
    }

    /** The first time of each block's span, and the time just after its last. */
    public static long[] boundaries(List<BlockRef> blocks) {
        return blocks.stream()
                .flatMapToLong(ref -> ref.last() == Long.MAX_VALUE
                        ? LongStream.of(ref.first())
                        : LongStream.of(ref.first(), ref.last() + 1))
                .distinct()
                .toArray();
    }

    /**
     * The stored tiles, those of the largest segment first, and then tiles of the remaining nodes. A node goes into the first
     * that lists it. Nodes that the table samples at different times are then parted.
     */
    private static List<int[]> tiles(Archive archive, List<String> ids, Signals signals, BlockShape shape) {
        List<int[]> groups = new ArrayList<>();
        archive.manifest().segments().stream()
                .map(segment -> segment.keeping(ref -> ref.overlaps(signals.firstTime(), signals.lastTime())))
                .filter(segment -> !segment.spans().isEmpty())
                .sorted(Comparator.comparingLong(Segment::readings).reversed())
                .forEach(segment -> groups.addAll(archive.tiles(segment.models())));
        for (int start = 0; start < ids.size(); start += shape.tileNodes()) {
            groups.add(IntStream.range(start, Math.min(ids.size(), start + shape.tileNodes()))
                    .toArray());
        }
        int[] clockOfColumn = new int[signals.nodes().size()];
        for (int clock = 0; clock < signals.clocks().size(); clock++) {
            for (int column : signals.clocks().get(clock)) {
                clockOfColumn[column] = clock;
            }
        }
        int[] columns = columns(ids, signals);
        BitSet taken = new BitSet();
        List<int[]> tiles = new ArrayList<>();
        for (int[] group : groups) {
            Map<Integer, List<Integer>> byClock = new TreeMap<>();
            for (int node : group) {
                if (!taken.get(node)) {
                    taken.set(node);
                    int clock = columns[node] < 0 ? 0 : clockOfColumn[columns[node]];
                    byClock.computeIfAbsent(clock, key -> new ArrayList<>()).add(node);
                }
            }
            byClock.values()
                    .forEach(nodes ->
                            tiles.add(nodes.stream().mapToInt(node -> node).toArray()));
        }
        return tiles;
    }

    /** The position of each of {@code ids} among the table's nodes, or -1. */
    private static int[] columns(List<String> ids, Signals signals) {
        Map<String, Integer> byId = StoredGraph.of(signals.nodes()).numbers();
        return ids.stream().mapToInt(id -> byId.getOrDefault(id, -1)).toArray();
    }

    /** The tiles as {@link Signals#blocks} takes them. */
    public List<int[]> tilesOf(Signals signals) {
        return renumbered(tiles, columns(ids, signals));
    }

    /** The tiles with each node {@code i} replaced by {@code numbers[i]}. */
    public static List<int[]> renumbered(List<int[]> tiles, int[] numbers) {
        return tiles.stream()
                .map(tile -> Arrays.stream(tile).map(node -> numbers[node]).toArray())
                .toList();
    }

    /** The archive's cells of some variables in a block's span and tile, at the times that it has there. */
    public BlockStack stored(BlockKey key, int[] variables) {
        return gather(key, variables.length, ref -> reader.read(ref, variables));
    }

    /** As {@link #stored}, but a variable that is absent from an existing row is null, as it is in a restored table. */
    BlockStack storedRows(BlockKey key, int[] variables) {
        return gather(
                key,
                variables.length,
                ref -> reader.read(ref, variables).map(block -> Blocks.withNulls(block, reader.frame(ref))));
    }

    private BlockStack gather(BlockKey key, int variables, Function<BlockRef, BlockStack> decoder) {
        long to = key.span() + 1 < spans.count() ? spans.start(key.span() + 1) - 1 : Long.MAX_VALUE;
        return reader.gather(
                storedSpans.get(key.span()), spans.start(key.span()), to, tiles.get(key.tile()), variables, decoder);
    }

    /** Names a cell for a message. */
    public String describe(BlockKey key, Block block, int cell, TableFormat format, int variable) {
        return (format.variables().size() == 1
                        ? ""
                        : Messages.quote(format.variables().get(variable).name()) + " of ") + "node "
                + Messages.quote(ids.get(node(key, block, cell))) + " at "
                + format.timeType().format(block.times()[cell % block.steps()]);
    }

    /** The number of a cell's node. */
    public int node(BlockKey key, Block block, int cell) {
        return tiles.get(key.tile())[cell / block.steps()];
    }

    /** Writes a cell for a message. */
    public static String show(Block block, int cell) {
        String text = block.text(cell);
        if (text != null) {
            return Messages.quote(text);
        }
        return switch (block.states()[cell]) {
            case Block.ABSENT -> "no row";
            case Block.NULL -> "null";
            default ->
                block.exact(cell) != null ? String.valueOf(block.exact(cell)) : String.valueOf(block.value(cell));
        };
    }

    public static boolean isGap(byte state) {
        return state == Block.ABSENT || state == Block.NULL;
    }
}
