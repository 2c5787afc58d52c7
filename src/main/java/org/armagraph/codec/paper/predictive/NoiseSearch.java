package org.armagraph.codec.paper.predictive;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.PointValuePair;
import org.apache.commons.math3.optim.SimpleValueChecker;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.SimplexOptimizer;
import org.armagraph.codec.Fit;
import org.armagraph.codec.paper.Orders;
import org.armagraph.linalg.PackedComplex;

/**
 * Finds the predictor that minimises ‖f(S) x‖ ‖f(S)⁻¹ w‖, to which the expected error after synthesis is proportional.
 * S is the shift, x the signal, w white noise, and f = c / a the analysis filter of a {@link RationalPredictor}. The first
 * factor is the size of the residual, which sets the quantiser's step. The second is the gain of synthesis on its noise.
 *
 * <p>No eigenvalues are needed. With a series f = Σ fₖ Tₖ, ‖f(S) x‖² is the quadratic form of the fₖ in the Gram matrix of
 * the Tₖ(S) x, and likewise for 1 / f and random probes w. The Tₖ are Chebyshev polynomials if S is symmetric, and powers
 * otherwise. A predictor whose series have not decayed by the last term is refused. That also keeps its poles clear of the
 * eigenvalues, and its solves short.
 */
final class NoiseSearch {
    private static final int TERMS = 32;

    /** The entries of a signal's Gram matrix. */
    static final int STATISTICS = TERMS * TERMS;

    /** The most that the last two terms of a series may be, as a share of the sum of all magnitudes. */
    private static final double TAIL = 1e-3;

    /** Probes are drawn until they hold about this many numbers. */
    private static final int PROBE_VALUES = 2048;

    /** The discrete cosine transform from values at the Chebyshev points (rows) to Chebyshev coefficients (columns). */
    private static final double[][] INTERPOLATION = new double[TERMS][TERMS];

    private static final double[] POINTS = new double[TERMS];

    static {
        for (int j = 0; j < TERMS; j++) {
            double angle = Math.PI * (j + 0.5) / TERMS;
            POINTS[j] = StrictMath.cos(angle);
            Arrays.setAll(INTERPOLATION[j], k -> (k == 0 ? 1 : 2 * StrictMath.cos(k * angle)) / TERMS);
        }
    }

    private final StoredShift shift;
    private final double[] noise = new double[STATISTICS];

    NoiseSearch(StoredShift shift) {
        this.shift = shift;
        Random random = new Random(0);
        for (int probe = 0; probe <= Math.min(63, PROBE_VALUES / shift.size()); probe++) {
            Fit.add(noise, measure(shift, random.doubles(shift.size(), -1, 1).toArray()));
        }
    }

    /** The Gram matrix of the Tₖ(S) x. */
    static double[] measure(StoredShift shift, double[] signal) {
        double center = shift.center();
        double radius = shift.radius();
        double[][] terms = new double[TERMS][];
        terms[0] = signal;
        for (int k = 1; k < TERMS; k++) {
            double[] last = terms[k - 1];
            double[] next = shift.matrix().multiply(last);
            for (int i = 0; i < next.length; i++) {
                double t = (next[i] - center * last[i]) / radius;
                next[i] = shift.symmetric() && k > 1 ? 2 * t - terms[k - 2][i] : t;
            }
            terms[k] = next;
        }
        return Gram.of(terms);
    }

    /** The best predictor of any split, by Nelder–Mead from zero weights. {@code signal} is a Gram matrix of {@link #measure}. */
    RationalPredictor best(Orders orders, double[] signal) {
        if (!Double.isFinite(cost(RationalPredictor.NONE, signal))) {
            return RationalPredictor.NONE;
        }
        return orders.denominatorOrders()
                .mapToObj(p -> best(p, orders.total() - p, signal))
                .min(Comparator.comparingDouble(predictor -> cost(predictor, signal)))
                .orElseThrow()
                .rounded();
    }

    private RationalPredictor best(int p, int q, double[] signal) {
        double[] weights = new double[p + q];
        // The simplex degenerates where the cost turns infinite, so the search restarts once with a smaller one.
        for (double size : new double[] {0.25, 0.05}) {
            PointValuePair found = new SimplexOptimizer(new SimpleValueChecker(-1, 1e-4, 50 * (p + q)))
                    .optimize(
                            MaxEval.unlimited(),
                            new ObjectiveFunction(point -> cost(new RationalPredictor(p, point), signal)),
                            GoalType.MINIMIZE,
                            new InitialGuess(weights),
                            new NelderMeadSimplex(p + q, size));
            weights = found.getPoint();
        }
        return new RationalPredictor(p, weights);
    }

    /** The logarithm of the squared error, up to a constant; infinite for a predictor that is refused. */
    private double cost(RationalPredictor predictor, double[] signal) {
        double[] a = rescaled(predictor.a());
        double[] c = rescaled(predictor.c());
        double product = squaredNorm(c, a, signal) * squaredNorm(a, c, noise);
        return product > 0 ? StrictMath.log(product) : Double.POSITIVE_INFINITY;
    }

    /**
     * A polynomial in terms of t = (λ − center) / radius: its values at the Chebyshev points if S is symmetric, and
     * otherwise its coefficients in powers of t.
     */
    private double[] rescaled(double[] polynomial) {
        double center = shift.center();
        double radius = shift.radius();
        double[] rescaled = new double[shift.symmetric() ? TERMS : polynomial.length];
        for (int k = polynomial.length - 1; k >= 0; k--) {
            for (int j = rescaled.length - 1; j >= 0; j--) {
                rescaled[j] = shift.symmetric()
                        ? rescaled[j] * (center + radius * POINTS[j]) + polynomial[k]
                        : rescaled[j] * center + (j == 0 ? polynomial[k] : rescaled[j - 1] * radius);
            }
        }
        return rescaled;
    }

    /** ‖(numerator / denominator)(S) v‖² from the Gram matrix of v, or NaN if the series has not decayed. */
    private double squaredNorm(double[] numerator, double[] denominator, double[] gram) {
        double[] series = new double[TERMS];
        for (int k = 0; k < TERMS; k++) {
            if (shift.symmetric()) {
                series[k] = denominator[k] > 0 ? numerator[k] / denominator[k] : Double.NaN;
            } else {
                double rest = k < numerator.length ? numerator[k] : 0;
                for (int j = 1; j <= k && j < denominator.length; j++) {
                    rest -= denominator[j] * series[k - j];
                }
                series[k] = rest / denominator[0];
            }
        }
        series = shift.symmetric() ? PackedComplex.combine(INTERPOLATION, series) : series;
        double sum = 0;
        for (double term : series) {
            sum += Math.abs(term);
        }
        return Math.abs(series[TERMS - 1]) + Math.abs(series[TERMS - 2]) <= TAIL * sum
                ? Gram.quadraticForm(gram, series)
                : Double.NaN;
    }
}
