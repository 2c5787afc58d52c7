package org.armagraph.filter;

import static org.armagraph.linalg.Panels.LANES;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.graph.Spectrum;
import org.armagraph.linalg.Krylov;
import org.armagraph.linalg.Panels;
import org.armagraph.linalg.SparseMatrix;

/** The filter as a full matrix, which costs the same however sharp the response is. */
final class DenseFilter implements PreparedFilter {
    /** The matrix then takes 200 MB. */
    static final int MAX_NODES = 4096;

    private final SparseMatrix matrix;
    private final String source;

    /** The matrix of an operator, found by applying it to the identity. */
    DenseFilter(int size, Krylov.Operator operator, String source) {
        this.source = source;
        double[] entries = new double[size * size];
        double[] x = Panels.zeros(size);
        double[] y = Panels.zeros(size);
        for (int from = 0; from < size; from += LANES) {
            int width = Math.min(LANES, size - from);
            Arrays.fill(x, 0);
            for (int lane = 0; lane < width; lane++) {
                x[(from + lane) * LANES + lane] = 1;
            }
            operator.apply(x, y);
            for (int row = 0; row < size; row++) {
                System.arraycopy(y, row * LANES, entries, row * size + from, width);
            }
        }
        int[] starts = new int[size + 1];
        int[] columns = new int[entries.length];
        Arrays.setAll(starts, row -> row * size);
        Arrays.setAll(columns, e -> e % size);
        matrix = new SparseMatrix(starts, columns, entries);
    }

    /** U g(Λ) U⁻¹, which needs the response only at the eigenvalues. */
    static DenseFilter of(Spectrum spectrum, UnaryOperator<Complex> g) {
        double[] imaginary = spectrum.imaginary();
        int size = imaginary.length;
        Complex[] gains = new Complex[size];
        Arrays.setAll(gains, k -> g.apply(new Complex(spectrum.real()[k], imaginary[k])));
        double[] signal = new double[size];
        Krylov.Operator filter = (x, y) -> {
            for (int lane = 0; lane < LANES; lane++) {
                for (int node = 0; node < size; node++) {
                    signal[node] = x[node * LANES + lane];
                }
                double[] modes = spectrum.transform(signal);
                for (int k = 0; k < size; k++) {
                    if (imaginary[k] > 0) {
                        Complex product = gains[k].multiply(new Complex(modes[k], modes[k + 1]));
                        modes[k] = product.getReal();
                        modes[k + 1] = product.getImaginary();
                    } else if (imaginary[k] == 0) {
                        modes[k] *= gains[k].getReal();
                    }
                }
                double[] filtered = spectrum.inverse(modes);
                for (int node = 0; node < size; node++) {
                    y[node * LANES + lane] = filtered[node];
                }
            }
        };
        return new DenseFilter(size, filter, "the exact spectrum");
    }

    @Override
    public Worker open() {
        Krylov.Operator product = Krylov.Operator.of(matrix);
        return (x, y) -> {
            product.apply(x, y);
            return PreparedFilter.converged(0);
        };
    }

    @Override
    public String describe() {
        return "one matrix, from " + source;
    }
}
