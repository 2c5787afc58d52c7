package org.armagraph.codec;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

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

    /** Tables learn after this many symbols at a time, which keeps stores to them out of the coding loops. */
    static final int BATCH = 256;

    /** The degrees of freedom that a model can choose among. Even ones need nothing but a square root. */
    static final int[] TAILS = {2, 4, 8, 24};

    private static final int SYMBOLS = ANCHORED + 1;
    private static final int STRIDE_BITS = 6;
    private static final int STRIDE = 1 << STRIDE_BITS;
    private static final int LOOKUP_BITS = 8;
    private static final int TOTAL = 1 << PROBABILITY_BITS;

    /** Four classes an octave for scales from 1/16 to 8, and four more for the larger ones once shifted down. */
    private static final int UNSHIFTED = 28;

    private static final int CLASSES = UNSHIFTED + 4;
    private static final int MAX_SHIFT = 52;

    /** The first table counts as this many symbols seen. */
    private static final int PRIOR_WEIGHT = 400;

    private static final int FIRST_INTERVAL = 48;
    private static final int MAX_INTERVAL = 8192;
    private static final int MAX_COUNT = 1 << 14;

    /** For the top ten bits of a scale: its first context, the fraction bits that it ignores, and its shift. */
    private static final int[] CLASS_OF = new int[1 << 10];

    private static final int PLACES = (2 * FAR + 1) << FRACTION_BITS;
    private static final double[] SCALE_OF = new double[CLASSES * PLACES];
    private static final double[] OFFSET_OF = new double[CLASSES * PLACES];
    private static final int CONTEXTS = numberContexts();
    private static final Map<Integer, SymbolTables> INITIAL = new ConcurrentHashMap<>();

    private final float[][] priors;

    /** For each entry, the start of its range in the high half and the width in the low half. */
    private final int[] ranges;

    private final byte[] lookup;
    private final char[] counts = new char[CONTEXTS * STRIDE];
    private final int[] usesLeft = new int[CONTEXTS];

    private SymbolTables(float[][] priors, int[] ranges, byte[] lookup) {
        this.priors = priors;
        this.ranges = ranges;
        this.lookup = lookup;
        Arrays.fill(usesLeft, FIRST_INTERVAL);
    }

    /** Fresh tables for an index into {@link #TAILS}. Only a decoder needs to find symbols. */
    static SymbolTables of(int tail, boolean finding) {
        SymbolTables initial = INITIAL.computeIfAbsent(tail, SymbolTables::initial);
        return new SymbolTables(initial.priors, initial.ranges.clone(), finding ? initial.lookup.clone() : new byte[0]);
    }

    private static SymbolTables initial(int tail) {
        SymbolTables tables =
                new SymbolTables(new float[CONTEXTS][], new int[CONTEXTS * STRIDE], new byte[CONTEXTS << LOOKUP_BITS]);
        Map<List<Double>, float[]> shapes = new HashMap<>();
        for (int context = 0; context < CONTEXTS; context++) {
            tables.priors[context] = shapes.computeIfAbsent(
                    List.of(SCALE_OF[context], OFFSET_OF[context]),
                    shape -> prior(TAILS[tail], shape.get(0), shape.get(1)));
            tables.rebuild(context);
        }
        return tables;
    }

    /** Numbers the contexts. Narrow distributions share a class; wide ones tell fewer fractions apart. */
    private static int numberContexts() {
        int[] classes = new int[CLASSES];
        int contexts = 0;
        for (int size = 0, span; size < CLASSES; size += span) {
            span = size < 8 ? 4 : size < 16 ? 2 : 1;
            int ignored = Math.max(0, Math.min(FRACTION_BITS, size / 4 - 2));
            Arrays.fill(classes, size, size + span, contexts | ignored << 16);
            for (int place = 0; place < PLACES; place += 1 << ignored) {
                SCALE_OF[contexts] =
                        Math.scalb(1 + (size % 4 + span / 2.0) / 4, Math.min(size / 4, UNSHIFTED / 4 - 1) - 4);
                OFFSET_OF[contexts++] = (place % 16 + ((1 << ignored) - 1) / 2.0 - 8) / 16;
            }
        }
        for (int top = 0; top < CLASS_OF.length; top++) {
            int quarters = Math.max(0, Math.min(top - 4 * (127 - 4), UNSHIFTED + 4 * MAX_SHIFT - 1));
            int shift = Math.max(0, (quarters - UNSHIFTED + 4) >> 2);
            CLASS_OF[top] = classes[shift == 0 ? quarters : UNSHIFTED + quarters % 4] | shift << 24;
        }
        return contexts;
    }

    /** The class of an expected absolute error, from the bits of its float: four to an octave. */
    static int classOf(float scale) {
        return CLASS_OF[(Float.floatToRawIntBits(scale) >>> 21) & (CLASS_OF.length - 1)];
    }

    /** How many low bits of a residual of this class are stored raw. */
    static int shift(int sizeClass) {
        return sizeClass >>> 24;
    }

    /** The prediction in sixteenths, plus a half, so that the high bits are its nearest integer. */
    static long position(float predicted) {
        if (Math.abs(predicted) < 0x1p17f) {
            // Adding this leaves the rounded sixteenths in the low bits, sooner than a conversion would.
            return Float.floatToRawIntBits(predicted + 0x1.8p19f) - (Float.floatToRawIntBits(0x1.8p19f) - 8L);
        }
        return (long) Math.rint(predicted * 16.0) + 8;
    }

    /** How far the prediction is from the anchor, in steps of the symbols and no further than {@link #FAR}. */
    static int distance(long center, long anchor, int shift) {
        if (anchor == Anchor.NOWHERE) {
            return FAR;
        }
        long distance = shift == 0 ? center - anchor : (center - anchor) >> shift;
        return distance == (int) distance ? Math.max(-FAR, Math.min(FAR, (int) distance)) : FAR;
    }

    static int context(int sizeClass, int distance, long position) {
        int place = (distance + FAR) << FRACTION_BITS | ((int) position & 15);
        return (sizeClass & 0xFFFF) + (place >> (sizeClass >> 16));
    }

    /** The place of a symbol of a context in the tables. */
    static int entry(int context, int symbol) {
        return context * STRIDE + symbol;
    }

    /** The symbol whose range holds {@code slot}. */
    int find(int context, int slot) {
        int symbol = lookup[context << LOOKUP_BITS | slot >>> (PROBABILITY_BITS - LOOKUP_BITS)];
        while (slot >= end(entry(context, symbol))) {
            symbol++;
        }
        return symbol;
    }

    private int end(int entry) {
        return (ranges[entry] >>> 16) + (ranges[entry] & 0xFFFF);
    }

    /** The start of an entry's range in the high half, and its width in the low half. */
    int range(int entry) {
        return ranges[entry];
    }

    /** Counts a batch of entries, and rebuilds each table as it falls due. */
    void learn(int[] entries) {
        for (int i = count(entries, 0); i < entries.length; i = count(entries, i + 1)) {
            rebuild(entries[i] / STRIDE);
        }
    }

    /** Returns at the first entry that makes its table due. The JIT keeps nothing in registers around a call. */
    private int count(int[] entries, int from) {
        for (int i = from; i < entries.length; i++) {
            counts[entries[i]]++;
            if (--usesLeft[entries[i] >>> STRIDE_BITS] == 0) {
                return i;
            }
        }
        return entries.length;
    }

    private void rebuild(int context) {
        int base = entry(context, 0);
        int seen = 0;
        for (int symbol = 0; symbol < SYMBOLS; symbol++) {
            seen += counts[base + symbol];
        }
        // Every symbol keeps one slot, and the first takes what rounding leaves over.
        float perCount = (float) (TOTAL - SYMBOLS - 1) / (seen + PRIOR_WEIGHT);
        float mass = 0;
        for (int symbol = SYMBOLS - 1, end = TOTAL; symbol >= 0; symbol--) {
            int count = counts[base + symbol];
            mass += count + PRIOR_WEIGHT * priors[context][symbol];
            int start = symbol == 0 ? 0 : TOTAL - (SYMBOLS - symbol) - (int) (mass * perCount);
            ranges[base + symbol] = start << 16 | (end - start);
            counts[base + symbol] = (char) (seen > MAX_COUNT ? count / 2 : count);
            end = start;
        }
        usesLeft[context] = Math.min(FIRST_INTERVAL + seen, MAX_INTERVAL);
        for (int symbol = 0, from = 0; lookup.length > 0 && from < 1 << LOOKUP_BITS; symbol++) {
            int to = 1 + ((end(base + symbol) - 1) >> (PROBABILITY_BITS - LOOKUP_BITS));
            Arrays.fill(lookup, (context << LOOKUP_BITS) + from, (context << LOOKUP_BITS) + to, (byte) symbol);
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
