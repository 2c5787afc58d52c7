package org.armagraph.job.fill;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.armagraph.codec.block.Block;
import org.armagraph.filter.interpolate.JointPrior;
import org.armagraph.filter.interpolate.JointPriorSearch;
import org.armagraph.filter.interpolate.Moments;
import org.armagraph.filter.interpolate.OutageBoundaries;
import org.armagraph.filter.interpolate.SignalWindow;
import org.armagraph.job.common.OrderedReduce;
import org.armagraph.table.SparkJobs;
import scala.Tuple2;

/** A {@link JointPrior} with its weights chosen, and the levels that tie it across long outages. */
final class JointEstimator implements GapEstimator {
    private static final int SAMPLES = 3;

    final JointPrior prior;

    private final OutageBoundaries outages;

    /** Finds the outages in the windows of a table. */
    JointEstimator(GraphSignals input, Timeline timeline, JavaPairRDD<Integer, BlockWindow> windows, JointPrior prior) {
        this.prior = prior;
        Broadcast<JointPrior> shared = input.broadcast(prior);
        outages = timeline.spans().count() == 1
                ? OutageBoundaries.NONE
                : SparkJobs.described(
                        input.signals().spark(),
                        "finding long outages",
                        () -> OutageBoundaries.merge(windows.values()
                                .map(part -> OutageBoundaries.find(
                                        shared.value(),
                                        part.window,
                                        part.start,
                                        part.start + part.block.steps(),
                                        timeline.overlap()))
                                .collect()));
    }

    /** Fits the prior to a table that has readings. */
    static JointEstimator fit(
            GraphSignals input,
            Timeline timeline,
            JavaPairRDD<Integer, Block> blocks,
            JavaPairRDD<Integer, BlockWindow> windows,
            Moments moments) {
        int spans = timeline.spans().count();
        Survey survey = survey(input, blocks, spans, moments);
        JointPriorSearch.Choice choice = choose(
                input,
                spans <= SAMPLES ? blocks : Timeline.only(blocks, survey.sampled),
                survey.candidates,
                JointPriorSearch.patch(survey.candidates[0], moments),
                spans == 1 ? Integer.MAX_VALUE : timeline.overlap());
        return new JointEstimator(input, timeline, windows, choice.from(survey.candidates));
    }

    @Override
    public void fill(SignalWindow window) {
        prior.fill(window, outages);
    }

    @Override
    public BitSet undetermined(SignalWindow block) {
        BitSet cells = new BitSet();
        for (int node = 0; node < block.nodes(); node++) {
            cells.set(node * block.steps(), (node + 1) * block.steps(), !prior.determines(node));
        }
        return cells;
    }

    /** The priors to choose from, and a few spans, spread over time, that hold both gaps and readings. */
    private record Survey(JointPrior[] candidates, int[] sampled) {}

    private static Survey survey(GraphSignals input, JavaPairRDD<Integer, Block> blocks, int spans, Moments moments) {
        JointPrior[] priors = JointPrior.candidates(input.graph(), moments);
        Broadcast<JointPrior[]> shared = input.broadcast(priors);
        int count = priors.length;
        // The sums of each prior, and last a row that rates each span as a sample: 2 with both gaps and readings, 1
        // with only readings.
        JavaRDD<double[][][]> parts = blocks.mapPartitions(own -> {
            double[][][] sums = new double[count + 1][][];
            Arrays.setAll(sums, k -> k < count ? shared.value()[k].sums() : new double[1][spans]);
            own.forEachRemaining(entry -> {
                SignalWindow block = GraphSignals.snapshots(entry._2());
                for (int k = 0; k < count; k++) {
                    shared.value()[k].measure(block, sums[k]);
                }
                long gaps = block.gaps();
                sums[count][0][entry._1()] = gaps == block.values().length ? 0 : gaps > 0 ? 2 : 1;
            });
            return List.<double[][][]>of(sums).iterator();
        });
        double[][][] sums = SparkJobs.described(
                input.signals().spark(),
                "comparing the nodes",
                () -> OrderedReduce.inOrder(parts, (one, other) -> {
                    Arrays.setAll(one, k -> OrderedReduce.add(one[k], other[k]));
                    return one;
                }));
        double[] ratings = sums[count][0];
        double best = Arrays.stream(ratings).max().orElseThrow();
        int[] fit =
                IntStream.range(0, spans).filter(span -> ratings[span] == best).toArray();
        return new Survey(
                IntStream.range(0, count)
                        .mapToObj(k -> priors[k].refined(sums[k], moments))
                        .flatMap(Arrays::stream)
                        .toArray(JointPrior[]::new),
                IntStream.range(0, SAMPLES)
                        .map(k -> fit[(2 * k + 1) * fit.length / (2 * SAMPLES)])
                        .distinct()
                        .toArray());
    }

    private static JointPriorSearch.Choice choose(
            GraphSignals input, JavaPairRDD<Integer, Block> blocks, JointPrior[] candidates, int[] patch, int overlap) {
        JointPrior[] small =
                Arrays.stream(candidates).map(prior -> prior.select(patch)).toArray(JointPrior[]::new);
        return SparkJobs.described(
                input.signals().spark(),
                "choosing weights on held-out readings",
                () -> blocks.mapToPair(entry -> new Tuple2<>(
                                0,
                                new Tuple2<>(
                                        entry._1(),
                                        JointPriorSearch.sample(GraphSignals.snapshots(entry._2()), patch))))
                        .groupByKey(1)
                        .map(samples -> JointPriorSearch.choose(small, OrderedReduce.sorted(samples._2()), overlap))
                        .first());
    }
}
