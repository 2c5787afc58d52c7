package org.armagraph.codec;

import org.armagraph.codec.Wiring.Term;

/**
 * The own past of the nodes in the {@link Lanes}, as far back as their terms reach. A row holds step after step, each
 * with one float for every lane. Steps before a node's first are zero.
 */
final class History {
    final float[] data;

    private final int steps;
    private final int room;
    private final int[] pasts = new int[Row.REMEMBERED];
    private final int[] origins = new int[Row.REMEMBERED];
    private int used;

    History(Wiring wiring, int steps, int legSteps) {
        this.steps = steps;
        int longest = 1;
        for (int row = 0; row < pasts.length; row++) {
            pasts[row] = distance(Math.max(wiring.period(), Wiring.NEAR_LAGS));
        }
        for (Term term : wiring.seasonalTerms()) {
            pasts[term.row().index()] = Math.max(pasts[term.row().index()], distance(term.lag()));
            longest = Math.max(longest, distance(term.lag()));
        }
        // With room for as many steps as are kept, moving the past up costs at most one copy a step.
        int leg = legSteps * Lanes.WIDTH;
        this.room = (longest + leg - 1) / leg * leg;
        int size = 0;
        for (int row = 0; row < pasts.length; row++) {
            origins[row] = size + pasts[row];
            size += pasts[row] + room;
        }
        this.data = new float[size];
    }

    /** How many floats back a lag reads. One longer than the block reads only zeros, wherever it ends. */
    int distance(int lag) {
        return Math.min(lag, Math.max(steps, Wiring.NEAR_LAGS)) * Lanes.WIDTH;
    }

    /** Where the first step of the tick in hand lies. */
    int start(Row row) {
        return origins[row.index()] + used;
    }

    /** Moves on to the next tick. */
    void advance(int legSteps) {
        used += legSteps * Lanes.WIDTH;
        if (used == room) {
            for (int row = 0; row < pasts.length; row++) {
                int past = origins[row] - pasts[row];
                System.arraycopy(data, past + room, data, past, pasts[row]);
            }
            used = 0;
        }
    }

    /** Forgets the node that was in a lane. */
    void clear(int lane) {
        for (int row = 0; row < pasts.length; row++) {
            int end = origins[row] + used;
            for (int at = end - pasts[row] + lane; at < end; at += Lanes.WIDTH) {
                data[at] = 0;
            }
        }
    }
}
