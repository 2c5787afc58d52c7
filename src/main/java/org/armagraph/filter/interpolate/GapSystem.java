package org.armagraph.filter.interpolate;

import java.util.Arrays;
import org.armagraph.linalg.SingleSystemCg;
import org.armagraph.linalg.SparseMatrix;
import org.jspecify.annotations.Nullable;

/**
 * The normal equations of the {@link JointPrior} in one window. With M = L₁ + ε I, each gap of node i at step t has
 *
 * <pre>[M (xₜ − xₜ₋₁)]ᵢ / Δtₜ + [M (xₜ − xₜ₊₁)]ᵢ / Δtₜ₊₁ + γ Δt [L₀ xₜ]ᵢ = 0</pre>
 *
 * Only the gaps are unknowns, so the work grows with them and not with the readings. They are solved by conjugate
 * gradients. The preconditioner is the tridiagonal block of each run of gaps, which leaves only the coupling between
 * nodes to iterate on.
 */
final class GapSystem {
    /** Far more than windows take that are nearly all gaps. */
    private static final int MAX_ITERATIONS = 50_000;

    /** Keeps the system definite where nothing else determines a node. It is too small to bend a straight line. */
    private static final double RIDGE = 1e-15;

    // L₁ and L₀, which have one pattern.
    private final SparseMatrix changeLaplacian;
    private final SparseMatrix levelLaplacian;
    private final double epsilon;
    private final int steps;
    private final int[] runs;
    private final int unknowns;

    /** 1/Δt between each step and the one before it, with 0 at both ends. */
    private final double[] inverseIntervals;

    /** γ times the time that each step stands for. */
    private final double[] smoothing;

    /** For each end of the window and each node, the w and the level of a boundary term w (x − level)². */
    private final double[][] boundaryWeights;

    private final double[][] boundaryLevels;
    // Work space for one node, by step: L₀ xₜ, and M xₜ with a margin of one step.
    private final double[] levelProducts;
    private final double[] changeProducts;

    GapSystem(
            SparseMatrix changeLaplacian,
            SparseMatrix levelLaplacian,
            double epsilon,
            double gamma,
            double usualStep,
            SignalWindow window) {
        this.changeLaplacian = changeLaplacian;
        this.levelLaplacian = levelLaplacian;
        this.epsilon = epsilon;
        steps = window.steps();
        runs = window.gapRuns();
        unknowns = (int) window.gaps();
        inverseIntervals = new double[steps + 1];
        for (int step = 1; step < steps; step++) {
            inverseIntervals[step] = usualStep / SignalWindow.elapsed(window.times()[step - 1], window.times()[step]);
        }
        smoothing = new double[steps];
        Arrays.setAll(
                smoothing,
                step -> steps == 1 ? gamma : gamma / Math.max(inverseIntervals[step], inverseIntervals[step + 1]));
        boundaryWeights = new double[2][changeLaplacian.size()];
        boundaryLevels = new double[2][changeLaplacian.size()];
        levelProducts = new double[steps];
        changeProducts = new double[steps + 2];
    }

    /** Ties a node's first (side 0) or last (side 1) gap to a level that lies {@code distance} usual steps beyond it. */
    void setBoundary(int side, int node, double level, double distance) {
        boundaryWeights[side][node] = epsilon / distance;
        boundaryLevels[side][node] = level;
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

    /**
     * The left sides of the equations. The boundary levels are multiplied by {@code levelFactor}, which is 0 for the
     * linear part alone.
     */
    private void gradient(double[] cells, double levelFactor, double[] out) {
        int[] columns = changeLaplacian.columns();
        double[] changeValues = changeLaplacian.values();
        double[] levelValues = levelLaplacian.values();
        for (int run = 0, k = 0; run < runs.length; run += 2) {
            int node = runs[run] / steps;
            int base = node * steps;
            int from = runs[run] - base;
            int to = runs[run + 1] - base;
            int start = changeLaplacian.rowStarts()[node];
            int end = changeLaplacian.rowStarts()[node + 1];
            for (int step = Math.max(0, from - 1); step < Math.min(steps, to + 1); step++) {
                double change = epsilon * cells[base + step];
                double level = 0;
                for (int e = start; e < end; e++) {
                    double cell = cells[columns[e] * steps + step];
                    change += changeValues[e] * cell;
                    level += levelValues[e] * cell;
                }
                levelProducts[step] = level;
                changeProducts[step + 1] = change;
            }
            int first = k;
            for (int step = from; step < to; step++) {
                out[k++] = inverseIntervals[step] * (changeProducts[step + 1] - changeProducts[step])
                        + inverseIntervals[step + 1] * (changeProducts[step + 1] - changeProducts[step + 2])
                        + smoothing[step] * levelProducts[step]
                        + RIDGE * cells[base + step];
            }
            if (from == 0) {
                out[first] += boundaryWeights[0][node] * (cells[base] - levelFactor * boundaryLevels[0][node]);
            }
            if (to == steps) {
                out[k - 1] +=
                        boundaryWeights[1][node] * (cells[base + steps - 1] - levelFactor * boundaryLevels[1][node]);
            }
        }
    }

    /** Factors each run's tridiagonal block as L D Lᵀ: for each gap, the negated entry of L before it, and 1/D. */
    private double[] pivots() {
        double[] pivots = new double[2 * unknowns];
        for (int run = 0, k = 0; run < runs.length; run += 2) {
            int node = runs[run] / steps;
            double changeDiagonal = changeLaplacian.entry(node, node) + epsilon;
            double degree = levelLaplacian.entry(node, node);
            int from = runs[run] - node * steps;
            // Each pivot is the sum of a part from the past and one from the future. Keeping them apart avoids the
            // subtraction in the usual recurrence, which would cancel in a long run.
            double pastPart = from == 0 ? boundaryWeights[0][node] : changeDiagonal * inverseIntervals[from];
            double factor = 0;
            for (int step = from; step < runs[run + 1] - node * steps; step++, k += 2) {
                pastPart += smoothing[step] * degree + RIDGE;
                double futurePart =
                        step == steps - 1 ? boundaryWeights[1][node] : changeDiagonal * inverseIntervals[step + 1];
                pivots[k] = factor;
                pivots[k + 1] = 1 / (pastPart + futurePart);
                factor = futurePart * pivots[k + 1];
                pastPart *= factor;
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
