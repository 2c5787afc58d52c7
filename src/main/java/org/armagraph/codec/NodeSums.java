package org.armagraph.codec;

import java.util.Arrays;
import org.armagraph.codec.Wiring.Term;

/** The predictor's two sums for one node of one block: where each input lies, and its weight in that node's units. */
final class NodeSums {
    /** The terms that come from other nodes, and the constants: of the change and of the scale. */
    final RowKernels.Sum foreign = new RowKernels.Sum();

    final RowKernels.Sum foreignScale = new RowKernels.Sum();

    /** The weights of the change as they are stored, which is how the node's own terms take them. */
    final float[] weights = new float[RowKernels.Sum.MAX_TERMS];

    final float[] nearScale = new float[Wiring.NEAR_SCALE_TERMS];

    private final JointModel model;
    private final NodeUnits units;
    private final Rows rows;
    private final long zeroCode;

    /** For each source, from {@link Wiring#CONSTANT} up: where its rows lie beyond those of the mean, and its factor. */
    private final int[] starts = new int[Wiring.MAX_NEIGHBORS - Wiring.CONSTANT];

    private final float[] factors = new float[starts.length];

    /** For each term of the change, its source's place in those two, and where its input lies in the mean's rows. */
    private final int[] sources;

    private final int[] places;
    private long center;
    private long pitch;
    private float usualError;
    private long zero;

    NodeSums(JointModel model, NodeUnits units, Rows rows, long zeroCode) {
        this.model = model;
        this.units = units;
        this.rows = rows;
        this.zeroCode = zeroCode;
        Term[] terms = model.wiring().terms();
        this.sources = new int[terms.length];
        this.places = new int[terms.length];
        for (int k = 0; k < terms.length; k++) {
            sources[k] = terms[k].source() - Wiring.CONSTANT;
            places[k] = rows.mean(terms[k].row()) - terms[k].lag();
        }
    }

    /** Sets the sums up for a node whose readings vary. */
    void select(int node) {
        center = units.center(node);
        pitch = units.pitch(node);
        usualError = model.usualError(node) / (float) pitch;
        zero = (zeroCode - center) / pitch;
        Arrays.fill(factors, 0);
        place(Wiring.CONSTANT, 0, 1 / (float) pitch);
        place(Wiring.MEAN, 0, 1 / (float) pitch);
        place(Wiring.SELF, 0, 1);
        int[] neighbors = model.wiring().neighbors(node);
        for (int slot = 0; slot < neighbors.length; slot++) {
            int other = neighbors[slot];
            place(slot, rows.of(other, Row.CHANGE) - rows.mean(Row.CHANGE), (float) units.pitch(other) / (float) pitch);
        }

        model.weights().of(node, weights);
        int constant = Wiring.NEAR_TERMS + model.wiring().seasonalTerms().length;
        // Adding 0 turns -0 into 0.
        foreign.start(weights[constant] * factors[0] + 0);
        for (int k = constant + 1; k < sources.length; k++) {
            foreign.add(starts[sources[k]] + places[k], weights[k] * factors[sources[k]]);
        }

        Term[] scaleTerms = model.wiring().scaleTerms();
        float[] scaleWeights = model.scaleWeights();
        for (int k = 0; k < nearScale.length; k++) {
            nearScale[k] = scaleWeights[k] * scaleFactor(scaleTerms[k]);
        }
        foreignScale.start(0);
        for (int k = nearScale.length; k < scaleTerms.length; k++) {
            if (isOne(scaleTerms[k])) {
                foreignScale.constant += scaleWeights[k] * usualError;
            } else {
                foreignScale.add(offset(scaleTerms[k]), scaleWeights[k] * usualError);
            }
        }
    }

    private void place(int source, int start, float factor) {
        starts[source - Wiring.CONSTANT] = start;
        factors[source - Wiring.CONSTANT] = factor;
    }

    /** Where step 0 of a term from the mean or a neighbour lies in the rows, if its {@link #factor} is not zero. */
    int offset(Term term) {
        return starts[term.source() - Wiring.CONSTANT] + rows.mean(term.row()) - term.lag();
    }

    /** What turns a term's input into this node's units; zero if that neighbour is lacking or constant. */
    float factor(Term term) {
        return factors[term.source() - Wiring.CONSTANT];
    }

    /** Whether a scale term's input is always 1. A neighbour that is lacking or constant has its usual error. */
    boolean isOne(Term term) {
        return term.source() == Wiring.CONSTANT || factor(term) == 0;
    }

    /** What turns a scale term's input into this node's units. */
    float scaleFactor(Term term) {
        return switch (term.row()) {
            case CHANGE, PREDICTION -> 1;
            case OUTLOOK -> usualError / (Math.abs((float) zero) + usualError);
            default -> usualError;
        };
    }

    long pitch() {
        return pitch;
    }

    long center() {
        return center;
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
