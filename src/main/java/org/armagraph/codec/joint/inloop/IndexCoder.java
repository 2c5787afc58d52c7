package org.armagraph.codec.joint.inloop;

import java.util.Arrays;
import org.armagraph.codec.bytes.BitCoder;

/**
 * Writes or reads quantiser indices bit by bit, under probabilities that adapt in the context of the expected error.
 * Nearly all indices are 0. Those go in stretches, during which no probability changes.
 */
final class IndexCoder {
    /** Stands for the index of a reading that is coded by its exact residual. */
    static final int ESCAPE = Integer.MIN_VALUE;

    /** A scale's class is the top bits of its float, so eight to an octave, from 1/16 up. */
    private static final int LEAST_SCALE = (127 - 4) << 3;

    /** The class after those, of a cell whose prediction an amendment may have changed. */
    static final int DISTURBED = 64;

    private static final int CLASSES = DISTURBED + 1;

    /** Sizes up to this are coded in unary. */
    private static final int UNARY = 12;

    /** The adaptive bits: not zero, by level and class; larger than each size; an escape; a bit length; a disturbed run. */
    private static final int LARGER = InLoopModel.LEVELS * CLASSES;

    private static final int ESCAPED = LARGER + UNARY * CLASSES;
    private static final int LENGTH = ESCAPED + 2;
    private static final int MAX_LENGTH = 24;
    private static final int RUN = LENGTH + MAX_LENGTH;

    private static final int STRETCH = 64;

    /** A level trusts what all levels have seen in a class as much as this many bits of its own. */
    private static final int POOLED_WEIGHT = 64;

    /** Counts halve beyond this, so that probabilities follow slow changes. */
    private static final int MAX_COUNT = 1024;

    /** Up to this many, each 1 renews its probability. Otherwise that waits until the count has grown by a sixteenth. */
    private static final int FEW_ONES = 16;

    private final BitCoder coder;

    /** For each adaptive bit: the probability of a 1, the bits and the ones seen, and the count at which it is renewed. */
    private final int[] probabilities = new int[RUN + 2];

    private final int[] counts = new int[probabilities.length];
    private final int[] ones = new int[probabilities.length];
    private final int[] due = new int[probabilities.length];
    private boolean wasDisturbed;

    IndexCoder(BitCoder coder) {
        this.coder = coder;
        Arrays.fill(probabilities, BitCoder.CERTAIN / 2);
        for (int context = 0; context < LARGER; context++) {
            renew(context);
        }
    }

    static int classOf(float scale) {
        return Math.max(0, Math.min(DISTURBED - 1, (Float.floatToRawIntBits(scale) >> 20) - LEAST_SCALE));
    }

    static int context(int level, int scaleClass) {
        return level * CLASSES + scaleClass;
    }

    /**
     * Codes indices of 0 from place {@code from} on, and returns the place of the next other one, or else {@code to}. A
     * writer gives that place as {@code next}.
     */
    int zeros(int[] contexts, int from, int to, int next) {
        for (int place = from; place < to; ) {
            int limit = Math.min(to, place + STRETCH);
            int end = coder.zeros(probabilities, contexts, place, limit, next);
            for (; place < end; place++) {
                int context = contexts[place];
                if (++counts[context] > due[context]) {
                    renew(context);
                }
            }
            if (end < limit) {
                count(contexts[end], true);
                return end;
            }
        }
        return to;
    }

    /** An index that is known not to be 0. */
    int nonZero(int context, int index) {
        int scaleClass = context % CLASSES;
        if (bit(ESCAPED + scaleClass / DISTURBED, index == ESCAPE)) {
            return ESCAPE;
        }
        int size = 1;
        while (size <= UNARY && bit(LARGER + (size - 1) * CLASSES + scaleClass / 2, Math.abs(index) > size)) {
            size++;
        }
        return withSign(size > UNARY ? size + natural(Math.abs(index) - size) : size, index);
    }

    /** The residual that follows an escape, which is not 0. */
    int residual(int residual) {
        return withSign(1 + natural(Math.abs(residual) - 1), residual);
    }

    int signed(int value) {
        int size = natural(Math.abs(value));
        return size == 0 ? 0 : withSign(size, value);
    }

    /** Whether all cells of a run are {@link #DISTURBED}. */
    boolean disturbed(boolean value) {
        wasDisturbed = bit(RUN + (wasDisturbed ? 1 : 0), value);
        return wasDisturbed;
    }

    private int withSign(int size, int value) {
        return coder.bit(BitCoder.CERTAIN / 2, value < 0) ? -size : size;
    }

    /** The Elias gamma code of value + 1, with an adaptive length. */
    private int natural(int value) {
        int length = 0;
        while (length < MAX_LENGTH && bit(LENGTH + length, (value + 1) >> (length + 1) != 0)) {
            length++;
        }
        int number = 1;
        for (int place = length - 1; place >= 0; place--) {
            number = number << 1 | (coder.bit(BitCoder.CERTAIN / 2, ((value + 1) >> place & 1) != 0) ? 1 : 0);
        }
        return number - 1;
    }

    private boolean bit(int context, boolean value) {
        boolean bit = coder.bit(probabilities[context], value);
        count(context, bit);
        return bit;
    }

    private void count(int context, boolean bit) {
        ones[context] += bit ? 1 : 0;
        if (++counts[context] > due[context] || (bit && ones[context] <= FEW_ONES)) {
            renew(context);
        }
    }

    /** p = (ones + κ π) / (count + κ). The prior π is what all levels have seen, or else one half with κ = 1. */
    private void renew(int context) {
        if (counts[context] > MAX_COUNT) {
            counts[context] = (counts[context] + 1) / 2;
            ones[context] = (ones[context] + 1) / 2;
        }
        float prior = 0.5f;
        int weight = 1;
        if (context < LARGER) {
            int pooledOnes = 0;
            int pooled = 0;
            for (int other = context % CLASSES; other < LARGER; other += CLASSES) {
                pooledOnes += ones[other];
                pooled += counts[other];
            }
            prior = (pooledOnes + (1 + context % CLASSES) / 32f) / (pooled + 4);
            weight = POOLED_WEIGHT;
        }
        float share = (ones[context] + weight * prior) / (counts[context] + weight);
        probabilities[context] = Math.max(1, Math.min(BitCoder.CERTAIN - 1, (int) (share * BitCoder.CERTAIN)));
        due[context] = counts[context] + counts[context] / 16;
    }
}
