package org.armagraph.linalg;

import static org.armagraph.linalg.Panels.KERNELS;
import static org.armagraph.linalg.Panels.LANES;

import java.util.Arrays;

/**
 * Solves A x = b for every lane of a {@linkplain Panels panel}, knowing A only by its products.
 *
 * <p>Each lane stops on its own, so its result has the same bits whatever shares its panel. A lane counts as converged
 * only by its true residual b − A x; where the recurrences have drifted from that, the method starts again from the
 * present x. It gives up at the limit on iterations, or when a whole cycle gains nothing. An instance keeps its work
 * space between solves, and serves one thread.
 */
public abstract sealed class Krylov
        permits ConjugateGradient, PreconditionedConjugateGradient, EisenstatConjugateGradient, Minres, Gmres {
    static final double[] ONES = Panels.ONES;
    static final double[] ZEROS = Panels.all(0);

    /** A cycle that leaves more than this share of the residual has stalled. */
    private static final double STALL = 0.999;

    /** A linear map, which may differ from lane to lane. */
    public interface Operator {
        /** Overwrites y with A x. */
        void apply(double[] x, double[] y);

        /** Also sets dots = x · y. */
        default void apply(double[] x, double[] y, double[] dots) {
            apply(x, y);
            KERNELS.dot(x, y, dots);
        }

        static Operator of(SparseMatrix matrix) {
            return new Operator() {
                @Override
                public void apply(double[] x, double[] y) {
                    apply(x, y, new double[LANES]);
                }

                @Override
                public void apply(double[] x, double[] y, double[] dots) {
                    KERNELS.multiply(matrix, x, y, dots);
                }
            };
        }
    }

    /** How each lane ended. A residual is the norm of b − A x over that of b. */
    public record Result(int[] iterations, double[] residuals, boolean[] converged) {}

    /** The state of one solve, which the cycles share. */
    static final class SolveState {
        /** The lanes that are still iterating in this cycle. */
        final boolean[] active = new boolean[LANES];

        final int[] iterations = new int[LANES];
        final double[] residualSquares = new double[LANES];
        final double[] solutionSquares = new double[LANES];
        private final double[] absolute;
        private final double relative;
        private final int limit;

        private SolveState(double[] absolute, double relative, int limit) {
            this.absolute = absolute;
            this.relative = relative;
            this.limit = limit;
        }

        private boolean meets(int lane, double residual) {
            return residual <= Math.max(absolute[lane], relative * Math.sqrt(solutionSquares[lane]));
        }

        /** Counts an iteration of an active lane, and ends its cycle if the residual allows or the limit demands. */
        void step(int lane, double residual) {
            active[lane] = ++iterations[lane] < limit && Double.isFinite(residual) && !meets(lane, residual);
        }

        boolean running() {
            for (boolean lane : active) {
                if (lane) {
                    return true;
                }
            }
            return false;
        }
    }

    private final double[] residual;

    Krylov(int size) {
        residual = Panels.zeros(size);
    }

    /** For a symmetric definite A. */
    public static Krylov conjugateGradient(int size) {
        return new ConjugateGradient(size);
    }

    /** For the symmetric definite A of a preconditioner, in a quarter to a half of the iterations. */
    public static Krylov conjugateGradient(EisenstatPreconditioner splitting) {
        return new EisenstatConjugateGradient(splitting);
    }

    /** For a symmetric definite A, and an operator that approximates its inverse. */
    public static Krylov conjugateGradient(int size, Operator inverse) {
        return new PreconditionedConjugateGradient(size, inverse);
    }

    /** For a symmetric A of any sign. */
    public static Krylov minres(int size) {
        return new Minres(size);
    }

    /** For any A. */
    public static Krylov gmres(int size) {
        return new Gmres(size);
    }

    /**
     * One cycle, from a start or a restart: adds to x an approximate solution of A d = r, in the active lanes only. It
     * may overwrite r.
     */
    abstract void cycle(Operator a, double[] r, double[] x, SolveState state);

    /** Overwrites x, from a first guess of zero, until each residual is at most {@code tolerance} times the norm of b. */
    public Result solve(Operator a, double[] b, double[] x, double tolerance, int maxIterations) {
        double[] absolute =
                Arrays.stream(KERNELS.norms(b)).map(norm -> norm * tolerance).toArray();
        return solve(a, b, x, absolute, 0, maxIterations);
    }

    /** The same, until each residual is at most its lane's {@code absolute}, or {@code relative} times the norm of x. */
    public Result solve(Operator a, double[] b, double[] x, double[] absolute, double relative, int maxIterations) {
        SolveState state = new SolveState(absolute, relative, maxIterations);
        Arrays.fill(x, 0);
        System.arraycopy(b, 0, residual, 0, b.length);
        KERNELS.dot(b, b, state.residualSquares);
        double[] first = state.residualSquares.clone();
        double[] minusOnes = Panels.all(-1);
        double[] previous = Panels.all(Double.POSITIVE_INFINITY);
        Result result = new Result(state.iterations, new double[LANES], new boolean[LANES]);
        while (true) {
            for (int lane = 0; lane < LANES; lane++) {
                double norm = Math.sqrt(state.residualSquares[lane]);
                result.residuals[lane] = norm == 0 ? 0 : norm / Math.sqrt(first[lane]);
                result.converged[lane] = Double.isFinite(norm) && state.meets(lane, norm);
                state.active[lane] = !result.converged[lane]
                        && state.iterations[lane] < maxIterations
                        && norm < STALL * previous[lane];
                previous[lane] = state.active[lane] ? norm : 0;
            }
            if (!state.running()) {
                return result;
            }
            cycle(a, residual, x, state);
            a.apply(x, residual);
            KERNELS.combine(ONES, b, minusOnes, residual, state.residualSquares);
        }
    }
}
