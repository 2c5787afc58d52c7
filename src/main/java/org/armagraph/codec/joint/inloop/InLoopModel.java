package org.armagraph.codec.joint.inloop;

import java.io.Serializable;
import java.util.Arrays;
import org.armagraph.codec.bytes.AdaptiveIntCoder;
import org.armagraph.codec.bytes.ByteSource;
import org.armagraph.codec.joint.model.PredictorStructure;

/**
 * The stored numbers of the in-loop mode for one tile.
 *
 * @param edges for each node, some earlier ones that it is linked to
 * @param lengths for each edge a number e: the edge is about 2^(e / 2 − {@link #UNIT_OCTAVE}) long
 * @param weights for each {@link #group}, in units of 1 / {@link #UNIT}: those of the prediction's {@link #TERMS}, then of
 *     the scale's {@link #SCALE_TERMS}
 */
record InLoopModel(int[][] edges, int[][] lengths, int[][] weights) implements Serializable {
    static final int UNIT = 64;
    static final int TERMS = 3 * NodeHierarchy.STENCILS + 2;
    static final int SCALE_TERMS = 8;

    static final int WEIGHTS = TERMS + SCALE_TERMS;

    static final int UNIT_OCTAVE = 10;
    static final int MAX_LENGTH = 4 * UNIT_OCTAVE;
    static final int MAX_WEIGHT = 4 * UNIT;

    /** Spacings in time of 1, 2, 4, 8, 16 and more steps have weights of their own, and so has a block's first step. */
    static final int LEVELS = 7;

    private static final int TIERS = 4;
    static final int GROUPS = LEVELS * TIERS;

    /** The level of a spacing, which is 0 for position 0. */
    static int level(int spacing) {
        return spacing == 0 ? LEVELS - 1 : Math.min(Integer.numberOfTrailingZeros(spacing), LEVELS - 2);
    }

    /** The cells that share weights. */
    static int group(int level, int tier) {
        return level * TIERS + Math.min(tier, TIERS - 1);
    }

    /** The model that fitting starts from: each node departs from its own interpolation as its neighbours do. */
    static InLoopModel initial(int[][] edges, int[][] lengths) {
        int[][] weights = new int[GROUPS][WEIGHTS];
        for (int[] group : weights) {
            group[0] = UNIT;
            group[TERMS] = UNIT / 4;
        }
        return new InLoopModel(edges, lengths, weights);
    }

    NodeHierarchy hierarchy() {
        float[][] actual = new float[edges.length][];
        for (int node = 0; node < edges.length; node++) {
            actual[node] = new float[edges[node].length];
            for (int k = 0; k < edges[node].length; k++) {
                actual[node][k] = Math.scalb(lengths[node][k] % 2 == 0 ? 1 : 1.5f, lengths[node][k] / 2 - UNIT_OCTAVE);
            }
        }
        return new NodeHierarchy(edges, actual);
    }

    byte[] toBytes() {
        AdaptiveIntCoder coder = AdaptiveIntCoder.writer(2 + PredictorStructure.MAX_NEIGHBORS);
        code(coder);
        return coder.finish();
    }

    static InLoopModel read(int[][] edges, byte[] bytes) {
        int[][] lengths = Arrays.stream(edges).map(list -> new int[list.length]).toArray(int[][]::new);
        InLoopModel model = initial(edges, lengths);
        model.code(AdaptiveIntCoder.reader(2 + PredictorStructure.MAX_NEIGHBORS, bytes));
        return model;
    }

    /** Writes the numbers, or reads them into this model. Each is the difference from a like one before it. */
    private void code(AdaptiveIntCoder coder) {
        for (int group = 0; group < GROUPS; group++) {
            for (int k = 0; k < WEIGHTS; k++) {
                int before = group == 0 ? 0 : weights[group % TIERS == 0 ? group - TIERS : group - 1][k];
                weights[group][k] = code(coder, k < TERMS ? 0 : 1, weights[group][k], before, -MAX_WEIGHT, MAX_WEIGHT);
            }
        }
        int[] before = new int[PredictorStructure.MAX_NEIGHBORS];
        for (int[] list : lengths) {
            for (int k = 0; k < list.length; k++) {
                list[k] = code(coder, 2 + k, list[k], before[k], 0, MAX_LENGTH);
                before[k] = list[k];
            }
        }
    }

    private static int code(AdaptiveIntCoder coder, int context, int value, int before, int least, int most) {
        long number = before + coder.signed(context, (long) value - before);
        ByteSource.require(number >= least && number <= most, "a stored weight or length is out of its range");
        return (int) number;
    }
}
