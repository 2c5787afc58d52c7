package org.armagraph.graph;

import java.io.Serializable;
import java.util.Arrays;
import org.apache.spark.ml.linalg.Matrix;
import org.armagraph.BadInputException;
import org.armagraph.Internal;
import org.armagraph.Messages;
import org.armagraph.PublicApi;
import org.armagraph.linalg.MlMatrices;
import org.armagraph.linalg.SparseMatrix;

/**
 * An immutable weighted graph on the nodes 0 to {@code size() - 1}. An edge from a source to a target sets the adjacency
 * entry A[target, source], so a row lists the nodes that its node reads.
 */
@PublicApi
public final class Graph implements Serializable {
    /** Keeps a remote node joined to its neighbours where its Gaussian weight would round to zero. */
    private static final double LEAST_WEIGHT = 1e-100;

    private final SparseMatrix adjacency;
    private final boolean directed;
    private final boolean unitRadius;

    private Graph(SparseMatrix adjacency, boolean directed, boolean unitRadius) {
        this.adjacency = adjacency;
        this.directed = directed;
        this.unitRadius = unitRadius;
    }

    /** A directed graph. A repeated edge counts once, with its largest weight, and a weight of 0 is no edge. */
    public static Graph directed(int size, int[] sources, int[] targets, double[] weights) {
        if (size < 0) {
            throw new BadInputException("the number of nodes is " + size + ". Give 0 or more.");
        }
        if (sources.length != targets.length || sources.length != weights.length) {
            throw new BadInputException("the edges have " + Messages.count(sources.length, "source") + ", "
                    + Messages.count(targets.length, "target") + " and " + Messages.count(weights.length, "weight")
                    + ". Give one of each for every edge.");
        }
        for (int e = 0; e < sources.length; e++) {
            if (Math.min(sources[e], targets[e]) < 0 || Math.max(sources[e], targets[e]) >= size) {
                throw new BadInputException("the edge at index " + e + " joins nodes " + sources[e] + " and "
                        + targets[e] + ". Number the nodes from 0 to " + (size - 1) + ".");
            }
            if (!(weights[e] >= 0) || Double.isInfinite(weights[e])) {
                throw new BadInputException("the edge at index " + e + " has weight " + weights[e]
                        + ". Weights must be finite and not negative.");
            }
        }
        return new Graph(SparseMatrix.of(size, targets, sources, weights, Math::max), true, false);
    }

    /** An undirected graph, by the rules of {@link #directed}. Both directions of an edge are one edge. */
    public static Graph undirected(int size, int[] sources, int[] targets, double[] weights) {
        return directed(size, sources, targets, weights).symmetrized();
    }

    /** The graph of an MLlib adjacency matrix A[target, source]. It is undirected if the matrix is symmetric. */
    public static Graph of(Matrix adjacency) {
        SparseMatrix entries = MlMatrices.from(adjacency);
        Graph graph = directed(entries.size(), entries.columns(), entries.rows(), entries.values());
        return graph.adjacency.isSymmetric() ? graph.symmetrized() : graph;
    }

    /**
     * The directed graph in which each node n reads its {@code count} nearest nodes m, with the weights of Liu, Isufi and
     * Leus: A[n, m] = exp(−d²) / √(sₙ sₘ), where sₙ sums exp(−d²) over the neighbours of n. Distances are in units of the
     * mean neighbour distance. Ties go to the lower index. Use {@link #symmetrized} for the undirected graph.
     */
    public static Graph nearestNeighbors(Coordinates coordinates, int count) {
        if (count < 1) {
            throw new BadInputException("the number of neighbours is " + count + ". Set --neighbors to 1 or more.");
        }
        int size = coordinates.size();
        int[] sources = coordinates.nearest(count);
        int k = size == 0 ? 0 : sources.length / size;
        int[] targets = new int[sources.length];
        Arrays.setAll(targets, e -> e / k);
        double[] points = coordinates.points();
        double[] distances = new double[sources.length];
        Arrays.setAll(distances, e -> coordinates.distance(points, sources[e], targets[e]));
        double mean = Arrays.stream(distances).average().orElse(0);
        double[] squares = Arrays.stream(distances)
                .map(d -> mean > 0 ? (d / mean) * (d / mean) : 0)
                .toArray();
        // ln sₙ, with the nearest neighbour's term factored out so that the sum cannot underflow.
        double[] logSums = new double[size];
        for (int node = 0; node < size && k > 0; node++) {
            double sum = 0;
            for (int e = node * k; e < (node + 1) * k; e++) {
                sum += StrictMath.exp(squares[node * k] - squares[e]);
            }
            logSums[node] = StrictMath.log(sum) - squares[node * k];
        }
        double[] weights = new double[sources.length];
        Arrays.setAll(
                weights,
                e -> Math.max(
                        LEAST_WEIGHT, StrictMath.exp(-squares[e] - (logSums[sources[e]] + logSums[targets[e]]) / 2)));
        // These weights are similar to a stochastic matrix, so their spectral radius is 1.
        return new Graph(SparseMatrix.of(size, targets, sources, weights, Math::max), true, k > 0);
    }

    public int size() {
        return adjacency.size();
    }

    public boolean isDirected() {
        return directed;
    }

    /** The number of edges, with an undirected edge counted once. */
    public int edges() {
        int loops = 0;
        for (int node = 0; node < size(); node++) {
            loops += adjacency.entry(node, node) > 0 ? 1 : 0;
        }
        return directed ? adjacency.nonzeros() : (adjacency.nonzeros() + loops) / 2;
    }

    @Internal
    public SparseMatrix adjacency() {
        return adjacency;
    }

    /** The adjacency A[target, source], as a sparse MLlib matrix. */
    public Matrix toMatrix() {
        return MlMatrices.sparse(adjacency);
    }

    /** The undirected graph in which each edge has the larger weight of its two directions. */
    public Graph symmetrized() {
        return directed ? new Graph(adjacency.combine(adjacency.transpose(), Math::max), false, false) : this;
    }

    /** The graph whose node {@code i} is {@code nodes[i]} of this one, or a new isolated node where that is -1. */
    @Internal
    public Graph select(int[] nodes) {
        SparseMatrix kept = adjacency.select(nodes);
        return new Graph(kept, directed, unitRadius && kept.nonzeros() == adjacency.nonzeros());
    }

    /** Each node's connected component, ignoring direction, numbered from 0 in order of their first nodes. */
    @Internal
    public int[] components() {
        int[] parents = new int[size()];
        Arrays.setAll(parents, node -> node);
        int[] rows = adjacency.rows();
        for (int e = 0; e < rows.length; e++) {
            int a = root(parents, rows[e]);
            int b = root(parents, adjacency.columns()[e]);
            parents[Math.max(a, b)] = Math.min(a, b);
        }
        int[] labels = new int[size()];
        for (int node = 0, count = 0; node < labels.length; node++) {
            labels[node] = parents[node] == node ? count++ : labels[parents[node]];
        }
        return labels;
    }

    private static int root(int[] parents, int node) {
        while (parents[node] != node) {
            parents[node] = parents[parents[node]];
            node = parents[node];
        }
        return node;
    }

    /** Whether the adjacency is known by construction to have spectral radius 1. */
    boolean hasUnitRadius() {
        return unitRadius;
    }
}
