package org.armagraph.filter.learned;

import java.io.Serializable;

/**
 * How much work the learned prior does. It depends on the size of the table alone, never on a clock, and falls as the
 * table grows, so that filling a large one costs a small multiple of reading it.
 *
 * @param steps the most steps to learn from
 * @param members the models whose estimates are averaged
 * @param rounds the rounds of EM for each
 * @param neighbors the other nodes on whose present readings each node is regressed
 */
public record LearningBudget(int steps, int members, int rounds, int neighbors) implements Serializable {
    /** A shorter series does not determine the coefficients of more neighbours. */
    private static final int LONG_SERIES = 500;

    public static LearningBudget of(int nodes, long steps) {
        double cells = (double) nodes * (double) steps;
        int sampled = Math.max(1 << 10, Math.min(1 << 14, (1 << 21) / nodes));
        return new LearningBudget(
                sampled,
                cells <= 4e5 ? 4 : cells <= 1e7 ? 2 : 1,
                nodes * (double) Math.min(steps, sampled) <= 1e7 ? 4 : 2,
                cells <= 1e7 && steps >= LONG_SERIES ? 14 : 8);
    }

    /** A smaller budget for fault detection, which fills each window several times over and needs less precision. */
    public LearningBudget forDetection() {
        return new LearningBudget(steps, Math.min(2, members), rounds, Math.min(8, neighbors));
    }
}
