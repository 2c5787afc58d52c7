package org.armagraph.filter;

import java.io.Serializable;
import java.util.Arrays;
import org.armagraph.ArmagraphException;
import org.armagraph.graph.Graph;
import org.armagraph.linalg.SparseMatrix;

/**
 * Fills gaps by smoothness over both the graph and time. With each node's offset and scale removed, and the readings
 * held fixed, it minimises
 *
 * <pre>Σₜ Δxₜᵀ (L + ε I) Δxₜ / Δt + γ Δt xₜᵀ L xₜ</pre>
 *
 * where L is the combinatorial Laplacian at a mean degree of 1, and Δt is in usual steps. The first term says that
 * neighbours change together, and the second that they depart from their offsets together. An isolated node gets a
 * straight line in time. A component without a single reading stays missing.
 *
 * <p>A long series is solved in overlapping windows. A reading's influence falls by a factor of e every {@link #reach}
 * steps, except across a stretch in which a whole component is silent; {@link Silences} bridges those.
 */
public final class JointPrior implements Serializable {
    private static final double TOLERANCE = 1e-9;

    /** A remote node's edges are raised to this degree: its neighbours are still the best evidence there is. */
    private static final double LEAST_DEGREE = 0.1;

    private final SparseMatrix links;
    private final SparseMatrix laplacian;
    private final int[] components;
    private final double step;
    private final double[] offsets;
    private final double[] scales;
    private final double epsilon;
    private final double gamma;

    private JointPrior(
            SparseMatrix links,
            int[] components,
            double step,
            double[] offsets,
            double[] scales,
            double epsilon,
            double gamma) {
        this.links = links;
        this.laplacian = SparseMatrix.diagonal(links.rowSums()).combine(links, (degree, weight) -> degree - weight);
        this.components = components;
        this.step = step;
        this.offsets = offsets;
        this.scales = scales;
        this.epsilon = epsilon;
        this.gamma = gamma;
    }

    /** The two priors to choose from, with middling weights: one scale for all nodes, or each node's own. */
    public static JointPrior[] candidates(Graph graph, Moments moments) {
        SparseMatrix links = balanced(graph.symmetrized().adjacency());
        int[] components = graph.components();
        double[] common = new double[graph.size()];
        Arrays.fill(common, moments.spread());
        JointPrior blank = new JointPrior(links, components, 1, new double[graph.size()], common, 1, 1);
        double[] offsets = blank.spread(moments.means());
        return new JointPrior[] {
            new JointPrior(links, components, moments.step(), offsets, common, 0.05, 0.1),
            new JointPrior(links, components, moments.step(), offsets, blank.spread(moments.spreads()), 0.05, 0.1)
        };
    }

    private static SparseMatrix balanced(SparseMatrix adjacency) {
        SparseMatrix others = adjacency.map((row, column, weight) -> row == column ? 0 : weight);
        double largest = Arrays.stream(others.values())
                .filter(weight -> weight > 0)
                .max()
                .orElse(1);
        SparseMatrix links =
                others.map((row, column, weight) -> row == column ? 0 : Math.max(Double.MIN_NORMAL, weight / largest));
        double[] degrees = links.rowSums();
        double mean =
                Arrays.stream(degrees).filter(degree -> degree > 0).average().orElse(1);
        return links.map((row, column, weight) ->
                row == column ? 0 : weight / Math.min(mean, Math.min(degrees[row], degrees[column]) / LEAST_DEGREE));
    }

    /** Gives each node that lacks a value the weighted mean of its neighbours' values, in place. */
    private double[] spread(double[] byNode) {
        double[] centers = new double[byNode.length];
        Arrays.fill(centers, Double.NaN);
        for (int node = 0; node < byNode.length; node++) {
            if (!Double.isNaN(byNode[node])) {
                centers[components[node]] = byNode[node];
            }
        }
        double[] around = Arrays.stream(components).mapToDouble(c -> centers[c]).toArray();
        new JointPrior(links, components, 1, around, scales, 1, 1)
                .fill(new Snapshots(new long[1], byNode), Silences.NONE);
        return byNode;
    }

