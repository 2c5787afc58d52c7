package org.armagraph.filter;

import static org.armagraph.linalg.Panels.LANES;

import java.util.Arrays;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.armagraph.ArmagraphException;
import org.armagraph.Messages;
import org.armagraph.linalg.Krylov;
import org.armagraph.linalg.Panels;

/** One filter, made ready for one graph by a {@link Planner}. */
public final class Plan implements SnapshotOperator {
    private final Solver solver;
    private final PreparedFilter filter;

    /** The node at each row of the prepared filter's matrices. */
    private final int[] order;

    /** The response at frequency 0. */
    private double gainAtZero;

    private boolean series;

    Plan(Solver solver, PreparedFilter filter, int[] order) {
        this.solver = solver;
        this.filter = filter;
        this.order = order;
        series = solver == Solver.CHEBYSHEV;
    }

    /**
     * How each snapshot ended. The residual is relative to the right-hand side for the iterative solvers, the bound on
     * the terms left out for a series, and the backward error for factors.
     */
    public record Outcome(int[] iterations, double[] residuals, boolean[] converged) {
        /** Fails at the first snapshot that did not converge, calling it by the given name. */
        public void require(IntFunction<String> name) {
            for (int step = 0; step < converged.length; step++) {
                if (!converged[step]) {
                    throw new ArmagraphException(String.format(
                            Locale.ROOT,
                            "the filter did not converge on %s: the residual is %.2g after %s. Use --solver auto, or raise --max-iterations or --tolerance.",
                            name.apply(step),
                            residuals[step],
                            Messages.count(iterations[step], "iteration")));
                }
            }
        }
    }

    @Override
    public Solver solver() {
        return solver;
    }

    /** Whether the filter is applied as one polynomial, or as a matrix that was made from one. */
    public boolean isSeries() {
        return series;
    }

    public int size() {
        return order.length;
    }

    /**
     * The plan for R⁻¹ S R, if this one is for S and R has the given diagonal, where an empty one stands for I.
     *
     * @param gain the response at frequency 0
     */
    Plan withBalance(double[] balance, double gain) {
        PreparedFilter outer = balance.length == 0
                ? filter
                : new BalancedFilter(
                        filter,
                        Arrays.stream(order).mapToDouble(node -> balance[node]).toArray());
        Plan plan = new Plan(solver, outer, order);
        plan.gainAtZero = gain;
        plan.series = series;
        return plan;
    }

    @Override
    public double levelError() {
        double[] constant = new double[size()];
        Arrays.fill(constant, 1);
        open().apply(constant, constant, 1);
        return Arrays.stream(constant)
                .map(value -> Math.abs(value - gainAtZero))
                .max()
                .orElse(0);
    }

    @Override
    public Outcome apply(double[][] inputs, double[][] outputs, int steps) {
        return open().apply(inputs[0], outputs[0], steps);
    }

    /** The same filter as one matrix. */
    Plan dense() {
        Session session = open();
        Krylov.Operator operator = (x, y) -> session.apply(x, y, LANES).require(step -> "an impulse");
        Plan plan = new Plan(
                Solver.DENSE,
                new DenseFilter(size(), operator, filter.describe()),
                IntStream.range(0, size()).toArray());
        plan.series = series;
        return plan;
    }

    /** Allocates the work space for one thread. */
    public Session open() {
        return new Session();
    }

    @Override
    public String toString() {
        return solver + " (" + filter.describe() + ")";
    }

    /** Applies the plan, on one thread. A snapshot's result has the same bits whichever others come with it. */
    public final class Session {
        private final PreparedFilter.Worker worker = filter.open();
        private final double[] x = Panels.zeros(order.length);
        private final double[] y = Panels.zeros(order.length);

        private Session() {}

        /**
         * Filters finite snapshots, whose cell for a node and a step is {@code node * steps + step}. It stops after the
         * first that does not converge. {@code output} may be {@code input}.
         */
        public Outcome apply(double[] input, double[] output, int steps) {
            Outcome outcome = new Outcome(new int[steps], new double[steps], new boolean[steps]);
            boolean allConverged = true;
            for (int from = 0; from < steps && allConverged; from += LANES) {
                int width = Math.min(LANES, steps - from);
                if (width < LANES) {
                    Arrays.fill(x, 0);
                }
                for (int row = 0; row < order.length; row++) {
                    System.arraycopy(input, order[row] * steps + from, x, row * LANES, width);
                }
                double[] units = Panels.normalize(x);
                Krylov.Result result = worker.apply(x, y);
                if (!Arrays.equals(units, Panels.ONES)) {
                    Panels.scale(units, y);
                }
                for (int row = 0; row < order.length; row++) {
                    System.arraycopy(y, row * LANES, output, order[row] * steps + from, width);
                }
                for (int lane = 0; lane < width; lane++) {
                    outcome.iterations[from + lane] = result.iterations()[lane];
                    outcome.residuals[from + lane] = result.residuals()[lane];
                    outcome.converged[from + lane] = result.converged()[lane];
                    allConverged &= result.converged()[lane];
                }
            }
            return outcome;
        }
    }
}
