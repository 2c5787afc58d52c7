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

    @Override
    void combine(float[] rows, Sum sum, int out, int from, int to) {
        int t = from;
        for (; to - t > 2 * LANES; t += 4 * LANES) {
            combineFour(rows, sum.offsets, sum.weights, sum.size, out, t);
        }
        if (t < to) {
            combineTwo(rows, sum.offsets, sum.weights, sum.size, out, t);
        }
    }

    private static void combineFour(float[] rows, int[] offsets, float[] weights, int size, int out, int t) {
        FloatVector a = FloatVector.zero(FLOATS);
        FloatVector b = a;
        FloatVector c = a;
        FloatVector d = a;
        for (int k = 0; k < size; k++) {
            FloatVector weight = FloatVector.broadcast(FLOATS, weights[k]);
            int at = offsets[k] + t;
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

    private static void combineTwo(float[] rows, int[] offsets, float[] weights, int size, int out, int t) {
        FloatVector a = FloatVector.zero(FLOATS);
        FloatVector b = a;
        for (int k = 0; k < size; k++) {
            FloatVector weight = FloatVector.broadcast(FLOATS, weights[k]);
            int at = offsets[k] + t;
            a = a.add(FloatVector.fromArray(FLOATS, rows, at).mul(weight));
            b = b.add(FloatVector.fromArray(FLOATS, rows, at + LANES).mul(weight));
        }
        a.intoArray(rows, out + t);
        b.intoArray(rows, out + t + LANES);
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
    void scales(float[] data, Rows rows, NodeSums sums, int pastErrors, int steps) {
        int foreign = rows.own(Row.FOREIGN_SCALE);
        int changes = rows.own(Row.CHANGE) - 1;
        int lastings = rows.own(Row.LASTING_ERROR) - 1;
        int recents = rows.own(Row.RECENT_ERROR) - 1;
        int predictions = rows.own(Row.PREDICTION);
        int heights = rows.own(Row.LEVEL) - 1;
        int scales = rows.own(Row.SCALE);
        float[] weights = sums.nearScale;
        float zero = (float) sums.zero();
        for (int t = 0; t < steps; t += LANES) {
            FloatVector.fromArray(FLOATS, data, foreign + t)
                    .add(FloatVector.fromArray(FLOATS, data, pastErrors + t).mul(weights[0]))
                    .add(FloatVector.fromArray(FLOATS, data, changes + t).abs().mul(weights[1]))
                    .add(FloatVector.fromArray(FLOATS, data, lastings + t).mul(weights[2]))
                    .add(FloatVector.fromArray(FLOATS, data, recents + t).mul(weights[3]))
                    .intoArray(data, scales + t);
        }
        addPredictedSizes(data, predictions, heights, zero, weights[4], weights[5], scales, steps);
    }

    private static void addPredictedSizes(
            float[] data,
            int predictions,
            int heights,
            float zero,
            float ofChange,
            float ofLevel,
            int scales,
            int steps) {
        for (int t = 0; t < steps; t += LANES) {
            FloatVector predicted = FloatVector.fromArray(FLOATS, data, predictions + t);
            FloatVector level =
                    FloatVector.fromArray(FLOATS, data, heights + t).sub(zero).add(predicted);
            FloatVector.fromArray(FLOATS, data, scales + t)
                    .add(predicted.abs().mul(ofChange).add(level.abs().mul(ofLevel)))
                    .intoArray(data, scales + t);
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
