package org.armagraph.codec;

/**
 * Codes integers with zstd alone, as they are or as differences. It wins where a predictor has nothing to offer or
 * where long stretches repeat exactly.
 */
final class PlainCoder {
    private static final int DIFFERENCES = 0;
    private static final int OFFSETS = 1;

    private PlainCoder() {}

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
