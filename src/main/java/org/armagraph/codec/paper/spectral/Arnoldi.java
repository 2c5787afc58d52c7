package org.armagraph.codec.paper.spectral;

import java.util.Arrays;
import org.armagraph.linalg.PackedComplex;

/**
 * An orthonormal basis of the functions s(t) p(t) at the frequencies t, for a given s and real polynomials p of growing
 * degree (Brubeck, Nakatsukasa and Trefethen's "Vandermonde with Arnoldi"). Rounding a coefficient in it changes the
 * function by just as much, where in powers of t it could change it by any amount. Once the distinct frequencies are
 * used up, the remaining columns are zero. The format fixes the order of operations.
 */
final class Arnoldi {
    /** A column whose norm after orthogonalisation is below this is dependent. |t| ≤ 1, so the threshold can be absolute. */
    private static final double BREAKDOWN = 1e-10;

    final double[][] columns;

    /** The polynomial p of each column, in powers of t. */
    private final double[][] polynomials;

    Arnoldi(SpectralBasis basis, double[] start, int count) {
        columns = new double[count][];
        polynomials = new double[count][count];
        polynomials[0][0] = 1;
        for (int k = 0; k < count; k++) {
            double[] column =
                    k == 0 ? start.clone() : PackedComplex.times(basis.paired, basis.frequencies, columns[k - 1]);
            double[] polynomial = polynomials[k];
            if (k > 0) {
                System.arraycopy(polynomials[k - 1], 0, polynomial, 1, k);
            }
            // Gram–Schmidt twice over keeps the columns orthogonal to rounding.
            for (int j = 0; j < 2 * k; j++) {
                double overlap = dot(column, columns[j % k]);
                subtract(column, overlap, columns[j % k]);
                subtract(polynomial, overlap, polynomials[j % k]);
            }
            double norm = Math.sqrt(dot(column, column));
            boolean independent = norm > BREAKDOWN && Double.isFinite(norm);
            Arrays.setAll(column, i -> independent ? column[i] / norm : 0);
            Arrays.setAll(polynomial, i -> independent ? polynomial[i] / norm : 0);
            columns[k] = column;
        }
    }

    /** The first {@code count} coefficients of a function. */
    double[] project(double[] function, int count) {
        return Arrays.stream(columns, 0, count)
                .mapToDouble(column -> dot(column, function))
                .toArray();
    }

    /** The values at the frequencies of the function with these coefficients. */
    double[] function(double[] coefficients) {
        return PackedComplex.combine(columns, coefficients);
    }

    /** The polynomial p of the function with these coefficients, in powers of t. */
    double[] powers(double[] coefficients) {
        return Arrays.copyOf(PackedComplex.combine(polynomials, coefficients), coefficients.length);
    }

    private static double dot(double[] x, double[] y) {
        double sum = 0;
        for (int i = 0; i < x.length; i++) {
            sum += x[i] * y[i];
        }
        return sum;
    }

    private static void subtract(double[] x, double factor, double[] y) {
        for (int i = 0; i < x.length; i++) {
            x[i] -= factor * y[i];
        }
    }
}
