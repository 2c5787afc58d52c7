package org.armagraph.design;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.BadInputException;
import org.armagraph.Internal;
import org.armagraph.PublicApi;

/**
 * Designs a graph filter. Each option gives a new instance, and one of the last three methods does the work:
 *
 * <pre>{@code
 * ArmaFilter filter = Design.of(Response.parse("lowpass:1")).orders(6, 10).filter();
 * }</pre>
 */
@PublicApi
public final class Design {
    /** The points of the quadrature that measures the error between the design's frequencies. */
    private static final int DENSE_POINTS = 2000;

    private final Response response;
    private final Frequencies frequencies;
    private final Method method;
    private final int iterations;
    private final boolean zeroAtOrigin;

    private Design(Response response, Frequencies frequencies, Method method, int iterations, boolean zeroAtOrigin) {
        this.response = response;
        this.frequencies = frequencies;
        this.method = method;
        this.iterations = iterations;
        this.zeroAtOrigin = zeroAtOrigin;
    }

    /** A refined design on 100 points of [0, 2], or on a table's own frequencies. */
    public static Design of(Response response) {
        return new Design(response, Frequencies.natural(response), Method.REFINED, Prony.ITERATIONS, false);
    }

    public Design on(Frequencies points) {
        return new Design(response, points, method, iterations, zeroAtOrigin);
    }

    public Design method(Method chosen) {
        return new Design(response, frequencies, chosen, iterations, zeroAtOrigin);
    }

    /** The most iterations of {@link Method#ITERATIVE}. The default is 30. */
    public Design iterations(int most) {
        if (most < 0 || most > 10_000) {
            throw new BadInputException("the number of iterations is " + most + ". Set --iterations from 0 to 10000.");
        }
        return new Design(response, frequencies, method, most, zeroAtOrigin);
    }

    /** Constrains the response to 0 at λ = 0, which in the powers of λ is b₀ = 0. */
    public Design zeroAtOrigin() {
        return new Design(response, frequencies, method, iterations, true);
    }

    /** A filter with a denominator of order {@code p} and a numerator of order {@code q}, or lower if that is exact. */
    public Result orders(int p, int q) {
        return new Result(search().orders(p, q));
    }

    /** The best filter with P + Q = {@code total}. */
    public Result order(int total) {
        return new Result(search().order(total));
    }

    /**
     * The filter of the lowest P + Q whose RNMSE is at most {@code rnmse}. On a grid that must also hold between the
     * points, unless the response jumps.
     */
    public Result tolerance(double rnmse) {
        return new Result(search().tolerance(rnmse, frequencies.isGrid() && !response.jumps() ? dense() : null));
    }

    private OrderSearch search() {
        return new OrderSearch(
                response, frequencies, Target.of(frequencies, response, zeroAtOrigin), method, iterations);
    }

    private Target dense() {
        return Target.of(frequencies.dense(DENSE_POINTS, response), response);
    }

    /** A designed filter, and how well it fits. */
    public final class Result {
        private final ArmaFilter filter;

        private Result(ArmaFilter filter) {
            this.filter = filter;
        }

        public ArmaFilter filter() {
            return filter;
        }

        /** ‖h − g‖ / ‖h‖ at the design's frequencies, with the response's weights. */
        public double rnmse() {
            return rnmseOn(frequencies);
        }

        /** The RNMSE at other frequencies, such as a graph's eigenvalues. */
        public double rnmseOn(Frequencies others) {
            return Target.of(others, response).error(filter);
        }

        /** The RNMSE on the whole interval or disc, outside any transition band. */
        public double rnmseBetween() {
            return dense().error(filter);
        }

        /** The largest |h − g| on the whole interval or disc, outside any transition band. */
        @Internal
        public double largestError() {
            return dense().largestError(filter);
        }

        /** The RNMSE of the magnitudes, which is the paper's measure for directed graphs. */
        @Internal
        public double magnitudeRnmse() {
            return Target.of(frequencies, response).magnitudeError(filter);
        }

        @Internal
        public Frequencies frequencies() {
            return frequencies;
        }

        /** The filter's JSON, with the response, the method, the errors and the poles. */
        public String toJson() {
            ObjectNode json = FilterJson.tree(filter)
                    .put("response", response.toString())
                    .put("transition", response.transitionWidth())
                    .put("method", method.toString())
                    .put("frequencies", frequencies.size())
                    .put("rnmse", rnmse())
                    .put("rnmseBetween", Math.min(rnmseBetween(), Double.MAX_VALUE));
            ArrayNode poles = json.putArray("poles");
            for (Complex pole : filter.poles()) {
                FilterJson.fill(poles.addArray(), pole.getReal(), pole.getImaginary());
            }
            return FilterJson.write(json);
        }
    }
}
