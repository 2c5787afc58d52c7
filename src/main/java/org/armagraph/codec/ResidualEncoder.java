package org.armagraph.codec;

import static org.armagraph.codec.SymbolTables.ANCHORED;
import static org.armagraph.codec.SymbolTables.DIRECT;
import static org.armagraph.codec.SymbolTables.ESCAPE;
import static org.armagraph.codec.SymbolTables.ESCAPE_BITS;
import static org.armagraph.codec.SymbolTables.FAR;
import static org.armagraph.codec.SymbolTables.FRACTION_BITS;
import static org.armagraph.codec.SymbolTables.PROBABILITY_BITS;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Codes changes under their predicted distribution: a symbol by range ANS (Duda, 2013), and raw bits for the rest.
 * Two ANS states take turns, so that their divisions overlap.
 */
final class ResidualEncoder {
    /** An ANS state stays in [LOWEST, LOWEST * 2^32). */
    static final long LOWEST = 1L << 31;

    private final SymbolTables tables;
    private final int[] ranges;
    private final int[] batch = new int[SymbolTables.BATCH];
    private int batched;
    private int symbols;
    private long[] raw = new long[64];
    private long rawBits;

    ResidualEncoder(int tail, int capacity) {
        this.tables = SymbolTables.of(tail, false);
        this.ranges = new int[capacity];
    }

    /** Codes the readings of the node that a sweep has just passed. */
    void encode(Sweep node, Anchor anchor) {
        int steps = node.levels().length;
        int words = (int) (rawBits >>> 6) + 3 * steps + 2;
        if (raw.length < words) {
            raw = Arrays.copyOf(raw, Math.max(words, 2 * raw.length));
        }
        int first = node.firstCell();
        for (int from = 0, end; from < steps; from = end) {
            end = from + FrameCoder.run(node.states(), first + from, first + steps);
            for (int to; from < end && node.states()[first + from] == Block.VALUE; from = to) {
                to = Math.min(end, from + batch.length - batched);
                classify(node, anchor, from, to);
                if (batched == batch.length) {
                    flush();
                    tables.learn(batch);
                }
            }
        }
    }

    private void flush() {
        for (int i = 0; i < batched; i++) {
            ranges[symbols + i] = tables.range(batch[i]);
        }
        symbols += batched;
        batched = 0;
    }

    /** Adds the entries of a run of readings to the batch, and writes their raw bits. */
    private void classify(Sweep node, Anchor anchor, int from, int to) {
        float[] rows = node.rows().data();
        int predictions = node.rows().own(Row.PREDICTION);
        int scales = node.rows().own(Row.SCALE);
        long[] levels = node.levels();
        long zero = node.sums().zero();
        long level = from == 0 ? 0 : levels[from - 1];
        int out = batched - from;
        for (int t = from; t < to; t++) {
            long position = SymbolTables.position(rows[predictions + t]);
            long center = position >> FRACTION_BITS;
            long anchored = anchor.change(level, zero);
            int sizeClass = SymbolTables.classOf(rows[scales + t]);
            int shift = SymbolTables.shift(sizeClass);
            int distance = SymbolTables.distance(center, anchored, shift);
            int context = SymbolTables.context(sizeClass, distance, position);
            long change = levels[t] - level;
            long folded = ByteSink.zigzag(change - center);
            int symbol = (int) folded;
            if ((Math.abs(distance) == FAR || shift != 0) && change == anchored) {
                symbol = ANCHORED;
            } else if ((shift | (folded & -DIRECT)) != 0) {
                long residual = change - center + (1L << shift >> 1);
                symbol = encodeWide(ByteSink.zigzag(residual >> shift));
                write(residual, shift);
            }
            batch[out + t] = SymbolTables.entry(context, symbol);
            level = levels[t];
        }
        batched = out + to;
    }

    private int encodeWide(long folded) {
        int length = Long.SIZE - Long.numberOfLeadingZeros(folded);
        if (length >= ESCAPE_BITS) {
            write(length - 1L, 6);
            write(folded, length - 1);
            return ESCAPE;
        }
        if (folded < DIRECT) {
            return (int) folded;
        }
        write(folded, length - 3);
        return DIRECT + 4 * (length - 6) + (int) (folded >> (length - 3) & 3);
    }

    /** Appends the low {@code count} bits of a value, fewer than 64. */
    private void write(long value, int count) {
        int word = (int) (rawBits >>> 6);
        long bits = value & ((1L << count) - 1);
        raw[word] |= bits << rawBits;
        raw[word + 1] = bits >>> 1 >>> ~rawBits;
        rawBits += count;
    }

    /** Writes the symbols and the raw bits as two sections. ANS codes backwards, so the words overwrite spent ranges. */
    void finish(ByteSink out) {
        flush();
        int next = symbols;
        long state = LOWEST;
        long other = LOWEST;
        for (int i = symbols - 1; i >= 0; i--) {
            int start = ranges[i] >>> 16;
            long width = ranges[i] & 0xFFFF;
            long x = other;
            // 1 if the state must give up a word first. A branch here could not be predicted.
            int full = (int) ((width - 1 - (x >>> (63 - PROBABILITY_BITS))) >>> (Long.SIZE - 1));
            ranges[next - 1] = (int) x;
            next -= full;
            x >>>= full * Integer.SIZE;
            other = state;
            state = x + x / width * ((1 << PROBABILITY_BITS) - width) + start;
        }
        byte[] words = new byte[2 * Long.BYTES + Integer.BYTES * (symbols - next)];
        littleEndian(words).putLong(state).putLong(other).asIntBuffer().put(ranges, next, symbols - next);
        int longs = (int) ((rawBits + 63) >>> 6);
        byte[] bits = new byte[Long.BYTES * longs];
        littleEndian(bits).asLongBuffer().put(raw, 0, longs);
        out.writeSection(words).writeSection(Arrays.copyOf(bits, (int) ((rawBits + 7) >>> 3)));
    }

    static ByteBuffer littleEndian(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
