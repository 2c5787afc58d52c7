package org.armagraph.codec;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * The probabilities of residual symbols, one table for each context. A context is the expected size of the error, where
 * the unrounded prediction lies between two integers, and how far it is from the {@link Anchor}.
 *
 * <p>A table starts as a Student t distribution and is rebuilt from the symbols seen, at growing intervals. So it
 * learns skew, floors and spikes at no cost in storage, and between rebuilds coding is a plain look-up.
 */
final class SymbolTables {
    static final int PROBABILITY_BITS = 15;

    /** Zigzagged residuals below this are symbols themselves. Above it, each power of two has four symbols. */
    static final int DIRECT = 32;

    /** The symbol of a zigzagged residual of {@link #ESCAPE_BITS} bits or more. */
    static final int ESCAPE = 56;

    static final int ESCAPE_BITS = 12;

    /** The symbol of a reading that equals the anchor. */
    static final int ANCHORED = 57;

    /** Distances from the anchor are told apart up to here. */
    static final int FAR = 4;

    /** Prediction is resolved to one part in 2^this of a step. */
    static final int FRACTION_BITS = 4;

    /** The degrees of freedom that a model can choose among. Even ones need nothing but a square root. */
    static final int[] TAILS = {2, 4, 8, 24};

    private static final int SYMBOLS = ANCHORED + 1;
    private static final int STRIDE = 64;
    private static final int LOOKUP_BITS = 8;
    private static final int TOTAL = 1 << PROBABILITY_BITS;

    /** Four classes an octave for scales from 1/16 to 8, and four more for the larger ones once shifted down. */
    private static final int UNSHIFTED = 28;

    private static final int CLASSES = UNSHIFTED + 4;
    private static final int MAX_SHIFT = 52;

    /** The first table counts as this many symbols seen. */
    private static final int PRIOR_WEIGHT = 400;

    private static final int FIRST_INTERVAL = 16;
    private static final int MAX_INTERVAL = 4096;
    private static final int MAX_COUNT = 1 << 14;

    private static final char[] CONTEXT_OF = new char[CLASSES << 8];
    private static final double[] SCALE_OF = new double[CLASSES << 8];
    private static final double[] OFFSET_OF = new double[CLASSES << 8];
    private static final int CONTEXTS = numberContexts();
    private static final AtomicReferenceArray<float[]> PRIORS = new AtomicReferenceArray<>(TAILS.length * CONTEXTS);

    private final int tail;
    private final char[] starts = new char[CONTEXTS * STRIDE];
    private final char[] counts = new char[CONTEXTS * STRIDE];
    private final int[] untilRebuild = new int[CONTEXTS];
    private final byte[] lookup;

    /** Fresh tables for an index into {@link #TAILS}. Only a decoder needs to find symbols. */
    SymbolTables(int tail, boolean finding) {
        this.tail = tail;
        this.lookup = new byte[finding ? CONTEXTS << LOOKUP_BITS : 0];
    }

    /** Numbers the contexts. The wider the distribution, the fewer fractions are worth telling apart. */
    private static int numberContexts() {
        int contexts = 0;
        for (int size = 0; size < CLASSES; size++) {
            int group = size < 8 ? size & ~3 : size < 16 ? size & ~1 : size;
            int span = size < 8 ? 4 : size < 16 ? 2 : 1;
            int fractions = size < 12 ? 16 : size < 16 ? 8 : size < 20 ? 4 : size < 24 ? 2 : 1;
            int first = size == group ? contexts : CONTEXT_OF[group << 8];
            for (int place = 0; place < (2 * FAR + 1) << FRACTION_BITS; place++) {
                int fraction = ((place & 15) * fractions) >> FRACTION_BITS;
                int context = first + (place >> FRACTION_BITS) * fractions + fraction;
                CONTEXT_OF[size << 8 | place] = (char) context;
                int octave = Math.min(size >> 2, UNSHIFTED / 4 - 1);
                SCALE_OF[context] = Math.scalb(1 + ((group & 3) + span / 2.0) / 4, octave - 4);
                OFFSET_OF[context] = (fraction + 0.5) / fractions - 0.5;
                contexts = Math.max(contexts, context + 1);
            }
        }
        return contexts;
    }

    /** The quarter octave of an expected absolute error, from the bits of its float. */
    static int magnitude(float scale) {
        int quarters = (Float.floatToRawIntBits(scale) >> 21) - ((127 - 4) << 2);
        return Math.max(0, Math.min(quarters, UNSHIFTED + 4 * MAX_SHIFT - 1));
    }

    /** How many low bits of a residual of this magnitude are stored raw. */
    static int shift(int magnitude) {
        return Math.max(0, (magnitude - UNSHIFTED + 4) >> 2);
    }

    /** The context of the next symbol, with its table brought up to date. */
    int context(int magnitude, int distance, int fraction) {
        int size = Math.min(magnitude, UNSHIFTED | (magnitude & 3));
        int context = CONTEXT_OF[size << 8 | (distance + FAR) << FRACTION_BITS | fraction];
        if (--untilRebuild[context] < 0) {
            rebuild(context);
        }
        return context;
    }

