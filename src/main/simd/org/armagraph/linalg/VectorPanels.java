package org.armagraph.linalg;

import static org.armagraph.linalg.Panels.LANES;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * Panel kernels on the Vector API. Each does the operations of {@link PlainPanels} in the same order.
 *
 * <p>The row loops are written out in each kernel, two vectors at a time, because a vector that crosses a call which
 * the compiler does not inline is boxed on the heap.
 */
public final class VectorPanels implements PanelKernels {
    private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED.length() > LANES / 2
            ? DoubleVector.SPECIES_512
            : DoubleVector.SPECIES_PREFERRED;

    private static final int WIDTH = SPECIES.length();

    private static DoubleVector load(double[] array, int at) {
        return DoubleVector.fromArray(SPECIES, array, at);
    }

    @Override
    public void multiply(SparseMatrix m, double[] x, double[] y, double[] dots) {
        Arrays.fill(dots, 0);
        for (int i = 0; i < m.size(); i++) {
            multiplyRow(m, i, x, y, dots);
        }
    }

    private static void multiplyRow(SparseMatrix m, int i, double[] x, double[] y, double[] dots) {
        int[] columns = m.columns();
        double[] values = m.values();
        int end = m.rowStarts()[i + 1];
        for (int lane = 0; lane < LANES; lane += 2 * WIDTH) {
            DoubleVector low = DoubleVector.zero(SPECIES);
            DoubleVector high = low;
            for (int e = m.rowStarts()[i]; e < end; e++) {
                DoubleVector value = DoubleVector.broadcast(SPECIES, values[e]);
                int from = columns[e] * LANES + lane;
                low = low.add(load(x, from).mul(value));
                high = high.add(load(x, from + WIDTH).mul(value));
            }
            int at = i * LANES + lane;
            load(dots, lane).add(load(x, at).mul(low)).intoArray(dots, lane);
            load(dots, lane + WIDTH).add(load(x, at + WIDTH).mul(high)).intoArray(dots, lane + WIDTH);
            low.intoArray(y, at);
            high.intoArray(y, at + WIDTH);
        }
    }

    @Override
    public void recur(SparseMatrix m, double scale, double[] x, double keep, double[] y, double[] a, double[] sum) {
        for (int i = 0; i < m.size(); i++) {
            recurRow(m, i, scale, x, keep, y, a, sum);
        }
    }

    private static void recurRow(
            SparseMatrix m, int i, double scale, double[] x, double keep, double[] y, double[] a, double[] sum) {
        int[] columns = m.columns();
        double[] values = m.values();
        int end = m.rowStarts()[i + 1];
        DoubleVector scales = DoubleVector.broadcast(SPECIES, scale);
        DoubleVector keeps = DoubleVector.broadcast(SPECIES, keep);
        for (int lane = 0; lane < LANES; lane += 2 * WIDTH) {
            DoubleVector low = DoubleVector.zero(SPECIES);
            DoubleVector high = low;
            for (int e = m.rowStarts()[i]; e < end; e++) {
                DoubleVector value = DoubleVector.broadcast(SPECIES, values[e]);
                int from = columns[e] * LANES + lane;
                low = low.add(load(x, from).mul(value));
                high = high.add(load(x, from + WIDTH).mul(value));
            }
            int at = i * LANES + lane;
            low = low.mul(scales).add(load(y, at).mul(keeps));
            high = high.mul(scales).add(load(y, at + WIDTH).mul(keeps));
            low.intoArray(y, at);
            high.intoArray(y, at + WIDTH);
            load(sum, at).add(low.mul(load(a, lane))).intoArray(sum, at);
            load(sum, at + WIDTH).add(high.mul(load(a, lane + WIDTH))).intoArray(sum, at + WIDTH);
        }
    }

    @Override
    public void combine(double[] a, double[] x, double[] b, double[] y, double[] squares) {
        Arrays.fill(squares, 0);
        for (int at = 0; at < y.length; at += WIDTH) {
            int lane = at & (LANES - 1);
            DoubleVector next = load(x, at).mul(load(a, lane)).add(load(y, at).mul(load(b, lane)));
            next.intoArray(y, at);
            load(squares, lane).add(next.mul(next)).intoArray(squares, lane);
        }
    }

