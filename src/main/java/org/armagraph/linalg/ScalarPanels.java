package org.armagraph.linalg;

import static org.armagraph.linalg.Panels.LANES;

import java.util.Arrays;

/** Panel kernels for a JVM without the vector module. */
final class ScalarPanels implements PanelKernels {
    /** Row {@code i} of the matrix times x. Eight sums at a time stay in registers, which an array of sums would not. */
    private static void row(SparseMatrix m, double[] values, int i, double[] x, double[] out) {
        int[] columns = m.columns();
        int start = m.rowStarts()[i];
        int end = m.rowStarts()[i + 1];
        for (int lane = 0; lane < LANES; lane += 8) {
            double s0 = 0;
            double s1 = 0;
            double s2 = 0;
            double s3 = 0;
            double s4 = 0;
            double s5 = 0;
            double s6 = 0;
            double s7 = 0;
            for (int e = start; e < end; e++) {
                double value = values[e];
                int at = columns[e] * LANES + lane;
                s7 += x[at + 7] * value;
                s0 += x[at] * value;
                s1 += x[at + 1] * value;
                s2 += x[at + 2] * value;
                s3 += x[at + 3] * value;
                s4 += x[at + 4] * value;
                s5 += x[at + 5] * value;
                s6 += x[at + 6] * value;
            }
            out[lane + 7] = s7;
            out[lane] = s0;
            out[lane + 1] = s1;
            out[lane + 2] = s2;
            out[lane + 3] = s3;
            out[lane + 4] = s4;
            out[lane + 5] = s5;
            out[lane + 6] = s6;
        }
    }

    @Override
    public void multiply(SparseMatrix m, double[] x, double[] y, double[] dots) {
        double[] row = new double[LANES];
        Arrays.fill(dots, 0);
        for (int i = 0; i < m.size(); i++) {
            row(m, m.values(), i, x, row);
            for (int lane = 0; lane < LANES; lane++) {
                y[i * LANES + lane] = row[lane];
                dots[lane] += x[i * LANES + lane] * row[lane];
            }
        }
    }

    @Override
    public void recur(SparseMatrix m, double scale, double[] x, double keep, double[] y, double[] a, double[] sum) {
        double[] row = new double[LANES];
        for (int i = 0; i < m.size(); i++) {
            row(m, m.values(), i, x, row);
            for (int lane = 0; lane < LANES; lane++) {
                double next = row[lane] * scale + y[i * LANES + lane] * keep;
                y[i * LANES + lane] = next;
                sum[i * LANES + lane] += next * a[lane];
            }
        }
    }

    @Override
    public void combine(double[] a, double[] x, double[] b, double[] y, double[] squares) {
        Arrays.fill(squares, 0);
        for (int at = 0; at < y.length; at += LANES) {
            for (int lane = 0; lane < LANES; lane++) {
                double next = x[at + lane] * a[lane] + y[at + lane] * b[lane];
                y[at + lane] = next;
                squares[lane] += next * next;
            }
        }
    }

    @Override
    public void advance(double[] a, double[] p, double[] x, double[] b, double[] r, double[] squares) {
        Arrays.fill(squares, 0);
        for (int at = 0; at < x.length; at += LANES) {
            for (int lane = 0; lane < LANES; lane++) {
                double direction = p[at + lane];
                double next = x[at + lane] + direction * a[lane];
                x[at + lane] = next;
                squares[lane] += next * next;
                p[at + lane] = r[at + lane] + direction * b[lane];
            }
        }
    }

    @Override
    public void dot(double[] x, double[] y, double[] dots) {
        Arrays.fill(dots, 0);
        for (int at = 0; at < x.length; at += LANES) {
            for (int lane = 0; lane < LANES; lane++) {
                dots[lane] += x[at + lane] * y[at + lane];
            }
        }
    }

    @Override
    public void sweep(SparseMatrix m, int step, double[] x, double[] y) {
        double[] row = new double[LANES];
        for (int i = step > 0 ? 0 : m.size() - 1; i >= 0 && i < m.size(); i += step) {
            row(m, m.values(), i, y, row);
            for (int lane = 0; lane < LANES; lane++) {
                y[i * LANES + lane] = x[i * LANES + lane] + row[lane];
            }
        }
    }

    @Override
    public void sweep(SparseMatrix m, double[] imaginary, int step, double[] re, double[] im) {
        double[] realReal = new double[LANES];
        double[] imagImag = new double[LANES];
        double[] realImag = new double[LANES];
        double[] imagReal = new double[LANES];
        for (int i = step > 0 ? 0 : m.size() - 1; i >= 0 && i < m.size(); i += step) {
            row(m, m.values(), i, re, realReal);
            row(m, imaginary, i, im, imagImag);
            row(m, m.values(), i, im, realImag);
            row(m, imaginary, i, re, imagReal);
            for (int lane = 0; lane < LANES; lane++) {
                re[i * LANES + lane] += realReal[lane] - imagImag[lane];
                im[i * LANES + lane] += realImag[lane] + imagReal[lane];
            }
        }
    }

    @Override
    public void splitBackward(
            EisenstatPreconditioner split, double[] b, double[] r, double[] p, double[] t, double[] dots) {
        double[] row = new double[LANES];
        Arrays.fill(dots, 0);
        for (int i = split.upper.size() - 1; i >= 0; i--) {
            row(split.upper, split.upper.values(), i, t, row);
            for (int lane = 0; lane < LANES; lane++) {
                int at = i * LANES + lane;
                double direction = r[at] + p[at] * b[lane];
                double swept = row[lane] + direction;
                p[at] = direction;
                t[at] = swept;
                dots[lane] += swept * (direction + direction + swept * split.middle[i]);
            }
        }
    }

    @Override
    public void splitForward(
            EisenstatPreconditioner split,
            double[] a,
            double[] p,
            double[] t,
            double[] r,
            double[] x,
            double[] squares) {
        double[] row = new double[LANES];
        Arrays.fill(squares, 0);
        for (int i = 0; i < split.lower.size(); i++) {
            row(split.lower, split.lower.values(), i, t, row);
            for (int lane = 0; lane < LANES; lane++) {
                int at = i * LANES + lane;
                double moved = t[at] * a[lane];
                double back = row[lane] + (p[at] + t[at] * split.middle[i]);
                double residual = r[at] - moved - back * a[lane];
                t[at] = back;
                r[at] = residual;
                x[at] += moved * split.scales[i];
                squares[lane] += residual * residual;
            }
        }
    }

    @Override
    public void scatter(int[] places, double[] weights, double[] x, double[] y) {
        for (int i = 0; i < places.length; i++) {
            int at = places[i] * LANES;
            double weight = weights[i];
            for (int lane = 0; lane < LANES; lane++) {
                y[at + lane] += x[i * LANES + lane] * weight;
            }
        }
    }
}