    /** The symbol whose range holds {@code slot}. */
    int find(int context, int slot) {
        int symbol = lookup[context << LOOKUP_BITS | slot >>> (PROBABILITY_BITS - LOOKUP_BITS)];
        while (slot >= starts[context * STRIDE + symbol + 1]) {
            symbol++;
        }
        return symbol;
    }

    /** Counts a symbol, and returns the start of its range in the high half and its width in the low half. */
    int use(int context, int symbol) {
        int at = context * STRIDE + symbol;
        counts[at]++;
        int start = starts[at];
        return start << 16 | (starts[at + 1] - start);
    }

    private void rebuild(int context) {
        float[] prior = PRIORS.get(tail * CONTEXTS + context);
        if (prior == null) {
            prior = prior(TAILS[tail], SCALE_OF[context], OFFSET_OF[context]);
            PRIORS.set(tail * CONTEXTS + context, prior);
        }
        int base = context * STRIDE;
        int seen = 0;
        for (int symbol = 0; symbol < SYMBOLS; symbol++) {
            seen += counts[base + symbol];
        }
        // Every symbol keeps one slot, and the first takes what rounding leaves over.
        float perCount = (float) (TOTAL - SYMBOLS - 1) / (seen + PRIOR_WEIGHT);
        int start = TOTAL;
        float mass = 0;
        starts[base + SYMBOLS] = (char) TOTAL;
        for (int symbol = SYMBOLS - 1; symbol > 0; symbol--) {
            mass += counts[base + symbol] + PRIOR_WEIGHT * prior[symbol];
            start = TOTAL - (SYMBOLS - symbol) - (int) (mass * perCount);
            starts[base + symbol] = (char) start;
        }
        if (seen > MAX_COUNT) {
            for (int symbol = 0; symbol < SYMBOLS; symbol++) {
                counts[base + symbol] = (char) (counts[base + symbol] / 2);
            }
        }
        untilRebuild[context] = Math.min(FIRST_INTERVAL + seen / 2, MAX_INTERVAL);
        if (lookup.length > 0) {
            fillLookup(context);
        }
    }

    private void fillLookup(int context) {
        int coarse = PROBABILITY_BITS - LOOKUP_BITS;
        int from = context << LOOKUP_BITS;
        int end = from + (1 << LOOKUP_BITS);
        for (int symbol = 0; from < end; symbol++) {
            int to = (context << LOOKUP_BITS) + ((starts[context * STRIDE + symbol + 1] + (1 << coarse) - 1) >> coarse);
            Arrays.fill(lookup, from, to, (byte) symbol);
            from = to;
        }
    }

    /** The symbols' probabilities when errors of mean size {@code scale}, rounding included, centre on an offset. */
    private static float[] prior(int freedom, double scale, double offset) {
        double meanSize = freedom == 2 ? 1.5 : freedom == 4 ? 1.0 : freedom == 8 ? 0.88 : 0.82;
        double width = Math.sqrt(Math.max(scale * scale - 0.05, 0.2 * scale * scale)) / meanSize;
        float[] prior = new float[SYMBOLS];
        prior[ANCHORED] = 0x1p-12f;
        double left = 1 - prior[ANCHORED];
        double covered = 0;
        for (int symbol = 0; symbol < ESCAPE; symbol++) {
            // The zigzagged numbers below "end" are the residuals from -(end / 2) to (end - 1) / 2.
            long end = firstOf(symbol + 1);
            long lowest = -(end / 2);
            long highest = (end - 1) / 2;
            double mass = cumulative(freedom, (highest + 0.5 - offset) / width)
                    - cumulative(freedom, (lowest - 0.5 - offset) / width);
            prior[symbol] = (float) (left * Math.max(0, mass - covered));
            covered = mass;
        }
        prior[ESCAPE] = (float) (left * Math.max(0, 1 - covered));
        return prior;
    }

    /** The smallest zigzagged residual of a symbol up to {@link #ESCAPE}. */
    static long firstOf(int symbol) {
        return symbol < DIRECT ? symbol : (long) (4 | (symbol & 3)) << rawBits(symbol);
    }

    /** How many raw bits follow a symbol from {@link #DIRECT} up to below {@link #ESCAPE}. */
    static int rawBits(int symbol) {
        return 3 + ((symbol - DIRECT) >> 2);
    }

    /** Student's distribution for even degrees of freedom (Abramowitz and Stegun, 26.7.4), less one half. */
    private static double cumulative(int freedom, double x) {
        double cosineSquared = freedom / (freedom + x * x);
        double series = 0;
        double term = 1;
        for (int k = 1; k < freedom; k += 2) {
            series += term;
            term *= cosineSquared * k / (k + 1);
        }
        return 0.5 * series * x / Math.sqrt(freedom + x * x);
    }
}
