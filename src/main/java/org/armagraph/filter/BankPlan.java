package org.armagraph.filter;

import static org.armagraph.linalg.Panels.KERNELS;
import static org.armagraph.linalg.Panels.LANES;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.BadInputException;
import org.armagraph.design.FilterBank;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.graph.Shift;
import org.armagraph.linalg.Panels;
import org.armagraph.linalg.Qr;
import org.armagraph.linalg.ReverseCuthillMcKee;
import org.armagraph.linalg.SparseMatrix;

/**
 * A {@link FilterBank} as Chebyshev series pₖ, one for each band:
 *
 * <pre>analysis   yₖ = pₖ(S) x
 * synthesis  x = Σ qₖ(S) yₖ,   qₖ = pₖ / Σ pⱼ²</pre>
 *
 * All bands share one recurrence, so together they take as many products with S as the longest series. The dual frame
 * qₖ is that of the series and not of the ideal responses, so the series' own error cancels in a round trip.
 */
public final class BankPlan implements SnapshotOperator {
    /** A band that reaches the tolerance by this order is followed that closely, and any other to the ripple. */
    private static final int SHORT_SERIES = 1024;

    private final SparseMatrix scaledShift;
    private final int[] order;

    /** The {@link Shift#balance} at each row of {@link #scaledShift}. */
    private final double[] balance;

    private final PolynomialExpansion[] series;
    private final double[] gainsAtZero;
    private final boolean synthesis;

    /**
     * @param tolerance the error of a smooth band's response, and of the round trip
     * @param ripple the error of the response of a band with corners
     */
    public BankPlan(Shift shift, FilterBank bank, boolean synthesis, double tolerance, double ripple) {
        FrequencyDomain domain = FrequencyDomain.of(shift);
        if (domain.isDisc()) {
            throw new BadInputException("a filter bank needs real frequencies, which this graph's " + shift.kind()
                    + " shift may lack. Drop --directed, or use another --shift.");
        }
        this.synthesis = synthesis;
        order = ReverseCuthillMcKee.order(shift.matrix());
        scaledShift = PolynomialExpansion.scaledShift(shift.balanced().matrix().select(order), domain);
        balance = Arrays.stream(order)
                .mapToDouble(node -> shift.balance().length == 0 ? 1 : shift.balance()[node])
                .toArray();
        PolynomialExpansion[] bands = new PolynomialExpansion[bank.bands()];
        Arrays.setAll(bands, band -> band(bank, band, domain, tolerance, ripple));
        double amplification = 1 / Arrays.stream(balance).min().orElse(1);
        series = synthesis
                ? duals(bank, bands, domain, Math.max(Accuracy.ROUNDING, tolerance / 4 / amplification / bands.length))
                : bands;
        gainsAtZero = IntStream.range(0, synthesis ? 0 : bands.length)
                .mapToDouble(band -> bank.at(band, 0))
                .toArray();
    }

    private static PolynomialExpansion band(
            FilterBank bank, int band, FrequencyDomain domain, double tolerance, double ripple) {
        double lowest = domain.kind().zeroFrequency();
        UnaryOperator<Complex> response =
                z -> new Complex(bank.at(band, Math.abs(z.getReal() - lowest) / 2 / domain.radius()));
        // Chebyshev points crowd towards frequency 0, so a band of relative width w there needs an order of about 1 /
        // √w.
        double expected = 8 / Math.sqrt(bank.narrowest());
        PolynomialExpansion close = PolynomialExpansion.fit(
                domain, response, expected, SHORT_SERIES, Math.max(Accuracy.ROUNDING, tolerance / 10));
        return close != null ? close : fit(bank, domain, response, expected, ripple);
    }

    private static PolynomialExpansion[] duals(
            FilterBank bank, PolynomialExpansion[] bands, FrequencyDomain domain, double error) {
        Map<Complex, double[]> values = new HashMap<>();
        PolynomialExpansion[] duals = new PolynomialExpansion[bands.length];
        Arrays.setAll(
                duals,
                band -> fit(
                        bank,
                        domain,
                        z -> {
                            double[] all = values.computeIfAbsent(
                                    z,
                                    at -> Arrays.stream(bands)
                                            .mapToDouble(one -> one.at(domain, at.getReal()))
                                            .toArray());
                            return new Complex(all[band] / Qr.dot(all, all, 0));
                        },
                        Arrays.stream(bands)
                                .mapToInt(PolynomialExpansion::order)
                                .max()
                                .orElseThrow(),
                        error));
        return duals;
    }

