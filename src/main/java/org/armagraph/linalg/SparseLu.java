package org.armagraph.linalg;

import static org.armagraph.linalg.Panels.KERNELS;

import java.io.Serializable;
import java.util.Arrays;
import org.apache.commons.math3.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * The operator Re(w (M − p I)⁻¹) for a sparse M and complex w and p, as triangular factors that are made once.
 *
 * <p>The factors come row by row, by the method of Gilbert and Peierls (1988) with the symmetric pruning of Eisenstat
 * and Liu (1993). A pivot stays on the diagonal unless its row holds a far larger entry, so M need be neither symmetric
 * nor definite. Order M with {@link MinimumDegree} first.
 */
public final class SparseLu implements Serializable {
    /** A diagonal entry serves as the pivot down to this share of its row's largest. */
    private static final double THRESHOLD = 0.01;

    /** If that lets entries grow by this factor, the work starts again with the largest entry as every pivot. */
    private static final double GROWTH = 1e4;

    // With unit triangular L and U, (M − p I) Q = L U D. These hold I − L, I − U, Q and w D⁻¹.
    private final SparseMatrix lower;
    private final SparseMatrix upper;
    private final int[] pivots;
    private final double[] weights;

    // The imaginary parts, which are empty if p is real. That of the weights is negated.
    private final double[] lowerImaginary;
    private final double[] upperImaginary;
    private final double[] weightsImaginary;

    private SparseLu(Factoring done, Complex weight) {
        int size = done.size;
        pivots = done.pivots;
        weights = new double[size];
        weightsImaginary = new double[done.complex ? size : 0];
        for (int i = 0; i < size; i++) {
            Complex scaled = weight.multiply(new Complex(done.inverseRe[i], done.inverseIm[i]));
            weights[i] = scaled.getReal();
            if (done.complex) {
                weightsImaginary[i] = -scaled.getImaginary();
            }
        }
        Rows finished = done.finishUpper();
        upper = finished.matrix();
        upperImaginary = finished.im;
        lower = done.lower.matrix();
        lowerImaginary = done.lower.im;
    }

    /**
     * Factors M − p I.
     *
     * @param fill the expected entries in one triangle
     * @param maxFill the most entries that a triangle may have
     * @return null if pivoting has taken a triangle past {@code maxFill}
     * @throws ArithmeticException if the matrix is exactly singular
     */
    public static @Nullable SparseLu of(SparseMatrix m, Complex p, Complex w, int fill, int maxFill) {
        double limit = GROWTH
                * (p.abs() + Arrays.stream(m.values()).map(Math::abs).max().orElse(0));
        Factoring factoring = new Factoring(m.size(), p.getImaginary() != 0, fill, THRESHOLD);
        for (int row = 0; row < m.size(); ) {
            if (factoring.add(m, row++, p) > limit && factoring.threshold < 1) {
                factoring = new Factoring(m.size(), factoring.complex, fill, 1);
                row = 0;
            }
            if (Math.max(factoring.lower.length, factoring.upper.length) > maxFill) {
                return null;
            }
        }
        return new SparseLu(factoring, w);
    }

    /** Adds this operator times the panel x to y. It overwrites the panel {@code re}, and {@code im} if p is complex. */
    public void addTo(double[] x, double[] y, double[] re, double[] im) {
        if (weightsImaginary.length == 0) {
            KERNELS.sweep(lower, 1, x, re);
            KERNELS.sweep(upper, -1, re, re);
        } else {
            System.arraycopy(x, 0, re, 0, x.length);
            Arrays.fill(im, 0);
            KERNELS.sweep(lower, lowerImaginary, 1, re, im);
            KERNELS.sweep(upper, upperImaginary, -1, re, im);
            KERNELS.scatter(pivots, weightsImaginary, im, y);
        }
        KERNELS.scatter(pivots, weights, re, y);
    }

    /** Compressed rows that grow at their end. */
    private static final class Rows {
        final int[] starts;
        final boolean complex;
        int[] columns;
        double[] re;
        double[] im;
        int length;

