package org.armagraph.job.fill;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.apache.spark.api.java.JavaPairRDD;
import org.armagraph.codec.block.Block;
import org.armagraph.filter.interpolate.SignalWindow;
import org.armagraph.table.rows.Spans;
import scala.Tuple2;

/**
 * Finds the gaps that last longer than a limit. A gap lasts from the reading before it to the one after it, less one
 * usual step, so three missing hourly readings last three hours. At either end of the table it starts or ends there.
 */
record LongGaps(Timeline timeline, long limit, double usualStep) implements Serializable {
    /** For each span, the cells in such gaps. */
    JavaPairRDD<Integer, BitSet> find(JavaPairRDD<Integer, Block> blocks) {
        JavaPairRDD<Integer, long[][]> outside = blocks.flatMapToPair(
                        entry -> boundaryTimes(entry._1(), entry._2()).iterator())
                .reduceByKey(timeline.partitioner(), LongGaps::nearer);
        return blocks.leftOuterJoin(outside)
                .mapValues(
                        pair -> cells(pair._1(), pair._2().or(unknown(pair._1().nodes()))));
    }

    /** By node, the time of the last reading before a span and of the first after it, while none is known. */
    private static long[][] unknown(int nodes) {
        long[][] times = new long[2][nodes];
        Arrays.fill(times[0], Long.MIN_VALUE);
        Arrays.fill(times[1], Long.MAX_VALUE);
        return times;
    }

    private static long[][] nearer(long[][] one, long[][] other) {
        long[][] both = new long[2][one[0].length];
        Arrays.setAll(both[0], node -> Math.max(one[0][node], other[0][node]));
        Arrays.setAll(both[1], node -> Math.min(one[1][node], other[1][node]));
        return both;
    }

    /**
     * The times at which the nodes of a block first and last reported, keyed by each span that lies within the limit of
     * it.
     */
    private List<Tuple2<Integer, long[][]>> boundaryTimes(int span, Block block) {
        long[][] toLater = unknown(block.nodes());
        long[][] toEarlier = unknown(block.nodes());
        for (int node = 0; node < block.nodes(); node++) {
            for (int step = 0; step < block.steps(); step++) {
                if (block.states()[block.cell(node, step)] == Block.VALUE) {
                    toLater[0][node] = block.times()[step];
                    toEarlier[1][node] = Math.min(toEarlier[1][node], block.times()[step]);
                }
            }
        }
        Spans spans = timeline.spans();
        List<Tuple2<Integer, long[][]>> messages = new ArrayList<>();
        for (int to = span + 1; to < spans.count() && !isLong(spans.last(span), spans.start(to), 1); to++) {
            messages.add(new Tuple2<>(to, toLater));
        }
        for (int to = span - 1; to >= 0 && !isLong(spans.last(to), spans.start(span), 1); to--) {
            messages.add(new Tuple2<>(to, toEarlier));
        }
        return messages;
    }

    private boolean isLong(long from, long to, int lessSteps) {
        return SignalWindow.elapsed(from, to) - lessSteps * usualStep > (double) limit;
    }

    private BitSet cells(Block block, long[][] outside) {
        BitSet cells = new BitSet();
        int steps = block.steps();
        int[] runs = GraphSignals.snapshots(block).gapRuns();
        for (int run = 0; run < runs.length; run += 2) {
            int node = runs[run] / steps;
            int from = runs[run] - node * steps;
            int to = runs[run + 1] - node * steps;
            long before = from > 0 ? block.times()[from - 1] : outside[0][node];
            long after = to < steps ? block.times()[to] : outside[1][node];
            int openEnds = (before < timeline.first() ? 1 : 0) + (after > timeline.last() ? 1 : 0);
            if (isLong(Math.max(before, timeline.first()), Math.min(after, timeline.last()), 1 - openEnds)) {
                cells.set(runs[run], runs[run + 1]);
            }
        }
        return cells;
    }
}