    private static PolynomialExpansion fit(
            FilterBank bank, FrequencyDomain domain, UnaryOperator<Complex> function, double expected, double error) {
        PolynomialExpansion series =
                PolynomialExpansion.fit(domain, function, expected, PolynomialExpansion.MAX_ORDER, error);
        if (series == null) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "no series follows the bank %s to %.2g. Use fewer bands, or raise --tolerance.",
                    bank,
                    error));
        }
        return series;
    }

    @Override
    public Solver solver() {
        return Solver.CHEBYSHEV;
    }

    private int highestOrder() {
        return Arrays.stream(series).mapToInt(PolynomialExpansion::order).max().orElseThrow();
    }

    @Override
    public Plan.Outcome apply(double[][] inputs, double[][] outputs, int steps) {
        double[][] in = new double[inputs.length][order.length * LANES];
        double[][] out = new double[outputs.length][order.length * LANES];
        double[][] work = new double[2][order.length * LANES];
        for (int from = 0; from < steps; from += LANES) {
            int width = Math.min(LANES, steps - from);
            for (int k = 0; k < in.length; k++) {
                for (int at = 0; at < in[k].length; at++) {
                    in[k][at] = at % LANES < width
                            ? inputs[k][order[at / LANES] * steps + from + at % LANES] * balance[at / LANES]
                            : 0;
                }
            }
            Stream.concat(Arrays.stream(out), Arrays.stream(work)).forEach(panel -> Arrays.fill(panel, 0));
            if (synthesis) {
                synthesize(in, out[0], work);
            } else {
                analyze(in[0], out, work);
            }
            for (int k = 0; k < out.length; k++) {
                for (int at = 0; at < out[k].length; at++) {
                    if (at % LANES < width) {
                        outputs[k][order[at / LANES] * steps + from + at % LANES] = out[k][at] / balance[at / LANES];
                    }
                }
            }
        }
        Plan.Outcome outcome = new Plan.Outcome(new int[steps], new double[steps], new boolean[steps]);
        Arrays.fill(outcome.iterations(), highestOrder());
        Arrays.fill(
                outcome.residuals(),
                Arrays.stream(series)
                        .mapToDouble(one -> one.tail(one.order()))
                        .max()
                        .orElseThrow());
        Arrays.fill(outcome.converged(), true);
        return outcome;
    }

    /** Runs Tₖ = 2 U Tₖ₋₁ − Tₖ₋₂ from T₀ = x, and adds each Tₖ, times its coefficient, to every band. */
    private void analyze(double[] x, double[][] bands, double[][] work) {
        System.arraycopy(x, 0, work[0], 0, x.length);
        for (int k = 0, highest = highestOrder(); k <= highest; k++) {
            if (k > 0) {
                KERNELS.recur(
                        scaledShift,
                        k == 1 ? 1 : 2,
                        work[~k & 1],
                        -1,
                        work[k & 1],
                        Panels.all(series[0].coefficient(k)),
                        bands[0]);
            }
            for (int band = k > 0 ? 1 : 0; band < bands.length; band++) {
                if (k <= series[band].order()) {
                    Panels.add(Panels.all(series[band].coefficient(k)), work[k & 1], bands[band]);
                }
            }
        }
    }

    /**
     * Clenshaw's recurrence bₖ = Σⱼ cⱼₖ yⱼ + 2 U bₖ₊₁ − bₖ₊₂, where cⱼₖ is coefficient k of dual j. The last step has U
     * for 2 U, and gives x.
     */
    private void synthesize(double[][] bands, double[] x, double[][] work) {
        double[] none = Panels.all(0);
        for (int k = highestOrder(); k >= 0; k--) {
            KERNELS.recur(scaledShift, k == 0 ? 1 : 2, work[~k & 1], -1, work[k & 1], none, x);
            for (int band = 0; band < bands.length; band++) {
                if (k <= series[band].order()) {
                    Panels.add(Panels.all(series[band].coefficient(k)), bands[band], work[k & 1]);
                }
            }
        }
        System.arraycopy(work[0], 0, x, 0, x.length);
    }

    /** 0 for synthesis, which only undoes what analysis did. */
    @Override
    public double levelError() {
        if (synthesis) {
            return 0;
        }
        double[][] constant = new double[1][order.length];
        double[][] bands = new double[series.length][order.length];
        Arrays.fill(constant[0], 1);
        apply(constant, bands, 1);
        return IntStream.range(0, bands.length)
                .mapToDouble(band -> Arrays.stream(bands[band])
                        .map(value -> Math.abs(value - gainsAtZero[band]))
                        .max()
                        .orElse(0))
                .max()
                .orElseThrow();
    }

    @Override
    public String toString() {
        return solver() + " (one series of order " + highestOrder() + " for " + series.length + " bands)";
    }
}
