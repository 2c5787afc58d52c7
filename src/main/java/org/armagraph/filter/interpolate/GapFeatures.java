package org.armagraph.filter.interpolate;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.armagraph.graph.Graph;
import org.armagraph.linalg.SparseMatrix;

/**
 * The regressors of an {@link ErrorModel}, which say how hard a gap is to fill. None depends on the prior.
 *
 * <pre>f = (1, d, d² / 4, s, s d, s⁴, s⁴ d, u, u d, v, v d)</pre>
 *
 * d = ln(2ab / (a + b)) is the depth of a gap that lies a steps after a reading and b before the next. s is the share
 * of its neighbours that are missing too, so s⁴ marks a general outage. u is the logarithm of the node's changes beside
 * the run of gaps, and v that of its neighbours' changes at this step, each relative to their
 * {@link Moments#roughness}.
 */
public final class GapFeatures {
    public static final int COUNT = 11;

    /** Distances count up to this many steps, which most windows can see. */
    private static final int HORIZON = 64;

    /** The roughness beside a run is that of the changes within this many steps of it. */
    private static final int BESIDE = 6;

    private final SignalWindow window;
    private final SparseMatrix edges;
    private final double[] roughness;

    /** By step, the {@link #neighborhood} of a node without edges, for which a sample of all nodes stands in. */
    private final double[][] network;

    /** Receives the features of one gap, in an array that is overwritten for the next. */
    public interface Visitor {
        void visit(int cell, double[] features);
    }

    /** For an undirected graph, and the {@link Moments#roughness} of its nodes. */
    public GapFeatures(SignalWindow window, Graph graph, double[] roughness) {
        this.window = window;
        this.roughness = roughness;
        edges = graph.adjacency();
        int[] sampled = IntStream.range(0, Math.min(64, window.nodes()))
                .map(k -> (int) ((long) k * window.nodes() / Math.min(64, window.nodes())))
                .toArray();
        network = new double[window.steps()][];
        Arrays.setAll(network, step -> neighborhood(sampled, 0, sampled.length, step));
    }

    /** |x(t) − x(t − 1)| over the roughness, clipped against outliers. NaN unless both are readings. */
    private double change(int node, int step) {
        int cell = node * window.steps() + step;
        return step <= 0 || step >= window.steps()
                ? Double.NaN
                : Math.min(
                        20,
                        Math.abs(
                                window.values()[cell] / roughness[node] - window.values()[cell - 1] / roughness[node]));
    }

    /**
     * The share of some nodes that is missing at a step, and the mean of their changes into and out of it, shrunk
     * towards 1.
     */
    private double[] neighborhood(int[] nodes, int from, int to, int step) {
        double silent = 0;
        double sum = 1;
        int count = 1;
        for (int k = from; k < to; k++) {
            silent += Double.isNaN(window.values()[nodes[k] * window.steps() + step]) ? 1 : 0;
            for (int at = step; at <= step + 1; at++) {
                double change = change(nodes[k], at);
                sum += Double.isNaN(change) ? 0 : change;
                count += Double.isNaN(change) ? 0 : 1;
            }
        }
        return new double[] {silent / (to - from), sum / count};
    }

    /** Visits every gap of the first {@code nodes} nodes. */
    public void forEach(int nodes, Visitor visitor) {
        int steps = window.steps();
        int[] runs = window.gapRuns();
        double[] features = new double[COUNT];
        for (int run = 0; run < runs.length && runs[run] / steps < nodes; run += 2) {
            int node = runs[run] / steps;
            int from = runs[run] - node * steps;
            int to = runs[run + 1] - node * steps;
            double[] sideRoughness = {meanChange(node, from - BESIDE), meanChange(node, to + 1)};
            int first = edges.rowStarts()[node];
            int last = edges.rowStarts()[node + 1];
            for (int step = from; step < to; step++) {
                double before = from == 0 ? HORIZON : Math.min(HORIZON, step - from + 1);
                double after = to == steps ? HORIZON : Math.min(HORIZON, to - step);
                // ab / (a + b) is the variance of a Brownian bridge between the two readings.
                double depth = Math.log(2 * before * after / (before + after));
                double ownRoughness = Math.log((sideRoughness[0] / before + sideRoughness[1] / after + 1.0 / 16)
                        / (1 / before + 1 / after + 1.0 / 16));
                double[] neighbors = first == last ? network[step] : neighborhood(edges.columns(), first, last, step);
                double outage = Math.pow(neighbors[0], 4);
                double neighborRoughness = Math.log(neighbors[1]);
                features[0] = 1;
                features[1] = depth;
                features[2] = depth * depth / 4;
                features[3] = neighbors[0];
                features[4] = neighbors[0] * depth;
                features[5] = outage;
                features[6] = outage * depth;
                features[7] = ownRoughness;
                features[8] = ownRoughness * depth;
                features[9] = neighborRoughness;
                features[10] = neighborRoughness * depth;
                visitor.visit(node * steps + step, features);
            }
        }
    }

    /** The mean {@link #change} over a few steps, shrunk towards 1. */
    private double meanChange(int node, int from) {
        double sum = 1;
        int count = 1;
        for (int step = from; step < from + BESIDE; step++) {
            double change = change(node, step);
            sum += Double.isNaN(change) ? 0 : change;
            count += Double.isNaN(change) ? 0 : 1;
        }
        return sum / count;
    }
}
