package org.armagraph.job.fill;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.armagraph.BadInputException;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.filter.interpolate.SignalWindow;
import org.armagraph.linalg.Panels;
import org.armagraph.table.Interval;
import org.armagraph.table.read.Signals;
import org.armagraph.table.rows.Spans;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * A table's steps, cut into spans. Each span is solved in a window that reaches an overlap into the spans on either
 * side, and is at least that long itself.
 *
 * @param step the spacing of the times that are created where the table lacks them, or 0 to create none
 * @param overlap the steps on each side of a span that are solved along with it
 */
public record Timeline(Spans spans, long first, long last, long step, int overlap) implements Serializable {
    // The cells that a block aims for, and that the overlap on each side of one may have.
    private static final int BLOCK_CELLS = 1 << 20;
    private static final int OVERLAP_CELLS = 1 << 22;

    private static final int MAX_STEPS = 1 << 14;
    private static final int MAX_OVERLAP = 256;
    private static final int MIN_OVERLAP = 4;

    /** A step that multiplies the times by more than this, and into the millions, is taken for a mistake. */
    private static final double MAX_GROWTH = 1000;

    /** Spans for work on each snapshot alone: whole panels, or half of one where a whole one would be a huge block. */
    public static Timeline ofSnapshots(Signals signals, @Nullable Interval step) {
        int nodes = signals.nodes().size();
        int panels = Math.max(1, Math.min(MAX_STEPS, BLOCK_CELLS / width(signals)) / Panels.LANES);
        return of(signals, step, nodes > BLOCK_CELLS / 2 ? Panels.LANES / 2 : panels * Panels.LANES, 0);
    }

    /** Spans for work along time. */
    public static Timeline overlapping(Signals signals, @Nullable Interval step) {
        int overlap = Math.max(MIN_OVERLAP, Math.min(MAX_OVERLAP, OVERLAP_CELLS / width(signals)));
        int steps = Math.max(
                Math.min(MAX_STEPS, BLOCK_CELLS / width(signals)),
                Math.min(4 * overlap, 2 * OVERLAP_CELLS / width(signals)));
        // Spans are balanced, so each is at least half this long.
        return of(signals, step, Math.max(steps, 2 * overlap), overlap);
    }

    /**
     * The cells in one step, for the sizing of spans. Every four variables count once, so a stack may be several times
     * a block.
     */
    private static int width(Signals signals) {
        return (int) Math.min(
                Integer.MAX_VALUE,
                signals.nodes().size()
                        * (long) Math.max(1, signals.format().variables().size() / 4));
    }

