package org.armagraph.codec;

import static org.armagraph.codec.ResidualEncoder.LOWEST;
import static org.armagraph.codec.SymbolTables.ANCHORED;
import static org.armagraph.codec.SymbolTables.DIRECT;
import static org.armagraph.codec.SymbolTables.ESCAPE;
import static org.armagraph.codec.SymbolTables.FRACTION_BITS;
import static org.armagraph.codec.SymbolTables.PROBABILITY_BITS;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Reads what {@link ResidualEncoder} wrote. Past the end of its bytes it reads junk, which {@link #finish} reports. */
final class ResidualDecoder {
    private final SymbolTables tables;
    private final int[] words;
    private final long[] raw;
    private final int rawBytes;
    private final int[] batch = new int[SymbolTables.BATCH];
    private int batched;
    private int word;
    private long rawBits;
    private long state;
    private long other;

    ResidualDecoder(int tail, ByteSource in) {
        tables = SymbolTables.of(tail, true);
        ByteBuffer coded = ResidualEncoder.littleEndian(in.readSection());
        ByteSource.require(coded.limit() >= 2 * Long.BYTES && coded.limit() % 4 == 0, "the symbols are cut short");
        state = coded.getLong();
        other = coded.getLong();
        words = new int[coded.remaining() / Integer.BYTES + 1];
        coded.asIntBuffer().get(words, 0, words.length - 1);

        byte[] bits = in.readSection();
        rawBytes = bits.length;
        raw = new long[bits.length / Long.BYTES + 2];
        ResidualEncoder.littleEndian(Arrays.copyOf(bits, raw.length * Long.BYTES))
                .asLongBuffer()
                .get(raw);
    }

    /** How many changes may be decoded before this is called again. */
    int ready() {
        if (batched == batch.length) {
            tables.learn(batch);
            batched = 0;
        }
        return batch.length - batched;
    }

    /** The next change, given what the encoder knew of it. */
    long decode(long position, float scale, long anchor) {
        long center = position >> FRACTION_BITS;
        int sizeClass = SymbolTables.classOf(scale);
        int shift = SymbolTables.shift(sizeClass);
        int symbol = symbol(SymbolTables.context(sizeClass, SymbolTables.distance(center, anchor, shift), position));
        if (shift == 0 && symbol < DIRECT) {
            return center + ((symbol >> 1) ^ -(symbol & 1));
        }
        return symbol == ANCHORED ? anchor : center + wide(symbol, shift);
    }

    private int symbol(int context) {
        int slot = (int) state & ((1 << PROBABILITY_BITS) - 1);
        int symbol = tables.find(context, slot);
        int entry = SymbolTables.entry(context, symbol);
        batch[batched++] = entry;
        int range = tables.range(entry);
        long x = (range & 0xFFFF) * (state >>> PROBABILITY_BITS) + slot - (range >>> 16);
        // All ones if the state needs another word. A branch here could not be predicted.
        long low = (x - LOWEST) >> (Long.SIZE - 1);
        long next = Integer.toUnsignedLong(words[Math.min(word, words.length - 1)]);
        word -= (int) low;
        state = other;
        other = x << (low & Integer.SIZE) | (next & low);
        return symbol;
    }

    private long wide(int symbol, int shift) {
        long folded = symbol;
        if (symbol == ESCAPE) {
            int top = (int) read(6);
            folded = 1L << top | read(top);
        } else if (symbol >= DIRECT) {
            folded = SymbolTables.firstOf(symbol) | read(SymbolTables.rawBits(symbol));
        }
        return (ByteSource.unzigzag(folded) << shift | read(shift)) - (1L << shift >> 1);
    }

    private long read(int count) {
        int at = Math.min((int) (rawBits >>> 6), raw.length - 2);
        long bits = raw[at] >>> rawBits | raw[at + 1] << 1 << ~rawBits;
        rawBits += count;
        return bits & ((1L << count) - 1);
    }

    /** Checks that decoding used every byte and ended in the states that encoding began with. */
    void finish() {
        ByteSource.require(
                state == LOWEST && other == LOWEST && word == words.length - 1 && (rawBits + 7) >>> 3 == rawBytes,
                "the residuals do not decode to their end");
    }
}
