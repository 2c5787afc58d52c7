package org.armagraph.codec;

import java.util.Arrays;
import org.armagraph.codec.Wiring.Term;

/** The predictor's two sums for one node of one block: where each input lies, and its weight in that node's units. */
final class NodeSums {
    /** The terms of the change that come from other nodes, and the node's own seasonal ones. */
    final RowKernels.Sum foreign = new RowKernels.Sum();

    final RowKernels.Sum seasonal = new RowKernels.Sum();

    /** The terms of the scale that come from other nodes. */
    final RowKernels.Sum foreignScale = new RowKernels.Sum();

    /** The weights of the first terms of each sum, which read the node's latest steps. */
    final float[] near = new float[Wiring.NEAR_TERMS];

    final float[] nearScale = new float[Wiring.NEAR_SCALE_TERMS];

    private final JointModel model;
    private final NodeUnits units;
    private final Rows rows;
    private final float[] weights = new float[RowKernels.Sum.MAX_TERMS];

    /** For each source, from {@link Wiring#CONSTANT} up: its first row, the distance between its rows, and its factor. */
    private final int[] starts = new int[Wiring.MAX_NEIGHBORS - Wiring.CONSTANT];

    private final int[] strides = new int[starts.length];
    private final float[] factors = new float[starts.length];
    private float usualError;
    private long zero;

    NodeSums(JointModel model, NodeUnits units, Rows rows) {
        this.model = model;
        this.units = units;
        this.rows = rows;
    }

    /** Sets the sums up for a node whose readings vary. */
    void select(int node, long zeroCode) {
        float pitch = (float) units.pitches()[node];
        usualError = model.usualError(node) / pitch;
        zero = (zeroCode - units.centers()[node]) / units.pitches()[node];
        place(Wiring.CONSTANT, rows.own(Row.CHANGE), rows.own(Row.LEVEL), 1 / pitch);
        place(Wiring.MEAN, rows.mean(Row.CHANGE), rows.mean(Row.LEVEL), 1 / pitch);
        place(Wiring.SELF, rows.own(Row.CHANGE), rows.own(Row.LEVEL), 1);
        int[] neighbors = model.wiring().neighbors(node);
        for (int slot = 0; slot < neighbors.length; slot++) {
            int other = neighbors[slot];
            place(slot, rows.of(other, Row.CHANGE), rows.of(other, Row.LEVEL), (float) units.pitches()[other] / pitch);
        }
        Arrays.fill(factors, neighbors.length - Wiring.CONSTANT, factors.length, 0);

        Term[] terms = model.wiring().terms();
        model.weights(node, weights);
        System.arraycopy(weights, 0, near, 0, near.length);
        foreign.clear();
        seasonal.clear().add(rows.own(Row.FOREIGN_PREDICTION), 1);
        for (int k = near.length; k < terms.length; k++) {
            (terms[k].source() == Wiring.SELF ? seasonal : foreign)
                    .add(offset(terms[k]), weights[k] * factor(terms[k]));
        }

        Term[] scaleTerms = model.wiring().scaleTerms();
        foreignScale.clear();
        for (int k = 0; k < scaleTerms.length; k++) {
            float weight = model.scaleWeights()[k] * scaleFactor(scaleTerms[k]);
            if (k < nearScale.length) {
                nearScale[k] = weight;
            } else {
                foreignScale.add(scaleOffset(scaleTerms[k]), weight);
            }
        }
    }

    private void place(int source, int firstRow, int secondRow, float factor) {
        starts[source - Wiring.CONSTANT] = firstRow;
        strides[source - Wiring.CONSTANT] = secondRow - firstRow;
        factors[source - Wiring.CONSTANT] = factor;
    }

    /** Where step 0 of a term's input lies, for a term whose {@link #factor} is not zero. */
    int offset(Term term) {
        int source = term.source() - Wiring.CONSTANT;
        return starts[source] + term.row().index() * strides[source] - term.lag();
    }

    /** What turns a term's input into this node's units; zero if that neighbour is lacking or constant. */
    float factor(Term term) {
        return factors[term.source() - Wiring.CONSTANT];
    }

    /** As {@link #offset}. The error of a neighbour that is lacking or constant counts as the usual one. */
    int scaleOffset(Term term) {
        return factor(term) == 0 ? rows.own(Row.ONE) : offset(term);
    }

    /** What turns a scale term's input into this node's units. */
    float scaleFactor(Term term) {
        return switch (term.row()) {
            case CHANGE, RESIDUAL -> 1;
            case OUTLOOK -> usualError / (Math.abs((float) zero) + usualError);
            default -> usualError;
        };
    }

    /** The node's mean absolute error, in levels. */
    float usualError() {
        return usualError;
    }

    /** The level of the value 0. */
    long zero() {
        return zero;
    }
}