        Rows(int size, boolean complex, int capacity) {
            this.complex = complex;
            starts = new int[size + 1];
            columns = new int[capacity];
            re = new double[capacity];
            im = new double[complex ? capacity : 0];
        }

        void add(int column, double real, double imaginary) {
            if (length == columns.length) {
                resize(length + length / 4 + 16);
            }
            columns[length] = column;
            re[length] = real;
            if (complex) {
                im[length] = imaginary;
            }
            length++;
        }

        void swap(int a, int b) {
            int column = columns[a];
            columns[a] = columns[b];
            columns[b] = column;
            swap(re, a, b);
            if (complex) {
                swap(im, a, b);
            }
        }

        private static void swap(double[] values, int a, int b) {
            double value = values[a];
            values[a] = values[b];
            values[b] = value;
        }

        private void resize(int capacity) {
            columns = Arrays.copyOf(columns, capacity);
            re = Arrays.copyOf(re, capacity);
            im = Arrays.copyOf(im, complex ? capacity : 0);
        }

        /** The real part. Its rows are not sorted, which substitution does not need. */
        SparseMatrix matrix() {
            if (length < columns.length) {
                resize(length);
            }
            return new SparseMatrix(starts, columns, re);
        }
    }

    /** The elimination in progress. The rows of {@code upper} name the columns of M until the end. */
    private static final class Factoring {
        final int size;
        final boolean complex;
        final double threshold;
        final Rows lower;
        final Rows upper;
        final int[] pivots;
        final double[] inverseRe;
        final double[] inverseIm;

        /** For each column, the row whose pivot lies in it, or -1. */
        private final int[] pivotRows;

        /** Where a search may stop in each row of {@code upper}, because later rows lead to the rest. */
        private final int[] searchEnds;

        private final boolean[] pruned;
        // The depth-first search: the row that last reached each column, the path, where to resume on it, and the
        // result.
        private final int[] seen;
        private final int[] stack;
        private final int[] resume;
        private final int[] reached;
        // The row that is being eliminated, held densely.
        private final double[] re;
        private final double[] im;

        Factoring(int size, boolean complex, int fill, double threshold) {
            this.threshold = threshold;
            this.size = size;
            this.complex = complex;
            lower = new Rows(size, complex, fill);
            upper = new Rows(size, complex, fill);
            pivots = new int[size];
            inverseRe = new double[size];
            inverseIm = new double[size];
            pivotRows = new int[size];
            searchEnds = new int[size];
            pruned = new boolean[size];
            seen = new int[size];
            stack = new int[size];
            resume = new int[size];
            reached = new int[size];
            re = new double[size];
            im = new double[size];
            Arrays.fill(pivotRows, -1);
            Arrays.fill(seen, -1);
        }

        /** Eliminates the next row, and returns the largest entry left in it. */
        double add(SparseMatrix m, int row, Complex shift) {
            int first = search(row, row, size);
            for (int e = m.rowStarts()[row]; e < m.rowStarts()[row + 1]; e++) {
                first = search(m.columns()[e], row, first);
                re[m.columns()[e]] = m.values()[e];
            }
            re[row] -= shift.getReal();
            im[row] = -shift.getImaginary();
            int pivot = -1;
            double largest = 0;
            for (int k = first; k < size; k++) {
                int column = reached[k];
                if (pivotRows[column] >= 0) {
                    subtract(pivotRows[column], re[column], im[column]);
                } else if (magnitude(column) > largest) {
                    largest = magnitude(column);
                    pivot = column;
                }
            }
            if (pivot < 0) {
                throw new ArithmeticException("the matrix is singular");
            }
            pivots[row] = pivotRows[row] < 0 && magnitude(row) >= threshold * largest ? row : pivot;
            pivot = pivots[row];
            Complex inverse = new Complex(re[pivot], im[pivot]).reciprocal();
            inverseRe[row] = inverse.getReal();
            inverseIm[row] = inverse.getImaginary();
            for (int k = first; k < size; k++) {
                int column = reached[k];
                if (pivotRows[column] < 0 && column != pivot) {
                    upper.add(column, re[column], im[column]);
                }
                re[column] = 0;
                im[column] = 0;
            }
            pivotRows[pivot] = row;
            lower.starts[row + 1] = lower.length;
            upper.starts[row + 1] = upper.length;
            searchEnds[row] = upper.length;
            for (int e = lower.starts[row]; e < lower.length; e++) {
                prune(lower.columns[e], pivot);
            }
            return largest;
        }

