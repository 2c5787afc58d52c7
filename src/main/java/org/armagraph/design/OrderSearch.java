package org.armagraph.design;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.armagraph.BadInputException;
import org.jspecify.annotations.Nullable;

/** Checks a design problem, and runs one method at given orders or over a range of them. */
final class OrderSearch {
    /** Doubles cannot hold the coefficients of a useful denominator beyond this order. */
    private static final int HIGHEST_P = 40;

    private static final int HIGHEST_Q = 1000;

    /** The highest P + Q at which a tolerance is sought with an ARMA method. */
    private static final int HIGHEST_SOUGHT = 40;

    /** The points of the second fit, for a filter that meets a tolerance on the grid but not between its points. */
    private static final int REFIT_POINTS = 500;

    private final Response response;
    private final Frequencies frequencies;
    private final Target target;
    private final Method method;
    private final int iterations;
    private final double[] series;
    private final Optional<ArmaFilter> exact;

    OrderSearch(Response response, Frequencies frequencies, Target target, Method method, int iterations) {
        this.response = response;
        this.frequencies = frequencies;
        this.target = target;
        this.method = method;
        this.iterations = iterations;
        FrequencyDomain domain = target.domain;
        Optional<ArmaFilter> rational = response.exact(domain.kind());
        rational.flatMap(filter -> filter.poleOn(domain)).ifPresent(pole -> {
            throw new BadInputException("the response " + response + " has a pole at " + FrequencyDomain.brief(pole)
                    + ", on " + domain + " where the eigenvalues lie. Use a smaller or a positive weight.");
        });
        if (target.peak(target.desired) == 0) {
            throw new BadInputException("the response " + response + " is 0 at every frequency that counts on " + domain
                    + ". Move its band into that range, or use a finer --grid.");
        }
        if (method == Method.CHEBYSHEV && (domain.isDisc() || target.zeroAtOrigin)) {
            throw new BadInputException(
                    "a Chebyshev series needs real frequencies and takes no constraint. Use --method fir.");
        }
        series = method == Method.CHEBYSHEV ? Fir.chebyshevSeries(response, domain) : new double[0];
        exact = rational.filter(filter -> method == Method.REFINED && !target.zeroAtOrigin)
                .map(filter -> new ArmaFilter(filter.basis(), filter.a(), filter.b(), domain));
    }

    ArmaFilter orders(int p, int q) {
        if (p < 0 || p > HIGHEST_P || q < 0 || q > HIGHEST_Q) {
            requireEnoughFrequencies((long) p + q);
            throw new BadInputException("the orders are " + p + "," + q + ". P may be 0 to " + HIGHEST_P
                    + ", and Q 0 to " + HIGHEST_Q + ".");
        }
        if (p > 0 && method.isPolynomial()) {
            throw new BadInputException(
                    "the method " + method + " has no denominator. Use --order " + (p + q) + ", or an ARMA method.");
        }
        if (q < lowestQ()) {
            throw new BadInputException("with b0 = 0 a numerator of order 0 is zero. Raise the order.");
        }
        requireEnoughFrequencies(p + q);
        return usable(design(p, q));
    }

    ArmaFilter order(int total) {
        requireEnoughFrequencies(total);
        if (total < lowestQ() || total > HIGHEST_Q) {
            throw new BadInputException(
                    "the order is " + total + ". Set --order from " + lowestQ() + " to " + HIGHEST_Q + ".");
        }
        // Errors at the level of rounding tie, and a tie goes to the fewest poles.
        return usable(splits(total).stream()
                .min(Comparator.comparingDouble(filter -> Math.max(target.error(filter), 1e-15)))
                .orElseThrow());
    }

