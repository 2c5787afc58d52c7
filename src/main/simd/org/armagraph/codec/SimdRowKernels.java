package org.armagraph.codec;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link RowKernels} on the Vector API. Lanes are steps of time, so no result of a sum depends on their number. No
 * method takes or returns a vector: one that the JIT declined to inline would box it.
 */
public final class SimdRowKernels extends RowKernels {
    private static final VectorSpecies<Float> FLOATS =
            FloatVector.SPECIES_PREFERRED.length() <= 16 ? FloatVector.SPECIES_PREFERRED : FloatVector.SPECIES_512;
    private static final int LANES = FLOATS.length();

    /** One long method on purpose: the JIT does not inline it, and a caller that grew too large would box the vectors. */
    @Override
    void combine(float[] rows, Sum sum, int out, int from, int to) {
        int t = from;
        for (; to - t > 2 * LANES; t += 4 * LANES) {
            FloatVector a = FloatVector.zero(FLOATS);
            FloatVector b = FloatVector.zero(FLOATS);
            FloatVector c = FloatVector.zero(FLOATS);
            FloatVector d = FloatVector.zero(FLOATS);
            for (int k = 0; k < sum.size; k++) {
                FloatVector weight = FloatVector.broadcast(FLOATS, sum.weights[k]);
                int at = sum.offsets[k] + t;
                a = a.add(FloatVector.fromArray(FLOATS, rows, at).mul(weight));
                b = b.add(FloatVector.fromArray(FLOATS, rows, at + LANES).mul(weight));
                c = c.add(FloatVector.fromArray(FLOATS, rows, at + 2 * LANES).mul(weight));
                d = d.add(FloatVector.fromArray(FLOATS, rows, at + 3 * LANES).mul(weight));
            }
            a.intoArray(rows, out + t);
            b.intoArray(rows, out + t + LANES);
            c.intoArray(rows, out + t + 2 * LANES);
            d.intoArray(rows, out + t + 3 * LANES);
        }
        if (t < to) {
            FloatVector a = FloatVector.zero(FLOATS);
            FloatVector b = FloatVector.zero(FLOATS);
            for (int k = 0; k < sum.size; k++) {
                FloatVector weight = FloatVector.broadcast(FLOATS, sum.weights[k]);
                int at = sum.offsets[k] + t;
                a = a.add(FloatVector.fromArray(FLOATS, rows, at).mul(weight));
                b = b.add(FloatVector.fromArray(FLOATS, rows, at + LANES).mul(weight));
            }
            a.intoArray(rows, out + t);
            b.intoArray(rows, out + t + LANES);
        }
    }

    @Override
    void blend(float[] rows, int mean, int lag, float keep, int fresh, float gain, int from, int to) {
        for (int t = from; t < to; t += LANES) {
            FloatVector.fromArray(FLOATS, rows, mean + t - lag)
                    .mul(keep)
                    .add(FloatVector.fromArray(FLOATS, rows, fresh + t).mul(gain))
                    .intoArray(rows, mean + t);
        }
    }

    @Override
    void combineSizes(float[] rows, Sum sum, int out, int steps) {
        for (int t = 0; t < steps; t += LANES) {
            FloatVector total = FloatVector.zero(FLOATS);
            for (int k = 0; k < sum.size; k++) {
                total = total.add(FloatVector.fromArray(FLOATS, rows, sum.offsets[k] + t)
                        .abs()
                        .mul(sum.weights[k]));
            }
            total.intoArray(rows, out + t);
        }
    }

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
        dotsOfTwo(rows, left, right, stride, length, out, 0);
        dotsOfTwo(rows, left + 2 * stride, right, stride, length, out, 8);
    }

    /** Eight accumulators: more would pass the JIT's inlining budget, and the vectors would be boxed. */
    private static void dotsOfTwo(float[] rows, int left, int right, int stride, int length, float[] out, int at) {
        FloatVector a0 = FloatVector.zero(FLOATS);
        FloatVector a1 = a0;
        FloatVector a2 = a0;
        FloatVector a3 = a0;
        FloatVector b0 = a0;
        FloatVector b1 = a0;
        FloatVector b2 = a0;
        FloatVector b3 = a0;
        for (int t = 0; t < length; t += LANES) {
            FloatVector a = FloatVector.fromArray(FLOATS, rows, left + t);
            FloatVector b = FloatVector.fromArray(FLOATS, rows, left + stride + t);
            FloatVector x = FloatVector.fromArray(FLOATS, rows, right + t);
            a0 = a0.add(a.mul(x));
            b0 = b0.add(b.mul(x));
            x = FloatVector.fromArray(FLOATS, rows, right + stride + t);
            a1 = a1.add(a.mul(x));
            b1 = b1.add(b.mul(x));
            x = FloatVector.fromArray(FLOATS, rows, right + 2 * stride + t);
            a2 = a2.add(a.mul(x));
            b2 = b2.add(b.mul(x));
            x = FloatVector.fromArray(FLOATS, rows, right + 3 * stride + t);
            a3 = a3.add(a.mul(x));
            b3 = b3.add(b.mul(x));
        }
        out[at] = a0.reduceLanes(VectorOperators.ADD);
        out[at + 1] = a1.reduceLanes(VectorOperators.ADD);
        out[at + 2] = a2.reduceLanes(VectorOperators.ADD);
        out[at + 3] = a3.reduceLanes(VectorOperators.ADD);
        out[at + 4] = b0.reduceLanes(VectorOperators.ADD);
        out[at + 5] = b1.reduceLanes(VectorOperators.ADD);
        out[at + 6] = b2.reduceLanes(VectorOperators.ADD);
        out[at + 7] = b3.reduceLanes(VectorOperators.ADD);
    }
}
