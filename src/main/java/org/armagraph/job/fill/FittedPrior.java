package org.armagraph.job.fill;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.broadcast.Broadcast;
import org.armagraph.Messages;
import org.armagraph.codec.block.Block;
import org.armagraph.filter.interpolate.ErrorModel;
import org.armagraph.filter.interpolate.GraphPrior;
import org.armagraph.filter.interpolate.HeldOutTrial;
import org.armagraph.filter.interpolate.JointPrior;
import org.armagraph.filter.interpolate.Moments;
import org.armagraph.filter.interpolate.Prior;
import org.armagraph.filter.interpolate.SignalWindow;
import org.armagraph.filter.learned.NodeTile;
import org.armagraph.filter.learned.TilePrior;
import org.armagraph.graph.Shift;
import org.armagraph.job.fill.TileSamples.TileSample;
import org.armagraph.table.TimeType;
import org.jspecify.annotations.Nullable;

/**
 * The prior that fills a variable, after a {@link HeldOutTrial} on a few tiles has chosen it and measured its errors.
 *
 * @param kind never {@link Prior#AUTO}
 * @param errors null if no reading could be hidden, or none needed to be
 * @param unfilled the nodes that have no reading and stay so, unless the prior is the graph's
 */
record FittedPrior(
        Prior kind, GapEstimator estimator, @Nullable ErrorModel errors, int[] unfilled) {
    private static final int TRIED_TILES = 2;

    // The places of the priors in a trial. The graph prior, which is tried alone, also has the first.
    private static final int JOINT = 0;
    private static final int LEARNED = 1;

    /** The priors that a task tries on a tile's sample. */
    private interface Candidates extends Serializable {
        /** As {@link HeldOutTrial.Priors#fill}. */
        List<SignalWindow> fill(TileSample sample, SignalWindow masked);

        /** A copy of the readings against which errors are measured. */
        default SignalWindow truth(TileSample sample) {
            return sample.withoutSeams();
        }
    }

    /** @param longestRun the most steps that a gap may have, if it is to be filled */
    static FittedPrior of(
            GraphSignals input,
            Timeline timeline,
            JavaPairRDD<Integer, Block> blocks,
            JavaPairRDD<Integer, BlockWindow> windows,
            Moments moments,
            FillSettings settings,
            double longestRun,
            Consumer<String> notes) {
        TileSamples samples = new TileSamples(input, timeline, blocks, moments);
        Trials trials = new Trials(input, samples, moments, new FillLimits(settings, moments), longestRun);
        if (settings.prior == Prior.GRAPH) {
            return graphPrior(input, settings, trials);
        }
        JointEstimator joint = JointEstimator.fit(input, timeline, blocks, windows, moments);
        int[] unfilled = IntStream.range(0, input.graph().size())
                .filter(node -> !joint.prior.determines(node))
                .toArray();
        List<TilePrior> tiles = settings.prior == Prior.JOINT
                ? List.of()
                : samples.map("learning the prior", samples.all(), TileSample::fit);
        if (settings.prior == Prior.LEARNED && tiles.isEmpty()) {
            notes.accept("warning: no node has enough readings to learn from, so the joint prior fills the gaps.");
        }
        List<NodeTile> tried = samples.typical(TRIED_TILES);
        HeldOutTrial trial = trials.run(new JointAndLearned(
                input.broadcast(joint.prior),
                input.broadcast(tiles.stream()
                        .filter(prior -> tried.stream().anyMatch(prior.tile::isPartOf))
                        .toArray(TilePrior[]::new))));
        String comparison = trial.meanError(JOINT) == trial.meanError(LEARNED)
                ? ""
                : String.format(
                        Locale.ROOT,
                        " Mean absolute error on %,d held-out readings: learned %.3g, joint %.3g.",
                        trial.size(),
                        trial.meanError(LEARNED),
                        trial.meanError(JOINT));
        if (!tiles.isEmpty()
                && (settings.prior == Prior.LEARNED || trial.meanError(LEARNED) < trial.meanError(JOINT))) {
            int modelled = tiles.stream().mapToInt(prior -> prior.tile.core).sum();
            notes.accept("learned prior for " + Messages.count(modelled, "node") + "." + comparison);
            return new FittedPrior(Prior.LEARNED, new LearnedEstimator(tiles, joint), errors(trial, LEARNED), unfilled);
        }
        notes.accept(String.format(
                Locale.ROOT,
                "joint prior: epsilon %.2g, gamma %.2g.%s",
                joint.prior.epsilon(),
                joint.prior.gamma(),
                comparison));
        return new FittedPrior(Prior.JOINT, joint, errors(trial, JOINT), unfilled);
    }

    /** The paper's prior has nothing to choose, so it is tried only if standard deviations are wanted. */
    private static FittedPrior graphPrior(GraphSignals input, FillSettings settings, Trials trials) {
        TimeType clock = input.signals().format().timeType();
        Shift.Kind laplacian = settings.laplacian;
        double omega = settings.omega;
        Candidates alone = (sample, masked) -> {
            SignalWindow filled = masked.copy();
            new SnapshotEstimator(new GraphPrior(sample.graph(), laplacian, omega), clock).fill(filled);
            return List.of(filled);
        };
        return new FittedPrior(
                Prior.GRAPH,
                new SnapshotEstimator(new GraphPrior(input.graph(), laplacian, omega), clock),
                settings.uncertainty ? errors(trials.run(alone), 0) : null,
                new int[0]);
    }

    private static @Nullable ErrorModel errors(HeldOutTrial trial, int prior) {
        return trial.size() == 0 ? null : new ErrorModel(trial, prior);
    }

    /**
     * The joint prior, and the learned one with the joint prior behind it. Without a learned prior the two are the
     * same.
     */
    private record JointAndLearned(Broadcast<JointPrior> joint, Broadcast<TilePrior[]> learned) implements Candidates {
        private @Nullable TilePrior learnedOn(TileSample sample) {
            return Arrays.stream(learned.value())
                    .filter(prior -> prior.tile.isPartOf(sample.tile()))
                    .map(prior -> prior.within(sample.tile()))
                    .findAny()
                    .orElse(null);
        }

        @Override
        public List<SignalWindow> fill(TileSample sample, SignalWindow masked) {
            SignalWindow smooth = masked.copy();
            joint.value().select(sample.tile().nodes).fillRoughly(smooth);
            SignalWindow both = smooth.copy();
            TilePrior prior = learnedOn(sample);
            if (prior != null) {
                prior.refitted(masked).fill(masked, both);
            }
            return List.of(smooth, both);
        }

        /** No prior should be asked to reproduce a gross outlier. */
        @Override
        public SignalWindow truth(TileSample sample) {
            SignalWindow truth = sample.withoutSeams();
            TilePrior prior = learnedOn(sample);
            if (prior != null) {
                int steps = truth.steps();
                prior.outliers(prior.standardize(truth)).stream()
                        .forEach(cell ->
                                truth.values()[prior.tile.nodes[cell / steps] * steps + cell % steps] = Double.NaN);
            }
            return truth;
        }
    }

    /** Runs a trial in a task for each of a few typical tiles, and pools them. */
    private record Trials(
            GraphSignals input, TileSamples samples, Moments moments, FillLimits limits, double longestRun) {
        HeldOutTrial run(Candidates candidates) {
            Broadcast<double[]> roughness = input.broadcast(moments.roughness());
            Broadcast<FillLimits> range = input.broadcast(limits);
            double longest = longestRun;
            TileSamples.Task<HeldOutTrial> task = sample -> {
                int[] nodes = sample.tile().nodes;
                HeldOutTrial.Priors clamped = masked -> {
                    List<SignalWindow> fillings = candidates.fill(sample, masked);
                    fillings.forEach(filled -> Arrays.setAll(
                            filled.values(),
                            cell -> range.value().clamp(nodes[cell / filled.steps()], filled.values()[cell])));
                    return fillings;
                };
                // A constant node's errors are all 0, which would drive the error model's coefficients to infinity.
                SignalWindow truth = candidates.truth(sample);
                Arrays.setAll(
                        truth.values(),
                        cell -> range.value().isConstant(nodes[cell / truth.steps()])
                                ? Double.NaN
                                : truth.values()[cell]);
                return HeldOutTrial.run(
                        sample.window(),
                        truth,
                        sample.tile().core,
                        sample.graph(),
                        Arrays.stream(nodes)
                                .mapToDouble(node -> roughness.value()[node])
                                .toArray(),
                        longest,
                        clamped);
            };
            return samples.map("trying the priors on held-out readings", samples.typical(TRIED_TILES), task).stream()
                    .reduce(new HeldOutTrial(), HeldOutTrial::merge);
        }
    }
}