    /**
     * The filter of the lowest total order that meets a tolerance. It takes growing steps up through the orders until
     * one does, and then bisects the last step.
     */
    ArmaFilter tolerance(double tolerance, @Nullable Target between) {
        if (!(tolerance > 0 && tolerance < 1)) {
            throw new BadInputException(
                    "the tolerance is " + tolerance + ". Set --tolerance above 0 and below 1, such as 1e-3.");
        }
        if (exact.isPresent()) {
            return exact.get();
        }
        int highest = method == Method.CHEBYSHEV
                ? HIGHEST_Q
                : Math.min(method == Method.FIR ? HIGHEST_Q : HIGHEST_SOUGHT, target.size() - 1);
        int failed = lowestQ() - 1;
        int met = highest + 1;
        ArmaFilter found = null;
        double least = Double.POSITIVE_INFINITY;
        while (failed + 1 < met) {
            int total = found == null ? Math.min(highest, failed + Math.max(4, failed / 4)) : (failed + met) / 2;
            ArmaFilter best = splits(total).stream()
                    .parallel()
                    .map(filter -> refitted(filter, tolerance, between))
                    .min(Comparator.comparingDouble(
                            filter -> Math.max(worstError(filter, tolerance, between), tolerance)))
                    .orElseThrow();
            double error = worstError(best, tolerance, between);
            least = Math.min(least, error);
            if (error <= tolerance) {
                found = best;
                met = total;
            } else {
                failed = total;
            }
        }
        if (found == null) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "no %s design up to order %d meets the tolerance %.3g; the best reaches %.3g. Raise --tolerance%s.",
                    method,
                    highest,
                    tolerance,
                    least,
                    response.cutoffs().length > 0 ? ", or widen --transition" : ""));
        }
        return found;
    }

    /**
     * The error at the design's frequencies or, if that meets the tolerance, the larger of it and the error between
     * them.
     */
    private double worstError(ArmaFilter filter, double tolerance, @Nullable Target between) {
        double error = target.error(filter);
        return between == null || error > tolerance ? error : Math.max(error, between.error(filter));
    }

    /** The filter, designed again on a finer grid if it meets the tolerance only at the grid points. */
    private ArmaFilter refitted(ArmaFilter filter, double tolerance, @Nullable Target between) {
        if (method != Method.REFINED
                || target.error(filter) > tolerance
                || worstError(filter, tolerance, between) <= tolerance) {
            return filter;
        }
        Target finer = Target.of(
                frequencies.dense(Math.max(REFIT_POINTS, frequencies.size()), response), response, target.zeroAtOrigin);
        return new Refinement(finer, filter.p(), filter.q()).design(response.cutoffs());
    }

    /** One design for each way of splitting a total order into P + Q. */
    private List<ArmaFilter> splits(int total) {
        return IntStream.rangeClosed(0, method.isPolynomial() ? 0 : Math.min(HIGHEST_P, total - lowestQ()))
                .parallel()
                .mapToObj(p -> design(p, total - p))
                .toList();
    }

    private ArmaFilter design(int p, int q) {
        return switch (method) {
            case FIR -> Fir.leastSquares(target, q);
            case CHEBYSHEV ->
                new ArmaFilter(
                        Basis.natural(target.domain), new double[] {1}, Arrays.copyOf(series, q + 1), target.domain);
            case PRONY_LS -> new Prony(target, p, q).leastSquares();
            case PRONY_PROJECTION -> new Prony(target, p, q).projection();
            case ITERATIVE -> new Prony(target, p, q).iterate(iterations);
            case REFINED ->
                p > 0 && exact.isPresent() ? exact.get() : new Refinement(target, p, q).design(response.cutoffs());
        };
    }

    private int lowestQ() {
        return target.zeroAtOrigin ? 1 : 0;
    }

    private void requireEnoughFrequencies(long total) {
        long coefficients = total + 1 - lowestQ();
        if (coefficients > target.size() && method != Method.CHEBYSHEV) {
            throw new BadInputException("the filter has " + coefficients + " free coefficients, but only "
                    + target.size() + (target.size() == 1 ? " frequency" : " frequencies")
                    + " to fit. Lower the order, or use a finer --grid.");
        }
    }

    private ArmaFilter usable(ArmaFilter filter) {
        if (!filter.isValid() || Double.isInfinite(target.error(filter))) {
            throw new BadInputException(
                    "the " + method + " design " + filter + " has a pole on one of the frequencies, or"
                            + " overflows. Use other orders, --method refined, or --shift normalized-laplacian.");
        }
        return filter;
    }
}
