package org.armagraph.codec.paper;

import java.util.Arrays;
import org.armagraph.codec.bytes.ByteSink;
import org.armagraph.codec.bytes.ByteSource;

/** Stores numbers as float32 by byte-stream split: the k-th bytes of all numbers form one plane, which zstd compresses. */
public final class FloatByteSplit {
    private FloatByteSplit() {}

    public static void write(ByteSink out, double[] values) {
        out.writePlanes(
                Arrays.stream(values)
                        .mapToLong(v -> Integer.toUnsignedLong(Float.floatToIntBits((float) v)))
                        .toArray(),
                3);
    }

    public static double[] read(ByteSource in, int count) {
        double[] values = Arrays.stream(in.readPlanes(count))
                .mapToDouble(bits -> Float.intBitsToFloat((int) bits))
                .toArray();
        ByteSource.require(Arrays.stream(values).allMatch(Double::isFinite), "a stored weight is not finite");
        return values;
    }
}
