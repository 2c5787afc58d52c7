package org.armagraph.codec;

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
    private int[] neighbors = new int[0];
    private float pitch;
    private float usualError;
    private long zero;

    NodeSums(JointModel model, NodeUnits units, Rows rows) {
        this.model = model;
        this.units = units;
        this.rows = rows;
    }

    /** Sets the sums up for a node whose readings vary. */
    void select(int node, long zeroCode) {
        neighbors = model.wiring().neighbors(node);
        pitch = (float) units.pitches()[node];
        usualError = model.usualError(node) / pitch;
        zero = (zeroCode - units.centers()[node]) / units.pitches()[node];

        Term[] terms = model.wiring().terms();
        foreign.clear();
        seasonal.clear().add(rows.own(Row.FOREIGN_PREDICTION), 1);
        for (int k = 0; k < terms.length; k++) {
            float weight = model.weight(node, k);
            if (k < near.length) {
                near[k] = weight;
            } else if (weight != 0 && factor(terms[k]) != 0) {
                (terms[k].source() == Wiring.SELF ? seasonal : foreign)
                        .add(offset(terms[k]), weight * factor(terms[k]));
            }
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

    /** Where step 0 of a term's input lies, for a term whose {@link #factor} is not zero. */
    int offset(Term term) {
        int row = term.source() == Wiring.SELF || term.row() == Row.ONE
                ? rows.own(term.row())
                : term.source() == Wiring.MEAN ? rows.mean(term.row()) : rows.of(neighbors[term.source()], term.row());
        return row - term.lag();
    }

    /** What turns a term's input into this node's units; zero if that neighbour is lacking or constant. */
    float factor(Term term) {
        if (term.source() == Wiring.MEAN) {
            return 1 / pitch;
        }
        if (term.source() == Wiring.SELF) {
            return 1;
        }
        return term.source() < neighbors.length ? (float) units.pitches()[neighbors[term.source()]] / pitch : 0;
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
