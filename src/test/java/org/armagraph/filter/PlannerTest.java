package org.armagraph.filter;

import static org.armagraph.filter.SolverFixtures.STEPS;
import static org.armagraph.filter.SolverFixtures.TIKHONOV;
import static org.armagraph.filter.SolverFixtures.TOLERANCE;
import static org.armagraph.filter.SolverFixtures.matrix;
import static org.armagraph.filter.SolverFixtures.planner;
import static org.armagraph.filter.SolverFixtures.polynomial;
import static org.armagraph.filter.SolverFixtures.shifts;
import static org.armagraph.filter.SolverFixtures.signals;
import static org.armagraph.filter.SolverFixtures.spectral;
import static org.armagraph.filter.SolverFixtures.worstError;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.armagraph.BadInputException;
import org.armagraph.design.ArmaFilter;
import org.armagraph.design.Design;
import org.armagraph.design.Frequencies;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.design.Response;
import org.armagraph.graph.Graph;
import org.armagraph.graph.Shift;
import org.armagraph.graph.TestGraphs;
import org.armagraph.linalg.Dense;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Which solver the planner chooses, and what it refuses. */
class PlannerTest {
    @Test
    void appliesAResponseItselfWhereItCan() {
        Shift shift = Shift.of(TestGraphs.planar(80));
        Dense.Eigen eigen = Dense.eigen(shift.matrix().toDense());
        double[] x = signals(80);
        for (String text :
                List.of("heat:5", "heat:3000", "mexican-hat:2", "tikhonov:100", "lowpass:0.8", "bandpass:0.5,1.1")) {
            Response response = Response.parse(text);
            Plan plan = planner(shift, Solver.AUTO).plan(response);
            assertThat(worstError(plan, x, spectral(eigen, response::at, x)))
                    .as(text)
                    .isLessThan(TOLERANCE);
        }
        assertThat(planner(shift, Solver.CG).plan(Response.parse("lowpass:1"))).isNull();
    }

    @Test
    void powersThatGrowAlongALongPathAreAllowedForOrRefused() {
        int size = 400;
        double[] x = signals(size);
        for (double loop : new double[] {0.8, 0.95, 0.97}) {
            Shift shift = Shift.of(Graph.directed(
                    size,
                    IntStream.range(0, size).map(node -> Math.max(0, node - 1)).toArray(),
                    IntStream.range(0, size).toArray(),
                    IntStream.range(0, size)
                            .mapToDouble(node -> node == 0 ? loop : 1)
                            .toArray()));
            double[] exact = x.clone();
            for (int cell = STEPS; cell < exact.length; cell++) {
                exact[cell] = (x[cell] + 10 / loop * exact[cell - STEPS]) / 11;
            }
            for (Solver solver : List.of(Solver.AUTO, Solver.CHEBYSHEV)) {
                try {
                    Plan plan = planner(shift, solver).plan(Response.parse("tikhonov:10"));
                    assertThat(worstError(plan, x, matrix(exact, size))).isLessThan(TOLERANCE);
                } catch (BadInputException refusal) {
                    assertThat(refusal).hasMessageContaining("another --shift");
                    assertThat(solver).isEqualTo(Solver.CHEBYSHEV);
                    assertThat(loop).isLessThan(0.97);
                }
            }
        }
    }

    @Test
    void refusesAPoleOnTheSpectrumOfAGraphTooLargeForTheQuickCheck() {
        int side = 420;
        int each = side * (side - 1);
        IntUnaryOperator source = e -> e < each ? e : e - each + (e - each) / (side - 1);
        Graph lattice =
                TestGraphs.of(side * side, 2 * each, source, e -> source.applyAsInt(e) + (e < each ? side : 1), 1);
        Planner planner = planner(Shift.of(lattice.symmetrized()), Solver.DIRECT);
        // A bipartite graph has the eigenvalue 2.
        assertThatThrownBy(() -> planner.plan(ArmaFilter.of(new double[] {2, -1}, new double[] {1})))
                .hasMessageContaining("on the spectrum");
    }

    @ParameterizedTest
    @EnumSource(Solver.class)
    void refusesAPoleOnTheSpectrum(Solver solver) {
        Shift star = shifts().get("star");
        double inner =
                Dense.eigenvalues(shifts().get("planar").matrix().toDense()).real()[20];
        Map.of(0.0, star, 1.0, star, 2.0, star, inner, shifts().get("planar"))
                .forEach((pole, shift) -> assertThatThrownBy(() ->
                                planner(shift, solver).plan(ArmaFilter.of(new double[] {-pole, 1}, new double[] {1})))
                        .isInstanceOf(BadInputException.class)
                        .hasMessageContaining("on the spectrum"));
    }

