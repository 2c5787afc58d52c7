package org.armagraph.codec;

/**
 * What nodes read of each other, laid out along time: the rows of each node that a later one still needs, and of the
 * mean of the earlier nodes. Slots are reused, which keeps the rows in cache. Steps before a block read as zero.
 */
final class Rows {
    final float[] data;

    private final int stride;
    private final int[] slotOf;

    /** Rows for the nodes of {@code turns}, which pass in that order and {@code lanes} at a time. */
    Rows(Wiring wiring, int[] turns, int lanes, int steps) {
        this.stride = Wiring.NEAR_LAGS + steps + 1;
        this.slotOf = new int[wiring.nodes()];
        this.data = new float
                [Math.toIntExact((1L + assignSlots(wiring, turns, lanes)) * Row.SHARED * stride + RowKernels.OVERRUN)];
    }

    /** Gives a slot to each node, from its start until it and its last reader have left their lanes. */
    private int assignSlots(Wiring wiring, int[] turns, int lanes) {
        int[] lastReader = new int[slotOf.length];
        for (int node : turns) {
            lastReader[node] = node;
            for (int neighbor : wiring.neighbors(node)) {
                lastReader[neighbor] = node;
            }
        }
        int[] free = new int[slotOf.length];
        int freed = 0;
        int slots = 0;
        for (int turn = 0; turn < turns.length; turn++) {
            if (turn >= lanes) {
                int left = turns[turn - lanes];
                int[] neighbors = wiring.neighbors(left);
                for (int i = 0; i <= neighbors.length; i++) {
                    int node = i < neighbors.length ? neighbors[i] : left;
                    if (lastReader[node] == left && slotOf[node] > 0) {
                        lastReader[node] = -1;
                        free[freed++] = slotOf[node];
                    }
                }
            }
            slotOf[turns[turn]] = freed > 0 ? free[--freed] : ++slots;
        }
        return slots;
    }

    /** Where step 0 of a row of the mean lies. */
    int mean(Row row) {
        return row.index() * stride + Wiring.NEAR_LAGS;
    }

    int of(int node, Row row) {
        return slotOf[node] * Row.SHARED * stride + mean(row);
    }

    /** Takes the leg that a lane has just passed. Until it is known, the next step has no change and the same error. */
    void publish(Track track, boolean withErrors) {
        Lanes lanes = track.lanes;
        int steps = track.length();
        int changes = of(track.node, Row.CHANGE) + track.from;
        int errors = changes + Row.ERROR.index() * stride;
        Strides.gather(lanes.history.data, lanes.changes + track.lane, data, changes, steps);
        Strides.gather(
                lanes.history.data, lanes.levels + track.lane, data, changes + Row.LEVEL.index() * stride, steps);
        data[changes + steps] = 0;
        if (withErrors) {
            Strides.gather(lanes.history.data, lanes.errors + track.lane, data, errors, steps);
            data[errors + steps] = data[errors + steps - 1];
        }
    }

    /** Gives a leg that has been published a share in the mean, whose changes and levels are in codes. */
    void average(Track track, float share, RowKernels kernels) {
        int mean = mean(Row.CHANGE) + track.from;
        int own = of(track.node, Row.CHANGE) + track.from;
        for (int row = 0; row < Row.SHARED; row++) {
            float gain = row == Row.ERROR.index() ? share : share * (float) track.sums.pitch();
            kernels.blend(data, mean + row * stride, 1 - share, own + row * stride, gain, track.length());
        }
    }
}
