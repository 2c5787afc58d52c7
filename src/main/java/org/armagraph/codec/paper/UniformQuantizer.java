package org.armagraph.codec.paper;

import java.util.Arrays;
import org.armagraph.codec.bytes.ByteSource;

/**
 * A vector quantised as xᵢ ≈ {@code codes[i]} × Δ, with the step Δ = (16 + {@code scale} mod 16) × 2^⌊{@code scale} / 16⌋.
 * So {@code scale} is a small floating-point number with a mantissa of four bits. It gives the least such Δ at which
 * max |xᵢ| fits the codes' width, and at most a sixteenth of their range goes unused.
 */
public record UniformQuantizer(long[] codes, int scale) {
    /** Wider integers do not fit a double. */
    static final int WIDEST = 52;

    /** No step of a double is beyond this scale, in either direction. */
    private static final int SCALE_LIMIT = 16 * 2400;

    /** The largest magnitude of a code. */
    public static long largestCode(int bits) {
        return (1L << (Math.min(bits, WIDEST) - 1)) - 1;
    }

    /** Rounds finite values of ordinary magnitude. */
    public static UniformQuantizer of(double[] values, int bits) {
        double least = Math.max(Arrays.stream(values).map(Math::abs).max().orElse(0), 0x1p-200) / largestCode(bits);
        int exponent = Math.getExponent(least) - 4;
        int scale = 16 * exponent + (int) Math.ceil(Math.scalb(least, -exponent)) - 16;
        double step = Math.scalb(16.0 + (scale & 15), scale >> 4);
        return new UniformQuantizer(
                Arrays.stream(values)
                        .mapToLong(value -> Math.round(value / step))
                        .toArray(),
                scale);
    }

    public static UniformQuantizer read(long[] codes, long scale) {
        ByteSource.require(scale >= -SCALE_LIMIT && scale <= SCALE_LIMIT, "a stored step is out of range");
        return new UniformQuantizer(codes, (int) scale);
    }

    /** The same codes, standing for values 2^{@code exponent} times as large. */
    public UniformQuantizer scaled(int exponent) {
        return new UniformQuantizer(codes, scale + 16 * exponent);
    }

    /** The values divided by 2^{@link #exponent}. A decoder works on these, which cannot overflow, and scales at the end. */
    public double[] mantissas() {
        return Arrays.stream(codes)
                .mapToDouble(code -> code * (16.0 + (scale & 15)))
                .toArray();
    }

    public int exponent() {
        return scale >> 4;
    }

    public double[] values() {
        return Arrays.stream(mantissas())
                .map(value -> Math.scalb(value, exponent()))
                .toArray();
    }
}
