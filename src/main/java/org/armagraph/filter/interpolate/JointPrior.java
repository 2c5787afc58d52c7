package org.armagraph.filter.interpolate;

import java.io.Serializable;
import java.util.Arrays;
import org.armagraph.ArmagraphException;
import org.armagraph.graph.Graph;
import org.armagraph.linalg.SparseMatrix;

/**
 * Fills gaps by smoothness over both the graph and time. With each node's offset and scale removed, and the readings
 * held fixed, it minimises
 *
 * <pre>Σₜ Δxₜᵀ (L₁ + ε I) Δxₜ / Δt + γ Δt xₜᵀ L₀ xₜ</pre>
 *
 * where L₁ and L₀ are combinatorial Laplacians of the graph at a mean degree of 1, and Δt is in usual steps. The first
 * term says that neighbours change together, and the second that they depart from their offsets together. An isolated
 * node gets a straight line in time. A component without a single reading stays missing.
 *
 * <p>A long series is solved in overlapping windows. A reading's influence falls by a factor of e every {@link #reach}
 * steps, except across a stretch in which a whole component is silent; {@link OutageBoundaries} bridges those.
 */
public final class JointPrior implements Serializable {
    private static final double TOLERANCE = 1e-9;

    /** Beyond this many entries, the sums for each edge are too much to gather from every task. */
    private static final int MAX_LEARNED_ENTRIES = 250_000;

    // The rows of the sums. LEVEL is by node: the sum of its component's mean over the steps at which the node
    // reported. The others are by entry of the Laplacian, for the difference δ between the two ends of an edge: the
    // number of steps that have it, Σ δ and Σ δ², and then the number and the sum of squares of its changes in time.
    private static final int LEVEL = 0;
    private static final int PAIRS = 1;
    private static final int DIFFERENCE = 2;
    private static final int DIFFERENCE_SQUARED = 3;
    private static final int CHANGES = 4;
    private static final int CHANGE_SQUARED = 5;

    private final int[] components;
    private final double step;
    private final double[] scales;
    private double[] offsets;
    // L₁ and L₀.
    private PriorLaplacian changes;
    private PriorLaplacian levels;
    private double epsilon = 0.1;
    private double gamma = 0.2;

    private JointPrior(PriorLaplacian laplacian, int[] components, double step, double[] offsets, double[] scales) {
        this.changes = laplacian;
        this.levels = laplacian;
        this.components = components;
        this.step = step;
        this.offsets = offsets;
        this.scales = scales;
    }

    /** Two priors on the graph's own weights, with middling ε and γ: one scale for all nodes, or each node's own. */
    public static JointPrior[] candidates(Graph graph, Moments moments) {
        PriorLaplacian laplacian = new PriorLaplacian(graph.symmetrized().adjacency());
        double[] common = new double[graph.size()];
        Arrays.fill(common, moments.spread());
        JointPrior plain = new JointPrior(laplacian, graph.components(), moments.step(), new double[0], common);
        plain.offsets = plain.extended(moments.means());
        return new JointPrior[] {
            plain,
            new JointPrior(laplacian, plain.components, plain.step, plain.offsets, plain.extended(moments.spreads()))
        };
    }

    /**
     * The harmonic extension of values by node, in place: each NaN becomes the weighted mean of its neighbours' values.
     */
    private double[] extended(double[] byNode) {
        double[] centers = new double[byNode.length];
        Arrays.fill(centers, Double.NaN);
        for (int node = 0; node < byNode.length; node++) {
            if (!Double.isNaN(byNode[node])) {
                centers[components[node]] = byNode[node];
            }
        }
        double[] componentValues =
                Arrays.stream(components).mapToDouble(c -> centers[c]).toArray();
        double[] commonScales = new double[byNode.length];
        Arrays.fill(commonScales, largestScale());
        new JointPrior(levels, components, 1, componentValues, commonScales)
                .fill(new SignalWindow(new long[1], byNode), OutageBoundaries.NONE);
        return byNode;
    }

    /** ε: the weight of a node's own change, where a change that its neighbours do not share has 1. */
    public double epsilon() {
        return epsilon;
    }

    /** γ: the weight of smoothness within a snapshot. */
    public double gamma() {
        return gamma;
    }

    JointPrior withWeights(double newEpsilon, double newGamma) {
        JointPrior copy = new JointPrior(changes, components, step, offsets, scales);
        copy.levels = levels;
        copy.epsilon = newEpsilon;
        copy.gamma = newGamma;
        return copy;
    }

    /** The steps over which a reading's influence falls by a factor of e, at the least connected node. */
    double reach() {
        return Math.sqrt((1 + epsilon / PriorLaplacian.LEAST_DEGREE) / gamma);
    }

    /** This prior on some of its nodes. */
    public JointPrior select(int[] nodes) {
        JointPrior part = new JointPrior(
                changes.select(nodes),
                new int[nodes.length],
                step,
                Arrays.stream(nodes).mapToDouble(node -> offsets[node]).toArray(),
                Arrays.stream(nodes).mapToDouble(node -> scales[node]).toArray());
        part.levels = levels.select(nodes);
        return part.withWeights(epsilon, gamma);
    }