    /** The weight of change at a node, against change that its neighbours do not share. */
    public double epsilon() {
        return epsilon;
    }

    /** The weight of smoothness within a snapshot. */
    public double gamma() {
        return gamma;
    }

    JointPrior withWeights(double newEpsilon, double newGamma) {
        return new JointPrior(links, components, step, offsets, scales, newEpsilon, newGamma);
    }

    /** The steps over which a reading's influence falls by a factor of e, at the least connected node. */
    double reach() {
        return Math.sqrt((1 + epsilon / LEAST_DEGREE) / gamma);
    }

    /** This prior on some of its nodes. */
    public JointPrior select(int[] nodes) {
        return new JointPrior(
                links.select(nodes),
                new int[nodes.length],
                step,
                Arrays.stream(nodes).mapToDouble(node -> offsets[node]).toArray(),
                Arrays.stream(nodes).mapToDouble(node -> scales[node]).toArray(),
                epsilon,
                gamma);
    }

    SparseMatrix links() {
        return links;
    }

    /** Whether some reading bears on the node. */
    public boolean determines(int node) {
        return !Double.isNaN(offsets[node]);
    }

    /** The mean standardised reading of each component, by component and step, or NaN where it has none. */
    Snapshots levels(Snapshots block) {
        int steps = block.steps();
        double[] sums = new double[(Arrays.stream(components).max().orElse(0) + 1) * steps];
        int[] counts = new int[sums.length];
        for (int node = 0; node < components.length; node++) {
            for (int t = 0; t < steps; t++) {
                double value = block.values()[node * steps + t];
                if (!Double.isNaN(value)) {
                    sums[components[node] * steps + t] += standardize(node, value);
                    counts[components[node] * steps + t]++;
                }
            }
        }
        Arrays.setAll(sums, cell -> sums[cell] / counts[cell]);
        return new Snapshots(block.times(), sums);
    }

    private double standardize(int node, double value) {
        return value / scales[node] - offsets[node] / scales[node];
    }

    /** Adds to each node's sum the level of its component at each of its readings. */
    public void addLevels(Snapshots block, double[] sums) {
        int steps = block.steps();
        double[] levels = levels(block).values();
        for (int node = 0; node < components.length; node++) {
            for (int t = 0; t < steps; t++) {
                sums[node] += Double.isNaN(block.values()[node * steps + t]) ? 0 : levels[components[node] * steps + t];
            }
        }
    }

    /**
     * This prior with offsets that allow for when each node reported, given the sums of {@link #addLevels}. A station
     * that ran only in summer would otherwise count as a warm one.
     */
    public JointPrior recentered(double[] sums, Moments moments) {
        double[] fair = new double[offsets.length];
        Arrays.setAll(fair, node -> offsets[node] - scales[node] * (sums[node] / moments.count(node)));
        return new JointPrior(links, components, step, spread(fair), scales, epsilon, gamma);
    }

    /** Fills in place every gap of a node that this prior {@link #determines}. */
    public void fill(Snapshots window, Silences silences) {
        fill(window, silences, TOLERANCE);
    }

    void fill(Snapshots window, Silences silences, double tolerance) {
        int steps = window.steps();
        double[] values = window.values();
        GapSystem system = new GapSystem(laplacian, epsilon, gamma, step, window);
        silences.anchor(system, this, window, components, step);
        double[] cells = new double[values.length];
        Arrays.setAll(cells, cell -> Double.isNaN(values[cell]) ? 0 : standardize(cell / steps, values[cell]));
        double[] filled = system.solve(cells, tolerance);
        if (filled == null) {
            throw new ArmagraphException("Gap filling did not converge. Time steps or edge weights that span many"
                    + " orders of magnitude cause this; try --resample, or --prior graph.");
        }
        for (int cell = 0, k = 0; cell < values.length; cell++) {
            if (Double.isNaN(values[cell])) {
                values[cell] = offsets[cell / steps] + scales[cell / steps] * filled[k++];
            }
        }
    }
}
