package org.armagraph.codec;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.armagraph.linalg.Simd;

/**
 * The loops of the joint codec that run along time. Rows lie in one array and are named by their offset in it.
 * These are the plain versions; {@code SimdRowKernels} overrides them where the vector module is present.
 */
class RowKernels {
    /** A kernel may read and write this many floats past the end of a row. */
    static final int OVERRUN = 64;

    private static final int STRIP = 512;
    private static final int SHORT = 48;
    private static final int SMALL_BLOCK = 1 << 15;

    /** The fastest kernels that this JVM has. An instance serves one thread. */
    static RowKernels create() {
        return Simd.load(RowKernels.class, "SimdRowKernels", new RowKernels());
    }

    /** Kernels for fitting a block. A small one is done before the JIT has made the vector kernels fast. */
    static RowKernels forFitting(Block block) {
        return block.states().length < SMALL_BLOCK ? new RowKernels() : create();
    }

    private final float[] strip = new float[STRIP];
    private final float[] sums = new float[STRIP];

    /**
     * Sets {@code rows[out + t]}, for {@code from <= t < to}, to the weighted sum of {@code rows[offset + t]}. Every
     * implementation starts at zero and multiplies, rounds and adds term by term, so all give the same bits.
     */
    void combine(float[] rows, Sum sum, int out, int from, int to) {
        int[] offsets = sum.offsets;
        float[] weights = sum.weights;
        if (to - from < SHORT) {
            for (int t = from; t < to; t++) {
                float total = 0;
                for (int k = 0; k < sum.size; k++) {
                    total += weights[k] * rows[offsets[k] + t];
                }
                rows[out + t] = total;
            }
            return;
        }
        // The JIT vectorises only loops whose arrays share one index, hence the copies.
        for (int start = from; start < to; start += STRIP) {
            int length = Math.min(STRIP, to - start);
            Arrays.fill(sums, 0, length, 0);
            for (int k = 0; k < sum.size; k++) {
                System.arraycopy(rows, offsets[k] + start, strip, 0, length);
                addScaled(sums, weights[k], strip, length);
            }
            System.arraycopy(sums, 0, rows, out + start, length);
        }
    }

    private static void addScaled(float[] sums, float weight, float[] terms, int length) {
        for (int t = 0; t < length; t++) {
            sums[t] += weight * terms[t];
        }
    }

    /** Sets {@code rows[mean + t]} to {@code keep * rows[mean + t - lag] + gain * rows[fresh + t]}, for at most a lag. */
    void blend(float[] rows, int mean, int lag, float keep, int fresh, float gain, int from, int to) {
        for (int t = from; t < to; t++) {
            rows[mean + t] = keep * rows[mean + t - lag] + gain * rows[fresh + t];
        }
    }

    /** As {@link #combine}, of the absolute values. */
    void combineSizes(float[] rows, Sum sum, int out, int steps) {
        for (int t = 0; t < steps; t++) {
            float total = 0;
            for (int k = 0; k < sum.size; k++) {
                total += sum.weights[k] * Math.abs(rows[sum.offsets[k] + t]);
            }
            rows[out + t] = total;
        }
    }

    /** Sets {@code out[at + t]} to {@code rows[row + t] * factors[t]}. */
    void multiply(float[] rows, int row, float[] factors, float[] out, int at, int length) {
        for (int t = 0; t < length; t++) {
            out[at + t] = rows[row + t] * factors[t];
        }
    }

    /**
     * Sets {@code out[4 i + j]} to the dot product of the rows at {@code left + i * stride} and
     * {@code right + j * stride}, for i and j below 4. Only fitting uses this, so its rounding may differ.
     *
     * @param length a multiple of 16
     */
    void dots(float[] rows, int left, int right, int stride, int length, float[] out) {
        for (int i = 0; i < 4; i++) {
            float s0 = 0;
            float s1 = 0;
            float s2 = 0;
            float s3 = 0;
            for (int t = 0; t < length; t++) {
                float x = rows[left + i * stride + t];
                s0 += x * rows[right + t];
                s1 += x * rows[right + stride + t];
                s2 += x * rows[right + 2 * stride + t];
                s3 += x * rows[right + 3 * stride + t];
            }
            out[4 * i] = s0;
            out[4 * i + 1] = s1;
            out[4 * i + 2] = s2;
            out[4 * i + 3] = s3;
        }
    }

    /**
     * Adds the Gram matrix of {@code count} rows to a lower triangle, packed row by row from {@code at}. The array must
     * have room for {@code count} rounded up to a multiple of 4.
     */
    final void addGram(float[] rows, int count, int stride, int length, double[] triangle, int at) {
        addGram(rows, count, stride, length, triangle, at, row -> true);
    }

    /** As above, but off the diagonal it may leave out the rows that are not {@code wanted}. */
    final void addGram(
            float[] rows, int count, int stride, int length, double[] triangle, int at, IntPredicate wanted) {
        float[] tile = new float[16];
        for (int left = 0; left < count; left += 4) {
            int end = Math.min(count, left + 4);
            for (int right = IntStream.range(left, end).anyMatch(wanted) ? 0 : left; right <= left; right += 4) {
                dots(rows, left * stride, right * stride, stride, length, tile);
                for (int i = left; i < end; i++) {
                    for (int j = right; j <= Math.min(i, right + 3); j++) {
                        triangle[at + i * (i + 1) / 2 + j] += tile[4 * (i - left) + j - right];
                    }
                }
            }
        }
    }

    /** The terms of a weighted sum of rows. */
    static final class Sum {
        static final int MAX_TERMS = 160;

        final int[] offsets = new int[MAX_TERMS];
        final float[] weights = new float[MAX_TERMS];
        int size;

        Sum clear() {
            size = 0;
            return this;
        }

        /** Appends a term, unless its weight is zero. */
        Sum add(int offset, float weight) {
            offsets[size] = offset;
            weights[size] = weight;
            // Without a branch, which could not be predicted.
            size += Math.min(1, Float.floatToRawIntBits(weight) & Integer.MAX_VALUE);
            return this;
        }
    }
}
