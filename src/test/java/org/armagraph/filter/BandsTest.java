package org.armagraph.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.linear.RealMatrix;
import org.armagraph.design.ArmaFilter;
import org.armagraph.design.Design;
import org.armagraph.design.FilterBank;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.design.IdealBand;
import org.armagraph.design.Response;
import org.armagraph.graph.Graph;
import org.armagraph.graph.Shift;
import org.armagraph.graph.TestGraphs;
import org.armagraph.linalg.Dense;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ideal bands and banks, against a dense eigendecomposition. */
class BandsTest {
    private static final Graph GRAPH = TestGraphs.nearest(120).symmetrized();
    private static final int STEPS = SolverFixtures.STEPS;

    @ParameterizedTest
    @CsvSource({
        "lowpass:0.03, normalized-laplacian",
        "highpass:0.5, adjacency",
        "'bandpass:0.2,0.9', normalized-laplacian",
        "lowpass:0.4, laplacian",
        "lowpass:1.99, normalized-laplacian",
        "highpass:7, normalized-laplacian"
    })
    void everySolverFollowsABandOutsideItsTransition(String text, String kind) {
        Shift shift = Shift.of(GRAPH, Shift.Kind.parse(kind));
        Response response = Response.parse(text);
        double[] cutoffs = Arrays.stream(text.split(":", -1)[1].split(",", -1))
                .mapToDouble(Double::parseDouble)
                .toArray();
        DoubleUnaryOperator frequency = lambda -> shift.kind() == Shift.Kind.ADJACENCY ? 1 - lambda : lambda;
        DoubleUnaryOperator outside = lambda ->
                Arrays.stream(cutoffs).anyMatch(c -> Math.abs(frequency.applyAsDouble(lambda) - c) < 0.05 * c) ? 0 : 1;
        Dense.Eigen eigen = Dense.eigen(shift.matrix().toDense());
        double[] x = SolverFixtures.signals(shift.size());
        RealMatrix exact = SolverFixtures.spectral(
                eigen, lambda -> outside.applyAsDouble(lambda) * response.at(frequency.applyAsDouble(lambda)), x);
        IdealBand band = new IdealBand(response, FrequencyDomain.of(shift), Planner.RIPPLE);
        for (Solver solver : List.of(Solver.DIRECT, Solver.CHEBYSHEV, Solver.KRYLOV)) {
            double[] y =
                    SolverFixtures.run(new Planner(shift, solver, 1e-6, Planner.MAX_ITERATIONS, STEPS).plan(band), x);
            RealMatrix error = SolverFixtures.spectral(eigen, outside, y).subtract(exact);
            for (int step = 0; step < STEPS; step++) {
                assertThat(error.getColumnVector(step).getNorm())
                        .as("%s", solver)
                        .isLessThan(Planner.RIPPLE
                                * SolverFixtures.matrix(x, shift.size())
                                        .getColumnVector(step)
                                        .getNorm());
            }
        }
    }

    @Test
    void theRationalFormMeetsAnyRippleAndIsExactAtZero() {
        FrequencyDomain domain = FrequencyDomain.interval(Shift.Kind.NORMALIZED_LAPLACIAN, 0, 2);
        Random random = new Random(1);
        for (int trial = 0; trial < 40; trial++) {
            double cutoff = 1.9 * Math.pow(10, -4 * random.nextDouble());
            double width = cutoff * Math.pow(10, -3 * random.nextDouble());
            double ripple = Math.pow(10, -2 - 7 * random.nextDouble());
            IdealBand band = new IdealBand(Response.parse("lowpass:" + cutoff).transition(width), domain, ripple);
            assertThat(band.at(Complex.ZERO).getReal()).isCloseTo(1, within(1e-14));
            for (double distance = width / 2; distance < 2; distance *= 1.02) {
                assertThat(band.at(new Complex(Math.max(0, cutoff - distance))).getReal())
                        .isCloseTo(1, within(ripple));
                assertThat(band.at(new Complex(Math.min(Math.max(2, cutoff + width), cutoff + distance)))
                                .getReal())
                        .isCloseTo(0, within(ripple));
            }
        }
    }

