package org.armagraph.filter.interpolate;

import static org.armagraph.linalg.Panels.LANES;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import org.armagraph.graph.Graph;
import org.armagraph.graph.Shift;
import org.armagraph.linalg.Krylov;
import org.armagraph.linalg.Panels;
import org.armagraph.linalg.SparseMatrix;

/**
 * Interpolates each snapshot on its own, as in section V-B of Liu, Isufi and Leus: x = (T + ω L)⁻¹ x′ by conjugate
 * gradients, where T marks the readings and x′ is zero elsewhere. That is singular on a component with no reading,
 * which stays missing. The normalised Laplacian does not keep constants, so it biases data that has an offset.
 */
public final class GraphPrior implements Serializable {
    /** An edge with less than this share of the degree of each end does not join their components. */
    private static final double NEGLIGIBLE = 1e-6;

    /** How far the solution for {@link #nullVector} may be from it, in a snapshot that counts as solved. */
    private static final double PROBE_TOLERANCE = 1e-3;

    private final SparseMatrix smoothing;
    private final int[] components;

    /** The signal that L sends to 0, with a largest value of 1. */
    private final double[] nullVector;

    /** A prior on the symmetrised graph, with one of the two Laplacians and a positive ω. */
    public GraphPrior(Graph graph, Shift.Kind laplacian, double omega) {
        smoothing = Shift.of(graph.symmetrized(), laplacian).matrix().map((row, column, value) -> omega * value);

        SparseMatrix weights = graph.symmetrized().adjacency();
        double heaviest = Arrays.stream(weights.values()).max().orElse(1);
        SparseMatrix scaled = weights.map((row, column, value) -> value / heaviest);
        double[] degrees = scaled.rowSums();
        double[] significant = scaled.map((row, column, value) ->
                        value < NEGLIGIBLE * Math.min(degrees[row], degrees[column]) ? 0 : value)
                .values();
        components = Graph.undirected(graph.size(), scaled.columns(), scaled.rows(), significant)
                .components();
        double largest = Arrays.stream(degrees).reduce(1, Math::max);
        nullVector = Arrays.stream(degrees)
                .map(degree -> laplacian == Shift.Kind.LAPLACIAN ? 1 : Math.sqrt(degree / largest))
                .toArray();
    }

    /** By component and step, whether there is a reading. */
    private BitSet observed(SignalWindow block) {
        BitSet observed = new BitSet();
        for (int cell = 0; cell < block.values().length; cell++) {
            if (!Double.isNaN(block.values()[cell])) {
                observed.set(place(block, cell));
            }
        }
        return observed;
    }

    private int place(SignalWindow block, int cell) {
        return components[cell / block.steps()] * block.steps() + cell % block.steps();
    }

    /** The cells of the gaps that will stay. */
    public BitSet undetermined(SignalWindow block) {
        BitSet observed = observed(block);
        BitSet cells = new BitSet();
        for (int cell = 0; cell < block.values().length; cell++) {
            cells.set(cell, !observed.get(place(block, cell)));
        }
        return cells;
    }

    /**
     * Replaces every cell, read or not, by the solution to the given relative residual.
     *
     * <p>A small residual is not proof enough: gaps that are only weakly tied to readings, as with a tiny ω, leave one
     * while they are still 0. So the same gaps are also filled in the null vector of L, whose exact solution is itself.
     *
     * @return the first step that did not converge, or -1
     */
    public int smooth(SignalWindow block, double tolerance, int maxIterations) {
        int steps = block.steps();
        double[] probe = new double[block.values().length];
        Arrays.setAll(probe, cell -> Double.isNaN(block.values()[cell]) ? Double.NaN : nullVector[cell / steps]);
        solve(new SignalWindow(block.times(), probe), tolerance, maxIterations);
        BitSet failed = solve(block, tolerance, maxIterations);
        for (int cell = 0; cell < probe.length; cell++) {
            if (Math.abs(probe[cell] - nullVector[cell / steps]) > PROBE_TOLERANCE) {
                failed.set(cell % steps);
            }
        }
        return failed.nextSetBit(0);
    }

    /** Returns the steps whose residual stayed too large. */
    private BitSet solve(SignalWindow block, double tolerance, int maxIterations) {
        int size = smoothing.size();
        int steps = block.steps();
        double[] values = block.values();
        double[] known = Panels.zeros(size);
        double[] right = Panels.zeros(size);
        double[] x = Panels.zeros(size);
        // Scaling to a unit diagonal keeps weakly joined nodes from hiding in a small residual.
        double[] scales = Panels.zeros(size);
        double[] scaled = Panels.zeros(size);
        Krylov krylov = Krylov.conjugateGradient(size);
        Krylov.Operator product = Krylov.Operator.of(smoothing);
        Krylov.Operator system = (in, out) -> {
            for (int at = 0; at < in.length; at++) {
                scaled[at] = in[at] * scales[at];
            }
            product.apply(scaled, out);
            for (int at = 0; at < in.length; at++) {
                out[at] = (out[at] + known[at] * scaled[at]) * scales[at];
            }
        };
        BitSet observed = observed(block);
        BitSet failed = new BitSet();
        for (int from = 0; from < steps; from += LANES) {
            int width = Math.min(LANES, steps - from);

            for (int node = 0; node < size; node++) {
                double diagonal = smoothing.entry(node, node);
                for (int lane = 0; lane < LANES; lane++) {
                    double value = lane < width ? values[node * steps + from + lane] : Double.NaN;
                    int at = node * LANES + lane;
                    known[at] = Double.isNaN(value) ? 0 : 1;
                    boolean solved = lane < width && observed.get(components[node] * steps + from + lane);
                    scales[at] = solved && diagonal + known[at] > 0 ? 1 / Math.sqrt(diagonal + known[at]) : 0;
                    right[at] = Double.isNaN(value) ? 0 : value * scales[at];
                }
            }
            double[] units = Panels.normalize(right);
            boolean[] converged =
                    krylov.solve(system, right, x, tolerance, maxIterations).converged();
            for (int lane = 0; lane < width; lane++) {
                failed.set(from + lane, !converged[lane]);
                for (int node = 0; node < size; node++) {
                    int at = node * LANES + lane;
                    values[node * steps + from + lane] = observed.get(components[node] * steps + from + lane)
                            ? x[at] * scales[at] * units[lane]
                            : Double.NaN;
                }
            }
        }
        return failed;
    }
}
