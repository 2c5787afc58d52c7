package org.armagraph.filter.learned;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.armagraph.ArmagraphException;
import org.armagraph.linalg.SingleSystemCg;
import org.jspecify.annotations.Nullable;

/**
 * The distribution of a {@link TileState}'s gaps given its readings. It is normal, with
 *
 * <pre>mean = argmin ‖B z‖²_W over the gaps,   precision Q = Bᵀ W B restricted to the gaps</pre>
 *
 * where B maps the series z to the innovations of the {@link Autoregression}, and the diagonal W holds their weights.
 * The mean is found by conjugate gradients on the gaps alone, so the work grows with the gaps. The preconditioner is
 * the band of Q within each node, which leaves only the coupling between nodes to iterate on.
 */
final class Posterior {
    private static final int BAND = Autoregression.OWN_LAGS;
    private static final int MAX_ITERATIONS = 20_000;

    /**
     * The precisions of a prior about 0: a tiny one for any gap, which keeps Q definite, and that of a cell before the
     * first step.
     */
    private static final double RIDGE = 1e-6;

    private static final double START_PRECISION = 0.1;

    private final TileState state;
    private final Autoregression model;

    /** The index of each gap in its row, node after node, and where each node's begin. */
    private final int[] places;

    private final int[] starts;

    /** B z or B p, times the weights. */
    private final double[][] innovations;

    Posterior(TileState state) {
        this.state = state;
        model = state.model;
        starts = new int[model.nodes() + 1];
        IntStream.Builder gaps = IntStream.builder();
        for (int node = 0, count = 0; node < model.nodes(); starts[++node] = count) {
            for (int t = 0; t < state.to; t++) {
                if (state.missing[node][t]) {
                    gaps.add(t);
                    count++;
                }
            }
        }
        places = gaps.build().toArray();
        innovations = new double[model.nodes()][state.to + state.from];
    }

    /**
     * Sets the gaps to the mean or, given {@code noise}, to a random draw. Adding noise of variance W⁻¹ to the
     * innovations before minimising gives the solution the covariance Q⁻¹ (perturb and minimise).
     *
     * @param tolerance the root mean square of the residual, in conditional standard deviations
     */
    void solve(double tolerance, @Nullable SplittableRandom noise) {
        int size = places.length;
        for (int node = 0; node < model.nodes(); node++) {
            double[] row = innovations[node];
            model.innovations(state.z, node, state.from, state.to, row);
            for (int t = state.from; noise != null && t < state.to; t++) {
                // The sum of two uniform variables is near enough to normal.
                row[t] += (noise.nextDouble() + noise.nextDouble(-1, 0)) * Math.sqrt(6 / state.weights[node][t]);
            }
        }
        double[] x = new double[size];
        for (int node = 0; node < model.nodes(); node++) {
            for (int k = starts[node]; k < starts[node + 1]; k++) {
                x[k] = state.z[node][places[k]];
            }
        }
        double[] residual = new double[size];
        applyTranspose(x, residual);
        Arrays.setAll(residual, k -> -residual[k]);
        double[] factors = factors();
        int iterations = SingleSystemCg.solve(
                this::multiply,
                (in, out) -> precondition(factors, in, out),
                residual,
                x,
                unused -> size * tolerance * tolerance,
                MAX_ITERATIONS);
        if (iterations < 0) {
            throw new ArmagraphException("gap filling did not converge under the learned prior. Use --prior joint.");
        }
        for (int node = 0; node < model.nodes(); node++) {
            for (int k = starts[node]; k < starts[node + 1]; k++) {
                state.z[node][places[k]] = x[k];
            }
        }
    }

    private double ridge(int gap) {
        return places[gap] < state.from ? START_PRECISION : RIDGE;
    }

    /** out = Q p, on the gaps. */
    private void multiply(double[] p, double[] out) {
        for (int node = 0; node < model.nodes(); node++) {
            double[] row = innovations[node];
            Arrays.fill(row, 0);
            int[] sources = model.sources[node];
            for (int term = 0; term < sources.length && sources[term] < model.nodes(); term++) {
                double coefficient = model.coefficients[node][term];
                int lag = model.lags[node][term];
                for (int k = starts[sources[term]], end = starts[sources[term] + 1]; k < end; k++) {
                    row[places[k] + lag] += coefficient * p[k];
                }
            }
        }
        applyTranspose(p, out);
    }

