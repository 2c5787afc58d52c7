package org.armagraph.job.encode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.armagraph.archive.Archive;
import org.armagraph.archive.BlockRef;
import org.armagraph.archive.Codecs;
import org.armagraph.archive.Models;
import org.armagraph.archive.Segment;
import org.armagraph.codec.Codec;
import org.armagraph.codec.quantize.QuantizerGrid;
import org.armagraph.table.TableFormat;
import org.armagraph.table.read.Signals;
import org.armagraph.table.rows.Spans;
import org.jspecify.annotations.Nullable;

/**
 * A stored segment whose spans are written again with other rows. Its values would be many times as dear in any other
 * blocks, as those of the in-loop mode are. So the new segment keeps its tiles and spans, and each block of such a model is
 * coded as an {@linkplain Codec#amend amendment} of the stored one.
 *
 * @param models those of the segment, which are read once for all of its tiles
 * @param blocksByTile the segment's
 */
record Ancestor(Archive archive, Segment segment, Models models, Map<Integer, List<BlockRef>> blocksByTile) {
    /** A segment that gains more times than this for each that it had is coded afresh, so that no block outgrows memory. */
    private static final int MAX_GROWTH = 2;

    /** So is one whose stacks would have more cells than this, over all variables. */
    private static final int MAX_STACK_CELLS = 1 << 24;

    Ancestor(Archive archive, Segment segment) {
        this(
                archive,
                segment,
                archive.reader().models(segment.models()),
                segment.blocks().collect(Collectors.groupingBy(BlockRef::tile)));
    }

    /** The groups of segments that may be written again as one: those that share their grids, but each ancestor alone. */
    static List<List<Segment>> groups(Archive archive, List<Segment> segments, IntPredicate isLossy) {
        Map<Boolean, List<Segment>> merging = segments.stream().collect(Collectors.partitioningBy(archive::mergesWell));
        List<List<Segment>> groups = new ArrayList<>(Segment.byGrid(merging.getOrDefault(true, List.of()), isLossy));
        merging.getOrDefault(false, List.of()).forEach(segment -> groups.add(List.of(segment)));
        return groups;
    }

    /** The ancestor of {@code table}, which replaces one of the {@link #groups}; null if it needs none. */
    static @Nullable Ancestor of(Archive archive, List<Segment> group, Signals table) {
        Segment first = group.get(0);
        if (archive.mergesWell(first)) {
            return null;
        }
        List<int[]> tiles = archive.tiles(first.models());
        long cells = first.blocks()
                .mapToLong(ref -> (long) ref.entry().steps() * tiles.get(ref.tile()).length)
                .max()
                .orElse(0);
        return cells * table.format().variables().size() > MAX_STACK_CELLS ? null : new Ancestor(archive, first);
    }

    /** Whether the busiest clock of {@code table} has too many times for these spans. A block holds those of one clock. */
    boolean isOutgrownBy(Signals table) {
        int most = (int) Math.min(Integer.MAX_VALUE, MAX_GROWTH * segment.steps());
        return table.spans(most).count() > 1;
    }

    /** The archive's numbers of the nodes of each stored tile that has one of the ascending {@code nodes}. */
    List<int[]> tiles(int[] nodes) {
        return models.tiles().stream()
                .filter(tile -> Arrays.stream(tile).anyMatch(node -> Arrays.binarySearch(nodes, node) >= 0))
                .toList();
    }

    Spans spans(Signals table) {
        long[] starts = segment.spans().stream().mapToLong(Segment.Span::first).toArray();
        starts[0] = Math.min(starts[0], table.firstTime());
        return Spans.startingAt(starts);
    }

    /**
     * For each of the archive's {@code variables}, the codec that amends the blocks of the tile of these nodes, if it needs one.
     * A variable that {@code format} has widened gets none, since the stored codec could not hold its new readings.
     */
    List<@Nullable Codec> amending(int[] nodes, int[] variables, TableFormat format) {
        int tile = IntStream.range(0, models.tiles().size())
                .filter(each -> Arrays.equals(models.tiles().get(each), nodes))
                .findFirst()
                .orElse(-1);
        List<BlockRef> blocks = blocksByTile.getOrDefault(tile, List.of());
        List<@Nullable Codec> codecs = new ArrayList<>();
        for (int variable : variables) {
            int place = segment.variableNumbers().indexOf(variable);
            Codec.Model model = tile < 0 || place < 0 ? null : models.of(tile).get(place);
            codecs.add(
                    model == null
                                    || archive.manifest().coding().family().mergesWell(model)
                                    || !QuantizerGrid.fromBytes(segment.variables()
                                                    .get(place)
                                                    .grid())
                                            .type()
                                            .equals(format.variables()
                                                    .get(variable)
                                                    .type())
                            ? null
                            : new AmendingCodec(Codecs.open(model), archive.reader(), blocks, variable));
        }
        return codecs;
    }
}
