package org.armagraph.codec;

import java.util.Arrays;

/**
 * The memory of a {@link Sweep}: the rows of the node in hand, of the mean of earlier nodes, and of each earlier node
 * that a later one still reads. Slots are reused, which keeps the rows in cache. Steps before a block read as zero,
 * but for the running errors, which start at the usual one.
 */
final class Rows {
    private static final Row[] ALL = Row.values();

    private final float[] data;
    private final int steps;
    private final int ownPast;
    private final int ownStride;
    private final int sharedPast;
    private final int sharedStride;
    private final int[] slotOf;

    Rows(Wiring wiring, int steps) {
        this.steps = steps;
        this.ownPast = aligned(wiring.longestLag());
        this.ownStride = ownPast + aligned(steps + RowKernels.OVERRUN);
        this.sharedPast = aligned(wiring.period() + Wiring.NEAR_LAGS);
        this.sharedStride = sharedPast + aligned(steps + 1);
        this.slotOf = new int[wiring.nodes()];
        this.data = new float
                [Math.toIntExact((long) (ALL.length + Row.SHARED) * ownStride
                        + (long) assignSlots(wiring) * Row.SHARED * sharedStride
                        + RowKernels.OVERRUN)];
        Arrays.fill(data, own(Row.ONE), own(Row.ONE) + steps, 1);
        Arrays.fill(data, own(Row.RECENT_ERROR) - 2, own(Row.RECENT_ERROR), 1);
        Arrays.fill(data, own(Row.LASTING_ERROR) - 2, own(Row.LASTING_ERROR), 1);
    }

    private static int aligned(int floats) {
        return (floats + 15) & -16;
    }

    /** Gives a slot to each node that has readers, from its own turn to that of its last reader. */
    private int assignSlots(Wiring wiring) {
        int[] lastReader = new int[slotOf.length];
        for (int node = 0; node < slotOf.length; node++) {
            for (int neighbor : wiring.neighbors(node)) {
                lastReader[neighbor] = node;
            }
        }
        int[] free = new int[slotOf.length];
        int freed = 0;
        int slots = 0;
        for (int node = 0; node < slotOf.length; node++) {
            slotOf[node] = lastReader[node] == 0 ? -1 : freed > 0 ? free[--freed] : slots++;
            for (int neighbor : wiring.neighbors(node)) {
                if (lastReader[neighbor] == node) {
                    lastReader[neighbor] = -1;
                    free[freed++] = slotOf[neighbor];
                }
            }
        }
        return slots;
    }

    float[] data() {
        return data;
    }

    /** Where step 0 of a row of the node in hand lies. */
    int own(Row row) {
        return row.index() * ownStride + ownPast;
    }

    int mean(Row row) {
        return (ALL.length + row.index()) * ownStride + ownPast;
    }

    int of(int node, Row row) {
        return (ALL.length + Row.SHARED) * ownStride
                + (slotOf[node] * Row.SHARED + row.index()) * sharedStride
                + sharedPast;
    }

    /** Keeps the rows in hand as those of {@code node}, if it has readers. */
    void publish(int node) {
        for (int i = 0; slotOf[node] >= 0 && i < Row.SHARED; i++) {
            System.arraycopy(data, own(ALL[i]), data, of(node, ALL[i]), steps);
        }
    }
}
