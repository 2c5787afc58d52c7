package org.armagraph.codec;

import org.jspecify.annotations.Nullable;

/**
 * Codes integers with zstd alone, as they are or as differences. It wins where a predictor has nothing to offer or
 * where long stretches repeat exactly.
 */
final class PlainCoder {
    private static final int DIFFERENCES = 0;
    private static final int OFFSETS = 1;

    private static final int PROBE_CELLS = 1 << 14;

    private PlainCoder() {}

    /**
     * The coded block if it takes fewer than {@code budget} bytes, else null. zstd's best level is a hundred times
     * slower than the predictor, so it runs only if a probe and then a quick level have come close.
     */
    static byte @Nullable [] encodeWithin(long[] codes, byte[] states, int budget) {
        if (codes.length > 4 * PROBE_CELLS) {
            int from = (codes.length - PROBE_CELLS) / 2;
            double share = (double) Block.readings(states, from, from + PROBE_CELLS)
                    / Block.readings(states, 0, states.length);
            if (encode(codes, states, from, from + PROBE_CELLS, 1).length > 1.15 * share * budget + 64) {
                return null;
            }
        }
        byte[] quick = encode(codes, states, 0, codes.length, 3);
        if (quick.length > 1.15 * budget) {
            return null;
        }
        byte[] best = encode(codes, states, 0, codes.length, 19);
        best = best.length < quick.length ? best : quick;
        return best.length + 4 < budget ? best : null;
    }

    /** Codes those of the cells {@code from} to {@code to} that hold a reading, in the smaller of the two ways. */
    static byte[] encode(long[] codes, byte[] states, int from, int to, int level) {
        int count = 0;
        long min = Long.MAX_VALUE;
        for (int cell = from; cell < to; cell++) {
            if (states[cell] == Block.VALUE) {
                count++;
                min = Math.min(min, codes[cell]);
            }
        }
        long[] differences = new long[count];
        long[] offsets = new long[count];
        long base = count == 0 ? 0 : min;
        long last = base;
        for (int cell = from, i = 0; cell < to; cell++) {
            if (states[cell] == Block.VALUE) {
                differences[i] = ByteSink.zigzag(codes[cell] - last);
                offsets[i++] = codes[cell] - base;
                last = codes[cell];
            }
        }
        ByteSink first = new ByteSink().writeByte(DIFFERENCES).writeSigned(base).writePlanes(differences, level);
        ByteSink second = new ByteSink().writeByte(OFFSETS).writeSigned(base).writePlanes(offsets, level);
        return (first.size() <= second.size() ? first : second).toArray();
    }

    static void decode(byte[] bytes, Block frame, long[] codes) {
        ByteSource in = new ByteSource(bytes);
        boolean differences = in.readCount(OFFSETS) == DIFFERENCES;
        long base = in.readSigned();
        long[] numbers = in.readPlanes(frame.readings());
        in.requireEnd();
        long last = base;
        for (int cell = 0, i = 0; cell < codes.length; cell++) {
            if (frame.states()[cell] == Block.VALUE) {
                last = differences ? last + ByteSource.unzigzag(numbers[i++]) : base + numbers[i++];
                codes[cell] = last;
            }
        }
    }
}
