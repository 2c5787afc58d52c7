package org.armagraph.codec.joint.inloop;

import static org.armagraph.codec.joint.inloop.InLoopModel.SCALE_TERMS;
import static org.armagraph.codec.joint.inloop.InLoopModel.TERMS;
import static org.armagraph.codec.joint.inloop.InLoopModel.UNIT;

import java.util.Arrays;
import org.armagraph.codec.Codec;
import org.armagraph.codec.Fit;
import org.armagraph.codec.Fits;
import org.armagraph.codec.Fitted;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.bytes.BitCoder;
import org.armagraph.codec.quantize.GoldenRatioSampler;
import org.armagraph.codec.quantize.PortableMath;
import org.armagraph.codec.quantize.QuantizerGrid;
import org.jspecify.annotations.Nullable;

/**
 * Fits the weights of an {@link InLoopCodec} by least squares of the readings on the restored values. Those depend on
 * the weights in turn, so it takes a few rounds. The weights decide the restored values, so all sums are plain and in a
 * fixed order, and no effort changes them.
 */
public final class InLoopFit implements Fit {
    /** A group's regressions see about this many cells of a block. */
    private static final int SAMPLED_CELLS = 1 << 13;

    /** A group's statistics are the Gram matrices of the two regressions. The coded bytes follow the last group. */
    private static final int SCALE_GRAM = (TERMS + 1) * (TERMS + 1);

    private static final int GROUP_SIZE = SCALE_GRAM + (SCALE_TERMS + 1) * (SCALE_TERMS + 1);
    private static final int BYTES = InLoopModel.GROUPS * GROUP_SIZE;
    private static final int ROUNDS = 5;
    private static final int SWEEPS = 400;

    /** The penalty on the squared change of a weight, in squared steps. */
    private static final double RIDGE = 1;

    /** After the first round, weights go only this share of the way. At coarse bounds full steps overshoot in turn. */
    private static final double DAMPING = 0.5;

    /** Edges are measured on changes over this many steps, between the finest and the coarsest levels. */
    private static final int LAG = 4;

    private static final int EDGE_SAMPLES = 256;

    /** An edge within this many half octaves of the one before it takes its length, which saves storing a new one. */
    private static final double SAME_LENGTH = 0.8;

    private final InLoopCodec codec;
    private final int round;

    /** The codec that has coded smallest so far. */
    private final InLoopCodec best;

    private final double bestBytes;

    private InLoopFit(InLoopCodec codec, int round, InLoopCodec best, double bestBytes) {
        this.codec = codec;
        this.round = round;
        this.best = best;
        this.bestBytes = bestBytes;
    }

    /**
     * The first round, which measures the edges.
     *
     * @param edges for each node, the earlier ones that are most like it
     * @param step the quantiser's step, in points of the lattice
     */
    public static Fit start(int[][] edges, QuantizerGrid lattice, int step, double bound) {
        return Fits.round(block -> variogram(block, edges, lattice.spacing() * step), sum -> {
            InLoopCodec first = new InLoopCodec(lattice, step, bound, InLoopModel.initial(edges, lengths(edges, sum)));
            return new InLoopFit(first, 1, first, Double.POSITIVE_INFINITY);
        });
    }

    /** For each edge, Σ |δ[t] − δ[t − 4]| in steps, where δ is the difference between its ends, and the number of terms. */
    private static double[] variogram(Block block, int[][] edges, double step) {
        double[] sums = new double
                [2 * Arrays.stream(edges).mapToInt(list -> list.length).sum()];

        int samples = Math.min(EDGE_SAMPLES, block.steps() - LAG);
        for (int node = 0, at = 0; node < edges.length; node++) {
            for (int other : edges[node]) {
                for (int i = 0; i < samples; i++) {
                    int t = GoldenRatioSampler.place(i, block.steps() - LAG);
                    double here = block.value(block.cell(node, t + LAG)) - block.value(block.cell(node, t));
                    double there = block.value(block.cell(other, t + LAG)) - block.value(block.cell(other, t));
                    double apart = Math.abs(here - there) / step;
                    if (apart < 0x1p10) {
                        sums[at] += apart;
                        sums[at + 1]++;
                    }
                }
                at += 2;
            }
        }
        return sums;
    }

    private static int[][] lengths(int[][] edges, double[] sums) {
        int[][] lengths = new int[edges.length][];
        for (int node = 0, at = 0; node < edges.length; node++) {
            lengths[node] = new int[edges[node].length];
            for (int k = 0; k < edges[node].length; k++, at += 2) {
                double length = 2 * (PortableMath.log2((sums[at] + 1) / (sums[at + 1] + 1)) + InLoopModel.UNIT_OCTAVE);
                boolean same = node > 0
                        && k < lengths[node - 1].length
                        && Math.abs(length - lengths[node - 1][k]) < SAME_LENGTH;
                lengths[node][k] = same
                        ? lengths[node - 1][k]
                        : (int) Math.max(0, Math.min(InLoopModel.MAX_LENGTH, Math.rint(length)));
            }
        }
        return lengths;
    }

