package org.armagraph.codec;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The later rounds of fitting the joint codec. Each runs the model so far over the blocks and refits it by least
 * squares, with every reading weighted by the inverse of its expected and actual squared error. Repeated, that
 * approaches the most likely weights under a heavy-tailed error. The last round leaves the weights alone, and picks the
 * tail and the anchor by the bytes that they take. It drops the model if zstd alone does better on every block.
 */
final class WeightFit implements Fit {
    private static final List<Anchor> ANCHORS = List.of(Anchor.values());

    /** The statistics begin with the bytes of each trial. */
    private static final int TRIALS = ANCHORS.size() + SymbolTables.TAILS.length;

    /** Then come the blocks on which the model earns its own size, the scale's Gram matrix, and the nodes. */
    private static final int PAYING_BLOCKS = TRIALS;

    private static final int SCALE_GRAM = PAYING_BLOCKS + 1;

    private static final int TRIAL_CELLS = 1 << 18;

    private final JointCodec codec;
    private final Effort effort;
    private final int refits;

    /** With {@code refits} rounds left that change the weights; below zero, the fit is done. */
    WeightFit(JointCodec codec, Effort effort, int refits) {
        this.codec = codec;
        this.effort = effort;
        this.refits = refits;
    }

    @Override
    public @Nullable Codec codec() {
        return refits < 0 ? codec : null;
    }

    /** The codec as fitted so far. */
    JointCodec current() {
        return codec;
    }

    @Override
    public double[] measure(Block block) {
        JointModel model = codec.predictor();
        double[] statistics = new double[nodeAt(block.nodes())];
        Quantized quantized = codec.quantize(block);
        RowKernels kernels = RowKernels.forFitting(block);
        NodeUnits units = NodeUnits.of(block, quantized.codes());
        Sweep sweep = new Sweep(model, units, block, quantized, kernels);
        Regressors regressors = new Regressors(model.wiring(), sweep, kernels);
        int every = Math.max(1, block.states().length / TRIAL_CELLS);
        ResidualEncoder[] trials = new ResidualEncoder[refits > 0 ? 0 : TRIALS];
        Arrays.setAll(
                trials,
                i -> new ResidualEncoder(
                        i < ANCHORS.size() ? model.tail() : i - ANCHORS.size(),
                        (block.nodes() / every + 1) * block.steps()));
        for (int passed = 0; sweep.advance(null); passed++) {
            int at = nodeAt(sweep.node());
            regressors.addErrors(statistics, at);
            if (refits > 0) {
                regressors.addChangeGram(statistics, at + 2);
            }
            if (passed % every == 0) {
                regressors.addScaleGram(statistics, SCALE_GRAM);
                for (int i = 0; i < trials.length; i++) {
                    trials[i].encode(sweep, i < ANCHORS.size() ? ANCHORS.get(i) : Anchor.NONE);
                }
            }
        }
        for (int i = 0; i < trials.length; i++) {
            ByteSink bytes = new ByteSink();
            trials[i].finish(bytes);
            statistics[i] = bytes.size();
        }
        if (refits == 0) {
            long bytes = every * (long) statistics[smallest(statistics, 0, TRIALS)]
                    + units.toBytes(model.wiring()).length
                    + codec.model().coefficients().length;
            statistics[PAYING_BLOCKS] =
                    PlainCoder.encodeWithin(quantized.codes(), block.states(), bytes) == null ? 1 : 0;
        }
        return statistics;
    }

    @Override
    public Fit next(double[] sum) {
        JointModel old = codec.predictor();
        Wiring wiring = old.wiring();
        if (refits == 0 && sum[PAYING_BLOCKS] == 0) {
            int[] usual = new int[wiring.nodes()];
            Arrays.fill(usual, old.usualErrors()[0]);
            return new WeightFit(
                    codec.with(JointModel.initial(new Wiring(new int[usual.length][0], 0, 0), usual)), effort, -1);
        }
        int terms = wiring.terms().length;
        float[] scaleWeights = new Regression(sum, SCALE_GRAM, old.scaleWeights().length, 0)
                .nonNegative(old.scaleWeights(), k -> effort != Effort.FAST || !wiring.scaleTerms()[k].waits());
        double[] errors = new double[wiring.nodes()];
        Arrays.setAll(errors, node -> (sum[nodeAt(node) + 1] + old.usualError(node)) / (sum[nodeAt(node)] + 1));

        float[][] groups = old.groups();
        int[] groupOf = old.groupOf();
        float[][] departures = old.departures();
        int tail = old.tail();
        Anchor anchor = old.anchor();
        if (refits > 0) {
            Regression[] nodes = new Regression[wiring.nodes()];
            double[] before = new double[nodes.length];
            for (int node = 0; node < nodes.length; node++) {
                nodes[node] = new Regression(sum, nodeAt(node) + 2, terms, sum[nodeAt(node)]);
                before[node] = nodes[node].squaredTarget();
                nodes[node].undo(old.weights(node, new float[terms]));
            }
            WeightGroups fitted = new WeightGroups(nodes, terms, old.groups(), effort.groups);
            groups = fitted.groups();
            groupOf = fitted.groupOf();
            departures = fitted.departures();
            for (int node = 0; node < nodes.length; node++) {
                errors[node] *= Math.sqrt(Math.min(1, fitted.squaredError(node) / before[node]));
            }
        } else {
            anchor = ANCHORS.get(smallest(sum, 0, ANCHORS.size()));
            tail = smallest(sum, ANCHORS.size(), TRIALS) - ANCHORS.size();
        }
        int[] usualErrors = new int[errors.length];
        Arrays.setAll(usualErrors, node -> JointModel.usualError(errors[node]));
        JointModel better =
                new JointModel(wiring, groups, groupOf, departures, usualErrors, scaleWeights, tail, anchor);
        return new WeightFit(codec.with(better), effort, refits - 1);
    }

    private static int smallest(double[] values, int from, int to) {
        int best = from;
        for (int i = from; i < to; i++) {
            best = values[i] < values[best] ? i : best;
        }
        return best;
    }

    /** Where a node's statistics begin: its readings, the sum of its absolute errors, and its Gram matrix. */
    private int nodeAt(int node) {
        Wiring wiring = codec.predictor().wiring();
        int gram = refits > 0 ? Regression.size(wiring.terms().length) : 0;
        return SCALE_GRAM + Regression.size(wiring.scaleTerms().length) + node * (2 + gram);
    }
}
