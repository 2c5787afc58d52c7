package org.armagraph.job.encode;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.spark.sql.SparkSession;
import org.armagraph.BadInputException;
import org.armagraph.archive.Archive;
import org.armagraph.archive.BlockReader;
import org.armagraph.archive.BlockRef;
import org.armagraph.archive.Blocks;
import org.armagraph.archive.Commit;
import org.armagraph.archive.Manifest;
import org.armagraph.archive.Repacking;
import org.armagraph.archive.Segment;
import org.armagraph.archive.Selection;
import org.armagraph.archive.spark.BlockTasks;
import org.armagraph.codec.block.Block;
import org.armagraph.job.common.ArchiveAlignment;
import org.armagraph.job.common.Input;
import org.armagraph.table.SparkJobs;
import org.armagraph.table.read.Signals;
import org.jspecify.annotations.Nullable;

/**
 * Works out the version that lacks some times and nodes, such that none of its files holds them.
 *
 * <p>A span that loses all of its rows is dropped. One that loses some is coded again without loss, as a new segment. A
 * model can hold a node's constants, so when nodes are chosen, each segment that loses a row is coded again whole.
 * Lastly, files are cleared of the blocks that were dropped, and of those that late readings have replaced.
 */
public record Erasure(SparkSession spark, Archive archive, Selection gone, Commit commit) {
    /** Places in the census of a span. */
    private static final int FIRST = 0;

    private static final int STEPS = 1;
    private static final int ROWS_GONE = 2;
    private static final int ROWS_LEFT = 3;

    /** Writes the new tables, and returns null if nothing is selected. */
    public @Nullable Manifest run() {
        Manifest old = archive.manifest();
        Set<Long> touched = new HashSet<>();
        Set<Long> emptied = new HashSet<>();
        long steps = old.steps();
        for (long[] span : census(archive.blocks(gone))) {
            if (span[ROWS_GONE] > 0) {
                touched.add(span[FIRST]);
            }
            if (span[ROWS_LEFT] == 0) {
                emptied.add(span[FIRST]);
                steps -= span[STEPS];
            }
        }
        if (touched.isEmpty()) {
            return null;
        }
        for (Segment segment : gone.nodes() == null ? List.<Segment>of() : old.segments()) {
            if (segment.spans().stream().anyMatch(span -> touched.contains(span.first()))) {
                segment.spans().forEach(span -> touched.add(span.first()));
            }
        }
        List<Segment> segments = new ArrayList<>();
        parts(block -> !touched.contains(block.first()))
                .forEach(segment -> segments.add(Repacking.of(archive, segment, commit)));
        List<Segment> partly = parts(block -> touched.contains(block.first()) && !emptied.contains(block.first()));

        steps -= census(Segment.blocks(partly)).stream()
                .mapToLong(span -> span[STEPS])
                .sum();
        steps += rewrite(partly, segments);
        if (segments.isEmpty()) {
            commit.requireFormat2("an archive without readings");
        }
        return Manifest.of(old.format(), old.coding(), steps, old.graph(), segments);
    }

    private List<Segment> parts(Predicate<BlockRef> wanted) {
        return archive.manifest().segments().stream()
                .map(segment -> segment.keeping(wanted))
                .filter(segment -> !segment.spans().isEmpty())
                .toList();
    }

    /** Adds what is left of {@code partly} to {@code segments}, and returns its number of distinct times. */
    private long rewrite(List<Segment> partly, List<Segment> segments) {
        Manifest old = archive.manifest();
        if (!partly.isEmpty() && !old.coding().family().roundsToGrid()) {
            throw new BadInputException("the " + old.coding().codec() + " codec cannot take readings out of a block of "
                    + archive + " without changing the others. Decompress what is to stay, and compress that.");
        }

        SegmentBuilder builder = new SegmentBuilder(commit, old.format(), old.coding(), archive.graph(), null);
        List<Segment> waiting = new ArrayList<>(partly);
        long steps = 0;
        for (List<Segment> group : Ancestor.groups(archive, partly, old.coding()::isLossy)) {
            waiting.removeAll(group);
            List<Segment> others = new ArrayList<>(segments);
            others.addAll(waiting);
            try (Signals left = Input.stored(spark, archive, group, gone)) {
                segments.add(builder.rewrite(
                        Ancestor.of(archive, group, left),
                        left,
                        Segment.grids(group),
                        ArchiveAlignment.boundaries(Segment.blocks(others))));
                steps += left.steps();
            }
        }
        return steps;
    }

    /** Counts the times and rows of the spans that hold some of {@code blocks}, from their frames. */
    private List<long[]> census(List<BlockRef> blocks) {
        if (blocks.isEmpty()) {
            return List.of();
        }
        List<List<BlockRef>> spans = new ArrayList<>();
        Set<Long> firsts = BlockRef.bySpan(blocks).keySet();
        BlockRef.bySpan(archive.manifest().blocks()).forEach((first, span) -> {
            if (firsts.contains(first)) {
                spans.add(span);
            }
        });
        BlockReader reader = archive.reader();
        Selection selected = gone;
        return SparkJobs.described(
                spark,
                "finding the readings",
                () -> BlockTasks.distributeSpans(spark, spans)
                        .map(span -> census(reader, span, selected))
                        .collect());
    }

    private static long[] census(BlockReader reader, List<BlockRef> span, Selection gone) {
        long[] counts = {span.get(0).first(), 0, 0, 0};
        long[] times = {};
        for (BlockRef ref : span) {
            Block frame = reader.frame(ref);
            int[] nodes = reader.nodes(ref);
            times = Blocks.union(times, frame.times());
            for (int node = 0; node < nodes.length; node++) {
                for (int step = 0; step < frame.steps(); step++) {
                    if (frame.states()[frame.cell(node, step)] != Block.ABSENT) {
                        counts[gone.has(nodes[node], frame.times()[step]) ? ROWS_GONE : ROWS_LEFT]++;
                    }
                }
            }
        }
        counts[STEPS] = times.length;
        return counts;
    }
}
