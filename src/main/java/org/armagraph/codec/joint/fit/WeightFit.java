package org.armagraph.codec.joint.fit;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.armagraph.codec.Codec;
import org.armagraph.codec.Fit;
import org.armagraph.codec.Fitted;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.joint.JointCodec;
import org.armagraph.codec.joint.Kernels;
import org.armagraph.codec.joint.model.JointModel;
import org.armagraph.codec.joint.model.NodeScaling;
import org.armagraph.codec.joint.model.PointMass;
import org.armagraph.codec.joint.model.PredictorStructure;
import org.armagraph.codec.joint.model.Weights;
import org.armagraph.codec.joint.wavefront.DeltaSource;
import org.armagraph.codec.joint.wavefront.FeatureRecorder;
import org.armagraph.codec.joint.wavefront.LaneCursor;
import org.armagraph.codec.joint.wavefront.PassListener;
import org.armagraph.codec.joint.wavefront.PredictorPass;
import org.armagraph.codec.quantize.Quantized;
import org.armagraph.codec.quantize.ZstdCoder;
import org.jspecify.annotations.Nullable;

/**
 * The later rounds of fitting the joint codec. Each runs the model so far over the blocks and refits it by least
 * squares, with every reading weighted by the inverse of its expected and actual squared error. Repeated, that
 * approaches the most likely weights under a heavy-tailed error.
 *
 * <p>Early rounds only have to find that weighting, so in a large tile they see a few nodes, which share one set of
 * weights. The last round leaves the weights alone, and picks the tail and the point mass by the bytes that they take. It
 * drops the model if zstd alone does better on every block.
 *
 * @param rough how many rounds on a few nodes remain
 * @param refits how many rounds that change the weights of all nodes remain after those
 * @param grouped whether such a round has formed the groups yet
 * @param probing whether the rough rounds are followed by one that looks if those rounds are needed at all
 */
