package org.armagraph.filter;

import static org.armagraph.filter.SolverFixtures.STEPS;
import static org.armagraph.filter.SolverFixtures.TIKHONOV;
import static org.armagraph.filter.SolverFixtures.TOLERANCE;
import static org.armagraph.filter.SolverFixtures.matrix;
import static org.armagraph.filter.SolverFixtures.planner;
import static org.armagraph.filter.SolverFixtures.polynomial;
import static org.armagraph.filter.SolverFixtures.run;
import static org.armagraph.filter.SolverFixtures.shifts;
import static org.armagraph.filter.SolverFixtures.signals;
import static org.armagraph.filter.SolverFixtures.spectral;
import static org.armagraph.filter.SolverFixtures.worstError;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.armagraph.ArmagraphException;
import org.armagraph.BadInputException;
import org.armagraph.design.ArmaFilter;
import org.armagraph.design.Basis;
import org.armagraph.design.Design;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.design.Response;
import org.armagraph.graph.Graph;
import org.armagraph.graph.Shift;
import org.armagraph.graph.TestGraphs;
import org.armagraph.linalg.Dense;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds every solver to dense linear algebra that shares no code with it. */
class SolverContractTest {
    /** Filters as polynomials {a, b} in U, the shift scaled to eigenvalues of magnitude up to 1. */
    private static Map<String, double[][]> filters() {
        Map<String, double[][]> filters = new LinkedHashMap<>();
        filters.put("fir", new double[][] {{2}, {1, -2, 0.5, 3}});
        filters.put("long fir", new double[][] {{1}, new Random(1).doubles(25).toArray()});
        filters.put("one pole", new double[][] {{1.01, 1}, {0.01}});
        filters.put("complex poles", new double[][] {{1.7, 0.9, 1}, {1, 1, -1, 0.3, 2}});
        filters.put("remote pole", new double[][] {{1.2, 1, 1e-9}, {1, 2, 3, 4}});
        filters.put("poles beside the axis", new double[][] {{0.1, -0.6, 1}, {0.01, 0.02}});
        filters.put("pole among the eigenvalues", new double[][] {{0.7317, 1}, {1, 0.5}});
        for (int times : new int[] {2, 5}) {
            double[] a = new double[times + 1];
            Arrays.setAll(a, k -> CombinatoricsUtils.binomialCoefficientDouble(times, k) * Math.pow(2, times - k));
            filters.put("pole repeated " + times, new double[][] {a, {1, 0.5}});
        }
        return filters;
    }

