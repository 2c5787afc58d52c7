package org.armagraph.filter.learned;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.armagraph.linalg.Panels;
import org.armagraph.linalg.Qr;

/**
 * The M-step of EM. For each node it finds the coefficients c that minimise
 *
 * <pre>Σₜ wₜ rₜ² + Σₖ λₖ cₖ²</pre>
 *
 * over the steps at which the node has a reading, where r are its innovations and w their weights. The sum over its own
 * lags is limited, which bounds its memory.
 */
final class WeightedRidge {
    /** Steps are gathered in chunks that stay in the cache. */
    private static final int CHUNK = 256;

    /** λ, the precision of a normal prior about 0. The node's own recent lags and its constant get 1 instead. */
    private static final double RIDGE = 15;

    /** No innovation has a smaller variance, so that a copied or constant series does not make the system singular. */
    private static final double LEAST_VARIANCE = 1e-6;

    private final TileState state;
    private final Autoregression model;
    private final double maxPersistence;

    /** @param maxPersistence the most that the coefficients of a node's own past may add up to */
    WeightedRidge(TileState state, double maxPersistence) {
        this.state = state;
        this.maxPersistence = maxPersistence;
        model = state.model;
    }

    void fit() {
        for (int node = 0; node < model.nodes(); node++) {
            fit(node);
        }
    }

    private void fit(int node) {
        int[] steps = IntStream.range(2 * state.from - Autoregression.OWN_LAGS, state.to)
                .filter(t -> !state.missing[node][t])
                .toArray();
        if (steps.length == 0) {
            return;
        }
        double[][] gram = gram(node, steps);
        int size = gram.length - 1;
        double[][] system = new double[size][];
        double[] ownLags = new double[size];
        for (int k = 0; k < size; k++) {
            system[k] = Arrays.copyOfRange(gram[k + 1], 1, size + 1);
            ownLags[k] = model.sources[node][k + 1] == node ? 1 : 0;
            system[k][k] += k < Autoregression.OWN_LAGS || model.sources[node][k + 1] == model.nodes() ? 1 : RIDGE;
        }
        Qr normal = new Qr(system, 1e-14);
        double[] weights = normal.solve(Arrays.copyOfRange(gram[0], 1, size + 1));
        double excess = Qr.dot(ownLags, weights, 0) - maxPersistence;
        if (excess > 0) {
            // The least-squares solution under the constraint that the sum equals its limit, by a Lagrange multiplier.
            double[] direction = normal.solve(ownLags);
            double multiplier = excess / Qr.dot(ownLags, direction, 0);
            Arrays.setAll(weights, k -> weights[k] - multiplier * direction[k]);
        }
        double[] coefficients = model.coefficients[node];
        Arrays.setAll(coefficients, k -> k == 0 ? 1 : -weights[k - 1]);

        double[] innovations = new double[state.to];
        model.innovations(state.z, node, state.from, state.to, innovations);
        double magnitudes = 0;
        double cap = TileState.CLIP * Math.sqrt(model.variances[node]);
        for (int t : steps) {
            magnitudes += Math.min(cap, Math.abs(innovations[t]));
        }
        // σ comes from the mean of |r|, which outliers inflate less than that of r². The factor 1 + 2k / n turns the
        // variance in the sample into that of a prediction, for k coefficients and n readings.
        double deviation = magnitudes / steps.length / TileState.MEAN_MAGNITUDE;
        model.variances[node] = LEAST_VARIANCE + deviation * deviation * (1 + 2.0 * size / steps.length);
    }

    /** The weighted inner products of all terms, the node's own reading first. */
    private double[][] gram(int node, int[] steps) {
        int size = model.sources[node].length;
        double[][] gram = new double[size][size];
        double[][] columns = new double[size][CHUNK];
        double[] roots = new double[CHUNK];
        for (int first = 0; first < steps.length; first += CHUNK) {
            int count = Math.min(CHUNK, steps.length - first);
            for (int i = 0; i < count; i++) {
                roots[i] = Math.sqrt(state.weights[node][steps[first + i]]);
            }
            for (int k = 0; k < size; k++) {
                double[] source = state.z[model.sources[node][k]];
                double[] column = columns[k];
                int lag = model.lags[node][k];
                for (int i = 0; i < count; i++) {
                    column[i] = roots[i] * source[steps[first + i] - lag];
                }
                Arrays.fill(column, count, CHUNK, 0);
                for (int j = 0; j <= k; j++) {
                    gram[k][j] += Panels.dot(column, columns[j]);
                    gram[j][k] = gram[k][j];
                }
            }
        }
        return gram;
    }
}
