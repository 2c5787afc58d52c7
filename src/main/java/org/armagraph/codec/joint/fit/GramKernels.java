package org.armagraph.codec.joint.fit;

import java.util.function.IntPredicate;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.joint.wavefront.LaneState;
import org.armagraph.linalg.Simd;

/**
 * The products of rows that fitting needs. These are the plain versions. {@code SimdGramKernels} adds in another order,
 * so its rounding differs.
 */
public class GramKernels {
    /** The room that {@link #dots} needs. */
    static final int TILE_FLOATS = 16 * LaneState.WIDTH;

    private static final int SMALL_BLOCK = 1 << 15;

    /** Loads the vector module on first use. */
    private static final class Fastest {
        static final GramKernels KERNELS = Simd.fusesProducts()
                ? Simd.load(GramKernels.class, "SimdGramKernels", new GramKernels())
                : new GramKernels();
    }

    public static GramKernels fastest() {
        return Fastest.KERNELS;
    }

    /** A small block is done before the JIT has made vectors fast. Only the block decides, so a fit can be repeated. */
    static GramKernels of(Block block) {
        return block.states().length < SMALL_BLOCK ? new GramKernels() : fastest();
    }

    /** Sets {@code out[at + t]} to {@code rows[row + t] * factors[t]}. */
    void multiply(float[] rows, int row, float[] factors, float[] out, int at, int length) {
        for (int t = 0; t < length; t++) {
            out[at + t] = rows[row + t] * factors[t];
        }
    }

    /**
     * Sets {@code out[4 i + j]} to the dot product of the rows at {@code left + i * stride} and
     * {@code right + j * stride}, for i and j below 4.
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
    public final void addGram(float[] rows, int count, int stride, int length, double[] triangle, int at) {
        addGram(rows, count, stride, length, triangle, at, row -> true);
    }

    /** As above, but off the diagonal it may leave out the rows that are not {@code wanted}. */
    final void addGram(
            float[] rows, int count, int stride, int length, double[] triangle, int at, IntPredicate wanted) {
        float[] tile = new float[TILE_FLOATS];
        for (int left = 0; left < count; left += 4) {
            int end = Math.min(count, left + 4);
            boolean whole = false;
            for (int row = left; row < end; row++) {
                whole |= wanted.test(row);
            }
            for (int right = whole ? 0 : left; right <= left; right += 4) {
                dots(rows, left * stride, right * stride, stride, length, tile);
                for (int i = left; i < end; i++) {
                    for (int j = right; j <= Math.min(i, right + 3); j++) {
                        triangle[at + i * (i + 1) / 2 + j] += tile[4 * (i - left) + j - right];
                    }
                }
            }
        }
    }
}
