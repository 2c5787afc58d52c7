package org.armagraph.filter.learned;

import static org.armagraph.linalg.Panels.LANES;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.armagraph.graph.Graph;
import org.armagraph.linalg.Panels;

/**
 * Finds the structure of an {@link Autoregression} from the series of a tile: which nodes resemble which, and the
 * period of their cycle.
 */
final class Similarity {
    /** An edge of the user's graph counts for this much log-likelihood, which decides where series are short. */
    private static final double EDGE_EVIDENCE = 10;

    private static final int SHORTEST_PERIOD = 7;
    private static final int LONGEST_PERIOD = 300;
    private static final int PERIOD_NODES = 16;

    /** The least autocorrelation of the first differences that counts as a cycle. */
    private static final double LEAST_CYCLE = 0.04;

    /** Each node's others, from the most similar down. */
    final int[][] ranked;

    /** The mean magnitude of each node's changes, or NaN if it never reports twice in a row. */
    final double[] roughness;

    /** In steps, or 0 if there is no cycle. */
    final int period;

    /**
     * From standardised series with gaps. Two nodes score steps × (I(changes) + I(levels) / 2), where I is the
     * {@link #information} of their correlation, plus a bonus if an edge joins them.
     */
    Similarity(double[][] z, Graph graph) {
        int nodes = z.length;
        int steps = z[0].length;
        roughness = new double[nodes];
        double[][] levels = new double[nodes][];
        double[][] changes = new double[nodes][];
        for (int node = 0; node < nodes; node++) {
            double[] differences = new double[steps];
            for (int step = 1; step < steps; step++) {
                differences[step] = z[node][step] - z[node][step - 1];
            }
            roughness[node] = Arrays.stream(differences, 1, steps)
                    .filter(Double::isFinite)
                    .map(change -> Math.min(3, Math.abs(change)))
                    .average()
                    .orElse(Double.NaN);
            levels[node] = normalized(z[node]);
            changes[node] = normalized(differences);
        }
        double[][] evidence = new double[nodes][nodes];
        for (int node = 0; node < nodes; node++) {
            for (int other = 0; other < node; other++) {
                double sum = information(Panels.dot(levels[node], levels[other])) / 2
                        + information(Panels.dot(changes[node], changes[other]));
                evidence[node][other] = steps * sum + (graph.adjacency().entry(node, other) > 0 ? EDGE_EVIDENCE : 0);
                evidence[other][node] = evidence[node][other];
            }
        }
        ranked = new int[nodes][];
        Arrays.setAll(ranked, node -> descending(evidence[node], node));
        period = period(changes, steps);
    }

    /** The mutual information −ln(1 − ρ²) / 2 of two normal variables with the correlation ρ. */
    private static double information(double correlation) {
        return -Math.log(Math.max(1e-6, 1 - correlation * correlation)) / 2;
    }

    /** The indices by falling value, without one. The bits of a positive float sort as it does. */
    private static int[] descending(double[] values, int without) {
        return IntStream.range(0, values.length)
                .filter(index -> index != without)
                .mapToLong(index ->
                        (long) (Integer.MAX_VALUE - Float.floatToIntBits((float) Math.abs(values[index]))) << 32
                                | index)
                .sorted()
                .mapToInt(key -> (int) key)
                .toArray();
    }

    /** The series centred, clipped against outliers and scaled to norm 1, with 0 for a gap, padded to whole panels. */
    private static double[] normalized(double[] series) {
        double[] normalized = Panels.zeros((series.length - 1) / LANES + 1);
        double sum = 0;
        double magnitudes = 0;
        int count = 0;
        for (double value : series) {
            if (!Double.isNaN(value)) {
                sum += value;
                magnitudes += Math.abs(value);
                count++;
            }
        }
        double clip = 6 * magnitudes / count;
        for (int step = 0; step < series.length; step++) {
            normalized[step] =
                    Double.isNaN(series[step]) ? 0 : Math.max(-clip, Math.min(clip, series[step] - sum / count));
        }
        double norm = Math.sqrt(Panels.dot(normalized, normalized));
        Panels.scale(Panels.all(norm > 0 ? 1 / norm : 0), normalized);
        return normalized;
    }

    /**
     * The p that maximises Σₖ acf(k p) / √K over its K multiples, where acf is the autocorrelation of the changes. It
     * is 0 if the best score is weak, or within four standard errors of 0.
     */
    private static int period(double[][] changes, int steps) {
        double[] correlations = new double[Math.min(LONGEST_PERIOD, steps / 5) + 2];
        int nodes = Math.min(PERIOD_NODES, changes.length);
        for (int k = 0; k < nodes; k++) {
            double[] series = changes[k * changes.length / nodes];
            double[] shifted = new double[series.length];
            for (int lag = 1; lag < correlations.length; lag++) {
                System.arraycopy(series, 0, shifted, lag, series.length - lag);
                shifted[lag - 1] = 0;
                correlations[lag] += Panels.dot(series, shifted) / nodes;
            }
        }
        double[] scores = new double[correlations.length];
        for (int lag = SHORTEST_PERIOD; lag < correlations.length - 1; lag++) {
            int multiples = (correlations.length - 1) / lag;
            for (int k = 1; k <= multiples; k++) {
                scores[lag] += correlations[k * lag] / Math.sqrt(multiples);
            }
        }
        int best = 0;
        for (int lag = SHORTEST_PERIOD; lag < scores.length; lag++) {
            best = scores[lag] > scores[best] ? lag : best;
        }
        return scores[best] >= Math.max(LEAST_CYCLE, 4 / Math.sqrt((double) steps * nodes)) ? best : 0;
    }
}
