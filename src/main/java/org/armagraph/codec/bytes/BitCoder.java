package org.armagraph.codec.bytes;

/**
 * A binary arithmetic coder without carries, on an interval of 32-bit numbers.
 *
 * <p>One instance either writes or reads. {@link #bit} returns the bit: the one given when writing, and the stored one
 * when reading. So a format is laid down once, for both directions.
 */
public final class BitCoder {
    /** Probabilities are whole numbers from 1 to below this. */
    public static final int CERTAIN = 1 << 16;

    private static final long MASK = 0xFFFF_FFFFL;

    private final boolean reading;
    private final byte[] in;
    private final ByteSink out = new ByteSink();
    private int position;
    private long low;
    private long high = MASK;
    private long window;

    private BitCoder(boolean reading, byte[] in) {
        this.reading = reading;
        this.in = in;
        for (int i = 0; reading && i < Integer.BYTES; i++) {
            window = window << 8 | nextByte();
        }
    }

    public static BitCoder writer() {
        return new BitCoder(false, new byte[0]);
    }

    public static BitCoder reader(byte[] bytes) {
        return new BitCoder(true, bytes);
    }

    public boolean isWriting() {
        return !reading;
    }

    /** Codes a bit that is 1 with the probability {@code one} / {@link #CERTAIN}. */
    public boolean bit(int one, boolean value) {
        long middle = low + (((high - low) * one) >>> 16);
        boolean bit = reading ? window <= middle : value;
        if (bit) {
            high = middle;
        } else {
            low = middle + 1;
        }
        if ((low ^ high) >>> 24 == 0) {
            shift();
        }
        return bit;
    }

    /**
     * Codes bits from place {@code from} on, up to the first 1 or else up to place {@code to}, and returns where it stopped.
     * The bit at place i has the probability {@code ones[contexts[i]]}. A writer gives the place of the 1 as {@code first}.
     */
    public int zeros(int[] ones, int[] contexts, int from, int to, int first) {
        long least = low;
        long most = high;
        long number = reading ? window : MASK + 1;
        int end = reading ? to : Math.min(to, first);
        for (int place = from; place < end; place++) {
            long middle = least + (((most - least) * ones[contexts[place]]) >>> 16);
            if (number <= middle) {
                end = place;
                break;
            }
            least = middle + 1;
            if ((least ^ most) >>> 24 == 0) {
                low = least;
                shift();
                least = low;
                most = high;
                number = reading ? window : number;
            }
        }
        low = least;
        if (end < to) {
            bit(ones[contexts[end]], true);
        }
        return end;
    }

    private void shift() {
        while ((low ^ high) >>> 24 == 0) {
            if (reading) {
                window = (window << 8 & MASK) | nextByte();
            } else {
                out.writeByte((int) (high >>> 24));
            }
            low = low << 8 & MASK;
            high = (high << 8 & MASK) | 0xFF;
        }
    }

    /** The bytes written. A reader takes the bytes past the end to be zero. */
    public byte[] finish() {
        return out.writeByte((int) (high >>> 24)).toArray();
    }

    /** Checks that reading used every byte, and ended on the one that {@link #finish} writes. */
    public void requireEnd() {
        ByteSource.require(
                position == in.length + Integer.BYTES - 1 && window >>> 24 == high >>> 24,
                "the coded bits do not decode to their end");
    }

    private int nextByte() {
        ByteSource.require(position < in.length + Integer.BYTES, "the coded numbers end too soon");
        return position++ < in.length ? in[position - 1] & 0xFF : 0;
    }
}
