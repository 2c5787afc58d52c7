package org.armagraph.codec.joint.fit;

import static org.armagraph.codec.joint.wavefront.Species.FLOATS;
import static org.armagraph.codec.joint.wavefront.Species.LANES;

import jdk.incubator.vector.FloatVector;

/** {@link GramKernels} on the Vector API. */
public final class SimdGramKernels extends GramKernels {
    @Override
    void multiply(float[] rows, int row, float[] factors, float[] out, int at, int length) {
        for (int t = 0; t < length; t += LANES) {
            FloatVector.fromArray(FLOATS, rows, row + t)
                    .mul(FloatVector.fromArray(FLOATS, factors, t))
                    .intoArray(out, at + t);
        }
    }

    @Override
    void dots(float[] rows, int left, int right, int stride, int length, float[] out) {
        products(rows, left, right, stride, length, out);
        for (int i = 0; i < 16; i++) {
            float sum = 0;
            for (int lane = 0; lane < LANES; lane += 4) {
                int at = i * LANES + lane;
                sum += (out[at] + out[at + 1]) + (out[at + 2] + out[at + 3]);
            }
            out[i] = sum;
        }
    }

    /** Leaves a vector of partial sums for each product. Adding up its lanes here would pass the JIT's inlining budget. */
    private static void products(float[] rows, int left, int right, int stride, int length, float[] out) {
        FloatVector a0 = FloatVector.zero(FLOATS);
        FloatVector a1 = a0;
        FloatVector a2 = a0;
        FloatVector a3 = a0;
        FloatVector b0 = a0;
        FloatVector b1 = a0;
        FloatVector b2 = a0;
        FloatVector b3 = a0;
        FloatVector c0 = a0;
        FloatVector c1 = a0;
        FloatVector c2 = a0;
        FloatVector c3 = a0;
        FloatVector d0 = a0;
        FloatVector d1 = a0;
        FloatVector d2 = a0;
        FloatVector d3 = a0;
        for (int t = 0; t < length; t += LANES) {
            FloatVector a = FloatVector.fromArray(FLOATS, rows, left + t);
            FloatVector b = FloatVector.fromArray(FLOATS, rows, left + stride + t);
            FloatVector c = FloatVector.fromArray(FLOATS, rows, left + 2 * stride + t);
            FloatVector d = FloatVector.fromArray(FLOATS, rows, left + 3 * stride + t);
            FloatVector x = FloatVector.fromArray(FLOATS, rows, right + t);
            a0 = a.fma(x, a0);
            b0 = b.fma(x, b0);
            c0 = c.fma(x, c0);
            d0 = d.fma(x, d0);
            x = FloatVector.fromArray(FLOATS, rows, right + stride + t);
            a1 = a.fma(x, a1);
            b1 = b.fma(x, b1);
            c1 = c.fma(x, c1);
            d1 = d.fma(x, d1);
            x = FloatVector.fromArray(FLOATS, rows, right + 2 * stride + t);
            a2 = a.fma(x, a2);
            b2 = b.fma(x, b2);
            c2 = c.fma(x, c2);
            d2 = d.fma(x, d2);
            x = FloatVector.fromArray(FLOATS, rows, right + 3 * stride + t);
            a3 = a.fma(x, a3);
            b3 = b.fma(x, b3);
            c3 = c.fma(x, c3);
            d3 = d.fma(x, d3);
        }
        a0.intoArray(out, 0);
        a1.intoArray(out, LANES);
        a2.intoArray(out, 2 * LANES);
        a3.intoArray(out, 3 * LANES);
        b0.intoArray(out, 4 * LANES);
        b1.intoArray(out, 5 * LANES);
        b2.intoArray(out, 6 * LANES);
        b3.intoArray(out, 7 * LANES);
        c0.intoArray(out, 8 * LANES);
        c1.intoArray(out, 9 * LANES);
        c2.intoArray(out, 10 * LANES);
        c3.intoArray(out, 11 * LANES);
        d0.intoArray(out, 12 * LANES);
        d1.intoArray(out, 13 * LANES);
        d2.intoArray(out, 14 * LANES);
        d3.intoArray(out, 15 * LANES);
    }
}
