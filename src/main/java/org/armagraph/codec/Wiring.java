package org.armagraph.codec;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What the joint predictor may read: each node's earlier neighbours and the seasonal periods. From these follow the
 * terms of its two weighted sums, one for the change and one for the size of the error.
 */
final class Wiring implements Serializable {
    static final int MAX_NEIGHBORS = 24;
    static final int MAX_NODES = 1 << 16;

    /** A node's own lags up to here are applied step by step; longer ones a stretch at a time. */
    static final int NEAR_LAGS = 3;

    static final int MIN_PERIOD = NEAR_LAGS + 2;
    static final int MAX_PERIOD = 1 << 13;

    static final int SELF = -1;

    /** The running mean of the earlier nodes. */
    static final int MEAN = -2;

    static final int CONSTANT = -3;

    /** The first terms of each sum, which {@link LaneKernels} apply in this order. */
    static final int NEAR_TERMS = 5;

    static final int NEAR_SCALE_TERMS = 7;

    /**
     * One input of a sum.
     *
     * @param source {@link #SELF}, {@link #MEAN}, {@link #CONSTANT} or a place in the node's list of neighbours
     */
    record Term(int source, Row row, int lag) implements Serializable {}

    private final int[][] neighbors;
    private final int period;
    private final int longPeriod;
    private final Term[] terms;
    private final Term[] seasonalTerms;
    private final Term[] scaleTerms;

    /** A period of 0 is none. The long period is a multiple of the other, such as a week of days. */
    Wiring(int[][] neighbors, int period, int longPeriod) {
        this.neighbors = neighbors;
        this.period = period;
        this.longPeriod = longPeriod;
        int slots = 0;
        for (int[] list : neighbors) {
            slots = Math.max(slots, list.length);
        }
        this.terms = listTerms(slots);
        this.seasonalTerms = Arrays.stream(terms)
                .skip(NEAR_TERMS)
                .filter(term -> term.source() == SELF)
                .toArray(Term[]::new);
        this.scaleTerms = listScaleTerms(slots);
    }

    private Term[] listTerms(int slots) {
        List<Term> list = new ArrayList<>();
        add(list, SELF, Row.CHANGE, 3, 2);
        add(list, SELF, Row.LEVEL, 1);
        add(list, SELF, Row.CHANGE, 1);
        add(list, SELF, Row.TREND, 1);
        if (period > 0) {
            add(list, SELF, Row.CHANGE, period - 1, period, period + 1, 2 * period);
            add(list, SELF, Row.LEVEL, period);
            add(list, SELF, Row.SEASONAL_CHANGE, period - 1, period, period + 1, period + 2);
            add(list, SELF, Row.TYPICAL_CHANGE, period - 1, period, period + 1, period + 2);
            add(list, SELF, Row.TYPICAL_LEVEL, period);
            add(list, SELF, Row.TREND, period, period + 1);
        }
        if (longPeriod > 0) {
            add(list, SELF, Row.CHANGE, longPeriod);
            add(list, SELF, Row.LEVEL, longPeriod);
        }
        add(list, CONSTANT, Row.ONE, 0);
        if (slots > 0) {
            add(list, MEAN, Row.CHANGE, 0, 1);
            add(list, MEAN, Row.LEVEL, 0);
        }
        for (int slot = 0; slot < slots; slot++) {
            add(list, slot, Row.CHANGE, 0, 1);
            add(list, slot, Row.LEVEL, 1);
            if (slot < (slots + 1) / 2) {
                add(list, slot, Row.CHANGE, 2, -1);
            }
        }
        return list.toArray(Term[]::new);
    }

    private Term[] listScaleTerms(int slots) {
        List<Term> list = new ArrayList<>();
        // All of these enter by their absolute value.
        add(list, SELF, Row.ERROR, errorLag());
        add(list, SELF, Row.CHANGE, 1);
        add(list, SELF, Row.ERROR, 1);
        add(list, SELF, Row.LASTING_ERROR, 1);
        add(list, SELF, Row.RECENT_ERROR, 1);
        add(list, SELF, Row.PREDICTION, 0);
        add(list, SELF, Row.OUTLOOK, 0);
        add(list, CONSTANT, Row.ONE, 0);
        if (slots > 0) {
            add(list, MEAN, Row.ERROR, 0);
        }
        for (int slot = 0; slot < slots; slot++) {
            add(list, slot, Row.ERROR, 0);
            if (slot < 2) {
                add(list, slot, Row.ERROR, 1, -1);
            }
        }
        return list.toArray(Term[]::new);
    }

    private static void add(List<Term> list, int source, Row row, int... lags) {
        for (int lag : lags) {
            list.add(new Term(source, row, lag));
        }
    }

    int nodes() {
        return neighbors.length;
    }

    int[] neighbors(int node) {
        return neighbors[node];
    }

    int period() {
        return period;
    }

    int longPeriod() {
        return longPeriod;
    }

    /** The lag of the one own error that the scale reads by itself. */
    int errorLag() {
        return period > 0 ? period : 2;
    }

    int longestLag() {
        return Math.max(NEAR_LAGS, Math.max(2 * period, longPeriod));
    }

    Term[] terms() {
        return terms;
    }

    /** The node's own terms at long lags, which follow the near ones. The constant comes next. */
    Term[] seasonalTerms() {
        return seasonalTerms;
    }

    Term[] scaleTerms() {
        return scaleTerms;
    }

    /** The neighbour lists in stored form. */
    byte[] graphBytes() {
        IntegerCoder coder = IntegerCoder.writer(MAX_NEIGHBORS + 2);
        codeGraph(coder, neighbors);
        return coder.finish();
    }

    static int[][] readGraph(byte[] bytes) {
        return codeGraph(IntegerCoder.reader(MAX_NEIGHBORS + 2, bytes), new int[0][]);
    }

    /** Each neighbour is how far back it lies, or 0 for as far back as at the node before, which grids repeat. */
    private static int[][] codeGraph(IntegerCoder coder, int[][] given) {
        int[][] lists = new int[coder.bounded(0, given.length, MAX_NODES)][];
        int[] before = new int[MAX_NEIGHBORS];
        for (int node = 0; node < lists.length; node++) {
            int[] known = node < given.length ? given[node] : new int[MAX_NEIGHBORS];
            int count = node == 0 ? 0 : lists[node - 1].length;
            count += (int) coder.signed(1, (long) known.length - count);
            ByteSource.require(count >= 0 && count <= MAX_NEIGHBORS, "a node has too many neighbours");
            lists[node] = new int[count];
            for (int slot = 0; slot < count; slot++) {
                int back = node - known[slot];
                back = coder.bounded(2 + slot, back == before[slot] ? 0 : back, node);
                before[slot] = back == 0 ? before[slot] : back;
                ByteSource.require(before[slot] > 0, "a node is its own neighbour");
                lists[node][slot] = node - before[slot];
            }
        }
        return lists;
    }
}
