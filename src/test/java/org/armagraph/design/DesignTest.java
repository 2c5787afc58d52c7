package org.armagraph.design;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.BadInputException;
import org.armagraph.graph.Graph;
import org.armagraph.graph.Shift;
import org.armagraph.graph.TestGraphs;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Reference errors come from an independent NumPy implementation of the paper. */
class DesignTest {
    private static final Design LOWPASS = of("lowpass:1");

    private static Design of(String response) {
        return Design.of(Response.parse(response));
    }

    /** High orders are limited by rounding, which differs between a pseudo-inverse and a QR factorisation. */
    @ParameterizedTest
    @CsvSource({"4,9,5.9e-2,7.4e-3,2", "9,10,1.3e-2,1.1e-4,5", "14,9,2.5e-1,8.7e-5,25", "11,17,4.0e-3,2.4e-5,25"})
    void thePapersMethodsGiveTheReferenceErrors(int p, int q, double projection, double iterative, double percent) {
        assertThat(LOWPASS.method(Method.PRONY_PROJECTION).orders(p, q).rnmse())
                .isCloseTo(projection, withinPercentage(percent));
        Design.Result result = LOWPASS.method(Method.ITERATIVE).orders(p, q);
        assertThat(result.rnmse()).isCloseTo(iterative, withinPercentage(percent));
        assertThat(result.filter().a()[0]).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({
        "FIR,2,0.3535,0.1", "FIR,8,0.1930,0.1", "FIR,16,0.1379,0.1", "CHEBYSHEV,16,0.1379,1",
        "PRONY_PROJECTION,16,4.8e-2,2", "ITERATIVE,16,1.9e-3,3", "PRONY_PROJECTION,30,2.3e-3,25",
                "ITERATIVE,30,5.1e-6,25"
    })
    void theSearchGivesTheReferenceErrors(Method method, int order, double expected, double percent) {
        assertThat(LOWPASS.method(method).order(order).rnmse()).isCloseTo(expected, withinPercentage(percent));
    }

    @Test
    void theChebyshevSeriesOfAStepIsKnownInClosedForm() {
        assertThat(LOWPASS.method(Method.CHEBYSHEV).order(3).filter().b())
                .containsExactly(new double[] {0.5, -2 / Math.PI, 0, 2 / (3 * Math.PI)}, within(1e-4));
    }

    @Test
    void refinedReachesTheLowPassWithNoPoleOrSpike() {
        for (Design.Result result : List.of(LOWPASS.orders(6, 10), LOWPASS.order(16))) {
            assertThat(result.rnmse()).isLessThan(1.5e-3);
            ArmaFilter filter = result.filter();
            for (int i = 0; i <= 20_000; i++) {
                assertThat(filter.basis()
                                .evaluate(filter.a(), new Complex(i / 1e4))
                                .getReal())
                        .isPositive();
                assertThat(filter.at(i / 1e4)).isBetween(-0.2, 1.2);
            }
        }
    }

    @Test
    void refinedSettlesWhereTheIterationWanders() {
        assertThat(LOWPASS.orders(10, 10).rnmse()).isLessThan(1.2e-4);
    }

    @Test
    void refinedIsPoleFreeAndNeverLosesToAPoleFreeIteration() {
        Random random = new Random(7);
        Graph graph = Graph.nearestNeighbors(TestGraphs.scattered(60, 1), 6);
        List<Frequencies> sets = List.of(
                Frequencies.interval(100),
                Frequencies.disc(100),
                Frequencies.of(Shift.of(graph)),
                Frequencies.of(Shift.of(graph.symmetrized(), Shift.Kind.LAPLACIAN)));
        List<String> responses = List.of("lowpass:0.7", "highpass:1", "bandpass:0.5,1.2", "heat:5", "mexican-hat:3");
        int compared = 0;
        for (int trial = 0; trial < 80; trial++) {
            Frequencies points = sets.get(trial % 4);
            Design design = of(responses.get(trial % 5)).on(points);
            int p = random.nextInt(11);
            int q = random.nextInt(11);
            Design.Result refined = design.orders(p, q);
            Design.Result iterative = design.method(Method.ITERATIVE).orders(p, q);
            assertThat(refined.filter().poleOn(points.domain())).isEmpty();
            if (iterative.filter().poleOn(points.domain()).isEmpty()) {
                assertThat(refined.rnmse()).isLessThanOrEqualTo(iterative.rnmse());
                compared++;
            }
        }
        assertThat(compared).isGreaterThan(20);
    }

    @Test
    void theErrorOnADiscIsThatOfComplexArithmetic() {
        Frequencies disc = Frequencies.disc(100);
        Design.Result result = of("heat:2").on(disc).method(Method.PRONY_LS).orders(1, 2);
        double[] a = result.filter().a();
        double[] b = result.filter().b();
        double error = 0;
        double norm = 0;
        for (int i = 0; i < 100; i++) {
            Complex z = new Complex(0, Math.PI * (i % 10) / 5).exp().multiply((1 + Math.floorDiv(i, 10)) / 10.0);
            Complex desired = z.subtract(1).multiply(2).exp();
            Complex actual = z.multiply(b[2])
                    .add(b[1])
                    .multiply(z)
                    .add(b[0])
                    .divide(z.multiply(a[1]).add(a[0]));
            error += Math.pow(desired.subtract(actual).abs(), 2);
            norm += Math.pow(desired.abs(), 2);
        }
        assertThat(result.rnmse())
                .isCloseTo(Math.sqrt(error / norm), withinPercentage(1e-8))
                .isLessThan(0.1);
    }

    @Test
    void rationalResponsesAreExact() {
        for (Design.Result result :
                List.of(of("tikhonov:100").order(8), of("tikhonov:100").tolerance(1e-12))) {
            assertThat(result.filter().a()).containsExactly(1, 100);
            assertThat(result.filter().b()).containsExactly(1);
        }
        assertThat(of("tikhonov:3").on(Frequencies.disc(100)).orders(2, 2).rnmseBetween())
                .isLessThan(1e-15);
        for (Method method : List.of(Method.PRONY_LS, Method.PRONY_PROJECTION, Method.ITERATIVE)) {
            assertThat(of("tikhonov:100").method(method).orders(1, 0).filter().a())
                    .containsExactly(new double[] {1, 100}, within(1e-9));
        }
    }

    @ParameterizedTest
    @CsvSource({"heat:5,REFINED,1e-6", "heat:300,REFINED,1e-6", "heat:5,CHEBYSHEV,1e-9", "mexican-hat:4,FIR,1e-4"})
    void aToleranceHoldsBetweenTheGridPointsToo(String text, Method method, double tolerance) {
        Response response = Response.parse(text);
        ArmaFilter filter =
                Design.of(response).method(method).tolerance(tolerance).filter();
        double error = 0;
        double norm = 0;
        for (double f = 5e-5; f < 2; f += 1e-4) {
            error += Math.pow(filter.at(f) - response.at(f), 2);
            norm += Math.pow(response.at(f), 2);
        }
        assertThat(Math.sqrt(error / norm)).isLessThan(1.01 * tolerance);
        assertThat(filter.p() + filter.q()).isLessThan(18);
    }

    @Test
    void aToleranceGivesTheLowestOrder() {
        Design.Result result = LOWPASS.tolerance(1e-2);
        assertThat(result.rnmse()).isLessThanOrEqualTo(1e-2);
        assertThat(LOWPASS.order(result.filter().p() + result.filter().q() - 1).rnmse())
                .isGreaterThan(1e-2);
    }

    @Test
    void aTransitionBandFreesOnlyItself() {
        ArmaFilter filter = Design.of(Response.parse("lowpass:0.3").transition(0.1))
                .tolerance(1e-4)
                .filter();
        for (double f = 0; f <= 2; f += 1e-3) {
            assertThat(filter.at(f)).isCloseTo(f < 0.3 ? 1 : 0, within(Math.abs(f - 0.3) < 0.05 ? 1.0 : 1e-3));
        }
    }

    @Test
    void aRepeatedEigenvalueOnTheCutOffFallsOnOneSide() {
        Shift tree = Shift.of(TestGraphs.of(40, 39, e -> e / 4, e -> e + 1, 1).symmetrized());
        Design.Result result = LOWPASS.on(Frequencies.of(tree)).order(16);
        assertThat(result.rnmse()).isLessThan(1e-2);
        assertThat(result.filter().at(1)).isCloseTo(0, within(1e-2));
    }

    @Test
    void weightsMultiplySquaredErrorsAtAnyScale() {
        for (double scale : new double[] {1, 1e-200, 1e200}) {
            Response table = Response.table(
                    new double[] {2, 0, 1}, new double[] {9 * scale, scale, 5 * scale}, new double[] {0, 3, 1});
            assertThat(Design.of(table).order(0).filter().at(1) / scale).isCloseTo(2, within(1e-12));
            assertThat(table.at(1.5) / scale).isCloseTo(7, within(1e-12));
        }
    }

    @Test
    void theConstraintPutsAZeroAtTheOrigin() {
        for (Method method :
                List.of(Method.FIR, Method.PRONY_LS, Method.PRONY_PROJECTION, Method.ITERATIVE, Method.REFINED)) {
            Design.Result result =
                    of("highpass:0.5").zeroAtOrigin().method(method).order(6);
            assertThat(result.filter().at(0)).isCloseTo(0, within(1e-12));
            assertThat(result.rnmse()).isLessThan(0.2);
        }
    }

    @Test
    void theScaleOfALaplacianDoesNotMatter() {
        double[] errors = Arrays.stream(new double[] {1, 1e-60, 1e60})
                .map(scale -> {
                    Shift shift = Shift.of(
                            TestGraphs.random(new Random(1), 30, 90, scale).symmetrized(), Shift.Kind.LAPLACIAN);
                    return of("heat:" + 1 / scale)
                            .on(Frequencies.grid(shift, 100))
                            .orders(4, 4)
                            .rnmse();
                })
                .toArray();
        assertThat(errors).containsExactly(new double[3], within(1e-5));
    }

    @Test
    void impossibleProblemsAreRefused() {
        refused(() -> of("heat:-1000").order(4), "not finite");
        refused(() -> of("tikhonov:-0.8").order(4), "pole at 1.25");
        refused(() -> LOWPASS.on(Frequencies.interval(10)).orders(5, 5), "11 free coefficients");
        refused(() -> LOWPASS.order(Integer.MAX_VALUE), "100 frequencies");
        refused(() -> LOWPASS.orders(-1, 3), "P may be 0");
        refused(() -> of("highpass:3").order(4), "0 at every frequency");
        refused(() -> LOWPASS.method(Method.FIR).orders(1, 3), "no denominator");
        refused(() -> LOWPASS.method(Method.CHEBYSHEV).on(Frequencies.disc(100)).order(3), "--method fir");
        refused(() -> LOWPASS.method(Method.CHEBYSHEV).tolerance(1e-9), "the best reaches");
        refused(() -> LOWPASS.tolerance(Double.NaN), "--tolerance");
        refused(() -> Frequencies.of(Shift.of(TestGraphs.path(5))), "--grid");
        refused(() -> Response.parse("heat:1").transition(0.1), "no cut-off");
        refused(() -> Response.table(new double[] {0}, new double[] {Double.NaN}, new double[] {1}), "row 1");
        for (String text : List.of(
                "lowpass", "lowpass:", "lowpass:1f", "heat:NaN", "heat:1e999", "heat:1,5", "bandpass:2,1", "notch:1")) {
            refused(() -> Response.parse(text), text);
        }
    }

    private static void refused(ThrowingCallable call, String words) {
        assertThatThrownBy(call).isInstanceOf(BadInputException.class).hasMessageContaining(words);
    }
}
