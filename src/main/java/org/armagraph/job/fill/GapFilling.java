package org.armagraph.job.fill;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.broadcast.Broadcast;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.filter.interpolate.ErrorModel;
import org.armagraph.filter.interpolate.Moments;
import org.armagraph.filter.interpolate.Prior;
import org.armagraph.table.Interval;
import org.armagraph.table.SparkJobs;
import org.armagraph.table.read.Signals;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * One variable's blocks by span, with their gaps filled lazily once a prior has been fitted to it.
 *
 * @param blocks at {@link #VALUES} the block; at {@link #FLAGS} 1 for a filled cell and 0 for any other that has a row;
 *     and, if it was asked for, at {@link #DEVIATIONS} each value's standard deviation
 * @param prior the one that was used, or null if there was nothing to fill or to fill from
 * @param undetermined the gaps that no reading bears on
 * @param tooLong the other gaps that are left, for their length
 * @param unfilled the nodes that have no reading and stay so, unless the prior is the graph's
 * @param heldOutError the root mean square error that hidden readings imply for the gaps, or NaN if none were hidden
 */
public record GapFilling(
        JavaPairRDD<Integer, BlockStack> blocks,
        @Nullable Prior prior,
        long filled,
        long undetermined,
        long tooLong,
        List<String> unfilled,
        double heldOutError) {
    static final int VALUES = 0;
    static final int FLAGS = 1;
    static final int DEVIATIONS = 2;

    /** For the {@link Timeline#blocks} of a table of one variable. */
    static GapFilling of(
            GraphSignals input,
            Timeline timeline,
            JavaPairRDD<Integer, Block> blocks,
            Moments moments,
            FillSettings settings,
            Consumer<String> notes) {
        Signals signals = input.signals();
        Interval maxGap = settings.maxGap;
        long longest = maxGap == null ? 0 : maxGap.in(signals.format().timeType());
        boolean uncertainty = settings.uncertainty;
        if (moments.gaps() == 0 || moments.min() > moments.max()) {
            return new GapFilling(
                    blocks.mapValues(block -> BlockFiller.unfilled(block, uncertainty)),
                    null,
                    0,
                    moments.gaps(),
                    0,
                    moments.gaps() == 0 ? List.of() : signals.nodes(),
                    Double.NaN);
        }

        JavaPairRDD<Integer, BlockWindow> windows = timeline.windows(blocks);
        FittedPrior fitted = FittedPrior.of(
                input,
                timeline,
                blocks,
                windows,
                moments,
                settings,
                maxGap == null ? Double.POSITIVE_INFINITY : (double) longest / moments.usualStep(),
                notes);
        ErrorModel errors = fitted.errors();
        Broadcast<BlockFiller> filler = input.broadcast(new BlockFiller(input, moments, settings, fitted));

        JavaPairRDD<Integer, BitSet> longGaps =
                maxGap == null ? null : new LongGaps(timeline, longest, moments.usualStep()).find(blocks);
        long[] left = longGaps == null && fitted.kind() != Prior.GRAPH
                ? new long[] {moments.steps() * fitted.unfilled().length, 0}
                : count(input, withLongGaps(blocks, longGaps), filler);
        long filled = moments.gaps() - left[0] - left[1];
        return new GapFilling(
                withLongGaps(windows, longGaps).mapValues(pair -> filler.value().fill(pair._1(), pair._2())),
                fitted.kind(),
                filled,
                left[0],
                left[1],
                Arrays.stream(fitted.unfilled()).mapToObj(signals.nodes()::get).toList(),
                errors == null || filled == 0
                        ? Double.NaN
                        : Math.hypot(
                                errors.rootMeanSquare(),
                                maxGap == null ? levelError(input, moments, fitted, filled) : 0));
    }

    /**
     * The part of the root mean square error that comes from the levels of nodes without readings, which no trial sees.
     */
    private static double levelError(GraphSignals input, Moments moments, FittedPrior fitted, long filled) {
        double[] errors = moments.levelErrors(input.graph().symmetrized().adjacency());
        long nodes = Arrays.stream(errors).filter(error -> error > 0).count() - fitted.unfilled().length;
        return Arrays.stream(errors).max().orElse(0)
                * Math.sqrt(Math.min(1, (double) (Math.max(0, nodes) * moments.steps()) / (double) filled));
    }

    /** Each span beside the cells that are to stay gaps. */
    private static <T> JavaPairRDD<Integer, Tuple2<T, BitSet>> withLongGaps(
            JavaPairRDD<Integer, T> spans, @Nullable JavaPairRDD<Integer, BitSet> longGaps) {
        return longGaps == null ? spans.mapValues(span -> new Tuple2<>(span, new BitSet())) : spans.join(longGaps);
    }

    /** Counts the gaps that stay: those that no reading bears on, and then the others that are too long. */
    private static long[] count(
            GraphSignals input, JavaPairRDD<Integer, Tuple2<Block, BitSet>> blocks, Broadcast<BlockFiller> filler) {
        return SparkJobs.described(
                input.signals().spark(),
                "counting gaps",
                () -> blocks.values()
                        .map(pair -> {
                            BitSet left = filler.value().estimator.undetermined(GraphSignals.snapshots(pair._1()));
                            long undetermined = left.cardinality();
                            left.or(pair._2());
                            return new long[] {undetermined, left.cardinality() - undetermined};
                        })
                        .reduce((one, other) -> new long[] {one[0] + other[0], one[1] + other[1]}));
    }
}
