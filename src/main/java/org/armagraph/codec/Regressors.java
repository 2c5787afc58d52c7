package org.armagraph.codec;

import java.util.Arrays;
import org.armagraph.codec.Wiring.Term;

/** Turns the node that a {@link Sweep} has just passed into the weighted Gram matrices of its two regressions. */
final class Regressors {
    /** Steps summed in floats before the sum moves to doubles. */
    private static final int STRETCH = 1024;

    private static final int STRIDE = STRETCH + 16;

    /** Keeps readings that were predicted exactly from taking all the weight: errors below a step save few bits. */
    private static final float FLOOR = 0.3f;

    /** The degrees of freedom of the error for which the weights are most likely. */
    private static final float FREEDOM = 10;

    private final Wiring wiring;
    private final Sweep sweep;
    private final NodeSums sums;
    private final RowKernels kernels;
    private final float[] data;
    private final int steps;
    private final float[] columns;
    private final float[] weights = new float[STRIDE];
    private final float[] scaled = new float[STRIDE];

    Regressors(Wiring wiring, Sweep sweep, RowKernels kernels) {
        this.wiring = wiring;
        this.sweep = sweep;
        this.sums = sweep.sums();
        this.kernels = kernels;
        this.data = sweep.rows().data();
        this.steps = sweep.levels().length;
        this.columns = new float[(Math.max(wiring.terms().length, wiring.scaleTerms().length) + 4) * STRIDE];
    }

    /** Adds the number of readings and the sum of their errors, in codes. */
    void addErrors(double[] statistics, int at) {
        int errors = sweep.rows().own(Row.ERROR);
        int count = 0;
        double sum = 0;
        for (int t = 0; t < steps; t++) {
            if (present(t)) {
                count++;
                sum += data[errors + t];
            }
        }
        statistics[at] += count;
        statistics[at + 1] += sum * sums.usualError() * sweep.pitch();
    }

    /** The terms and, last, the error. Fitting the error rather than the change lets each round refine the last. */
    void addChangeGram(double[] statistics, int at) {
        Term[] terms = wiring.terms();
        int residuals = sweep.rows().own(Row.RESIDUAL);
        int scales = sweep.rows().own(Row.SCALE);
        for (int from = 0; from < steps; from += STRETCH) {
            int length = begin(from, terms.length);
            for (int i = 0, t = from; i < STRETCH && t < steps; i++, t++) {
                float error = data[residuals + t];
                float scale = data[scales + t];
                weights[i] = present(t) ? 1 / (float) Math.sqrt(scale * scale + FLOOR + error * error / FREEDOM) : 0;
                columns[terms.length * STRIDE + i] = error * weights[i];
            }
            for (int k = 0; k < terms.length; k++) {
                float factor = sums.factor(terms[k]);
                column(k, factor == 0 ? 0 : sums.offset(terms[k]) + from, factor, length);
            }
            kernels.addGram(columns, terms.length + 1, STRIDE, length, statistics, at);
        }
    }

    /** The scale terms and, last, the size of the error, all over the expected size: a gamma regression. */
    void addScaleGram(double[] statistics, int at) {
        Term[] terms = wiring.scaleTerms();
        int scales = sweep.rows().own(Row.SCALE);
        int errors = sweep.rows().own(Row.ERROR);
        for (int from = 0; from < steps; from += STRETCH) {
            int length = begin(from, terms.length);
            for (int i = 0, t = from; i < STRETCH && t < steps; i++, t++) {
                weights[i] = present(t) ? 1 / (data[scales + t] + 0.1f) : 0;
            }
            column(terms.length, errors + from, sums.usualError(), length);
            for (int k = 0; k < terms.length; k++) {
                column(k, sums.scaleOffset(terms[k]) + from, sums.scaleFactor(terms[k]), length);
                for (int i = k * STRIDE; k < Wiring.NEAR_SCALE_TERMS && i < k * STRIDE + length; i++) {
                    columns[i] = Math.abs(columns[i]);
                }
            }
            kernels.addGram(columns, terms.length + 1, STRIDE, length, statistics, at);
        }
    }

    /** Clears the padding of a stretch, and returns its padded length. */
    private int begin(int from, int target) {
        int length = Math.min(STRETCH, steps - from);
        int padded = (length + 15) & -16;
        Arrays.fill(weights, length, padded, 0);
        Arrays.fill(columns, target * STRIDE + length, target * STRIDE + padded, 0);
        return padded;
    }

    private void column(int k, int row, float factor, int length) {
        for (int i = 0; factor != 1 && i < length; i++) {
            scaled[i] = weights[i] * factor;
        }
        kernels.multiply(data, row, factor == 1 ? weights : scaled, columns, k * STRIDE, length);
    }

    private boolean present(int t) {
        return sweep.states()[sweep.firstCell() + t] == Block.VALUE;
    }
}
