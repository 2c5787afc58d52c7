package org.armagraph.linalg;

import java.util.Arrays;

/**
 * Householder QR with column pivoting, for the small least-squares problems of filter design, which are too small to
 * repay a call into Breeze (docs/benchmarks.md). Columns are scaled to unit length, and rank-deficient problems get the
 * solution of least norm, by a complete orthogonal decomposition
 * (Golub and Van Loan, <i>Matrix Computations</i>, chapter 5). Squares of the entries must not overflow.
 */
public final class Qr {
    private final double[][] columns;
    private final double[] diagonal;
    private final int[] order;
    private final double[] scales;
    private final int rank;

    /**
     * Factors {@code columns} in place.
     *
     * @param cutoff a column is dependent if less than this fraction of it lies outside the span of the others
     */
    public Qr(double[][] columns, double cutoff) {
        this.columns = columns;
        int n = columns.length;
        order = new int[n];
        diagonal = new double[n];
        scales = new double[n];
        // The squared norm of what is left of each column. It is updated by subtraction, and computed afresh once
        // cancellation has cost half of its digits.
        double[] squares = new double[n];
        double[] recomputeBelow = new double[n];
        for (int j = 0; j < n; j++) {
            order[j] = j;
            double[] column = columns[j];
            double norm = Math.sqrt(dot(column, column, 0));
            double scale = norm > 0 && Double.isFinite(norm) ? 1 / norm : 0;
            for (int i = 0; i < column.length; i++) {
                column[i] *= scale;
            }
            scales[j] = scale;
            squares[j] = scale > 0 ? 1 : 0;
            recomputeBelow[j] = 1e-8 * squares[j];
        }
        int k = 0;
        for (; k < n && k < columns[0].length; k++) {
            int pivot = k;
            for (int j = k + 1; j < n; j++) {
                pivot = squares[order[j]] > squares[order[pivot]] ? j : pivot;
            }
            int chosen = order[pivot];
            order[pivot] = order[k];
            order[k] = chosen;
            double[] v = columns[chosen];
            double norm = Math.sqrt(dot(v, v, k));
            if (!(norm > cutoff)) {
                break;
            }
            diagonal[k] = -Math.copySign(norm, v[k]);
            v[k] -= diagonal[k];
            for (int j = k + 1; j < n; j++) {
                int at = order[j];
                double[] column = columns[at];
                reflect(k, column);
                squares[at] -= column[k] * column[k];
                if (squares[at] < recomputeBelow[at]) {
                    squares[at] = dot(column, column, k + 1);
                    recomputeBelow[at] = 1e-8 * squares[at];
                }
            }
        }
        rank = k;
    }

    /** The sum of x[i] y[i] from index {@code from} on. Four partial sums hide the latency of addition. */
    public static double dot(double[] x, double[] y, int from) {
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        int i = from;
        for (; i < x.length - 3; i += 4) {
            s0 += x[i] * y[i];
            s1 += x[i + 1] * y[i + 1];
            s2 += x[i + 2] * y[i + 2];
            s3 += x[i + 3] * y[i + 3];
        }
        for (; i < x.length; i++) {
            s0 += x[i] * y[i];
        }
        return (s0 + s1) + (s2 + s3);
    }

    /** The coefficients of the combination of columns that comes nearest to {@code target}. */
    public double[] solve(double[] target) {
        double[] y = rotated(target);
        double[] solution = new double[order.length];
        if (rank == order.length) {
            for (int k = rank - 1; k >= 0; k--) {
                double[] column = columns[order[k]];
                double x = y[k] / diagonal[k];
                solution[order[k]] = x;
                for (int i = 0; i < k; i++) {
                    y[i] -= x * column[i];
                }
            }
        } else if (rank > 0) {
            double[][] rows = new double[rank][order.length];
            for (int i = 0; i < rank; i++) {
                for (int j = i; j < order.length; j++) {
                    rows[i][order[j]] = j == i ? diagonal[i] : columns[order[j]][i];
                }
            }
            new Qr(rows, 0).solveTransposed(y, solution);
        }
        for (int j = 0; j < solution.length; j++) {
            solution[j] *= scales[j];
        }
        return solution;
    }

    /** The part of {@code vector} that is orthogonal to the columns, in an orthonormal basis of all such parts. */
    public double[] complement(double[] vector) {
        return Arrays.copyOfRange(rotated(vector), rank, vector.length);
    }

    /** Sets the zeroed {@code x} to the shortest vector whose products with the columns are {@code products}. */
    private void solveTransposed(double[] products, double[] x) {
        for (int k = 0; k < rank; k++) {
            double rest = products[order[k]] * scales[order[k]];
            for (int i = 0; i < k; i++) {
                rest -= columns[order[k]][i] * x[i];
            }
            x[k] = rest / diagonal[k];
        }
        for (int k = rank - 1; k >= 0; k--) {
            reflect(k, x);
        }
    }

    /** Qᵀ times a vector. */
    private double[] rotated(double[] vector) {
        double[] y = vector.clone();
        for (int k = 0; k < rank; k++) {
            reflect(k, y);
        }
        return y;
    }

    /** Applies the Householder reflection of step k in place. */
    private void reflect(int k, double[] x) {
        double[] v = columns[order[k]];
        double factor = dot(v, x, k) / (diagonal[k] * v[k]);
        for (int i = k; i < x.length; i++) {
            x[i] += factor * v[i];
        }
    }
}