    /** A unit in which the squares of errors neither overflow nor vanish. */
    double largestScale() {
        return Arrays.stream(scales).filter(Double::isFinite).max().orElse(1);
    }

    SparseMatrix laplacian() {
        return levels.laplacian;
    }

    /** Whether some reading bears on the node. */
    public boolean determines(int node) {
        return !Double.isNaN(offsets[node]);
    }

    /** The mean standardised reading of each component, by component and step, or NaN where it has none. */
    SignalWindow levels(SignalWindow block) {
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
        return new SignalWindow(block.times(), sums);
    }

    private double standardize(int node, double value) {
        return value / scales[node] - offsets[node] / scales[node];
    }

    /** Empty sums for {@link #measure}. Those of several tasks add up entry by entry. */
    public double[][] sums() {
        int entries = laplacian().nonzeros();
        double[][] sums = new double[CHANGE_SQUARED + 1][entries <= MAX_LEARNED_ENTRIES ? entries : 0];
        sums[LEVEL] = new double[components.length];
        return sums;
    }

    /**
     * Adds a block to the sums: the level of each node's component when it reported, and how the ends of each edge
     * differ.
     */
    public void measure(SignalWindow block, double[][] sums) {
        int steps = block.steps();
        double[] shared = levels(block).values();
        double[] cells = new double[block.values().length];
        for (int cell = 0; cell < cells.length; cell++) {
            int node = cell / steps;
            cells[cell] = standardize(node, block.values()[cell]);
            sums[LEVEL][node] += Double.isNaN(cells[cell]) ? 0 : shared[components[node] * steps + cell % steps];
        }
        double[] rates = new double[steps];
        Arrays.setAll(rates, t -> t == 0 ? 0 : step / SignalWindow.elapsed(block.times()[t - 1], block.times()[t]));
        int[] rows = sums[PAIRS].length == 0 ? new int[0] : laplacian().rows();
        for (int e = 0; e < rows.length; e++) {
            int other = laplacian().columns()[e];
            double before = Double.NaN;
            for (int t = 0; t < steps && other != rows[e]; t++) {
                double difference = cells[rows[e] * steps + t] - cells[other * steps + t];
                if (!Double.isNaN(difference)) {
                    sums[PAIRS][e]++;
                    sums[DIFFERENCE][e] += difference;
                    sums[DIFFERENCE_SQUARED][e] += difference * difference;
                }
                if (!Double.isNaN(difference - before)) {
                    sums[CHANGES][e]++;
                    sums[CHANGE_SQUARED][e] += (difference - before) * (difference - before) * rates[t];
                }
                before = difference;
            }
        }
    }

    /**
     * Better candidates, from the sums of {@link #measure}. The first has each offset corrected for the component's
     * level while that node reported, so that a station that ran only in summer does not count as a warm one. Unless
     * the graph is huge there is a second, whose edges are also weighted by how well their ends agree.
     */
    public JointPrior[] refined(double[][] sums, Moments moments) {
        JointPrior centered = withWeights(epsilon, gamma);
        double[] corrected = new double[offsets.length];
        Arrays.setAll(corrected, node -> offsets[node] - scales[node] * (sums[LEVEL][node] / moments.count(node)));
        centered.offsets = extended(corrected);
        if (sums[PAIRS].length == 0) {
            return new JointPrior[] {centered};
        }
        double[] squares = new double[sums[PAIRS].length];
        Arrays.setAll(
                squares,
                e -> sums[DIFFERENCE_SQUARED][e] - Math.pow(sums[DIFFERENCE][e], 2) / Math.max(1, sums[PAIRS][e]));
        JointPrior learned = centered.withWeights(epsilon, gamma);
        learned.levels = levels.reweighted(sums[PAIRS], squares);
        learned.changes = changes.reweighted(sums[CHANGES], sums[CHANGE_SQUARED]);
        return new JointPrior[] {centered, learned};
    }

    /** Fills in place every gap of a node that this prior {@link #determines}. */
    public void fill(SignalWindow window, OutageBoundaries outages) {
        fill(window, outages, TOLERANCE);
    }

    /** The same for a window on its own, only as exactly as a comparison of errors needs. */
    public void fillRoughly(SignalWindow window) {
        fill(window, OutageBoundaries.NONE, 1e-4);
    }

    private void fill(SignalWindow window, OutageBoundaries outages, double tolerance) {
        int steps = window.steps();
        double[] values = window.values();
        GapSystem system = new GapSystem(changes.laplacian, levels.laplacian, epsilon, gamma, step, window);
        outages.applyTo(system, this, window, components, step);
        double[] cells = new double[values.length];
        Arrays.setAll(cells, cell -> Double.isNaN(values[cell]) ? 0 : standardize(cell / steps, values[cell]));
        double[] filled = system.solve(cells, tolerance);
        if (filled == null) {
            throw new ArmagraphException("gap filling did not converge. Time steps or edge weights that span many"
                    + " orders of magnitude cause this; try --resample, or --prior graph.");
        }
        for (int cell = 0, k = 0; cell < values.length; cell++) {
            if (Double.isNaN(values[cell])) {
                values[cell] = offsets[cell / steps] + scales[cell / steps] * filled[k++];
            }
        }
    }
}