    @Override
    public void advance(double[] a, double[] p, double[] x, double[] b, double[] r, double[] squares) {
        Arrays.fill(squares, 0);
        for (int at = 0; at < x.length; at += WIDTH) {
            int lane = at & (LANES - 1);
            DoubleVector direction = load(p, at);
            DoubleVector next = load(x, at).add(direction.mul(load(a, lane)));
            next.intoArray(x, at);
            load(squares, lane).add(next.mul(next)).intoArray(squares, lane);
            load(r, at).add(direction.mul(load(b, lane))).intoArray(p, at);
        }
    }

    @Override
    public void dot(double[] x, double[] y, double[] dots) {
        Arrays.fill(dots, 0);
        for (int at = 0; at < x.length; at += WIDTH) {
            int lane = at & (LANES - 1);
            load(dots, lane).add(load(x, at).mul(load(y, at))).intoArray(dots, lane);
        }
    }

    @Override
    public void sweep(SparseMatrix m, int step, double[] x, double[] y) {
        for (int i = step > 0 ? 0 : m.size() - 1; i >= 0 && i < m.size(); i += step) {
            sweepRow(m, i, x, y);
        }
    }

    private static void sweepRow(SparseMatrix m, int i, double[] x, double[] y) {
        int[] columns = m.columns();
        double[] values = m.values();
        int end = m.rowStarts()[i + 1];
        for (int lane = 0; lane < LANES; lane += 2 * WIDTH) {
            DoubleVector low = DoubleVector.zero(SPECIES);
            DoubleVector high = low;
            for (int e = m.rowStarts()[i]; e < end; e++) {
                DoubleVector value = DoubleVector.broadcast(SPECIES, values[e]);
                int from = columns[e] * LANES + lane;
                low = low.add(load(y, from).mul(value));
                high = high.add(load(y, from + WIDTH).mul(value));
            }
            int at = i * LANES + lane;
            load(x, at).add(low).intoArray(y, at);
            load(x, at + WIDTH).add(high).intoArray(y, at + WIDTH);
        }
    }

    @Override
    public void sweep(SparseMatrix m, double[] imaginary, int step, double[] re, double[] im) {
        for (int i = step > 0 ? 0 : m.size() - 1; i >= 0 && i < m.size(); i += step) {
            sweepRow(m, imaginary, i, re, im);
        }
    }

    private static void sweepRow(SparseMatrix m, double[] imaginary, int i, double[] re, double[] im) {
        int[] columns = m.columns();
        double[] values = m.values();
        int end = m.rowStarts()[i + 1];
        for (int lane = 0; lane < LANES; lane += WIDTH) {
            DoubleVector realReal = DoubleVector.zero(SPECIES);
            DoubleVector imagImag = realReal;
            DoubleVector realImag = realReal;
            DoubleVector imagReal = realReal;
            for (int e = m.rowStarts()[i]; e < end; e++) {
                DoubleVector real = DoubleVector.broadcast(SPECIES, values[e]);
                DoubleVector imag = DoubleVector.broadcast(SPECIES, imaginary[e]);
                int from = columns[e] * LANES + lane;
                DoubleVector fromRe = load(re, from);
                DoubleVector fromIm = load(im, from);
                realReal = realReal.add(fromRe.mul(real));
                imagImag = imagImag.add(fromIm.mul(imag));
                realImag = realImag.add(fromIm.mul(real));
                imagReal = imagReal.add(fromRe.mul(imag));
            }
            int at = i * LANES + lane;
            load(re, at).add(realReal.sub(imagImag)).intoArray(re, at);
            load(im, at).add(realImag.add(imagReal)).intoArray(im, at);
        }
    }

    @Override
    public void scatter(int[] places, double[] weights, double[] x, double[] y) {
        for (int i = 0; i < places.length; i++) {
            DoubleVector weight = DoubleVector.broadcast(SPECIES, weights[i]);
            int at = places[i] * LANES;
            for (int lane = 0; lane < LANES; lane += WIDTH) {
                load(y, at + lane).add(load(x, i * LANES + lane).mul(weight)).intoArray(y, at + lane);
            }
        }
    }
}