record WeightFit(JointCodec current, FitSettings settings, int rough, int refits, boolean grouped, boolean probing)
        implements Fit {
    /** The statistics begin with the bytes of each trial: of the point masses, the tails, and without and with smoothing. */
    private static final int TAILS = PointMass.ALL.size();

    private static final int UNSMOOTHED = TAILS + JointModel.TAILS.size();
    private static final int SMOOTHED = UNSMOOTHED + 1;

    /** Then come the blocks on which the model earns its own size, the scale's Gram matrix, and the nodes. */
    private static final int PAYING_BLOCKS = SMOOTHED + 1;

    private static final int SCALE_GRAM = PAYING_BLOCKS + 1;

    /** The trials and the scale's regression see about this much of a block. */
    private static final int TRIAL_CELLS = 1 << 17;

    /** A rough round sees one node in this many, and at least {@link #ROUGH_NODES}. */
    private static final int ROUGH_SHARE = 16;

    private static final int ROUGH_NODES = 32;

    private static final double LEAST_GAIN = 0.005;

    /** A fit that starts from {@code codec}, on a sample with that many readings for each node. */
    static WeightFit start(JointCodec codec, FitSettings settings, double steps) {
        return codec.joint().structure().nodes() > 2 * ROUGH_NODES
                ? new WeightFit(
                        codec, settings, settings.roughRounds(), settings.largeRefits(steps), false, settings.hurried())
                : new WeightFit(codec, settings, 0, settings.refits(), false, false);
    }

    @Override
    public @Nullable Codec codec() {
        return null;
    }

    /** Whether this round keeps the weights. So does the first of a hurried fit on all nodes, unless it finds that a loss. */
    private boolean isLast() {
        return refits == 0 || isProbing();
    }

    private boolean isProbing() {
        return probing && rough == 0;
    }

    private boolean hasGram(int node) {
        return node < measuredNodes() && (isProbing() ? node % ROUGH_SHARE == 0 : !isLast());
    }

    /** How many nodes, from the first on, this round sees. */
    private int measuredNodes() {
        int nodes = current.joint().structure().nodes();
        return rough > 0 ? Math.max(ROUGH_NODES, nodes / ROUGH_SHARE) : nodes;
    }

    @Override
    public double[] measure(Block whole) {
        JointModel model = current.joint();
        double[] statistics = new double[nodeAt(whole.nodes())];
        Kernels kernels = Kernels.of(whole);
        // A palette depends on all of a block's values.
        Block block = current.choices().ranked() ? whole : whole.firstNodes(measuredNodes());
        Quantized quantized = current.quantize(block, kernels);
        NodeScaling scaling = NodeScaling.of(block, quantized.codes());
        Function<JointModel, PredictorPass> passes =
                each -> kernels.pass(each, scaling, block, quantized.zero(), measuredNodes());
        PredictorPass pass = passes.apply(model);
        DeltaSource deltas = new DeltaSource(quantized.codes());
        Regressors regressors = new Regressors(model.structure(), settings, block, settings.kernels(whole));
        int every = Math.max(1, pass.order().nodes() * block.steps() / TRIAL_CELLS);
        // Smoothing needs a prediction to draw towards, and once it has won it stays.
        boolean trySmoothing = model.weights().groups().length > 0 && !model.smooth() && !isLast();
        List<JointModel> ways = isLast() ? ways(model) : trySmoothing ? List.of(model) : List.of();
        TrialEncoder trials = new TrialEncoder(ways, pass.order(), every, kernels.symbols());
        pass.run(
                deltas,
                errorSums(regressors, pass, block, statistics),
                grams(regressors, pass, block, every, statistics),
                trials);
        double[] sizes = trials.finish();
        if (trySmoothing) {
            JointModel smooth = model.with(model.tail(), model.pointMass(), true);
            TrialEncoder trial = new TrialEncoder(List.of(smooth), pass.order(), every, kernels.symbols());
            passes.apply(smooth).run(deltas, trial);
            statistics[UNSMOOTHED] = sizes[0];
            statistics[SMOOTHED] = trial.finish()[0];
        }
        if (isLast()) {
            for (int at = 0; at < UNSMOOTHED; at++) {
                statistics[at] = sizes[way(at, model)];
            }
            long bytes = every * (long) sizes[smallest(sizes, 0, sizes.length)]
                    + scaling.toBytes(model.structure()).length
                    + current.model().coefficients().length;
            statistics[PAYING_BLOCKS] =
                    ZstdCoder.encodeWithin(quantized.codes(), block.states(), bytes) == null ? 1 : 0;
        }
        return statistics;
    }

    private PassListener errorSums(Regressors regressors, PredictorPass pass, Block block, double[] statistics) {
        return new PassListener() {
            @Override
            public void unload(LaneCursor cursor) {
                if (cursor.to == block.steps()) {
                    regressors.addErrors(cursor, pass.rows(), statistics, nodeAt(cursor.node));
                }
            }
        };
    }

    /** Adds each node's Gram matrix of the change, and that of the scale for one node in {@code every}. */
    private PassListener grams(Regressors regressors, PredictorPass pass, Block block, int every, double[] statistics) {
        return new FeatureRecorder(
                current.joint().structure(),
                pass,
                block.steps(),
                cursor -> hasGram(cursor.node) || cursor.position % every == 0,
                node -> {
                    if (hasGram(node.cursor.node)) {
                        regressors.addChangeGram(node, statistics, nodeAt(node.cursor.node) + 2);
                    }
                    if (node.cursor.position % every == 0) {
                        regressors.addScaleGram(node, statistics, SCALE_GRAM);
                    }
                });
    }

    /** The model with each tail, and then with each point mass but none. */
    private static List<JointModel> ways(JointModel model) {
        return Stream.concat(
                        IntStream.range(0, JointModel.TAILS.size())
                                .mapToObj(tail -> model.with(tail, PointMass.NONE, model.smooth())),
                        PointMass.ALL.stream().skip(1).map(mass -> model.with(model.tail(), mass, model.smooth())))
                .toList();
    }

    /** Which of the {@link #ways} gives a place of the statistics. */
    private static int way(int at, JointModel model) {
        return at == 0 ? model.tail() : at < TAILS ? JointModel.TAILS.size() + at - 1 : at - TAILS;
    }

    @Override
    public Fit next(double[] sum) {
        JointModel old = current.joint();
        int nodes = old.structure().nodes();
        if (isProbing() && ownWeightsPay(sum)) {
            return new WeightFit(current, settings, 0, refits, false, false);
        }
        if (isLast() && sum[PAYING_BLOCKS] == 0) {
            int[] errors = new int[nodes];
            Arrays.fill(errors, old.meanErrors()[0]);
            return new Fitted(
                    current.with(JointModel.initial(new PredictorStructure(new int[nodes][0], 0, 0), errors)));
        }
        double[] errors = new double[nodes];
        Arrays.setAll(errors, node -> (sum[nodeAt(node) + 1] + old.meanError(node)) / (sum[nodeAt(node)] + 1));
        if (rough > 0) {
            // The nodes that were not seen are taken to have gained as the others have.
            double gain = StrictMath.exp(IntStream.range(0, measuredNodes())
                    .mapToDouble(node -> StrictMath.log(errors[node] / old.meanError(node)))
                    .average()
                    .orElse(0));
            IntStream.range(measuredNodes(), nodes).forEach(node -> errors[node] *= gain);
        }
        Weights weights = isLast() ? old.weights() : refit(sum, errors);
        JointCodec better = current.with(new JointModel(
                old.structure(),
                weights,
                Arrays.stream(errors).mapToInt(JointModel::meanError).toArray(),
                new Regression(sum, SCALE_GRAM, old.scaleWeights().length, 0).nonNegative(old.scaleWeights()),
                isLast() ? smallest(sum, TAILS, UNSMOOTHED) - TAILS : old.tail(),
                isLast() ? PointMass.ALL.get(smallest(sum, 0, TAILS)) : old.pointMass(),
                old.smooth() || sum[SMOOTHED] < sum[UNSMOOTHED]));
        if (isLast()) {
            return new Fitted(better);
        }
        return rough > 0
                ? new WeightFit(better, settings, rough - 1, refits, false, probing)
                : new WeightFit(better, settings, 0, refits - 1, true, false);
    }

    /** Whether the probed nodes would save more than {@link #LEAST_GAIN} of their bits by adjusting their weights. */
    private boolean ownWeightsPay(double[] sum) {
        int terms = current.joint().structure().terms().length;
        double saved = 0;
        double bits = 0;
        for (int node = 0; node < measuredNodes(); node += ROUGH_SHARE) {
            double readings = sum[nodeAt(node)];
            Regression residual = new Regression(sum, nodeAt(node) + 2, terms, readings);
            saved += residual.bits(residual.squaredTarget())
                    - residual.adjust(new float[terms]).bits();
            bits += readings * JointModel.bits(sum[nodeAt(node) + 1] / (readings + 1));
        }
        return saved > LEAST_GAIN * bits;
    }

    /** Finds better weights, and lowers each node's error by what they are expected to gain. */
    private Weights refit(double[] sum, double[] errors) {
        JointModel old = current.joint();
        int terms = old.structure().terms().length;
        Regression[] nodes = new Regression[measuredNodes()];
        double[] gains = new double[nodes.length];
        for (int node = 0; node < nodes.length; node++) {
            nodes[node] = new Regression(sum, nodeAt(node) + 2, terms, sum[nodeAt(node)]);
            gains[node] = nodes[node].squaredTarget();
            nodes[node].undo(old.weights().of(node, new float[terms]));
        }
        WeightGroups fitted = new WeightGroups(
                nodes, terms, grouped ? old.weights().groups() : new float[0][], rough > 0 ? 1 : settings.groups());
        Arrays.setAll(gains, node -> Math.sqrt(Math.min(1, fitted.squaredError(node) / gains[node])));
        double typical = Arrays.stream(gains).average().orElse(1);
        Arrays.setAll(errors, node -> errors[node] * (node < gains.length ? gains[node] : typical));
        return fitted.weights(errors.length);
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
        PredictorStructure structure = current.joint().structure();
        int grams =
                isProbing() ? (node + ROUGH_SHARE - 1) / ROUGH_SHARE : isLast() ? 0 : Math.min(node, measuredNodes());
        return SCALE_GRAM
                + Regression.size(structure.scaleTerms().length)
                + 2 * node
                + grams * Regression.size(structure.terms().length);
    }
}