    /** out = Bᵀ W r + the ridge times p, on the gaps, for the r in {@link #innovations}. */
    private void applyTranspose(double[] p, double[] out) {
        for (int k = 0; k < out.length; k++) {
            out[k] = ridge(k) * p[k];
        }
        for (int node = 0; node < model.nodes(); node++) {
            double[] row = innovations[node];
            double[] weights = state.weights[node];
            for (int t = 0; t < row.length; t++) {
                row[t] *= weights[t];
            }
            int[] sources = model.sources[node];
            for (int term = 0; term < sources.length && sources[term] < model.nodes(); term++) {
                double coefficient = model.coefficients[node][term];
                int lag = model.lags[node][term];
                for (int k = starts[sources[term]], end = starts[sources[term] + 1]; k < end; k++) {
                    out[k] += coefficient * row[places[k] + lag];
                }
            }
        }
    }

    /** The band of Q: for each gap, its entry with itself and with the cells 1 to {@link #BAND} steps before it. */
    private double[] band() {
        double[] band = new double[(BAND + 1) * places.length];
        for (int node = 0; node < model.nodes(); node++) {
            int[] sources = model.sources[node];
            int[] lags = model.lags[node];
            double[] weights = state.weights[node];
            for (int term = 0; term < sources.length && sources[term] < model.nodes(); term++) {
                int source = sources[term];
                for (int older = term; sources[older] == source && lags[older] - lags[term] <= BAND; older++) {
                    double product = model.coefficients[node][term] * model.coefficients[node][older];
                    int lag = lags[term];
                    int distance = lags[older] - lag;
                    for (int k = starts[source]; k < starts[source + 1]; k++) {
                        band[(BAND + 1) * k + distance] += product * weights[places[k] + lag];
                    }
                }
            }
        }
        return band;
    }

    /** The band as L D Lᵀ: for each gap, 1/D and then its entries of L with the gaps just before it. */
    private double[] factors() {
        double[] factors = band();
        double[] entries = new double[BAND + 1];
        for (int node = 0; node < model.nodes(); node++) {
            for (int k = starts[node]; k < starts[node + 1]; k++) {
                int at = (BAND + 1) * k;
                for (int back = 1; back <= BAND; back++) {
                    int distance = k - back < starts[node] ? BAND + 1 : places[k] - places[k - back];
                    entries[back] = distance > BAND ? 0 : factors[at + distance];
                }
                double pivot = factors[at] + ridge(k);
                for (int back = BAND; back >= 1; back--) {
                    factors[at + back] = 0;
                    if (k - back >= starts[node]) {
                        int other = (BAND + 1) * (k - back);
                        for (int further = back + 1; further <= BAND; further++) {
                            entries[back] -= entries[further] * factors[other + further - back];
                        }
                        factors[at + back] = entries[back] * factors[other];
                        pivot -= entries[back] * factors[at + back];
                    }
                }
                factors[at] = 1 / Math.max(pivot, RIDGE);
            }
        }
        return factors;
    }

    /** Forward and back substitution, written out for a band of 3. */
    private static void precondition(double[] factors, double[] in, double[] out) {
        double back1 = 0;
        double back2 = 0;
        double back3 = 0;
        for (int k = 0; k < in.length; k++) {
            double value = in[k] - factors[4 * k + 3] * back3 - factors[4 * k + 2] * back2 - factors[4 * k + 1] * back1;
            back3 = back2;
            back2 = back1;
            back1 = value;
            out[k] = value * factors[4 * k];
        }
        back1 = 0;
        back2 = 0;
        back3 = 0;
        for (int k = in.length - 1; k >= 0; k--) {
            double value = out[k] - back1;
            out[k] = value;
            back1 = back2 + factors[4 * k + 1] * value;
            back2 = back3 + factors[4 * k + 2] * value;
            back3 = factors[4 * k + 3] * value;
        }
    }

    /** For every cell, its mean given all other cells: zₜ − (Q z)ₜ / Qₜₜ. Rows are as in the state. */
    static double[][] leaveOneOut(TileState state) {
        Autoregression model = state.model;
        double[][] sums = new double[model.nodes()][state.to];
        double[][] precision = new double[model.nodes()][state.to];
        double[] row = new double[state.to + state.from];
        for (int node = 0; node < model.nodes(); node++) {
            model.innovations(state.z, node, state.from, state.to, row);
            double[] weights = state.weights[node];
            int[] sources = model.sources[node];
            for (int term = 0; term < sources.length && sources[term] < model.nodes(); term++) {
                double coefficient = model.coefficients[node][term];
                int lag = model.lags[node][term];
                for (int t = state.from; t < state.to; t++) {
                    sums[sources[term]][t] += coefficient * weights[t + lag] * row[t + lag];
                    precision[sources[term]][t] += coefficient * coefficient * weights[t + lag];
                }
            }
        }
        for (int node = 0; node < model.nodes(); node++) {
            for (int t = state.from; t < state.to; t++) {
                sums[node][t] = state.z[node][t] - sums[node][t] / precision[node][t];
            }
        }
        return sums;
    }
}
