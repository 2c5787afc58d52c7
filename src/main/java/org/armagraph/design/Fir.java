package org.armagraph.design;

import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.transform.DctNormalization;
import org.apache.commons.math3.transform.FastCosineTransformer;
import org.apache.commons.math3.transform.TransformType;

/** Polynomial filters. Beside a jump in the response their error falls only as the square root of the order. */
final class Fir {
    /** Intervals of the quadrature: enough to place a jump to four digits. */
    private static final int INTERVALS = 1 << 15;

    private Fir() {}

    /** The least-squares fit: in the powers of λ while they can hold it, else in Chebyshev polynomials. */
    static ArmaFilter leastSquares(Target target, int order) {
        ArmaFilter plain = new Prony(target, 0, order).leastSquares();
        ArmaFilter stable = new Prony(target, Basis.natural(target.domain), 0, order, 1e-13).leastSquares();
        return target.error(plain) <= target.error(stable) * (1 + 1e-6) ? plain : stable;
    }

    /**
     * The series cₖ = (2/π) ∫₀^π h(cos θ) cos kθ dθ, with c₀ halved, as in Shuman, Vandergheynst and Frossard. The
     * filter of order K is its first K + 1 terms.
     */
    static double[] chebyshevSeries(Response response, FrequencyDomain domain) {
        double[] samples = new double[INTERVALS + 1];
        for (int i = 0; i <= INTERVALS; i++) {
            Complex lambda = new Complex(domain.center() + domain.radius() * StrictMath.cos(Math.PI * i / INTERVALS));
            samples[i] = response.at(domain.kind(), lambda).getReal() * 2 / INTERVALS;
        }
        double[] series =
                new FastCosineTransformer(DctNormalization.STANDARD_DCT_I).transform(samples, TransformType.FORWARD);
        series[0] /= 2;
        return series;
    }
}