        private double magnitude(int column) {
            return Math.abs(re[column]) + Math.abs(im[column]);
        }

        /** Prepends the columns that {@code start} fills in, each before those that it changes. Returns the new front. */
        private int search(int start, int row, int front) {
            int first = front;
            int depth = seen[start] == row ? -1 : 0;
            stack[0] = start;
            while (depth >= 0) {
                int column = stack[depth];
                int pivotRow = pivotRows[column];
                int e = seen[column] == row ? resume[depth] : pivotRow < 0 ? 0 : upper.starts[pivotRow];
                int end = pivotRow < 0 ? 0 : searchEnds[pivotRow];
                seen[column] = row;
                while (e < end && seen[upper.columns[e]] == row) {
                    e++;
                }
                if (e < end) {
                    resume[depth++] = e + 1;
                    stack[depth] = upper.columns[e];
                } else {
                    reached[--first] = column;
                    depth--;
                }
            }
            return first;
        }

        /** Clears the entry under an earlier row's pivot, with a multiple of that row. */
        private void subtract(int earlier, double entryRe, double entryIm) {
            double factorRe = entryIm * inverseIm[earlier] - entryRe * inverseRe[earlier];
            double factorIm = -entryRe * inverseIm[earlier] - entryIm * inverseRe[earlier];
            lower.add(earlier, factorRe, factorIm);
            int[] columns = upper.columns;
            double[] rowRe = upper.re;
            double[] rowIm = upper.im;
            int end = upper.starts[earlier + 1];
            if (complex) {
                for (int e = upper.starts[earlier]; e < end; e++) {
                    re[columns[e]] += factorRe * rowRe[e] - factorIm * rowIm[e];
                    im[columns[e]] += factorRe * rowIm[e] + factorIm * rowRe[e];
                }
            } else {
                for (int e = upper.starts[earlier]; e < end; e++) {
                    re[columns[e]] += factorRe * rowRe[e];
                }
            }
        }

        /**
         * Symmetric pruning. If an earlier row has an entry in the newest pivot's column, the newest row has entries in
         * all of its columns that have no pivot yet, so later searches may skip those in the earlier row.
         */
        private void prune(int earlier, int pivot) {
            int start = upper.starts[earlier];
            int end = searchEnds[earlier];
            int at = pruned[earlier] ? end : start;
            while (at < end && upper.columns[at] != pivot) {
                at++;
            }
            if (at < end) {
                int kept = start;
                for (int e = start; e < end; e++) {
                    if (pivotRows[upper.columns[e]] >= 0) {
                        upper.swap(kept++, e);
                    }
                }
                searchEnds[earlier] = kept;
                pruned[earlier] = true;
            }
        }

        /** Renumbers the columns in pivot order, and divides each by minus its pivot. */
        Rows finishUpper() {
            for (int e = 0; e < upper.length; e++) {
                int pivotRow = pivotRows[upper.columns[e]];
                double real = upper.re[e];
                double imaginary = complex ? upper.im[e] : 0;
                upper.columns[e] = pivotRow;
                upper.re[e] = imaginary * inverseIm[pivotRow] - real * inverseRe[pivotRow];
                if (complex) {
                    upper.im[e] = -real * inverseIm[pivotRow] - imaginary * inverseRe[pivotRow];
                }
            }
            return upper;
        }
    }
}
