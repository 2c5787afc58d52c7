package org.armagraph.filter;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.armagraph.design.ArmaFilter;
import org.armagraph.graph.Graph;
import org.armagraph.graph.Shift;
import org.armagraph.graph.TestGraphs;
import org.armagraph.linalg.Dense;

/** Graphs, signals and a dense oracle for the tests of the solvers. The oracle shares no code with them. */
final class SolverFixtures {
    static final double TOLERANCE = 1e-6;
    static final int STEPS = 19;
    static final ArmaFilter TIKHONOV = ArmaFilter.of(new double[] {1, 100}, new double[] {1});

    private SolverFixtures() {}

    static Map<String, Shift> shifts() {
        Map<String, Shift> shifts = new LinkedHashMap<>();
        Graph star = TestGraphs.of(90, 89, e -> 0, e -> e + 1, 1);
        Graph river = TestGraphs.of(31, 30, e -> e + 1, e -> e / 2, 1);
        shifts.put("planar", Shift.of(TestGraphs.planar(60)));
        shifts.put("planar adjacency", Shift.of(TestGraphs.planar(40), Shift.Kind.ADJACENCY));
        shifts.put("directed", Shift.of(TestGraphs.nearest(40)));
        shifts.put("directed laplacian", Shift.of(TestGraphs.nearest(40), Shift.Kind.LAPLACIAN));
        shifts.put("directed cycle", Shift.of(TestGraphs.of(24, 24, e -> e, e -> (e + 1) % 24, 1)));
        shifts.put(
                "far from normal",
                Shift.of(TestGraphs.of(120, 121, e -> e < 119 ? e + 1 : e - 119, e -> e < 119 ? 0 : 120 - e, 1)));
        shifts.put("acyclic", Shift.of(river));
        shifts.put("acyclic normalised", Shift.of(river, Shift.Kind.NORMALIZED_LAPLACIAN));
        shifts.put(
                "bipartite",
                Shift.of(
                        TestGraphs.of(23, 130, e -> e % 10, e -> 10 + e / 10, 1).symmetrized()));
        shifts.put("star", Shift.of(star.symmetrized()));
        shifts.put("star laplacian", Shift.of(star.symmetrized(), Shift.Kind.LAPLACIAN));
        shifts.put(
                "pieces and isolated nodes",
                Shift.of(TestGraphs.of(30, 16, e -> e + e / 4, e -> e + e / 4 + 1, 1)
                        .symmetrized()));
        shifts.put("one node", Shift.of(TestGraphs.of(1, 0, e -> 0, e -> 0, 1).symmetrized()));
        Graph heavy =
                TestGraphs.of(30, 70, e -> e % 30, e -> (e * e + 1) % 29, 1e150).symmetrized();
        shifts.put("star walk", Shift.of(star.symmetrized(), Shift.Kind.RANDOM_WALK));
        shifts.put("directed walk", Shift.of(TestGraphs.nearest(20), Shift.Kind.RANDOM_WALK));
        shifts.put("huge weights", Shift.of(heavy));
        shifts.put("huge laplacian", Shift.of(heavy, Shift.Kind.LAPLACIAN));
        return shifts;
    }

    static RealMatrix polynomial(double[] coefficients, RealMatrix m) {
        RealMatrix identity = MatrixUtils.createRealIdentityMatrix(m.getRowDimension());
        RealMatrix sum = identity.scalarMultiply(0);
        for (int k = coefficients.length - 1; k >= 0; k--) {
            sum = sum.multiply(m).add(identity.scalarMultiply(coefficients[k]));
        }
        return sum;
    }

    /** Noise, with an offset such as kelvin's in every third snapshot. */
    static double[] signals(int size) {
        Random random = new Random(size);
        double[] x = new double[size * STEPS];
        Arrays.setAll(x, cell -> random.nextGaussian() + (cell % STEPS % 3 == 0 ? 280 : 0));
        return x;
    }

    static RealMatrix matrix(double[] cells, int size) {
        double[][] rows = new double[size][];
        Arrays.setAll(rows, node -> Arrays.copyOfRange(cells, node * STEPS, (node + 1) * STEPS));
        return MatrixUtils.createRealMatrix(rows);
    }

    static double[] run(Plan plan, double[] x) {
        double[] y = new double[x.length];
        plan.open().apply(x, y, x.length / plan.size()).require(step -> "step " + step + " by " + plan);
        return y;
    }

    static double worstError(Plan plan, double[] x, RealMatrix exact) {
        RealMatrix error = matrix(run(plan, x), plan.size()).subtract(exact);
        double worst = 0;
        for (int step = 0; step < STEPS; step++) {
            worst = Math.max(
                    worst,
                    error.getColumnVector(step).getNorm()
                            / exact.getColumnVector(step).getNorm());
        }
        return worst;
    }

    static RealMatrix spectral(Dense.Eigen eigen, DoubleUnaryOperator response, double[] x) {
        RealMatrix modes = MatrixUtils.createRealMatrix(eigen.vectors());
        RealMatrix transform = modes.multiply(matrix(x, eigen.real().length));
        for (int k = 0; k < eigen.real().length; k++) {
            transform.setRowVector(k, transform.getRowVector(k).mapMultiply(response.applyAsDouble(eigen.real()[k])));
        }
        return modes.transpose().multiply(transform);
    }

    static Planner planner(Shift shift, Solver solver) {
        return new Planner(shift, solver, TOLERANCE, Planner.MAX_ITERATIONS, 1000);
    }
}