    /** Balanced spans of up to {@code steps} times. */
    public static Timeline of(Signals signals, @Nullable Interval interval, int steps, int overlap) {
        long first = signals.firstTime();
        long last = signals.lastTime();
        if (interval == null) {
            return new Timeline(signals.spans(steps), first, last, 0, overlap);
        }
        long step = interval.in(signals.format().timeType());
        double count = Math.floor(SignalWindow.elapsed(first, last) / (double) step) + 1;
        if (last - first < 0 || count > Math.max(1e6, MAX_GROWTH * (double) signals.steps())) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "--step %s would make %,.0f times out of %,d. Use a longer step.",
                    interval.text(),
                    count,
                    signals.steps()));
        }
        int parts = (int) Math.min(count, Math.ceil(Math.max(count, (double) signals.steps()) / steps));
        long[] starts = new long[parts];
        Arrays.setAll(starts, span -> first + step * (long) (count * span / parts));
        return new Timeline(Spans.startingAt(starts), first, last, step, overlap);
    }

    /** Puts each span in the partition of its number, so that tables on one timeline join without a shuffle. */
    public Partitioner partitioner() {
        return new HashPartitioner(spans.count());
    }

    /** One stack of all nodes for each span, by its number, with null cells at the times that are created. */
    public JavaPairRDD<Integer, BlockStack> stacks(GraphSignals input) {
        JavaPairRDD<Integer, BlockStack> read = input.stacks(spans);
        if (step == 0) {
            return read.partitionBy(partitioner());
        }
        int nodes = input.graph().size();
        int variables = input.signals().format().variables().size();
        return JavaSparkContext.fromSparkContext(read.context())
                .parallelize(IntStream.range(0, spans.count()).boxed().toList())
                .mapToPair(span -> new Tuple2<>(span, span))
                .leftOuterJoin(read, partitioner())
                .mapValues(pair -> completed(
                        pair._1(), pair._2().or(BlockStack.of(variables, variable -> new Block(new long[0], nodes)))));
    }

    /**
     * One variable of a table's {@link #stacks}. If there are several it is shuffled apart, so that each pass over it
     * reads only its own blocks.
     */
    public JavaPairRDD<Integer, Block> blocks(
            GraphSignals input, JavaPairRDD<Integer, BlockStack> stacks, int variable) {
        return input.hasManyVariables()
                ? stacks.mapToPair(entry -> new Tuple2<>(entry._1(), entry._2().get(variable)))
                        .partitionBy(partitioner())
                : stacks.mapValues(stack -> stack.get(0));
    }

    /** A span's stack with a null cell for every node at each time that is created. */
    private BlockStack completed(int span, BlockStack stack) {
        long start = spans.start(span);
        long[] times = LongStream.concat(
                        LongStream.rangeClosed(0, (Math.min(last, spans.last(span)) - start) / step)
                                .map(k -> start + k * step),
                        Arrays.stream(stack.times()))
                .sorted()
                .distinct()
                .toArray();
        int[] places = Arrays.stream(stack.times())
                .mapToInt(time -> Arrays.binarySearch(times, time))
                .toArray();
        return times.length == stack.steps()
                ? stack
                : stack.map(block -> {
                    Block wider = new Block(times, block.nodes());
                    Arrays.fill(wider.states(), Block.NULL);
                    for (int node = 0; node < block.nodes(); node++) {
                        for (int at = 0; at < places.length; at++) {
                            wider.copy(wider.cell(node, places[at]), block, block.cell(node, at));
                        }
                    }
                    return wider;
                });
    }

    /** The spans of the given increasing numbers. No other is read. */
    static <T> JavaPairRDD<Integer, T> only(JavaPairRDD<Integer, T> bySpan, int[] spans) {
        return JavaPairRDD.fromJavaRDD(bySpan.mapPartitionsWithIndex(
                (span, own) ->
                        Arrays.binarySearch(spans, span) >= 0 ? own : Collections.<Tuple2<Integer, T>>emptyIterator(),
                true));
    }

    /** Each block beside its readings with an overlap from the span before and the span after. */
    public JavaPairRDD<Integer, BlockWindow> windows(JavaPairRDD<Integer, Block> blocks) {
        if (spans.count() == 1 || overlap == 0) {
            return blocks.mapValues(block -> new BlockWindow(block, GraphSignals.snapshots(block)));
        }
        JavaPairRDD<Integer, SignalWindow> edges = blocks.flatMapToPair(entry -> {
            SignalWindow own = GraphSignals.snapshots(entry._2());
            int length = Math.min(overlap, own.steps());
            return Stream.of(
                            new Tuple2<>(entry._1() - 1, own.slice(0, length)),
                            new Tuple2<>(entry._1() + 1, own.slice(own.steps() - length, own.steps())))
                    .filter(edge -> edge._1() >= 0 && edge._1() < spans.count())
                    .iterator();
        });
        return blocks.cogroup(edges, partitioner()).mapValues(group -> {
            Block block = group._1().iterator().next();
            List<SignalWindow> parts = new ArrayList<>(List.of(GraphSignals.snapshots(block)));
            group._2().forEach(parts::add);
            return new BlockWindow(block, SignalWindow.join(parts));
        });
    }
}