    @Test
    void manySnapshotsPayForPolesAndAWideBandDoesWithout() {
        Shift shift = Shift.of(TestGraphs.planar(5000));
        FrequencyDomain domain = FrequencyDomain.of(shift);
        Plan narrow = new Planner(shift, Solver.AUTO, 1e-6, 1, 1000)
                .plan(new IdealBand(Response.parse("lowpass:0.03"), domain, Planner.RIPPLE));
        Plan wide = new Planner(shift, Solver.AUTO, 1e-6, 1, 16)
                .plan(new IdealBand(Response.parse("lowpass:1").transition(0.5), domain, Planner.RIPPLE));
        assertThat(narrow.solver()).isEqualTo(Solver.DIRECT);
        assertThat(wide.isSeries()).isTrue();
    }

    /** The figures are PyGSP 0.6.1's, band by band, for a highest frequency of 2. */
    @ParameterizedTest
    @CsvSource({
        "meyer:4, 1 1 0.9986287 0 0 0 0 0 0.0523527 0.9953078 0 0 0 0 0 0.0967594 0.9804665 0 0 0 0 0 0.1966861 1",
        "itersine:6, 1 0.9997646 0.2280143 0 0 0 0 0.0216989 0.9736578 0.6151174 0 0 0 0 0 0.7884356 0 0 0 0 0 0 0.9736578 0 0 0 0 0 0.2280143 0 0 0 0 0 0 1",
        "mexican-hat:4, 0.4414553 0.3217165 0 0 0 0 0 0.329287 0.0148725 5.11e-05 0 0 0 0.0862821 0.3673782 0.2759997 0.0673869 0.0113321 0 0.0147767 0.1291062 0.2273686 0.3393298 0.3678794",
        "mexican-hat:2, 0.4414553 0.3217165 0 0 0 0 0 0.329287 0.0148725 5.11e-05 0 0",
    })
    void aBankHasPyGspsResponsesAndSynthesizesBack(String name, String figures) {
        FilterBank bank = FilterBank.parse(name);
        double[] frequencies = {0, 0.03, 0.3, 0.62, 1.3, 2};
        assertThat(IntStream.range(0, 6 * bank.bands())
                        .mapToDouble(k -> bank.at(k / 6, frequencies[k % 6] / 2))
                        .toArray())
                .containsExactly(
                        Arrays.stream(figures.split(" ", -1))
                                .mapToDouble(Double::parseDouble)
                                .toArray(),
                        within(1e-7));
        if (bank.bands() < 4) {
            return;
        }
        double[] x = SolverFixtures.signals(GRAPH.size());
        RealMatrix signals = SolverFixtures.matrix(x, GRAPH.size());
        for (Shift.Kind kind : List.of(Shift.Kind.RANDOM_WALK, Shift.Kind.NORMALIZED_LAPLACIAN)) {
            Shift shift = Shift.of(GRAPH, kind);
            double[][] bands = new double[bank.bands()][x.length];
            double[][] back = new double[1][x.length];
            new BankPlan(shift, bank, false, 1e-6, Planner.RIPPLE).apply(new double[][] {x}, bands, STEPS);
            new BankPlan(shift, bank, true, 1e-6, Planner.RIPPLE).apply(bands, back, STEPS);
            assertThat(SolverFixtures.matrix(back[0], GRAPH.size())
                            .subtract(signals)
                            .getFrobeniusNorm())
                    .isLessThan(1e-6 * signals.getFrobeniusNorm());
            for (int band = 0; band < bands.length && shift.isSymmetric(); band++) {
                int own = band;
                RealMatrix exact = SolverFixtures.spectral(
                        Dense.eigen(shift.matrix().toDense()), lambda -> bank.at(own, lambda / 2), x);
                assertThat(SolverFixtures.matrix(bands[band], GRAPH.size())
                                .subtract(exact)
                                .getFrobeniusNorm())
                        .isLessThan(Planner.RIPPLE * signals.getFrobeniusNorm());
            }
        }
    }

    @Test
    void conjugateGradientsNeedFewIterationsAtHigherOrders() {
        Shift shift = Shift.of(GRAPH);
        ArmaFilter filter = Design.of(Response.parse("lowpass:1")).orders(4, 9).filter();
        double[] x = SolverFixtures.signals(shift.size());
        Plan plan = new Planner(shift, Solver.CG, 1e-6, 3, 1000).plan(filter);
        assertThat(SolverFixtures.worstError(
                        plan,
                        x,
                        SolverFixtures.spectral(Dense.eigen(shift.matrix().toDense()), filter::at, x)))
                .isLessThan(1e-6);
    }
}
