package org.armagraph.design;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.BadInputException;

/**
 * The rational function of the lowest even order n that is within a ripple of 1 on [0, pass] and of 0 on [stop, upper].
 * A Möbius map takes those two bands to [−1, −ℓ] and [ℓ, 1]. There it is (1 − r(x)) / 2, where r is Zolotarev's best
 * approximation of sign(x), the one behind elliptic filters:
 *
 * <pre>r(x) = M x ∏ (x² + c₂ⱼ) / ∏ (x² + c₂ⱼ₋₁),   cⱼ = ℓ² sc²(j K′ / n; √(1 − ℓ²))</pre>
 *
 * sc is Jacobi's elliptic function and K′ its quarter period, and M centres the ripple on 1. The order grows only with
 * the logarithm of 1 / width of the transition band, where a polynomial's grows with 1 / width itself. The result is
 * scaled to be exactly 1 at frequency 0.
 */
final class ZolotarevStep {
    private static final int MAX_ORDER = 80;

    private final double upper;

    /** The map is x = (u − 1) / (u + 1) with u = κ f / (upper − f). */
    private final double kappa;

    /** c₁ to cₙ₋₁. */
    private double[] squares = new double[0];

    private double scale;

    ZolotarevStep(double pass, double stop, double upper, double ripple) {
        this.upper = upper;
        double root = Math.sqrt(stop / (upper - stop) / (pass / (upper - pass)));
        double ell = (root - 1) / (root + 1);
        kappa = (upper - pass) / pass / root;
        double error = Double.POSITIVE_INFINITY;
        for (int order = 2; error > ripple; order += 2) {
            if (order > MAX_ORDER || !(ell > 1e-7)) {
                throw new BadInputException("the transition band is too narrow for any filter. Widen --transition.");
            }
            squares = new double[order - 1];
            for (int j = 1; j < order; j++) {
                squares[j - 1] = Math.pow(ell * Math.tan(amplitude((double) j / order, ell)), 2);
            }
            // r is least at ℓ, and greatest at ℓ / dn(K′ / n).
            double first = amplitude(1.0 / order, ell);
            scale = 1;
            double least = sign(new Complex(ell)).getReal();
            double greatest = sign(new Complex(ell / Math.hypot(Math.cos(first), ell * Math.sin(first))))
                    .getReal();
            scale = 2 / (least + greatest);
            error = (greatest - least) / (greatest + least);
        }
    }

    /** Jacobi's am(share K′) for the complementary modulus ℓ, by the arithmetic-geometric mean. */
    private static double amplitude(double share, double ell) {
        double[] ratios = new double[10];
        double a = 1;
        double b = ell;
        for (int k = 0; k < ratios.length; k++) {
            ratios[k] = (a - b) / (a + b);
            double mean = (a + b) / 2;
            b = Math.sqrt(a * b);
            a = mean;
        }
        double angle = Math.scalb(share * Math.PI / 2, ratios.length);
        for (int k = ratios.length - 1; k >= 0; k--) {
            angle = (angle + Math.asin(ratios[k] * Math.sin(angle))) / 2;
        }
        return angle;
    }

    private Complex sign(Complex x) {
        Complex square = x.multiply(x);
        Complex value = x.multiply(scale);
        for (int j = 0; j < squares.length; j++) {
            value = j % 2 == 0 ? value.divide(square.add(squares[j])) : value.multiply(square.add(squares[j]));
        }
        return value;
    }

    Complex at(Complex frequency) {
        Complex stretched = frequency.multiply(kappa);
        Complex rest = frequency.negate().add(upper);
        Complex sum = stretched.add(rest);
        Complex sign =
                sum.abs() == 0 ? Complex.ZERO : sign(stretched.subtract(rest).divide(sum));
        return Complex.ONE.subtract(sign).divide(1 + sign(Complex.ONE).getReal());
    }

    /** The frequencies at which x = ±i √c₂ⱼ₋₁, in conjugate pairs. */
    Stream<Complex> poles() {
        return IntStream.range(0, (squares.length + 1) / 2).boxed().flatMap(j -> {
            Complex x = new Complex(0, Math.sqrt(squares[2 * j]));
            Complex u = x.add(1).divide(x.negate().add(1));
            Complex pole = u.multiply(upper).divide(u.add(kappa));
            return Stream.of(pole, pole.conjugate());
        });
    }
}