    @Test
    void heavyLaplaciansAreSolvedUntilRoundingForbidsIt() {
        Graph heavy =
                TestGraphs.of(30, 70, e -> e % 30, e -> (e * e + 1) % 29, 1e6).symmetrized();
        Shift shift = Shift.of(heavy, Shift.Kind.LAPLACIAN);
        double[] x = signals(30);
        RealMatrix system = polynomial(
                new double[] {1, 100},
                MatrixUtils.createRealMatrix(shift.matrix().toDense()));
        RealMatrix exact = new LUDecomposition(system).getSolver().solve(matrix(x, 30));
        assertThat(worstError(planner(shift, Solver.AUTO).plan(TIKHONOV), x, exact))
                .isLessThan(TOLERANCE);
        assertThatThrownBy(() -> planner(shift, Solver.AUTO).plan(Response.parse("tikhonov:1e5")))
                .hasMessageContaining("Raise --tolerance");
    }

    @Test
    void refusesAShiftWhosePowersWouldDrownTheResult() {
        Graph chain = Graph.directed(
                6, new int[] {0, 0, 1, 2, 3, 4}, new int[] {0, 1, 2, 3, 4, 5}, new double[] {1e-3, 1, 1, 1, 1, 1});
        assertThatThrownBy(() -> planner(Shift.of(chain), Solver.AUTO))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("another --shift");
    }

    @ParameterizedTest
    @EnumSource(Solver.class)
    void aFilterThatIsHugeOffItsOwnSpectrumIsAppliedOrRefused(Solver solver) {
        Shift shift = Shift.of(TestGraphs.planar(70), Shift.Kind.ADJACENCY);
        Dense.Eigen eigen = Dense.eigen(shift.matrix().toDense());
        double[] x = signals(70);
        for (int order : new int[] {8, 18, 30}) {
            ArmaFilter filter = Design.of(Response.parse("bandpass:0.5,1.2"))
                    .on(Frequencies.of(shift))
                    .method(org.armagraph.design.Method.FIR)
                    .order(order)
                    .filter();
            try {
                assertThat(worstError(planner(shift, solver).plan(filter), x, spectral(eigen, filter::at, x)))
                        .isLessThan(TOLERANCE);
            } catch (BadInputException refusal) {
                assertThat(refusal).hasMessageContaining("Use --solver auto");
                assertThat(order).isGreaterThan(8);
                assertThat(solver).isNotIn(Solver.AUTO, Solver.DENSE);
            }
        }
    }

    @Test
    void autoWeighsTheSetUpAgainstTheSnapshots() {
        Shift planar = Shift.of(TestGraphs.planar(3000));
        Random random = new Random(1);
        Shift tangled = Shift.of(TestGraphs.of(6000, 40_000, e -> random.nextInt(6000), e -> random.nextInt(6000), 1)
                .symmetrized());
        assertThat(new Planner(planar, Solver.AUTO, TOLERANCE, 1, 1)
                        .plan(Response.parse("tikhonov:5"))
                        .solver())
                .isEqualTo(Solver.CHEBYSHEV);
        assertThat(planner(planar, Solver.AUTO).plan(TIKHONOV).solver()).isEqualTo(Solver.DIRECT);
        assertThat(planner(tangled, Solver.AUTO).plan(TIKHONOV).solver()).isEqualTo(Solver.CHEBYSHEV);
        assertThat(planner(Shift.of(TestGraphs.planar(20)), Solver.AUTO)
                        .plan(TIKHONOV)
                        .solver())
                .isEqualTo(Solver.DENSE);
    }

    @Test
    void theExpectedCostIsNearTheTrueOne() {
        Shift shift = Shift.of(TestGraphs.planar(200));
        double[] x = signals(200);
        int order = planner(shift, Solver.CHEBYSHEV)
                .plan(TIKHONOV)
                .open()
                .apply(x, x, STEPS)
                .iterations()[0];
        String expected = Costs.describe(TIKHONOV, FrequencyDomain.of(shift));
        assertThat(expected).contains("1 factored solve");
        assertThat(Double.parseDouble(expected.replaceAll("(?s).*about (\\d+).*", "$1")))
                .isBetween(0.85 * order, 1.15 * order);
    }
}
