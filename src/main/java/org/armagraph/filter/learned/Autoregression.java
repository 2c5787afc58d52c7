package org.armagraph.filter.learned;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A sparse vector autoregression of standardised series z. The innovation, or residual, of node i at step t is
 *
 * <pre>rᵢ(t) = Σₖ cᵢₖ z[sᵢₖ](t − lᵢₖ)</pre>
 *
 * over its terms k, each with a source s, a lag l and a coefficient c. The first term is the node itself, with l = 0
 * and c = 1. Other terms of lag 0 read only nodes that come earlier in a fixed order, so r = B z for a unit triangular
 * B, and the innovations can be independent. Sources beyond the last node are the deterministic rows of a
 * {@link TileState}: a constant, and the harmonics of the cycle.
 */
final class Autoregression implements Serializable {
    /** A node reads its own past this far back, apart from the lags of a cycle. */
    static final int OWN_LAGS = 3;

    /** This many of the most similar nodes are also read at lag 2. */
    private static final int CLOSEST = 3;

    final int[][] sources;
    final int[][] lags;
    final double[][] coefficients;

    /** The variance of each node's innovation. */
    final double[] variances;

    /** Whether time runs backwards for this model. */
    final boolean reversed;

    /** A model for nodes in the order of their {@code ranks}, which starts as independent AR(1) processes. */
    Autoregression(Similarity similarity, int[] ranks, int neighbors, boolean reversed) {
        this.reversed = reversed;
        int nodes = ranks.length;
        sources = new int[nodes][];
        lags = new int[nodes][];
        coefficients = new double[nodes][];
        variances = new double[nodes];
        for (int node = 0; node < nodes; node++) {
            List<int[]> terms = terms(similarity, ranks, neighbors, node);
            sources[node] = terms.stream().mapToInt(term -> term[0]).toArray();
            lags[node] = terms.stream().mapToInt(term -> term[1]).toArray();
            coefficients[node] = new double[terms.size()];
            coefficients[node][0] = 1;
            coefficients[node][1] = -0.9;
            variances[node] = similarity.roughness[node] > 1e-3 ? Math.pow(similarity.roughness[node], 2) : 0.1;
        }
    }

    /** A copy whose coefficients and variances can be fitted anew. */
    Autoregression(Autoregression other) {
        sources = other.sources;
        lags = other.lags;
        coefficients = Arrays.stream(other.coefficients).map(double[]::clone).toArray(double[][]::new);
        variances = other.variances.clone();
        reversed = other.reversed;
    }

    /**
     * Pairs of a source and a lag: the node's own past; the most similar earlier nodes at lags 0 and 1; the later ones
     * among the most similar of all at lag 1; and the deterministic rows. The terms of one source are adjacent, by
     * rising lag.
     */
    private static List<int[]> terms(Similarity similarity, int[] ranks, int neighbors, int node) {
        List<int[]> terms = new ArrayList<>();
        for (int lag = 0; lag <= OWN_LAGS; lag++) {
            terms.add(new int[] {node, lag});
        }
        if (similarity.period > 0) {
            terms.add(new int[] {node, similarity.period});
            terms.add(new int[] {node, similarity.period + 1});
        }
        int earlier = 0;
        for (int place = 0; place < similarity.ranked[node].length && earlier < neighbors; place++) {
            int other = similarity.ranked[node][place];
            if (ranks[other] < ranks[node]) {
                terms.add(new int[] {other, 0});
                terms.add(new int[] {other, 1});
                if (earlier++ < CLOSEST) {
                    terms.add(new int[] {other, 2});
                }
            } else if (place < neighbors) {
                terms.add(new int[] {other, 1});
            }
        }
        for (int row = 0; row < TileState.deterministicRows(similarity.period); row++) {
            terms.add(new int[] {ranks.length + row, 0});
        }
        return terms;
    }

    int nodes() {
        return variances.length;
    }

    int longestLag() {
        return Arrays.stream(lags[0]).max().orElseThrow();
    }

    /** Overwrites {@code out}, from {@code from} up to {@code to}, with a node's innovations. */
    void innovations(double[][] z, int node, int from, int to, double[] out) {
        Arrays.fill(out, from, to, 0);
        for (int k = 0; k < sources[node].length; k++) {
            double[] source = z[sources[node][k]];
            double coefficient = coefficients[node][k];
            int lag = lags[node][k];
            for (int t = from; t < to; t++) {
                out[t] += coefficient * source[t - lag];
            }
        }
    }
}