    static Stream<Arguments> cases() {
        List<Arguments> cases = new ArrayList<>();
        shifts().forEach((graph, shift) ->
                filters().forEach((name, filter) -> cases.add(Arguments.of(graph + ", " + name, shift, filter))));
        return cases.stream();
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void everySolverMeetsTheTolerance(String name, Shift shift, double[][] coefficients) {
        FrequencyDomain domain = FrequencyDomain.of(shift);
        ArmaFilter filter = inUnitVariable(coefficients, domain);
        RealMatrix unit = MatrixUtils.createRealMatrix(shift.matrix().toDense())
                .subtract(MatrixUtils.createRealIdentityMatrix(shift.size()).scalarMultiply(domain.center()))
                .scalarMultiply(1 / domain.radius());
        double[] x = signals(shift.size());
        RealMatrix exact = new LUDecomposition(polynomial(coefficients[0], unit), 0)
                .getSolver()
                .solve(polynomial(coefficients[1], unit).multiply(matrix(x, shift.size())));
        for (Solver solver : Solver.values()) {
            Planner planner = new Planner(shift, solver, TOLERANCE, Planner.MAX_ITERATIONS, 100_000);
            try {
                assertThat(worstError(SerializationUtils.clone(planner.plan(filter)), x, exact))
                        .as("%s on %s", solver, name)
                        .isLessThan(TOLERANCE);
            } catch (BadInputException refusal) {
                assertThat(solver).as("%s: %s", name, refusal).isEqualTo(Solver.CHEBYSHEV);
                assertThat(filter.poleOn(domain)).as(name).isPresent();
            }
        }
    }

    @Test
    void theRandomWalkReachesANodeWhoseWeightsAreTiny() {
        Graph remote = Graph.undirected(
                6, new int[] {0, 1, 2, 4, 4}, new int[] {1, 2, 3, 0, 3}, new double[] {1, 3, 1, 1e-80, 2e-80});
        Shift walk = Shift.of(remote, Shift.Kind.RANDOM_WALK);
        assertThat(FrequencyDomain.of(walk).isDisc()).isFalse();
        for (String filter : List.of("one pole", "complex poles")) {
            everySolverMeetsTheTolerance(filter, walk, filters().get(filter));
        }
    }

    /** Rewrites powers of U as Chebyshev polynomials, the one stored basis that is scaled to a domain. */
    private static ArmaFilter inUnitVariable(double[][] powers, FrequencyDomain domain) {
        double[][] series = new double[2][];
        for (int side = 0; side < 2; side++) {
            series[side] = new double[powers[side].length];
            for (int k = 0; k < series[side].length; k++) {
                for (int j = 0; j <= k; j++) {
                    series[side][Math.abs(k - 2 * j)] +=
                            powers[side][k] * CombinatoricsUtils.binomialCoefficientDouble(k, j) / Math.pow(2, k);
                }
            }
        }
        return ArmaFilter.of(Basis.chebyshev(domain.lower(), domain.upper()), series[0], series[1]);
    }

    @Test
    void appliesThePapersSharpestLowPassToAThousandNodes() {
        Shift shift = Shift.of(TestGraphs.planar(1000));
        Dense.Eigen eigen = Dense.eigen(shift.matrix().toDense());
        double[] x = signals(1000);
        Design design = Design.of(Response.parse("lowpass:1"));
        ArmaFilter paper = design.method(org.armagraph.design.Method.ITERATIVE)
                .orders(9, 10)
                .filter();
        for (ArmaFilter filter : List.of(paper, design.orders(9, 10).filter())) {
            RealMatrix exact = spectral(eigen, filter::at, x);
            for (Solver solver : List.of(Solver.AUTO, Solver.DIRECT, Solver.KRYLOV)) {
                assertThat(worstError(planner(shift, solver).plan(filter), x, exact))
                        .as("%s", solver)
                        .isLessThan(TOLERANCE);
            }
        }
        Plan plain = new Planner(shift, Solver.CG, TOLERANCE, 200, STEPS).plan(paper);
        assertThatThrownBy(() -> run(plain, x))
                .isExactlyInstanceOf(ArmagraphException.class)
                .hasMessageContainingAll("did not converge on step 0", "200 iterations");
    }

    @Test
    void aResponseNarrowerThanTheFirstSamplesIsNotTakenForZero() {
        Graph bridged = Graph.undirected(4, new int[] {0, 1, 2}, new int[] {1, 2, 3}, new double[] {1, 1e-6, 1});
        Shift shift = Shift.of(bridged);
        Response hat = Response.parse("mexican-hat:1e6");
        double[] x = new Random(1).doubles(4 * STEPS, -1, 1).toArray();
        RealMatrix exact = spectral(Dense.eigen(shift.matrix().toDense()), hat::at, x);
        assertThat(worstError(planner(shift, Solver.CHEBYSHEV).plan(hat), x, exact))
                .isLessThan(TOLERANCE);
    }

    @Test
    void aRepeatedPoleBesideAnEigenvalueIsNotRingedTogetherWithIt() {
        // A cycle of two, which a node with a loop reads: the eigenvalues are 1, -1 and 0.5.
        Shift shift = Shift.of(
                Graph.directed(3, new int[] {0, 1, 1, 2}, new int[] {1, 0, 2, 2}, new double[] {1, 1, 1, 0.5}));
        double pole = 0.5 + 0x1p-11;
        double[] x = signals(3);
        RealMatrix inverse = MatrixUtils.inverse(polynomial(
                new double[] {-pole, 1},
                MatrixUtils.createRealMatrix(shift.matrix().toDense())));
        ArmaFilter twice = ArmaFilter.of(new double[] {pole * pole, -2 * pole, 1}, new double[] {1});
        assertThat(worstError(
                        planner(shift, Solver.AUTO).plan(twice),
                        x,
                        inverse.power(2).multiply(matrix(x, 3))))
                .isLessThan(TOLERANCE);
    }

    @Test
    void theSpectrumAndTheSeriesAgreeOnADirectedGraph() {
        Shift shift = Shift.of(TestGraphs.of(24, 24, e -> e, e -> (e + 1) % 24, 1));
        double[] x = signals(24);
        RealMatrix generator = MatrixUtils.createRealMatrix(shift.matrix().toDense());
        double[] taylor = new double[40];
        Arrays.setAll(taylor, k -> Math.exp(-2) * Math.pow(2, k) / CombinatoricsUtils.factorialDouble(k));
        RealMatrix heat = polynomial(taylor, generator).multiply(matrix(x, 24));
        assertThat(worstError(planner(shift, Solver.AUTO).plan(Response.parse("heat:2")), x, heat))
                .isLessThan(TOLERANCE);
        Plan projection = planner(shift, Solver.AUTO).plan(Response.parse("lowpass:1.1"));
        double[] low = run(projection, x);
        assertThat(worstError(projection, low, matrix(low, 24))).isLessThan(1e-10);
    }

    @ParameterizedTest
    @EnumSource(Solver.class)
    void aSnapshotsResultDependsOnNeitherItsCompanyNorItsMagnitude(Solver solver) {
        Plan plan = planner(Shift.of(TestGraphs.planar(50)), solver).plan(TIKHONOV);
        double[] x = signals(50);
        double[] together = matrix(run(plan, x), 50).getColumn(4);
        double[] one = matrix(x, 50).getColumn(4);
        for (double scale : new double[] {1, 0x1p-900, 0x1p1000, 0}) {
            assertThat(run(plan, Arrays.stream(one).map(value -> value * scale).toArray()))
                    .containsExactly(
                            Arrays.stream(together).map(value -> value * scale).toArray(), within(0.0));
        }
    }

    @ParameterizedTest
    @EnumSource(Solver.class)
    void whatAFilterRemovesEntirelyComesBackAsAlmostZero(Solver solver) {
        Shift shift = shifts().get("star laplacian");
        double[] constant = new double[shift.size()];
        Arrays.fill(constant, 1);
        Plan highPass = planner(shift, solver).plan(ArmaFilter.of(new double[] {1, 1}, new double[] {0, 1}));
        assertThat(MatrixUtils.createRealVector(run(highPass, constant)).getNorm())
                .isLessThan(TOLERANCE / 1000 * Math.sqrt(shift.size()));
    }

    @ParameterizedTest
    @EnumSource(value = Solver.class, mode = EnumSource.Mode.EXCLUDE, names = "CHEBYSHEV")
    void accumulatesFlowDownARiverThoughThePoleIsOnTheUnitCircle(Solver solver) {
        Shift river = shifts().get("acyclic");
        double[] x = signals(river.size());
        double[] ones = new double[8];
        Arrays.fill(ones, 1);
        RealMatrix exact = polynomial(
                        ones, MatrixUtils.createRealMatrix(river.matrix().toDense()))
                .multiply(matrix(x, river.size()));
        Plan plan = planner(river, solver).plan(ArmaFilter.of(new double[] {1, -1}, new double[] {1}));
        assertThat(worstError(plan, x, exact)).isLessThan(TOLERANCE);
    }
}