    @Override
    public @Nullable Codec codec() {
        return null;
    }

    @Override
    public double[] measure(Block block) {
        double[] statistics = new double[BYTES + 1];
        Targets targets = codec.targets(block);
        int[] tiers = codec.hierarchy().tiers;

        BitCoder bits = BitCoder.writer();
        codec.write(block, targets, bits, null, new InLoopPass.Observer() {
            @Override
            public void predicted(Interpolator run, int group, int node, int cells) {
                int inGroup = cells * (block.nodes() >> Math.min(3, tiers[node] + 1));
                if (round < ROUNDS && GoldenRatioSampler.place(node, 1 + inGroup / SAMPLED_CELLS) == 0) {
                    float[][] terms = run.terms();
                    for (int j = 0; j < cells; j++) {
                        add(
                                run,
                                terms,
                                j,
                                targets.position(block.cell(node, run.position(j))),
                                statistics,
                                group * GROUP_SIZE);
                    }
                }
            }
        });
        statistics[BYTES] = bits.finish().length;
        return statistics;
    }

    private void add(Interpolator run, float[][] terms, int j, double position, double[] statistics, int at) {
        if (Double.isNaN(position)) {
            return;
        }
        double detail = (position - run.middle[j]) / codec.step();
        double error = Math.abs(detail - (double) run.detail[j] / codec.step());
        addOuterProduct(terms, 0, TERMS, j, detail, 1 / (1 + error * error / 4), statistics, at);
        addOuterProduct(terms, TERMS, SCALE_TERMS, j, Math.min(error, 8), 1, statistics, at + SCALE_GRAM);
    }

    /** Adds to the lower triangle of a square matrix, whose last row is that of the target. */
    private static void addOuterProduct(
            float[][] terms, int from, int count, int j, double target, double weight, double[] gram, int at) {
        for (int a = 0; a <= count; a++) {
            double x = weight * (a < count ? terms[from + a][j] : target);
            for (int b = 0; b <= Math.min(a, count - 1); b++) {
                gram[at + a * (count + 1) + b] += x * terms[from + b][j];
            }
        }
    }

    @Override
    public Fit next(double[] sum) {
        InLoopCodec smallest = sum[BYTES] < bestBytes ? codec : best;
        if (round == ROUNDS) {
            return new Fitted(smallest);
        }
        int[][] weights = new int[InLoopModel.GROUPS][];
        for (int group = 0; group < weights.length; group++) {
            int at = group * GROUP_SIZE;
            weights[group] = codec.numbers().weights()[group].clone();
            solve(sum, at, TERMS, weights[group], 0, -InLoopModel.MAX_WEIGHT, round == 1 ? 1 : DAMPING);
            solve(sum, at + SCALE_GRAM, SCALE_TERMS, weights[group], TERMS, 0, 1);
        }
        return new InLoopFit(codec.with(weights), round + 1, smallest, Math.min(bestBytes, sum[BYTES]));
    }

    /** A row of the Gram matrix times the weights. */
    private static double dot(double[] gram, int at, int row, double[] weights) {
        double sum = 0;
        for (int k = 0; k < weights.length; k++) {
            sum += gram[at + Math.max(row, k) * (weights.length + 1) + Math.min(row, k)] * weights[k];
        }
        return sum;
    }

    /**
     * Minimises the squared error plus a small penalty on leaving the old weights, by coordinate descent. The weights are
     * then rounded one by one, and those still open make up for it.
     */
    private static void solve(double[] gram, int at, int count, int[] stored, int from, int least, double share) {
        double[] weights = new double[count];
        Arrays.setAll(weights, k -> stored[from + k] / (double) UNIT);
        double[] products = new double[count];
        for (int a = 0; a < count; a++) {
            products[a] = share * gram[at + count * (count + 1) + a]
                    + (1 - share) * dot(gram, at, a, weights)
                    + RIDGE * weights[a];
        }
        for (int rounded = 0; rounded < count; rounded++) {
            for (int sweep = 0; sweep < (rounded == 0 ? SWEEPS : SWEEPS / 40); sweep++) {
                for (int a = rounded; a < count; a++) {
                    double slope = products[a] - dot(gram, at, a, weights) - RIDGE * weights[a];
                    double moved = weights[a] + slope / (gram[at + a * (count + 2)] + RIDGE);
                    weights[a] = Math.max(least, Math.min(InLoopModel.MAX_WEIGHT, moved * UNIT)) / UNIT;
                }
            }
            stored[from + rounded] = (int) Math.rint(weights[rounded] * UNIT);
            weights[rounded] = stored[from + rounded] / (double) UNIT;
        }
    }
}
