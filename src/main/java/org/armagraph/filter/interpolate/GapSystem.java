package org.armagraph.filter.interpolate;

import java.util.Arrays;
import org.armagraph.linalg.SingleSystemCg;
import org.armagraph.linalg.SparseMatrix;
import org.jspecify.annotations.Nullable;

/**
 * The linear system of the {@link JointPrior} in one window, on its gaps alone, so that the work grows with the gaps and
 * not with the readings. It is solved by conjugate gradients. The preconditioner is exact along time within each run of
 * gaps, which leaves only the coupling between nodes to iterate on.
 */
final class GapSystem {
    /** Far more than windows take that are nearly all gaps. */
    private static final int MAX_ITERATIONS = 50_000;

    /** Draws to its mean a node that nothing else holds, and is too weak to bend a line. */
    private static final double RIDGE = 1e-15;

    // L₁ and L₀, which have one pattern.
    private final SparseMatrix changes;
    private final SparseMatrix departures;
    private final double epsilon;
    private final int steps;
    private final int[] runs;
    private final int unknowns;

    /** 1/Δt between each step and the one before it, with 0 at both ends. */
    private final double[] stiffness;

    /** γ times the time that each step stands for. */
    private final double[] smoothing;

    /** By node, how hard the first and the last step are drawn to a level outside the window, and that level. */
    private final double[][] springs;

    private final double[][] levels;
    private final double[] rough;
    private final double[] mixed;

    GapSystem(
            SparseMatrix changes,
            SparseMatrix departures,
            double epsilon,
            double gamma,
            double unit,
            SignalWindow window) {
        this.changes = changes;
        this.departures = departures;
        this.epsilon = epsilon;
        steps = window.steps();
        runs = window.gapRuns();
        unknowns = (int) window.gaps();
        stiffness = new double[steps + 1];
        for (int step = 1; step < steps; step++) {
            stiffness[step] = unit / SignalWindow.elapsed(window.times()[step - 1], window.times()[step]);
        }
        smoothing = new double[steps];
        Arrays.setAll(smoothing, step -> steps == 1 ? gamma : gamma / Math.max(stiffness[step], stiffness[step + 1]));
        springs = new double[2][changes.size()];
        levels = new double[2][changes.size()];
        rough = new double[steps];
        mixed = new double[steps + 2];
    }

    /** Ties a node's first (side 0) or last (side 1) gap to a level that lies {@code distance} usual steps beyond it. */
    void anchor(int side, int node, double level, double distance) {
        springs[side][node] = epsilon / distance;
        levels[side][node] = level;
    }

    /** The gaps' values in cell order, given the window with zeros in them, which it overwrites. Null if it fails. */
    double @Nullable [] solve(double[] cells, double tolerance) {
        double[] x = new double[unknowns];
        double[] residual = new double[unknowns];
        double[] pivots = pivots();
        gradient(cells, 1, residual);
        Arrays.setAll(residual, k -> -residual[k]);
        Arrays.fill(cells, 0);
        SingleSystemCg.LinearMap system = (direction, product) -> {
            for (int run = 0, k = 0; run < runs.length; run += 2) {
                for (int cell = runs[run]; cell < runs[run + 1]; cell++) {
                    cells[cell] = direction[k++];
                }
            }
            gradient(cells, 0, product);
        };
        int iterations = SingleSystemCg.solve(
                system,
                (in, out) -> precondition(pivots, in, out),
                residual,
                x,
                first -> first * tolerance * tolerance,
                MAX_ITERATIONS);
        return iterations < 0 ? null : x;
    }

    /** Half the gradient of the energy at the gaps, with the anchors' levels times {@code pull}. */
    private void gradient(double[] cells, double pull, double[] out) {
        int[] columns = changes.columns();
        double[] ofChange = changes.values();
        double[] ofDeparture = departures.values();
        for (int run = 0, k = 0; run < runs.length; run += 2) {
            int node = runs[run] / steps;
            int base = node * steps;
            int from = runs[run] - base;
            int to = runs[run + 1] - base;
            int start = changes.rowStarts()[node];
            int end = changes.rowStarts()[node + 1];
            for (int step = Math.max(0, from - 1); step < Math.min(steps, to + 1); step++) {
                double change = epsilon * cells[base + step];
                double departure = 0;
                for (int e = start; e < end; e++) {
                    double cell = cells[columns[e] * steps + step];
                    change += ofChange[e] * cell;
                    departure += ofDeparture[e] * cell;
                }
                rough[step] = departure;
                mixed[step + 1] = change;
            }
            int first = k;
            for (int step = from; step < to; step++) {
                out[k++] = stiffness[step] * (mixed[step + 1] - mixed[step])
                        + stiffness[step + 1] * (mixed[step + 1] - mixed[step + 2])
                        + smoothing[step] * rough[step]
                        + RIDGE * cells[base + step];
            }
            if (from == 0) {
                out[first] += springs[0][node] * (cells[base] - pull * levels[0][node]);
            }
            if (to == steps) {
                out[k - 1] += springs[1][node] * (cells[base + steps - 1] - pull * levels[1][node]);
            }
        }
    }

    /** Factors each run's tridiagonal block as L D Lᵀ: for each gap, the negated entry of L before it, and 1/D. */
    private double[] pivots() {
        double[] pivots = new double[2 * unknowns];
        for (int run = 0, k = 0; run < runs.length; run += 2) {
            int node = runs[run] / steps;
            double inertia = changes.entry(node, node) + epsilon;
            double degree = departures.entry(node, node);
            int from = runs[run] - node * steps;
            // What holds a step from the past, kept apart from what holds it from the future so that nothing cancels.
            double held = from == 0 ? springs[0][node] : inertia * stiffness[from];
            double factor = 0;
            for (int step = from; step < runs[run + 1] - node * steps; step++, k += 2) {
                held += smoothing[step] * degree + RIDGE;
                double ahead = step == steps - 1 ? springs[1][node] : inertia * stiffness[step + 1];
                pivots[k] = factor;
                pivots[k + 1] = 1 / (held + ahead);
                factor = ahead * pivots[k + 1];
                held *= factor;
            }
        }
        return pivots;
    }

    /** Sets {@code out} to the preconditioned residual. */
    private void precondition(double[] pivots, double[] residual, double[] out) {
        double carried = 0;
        for (int k = 0; k < unknowns; k++) {
            carried = residual[k] + pivots[2 * k] * carried;
            out[k] = carried * pivots[2 * k + 1];
        }
        carried = 0;
        for (int k = unknowns - 1; k >= 0; k--) {
            out[k] += carried;
            carried = pivots[2 * k] * out[k];
        }
    }
}
