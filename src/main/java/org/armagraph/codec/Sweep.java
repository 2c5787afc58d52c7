package org.armagraph.codec;

import org.jspecify.annotations.Nullable;

/**
 * Runs the graph-time predictor over a block, node after node, for fitting, encoding and decoding alike.
 *
 * <p>A node reads only earlier nodes, whose series are complete, so their terms are summed along the whole span in
 * vector loops. Its own seasonal terms follow a period at a time, and only its last few lags step by step. A gap is
 * filled with its prediction, so it does not disturb the readings after it or the nodes that read it. Where the series
 * is known and has no gap, the node's own terms are vectorised too, in the same order and so to the same bits.
 */
final class Sweep {
    private static final float TREND_MEMORY = 0.85f;
    private static final float RECENT_RATE = 0.3f;
    private static final float LASTING_RATE = 0.05f;

    /** How many periods the seasonal and the typical rows remember, and how many nodes the mean does. */
    private static final int SEASONS = 3;

    private static final int TYPICAL_SEASONS = 12;
    private static final int MEAN_NODES = 64;

    /** An error counts towards later scales as at most this many times the lasting one, plus the usual one. */
    private static final float SURPRISE = 32;

    /** With these limits no scale underflows or overflows. */
    private static final float MIN_ERROR = 0x1p-10f;

    private static final float MAX_ERROR = 0x1p40f;

    private static final Row[] AVERAGED = {Row.CHANGE, Row.LEVEL, Row.ERROR};

    private final Wiring wiring;
    private final Anchor anchor;
    private final NodeUnits units;
    private final byte[] states;
    private final long[] codes;
    private final long zeroCode;
    private final int steps;
    private final RowKernels kernels;
    private final Rows rows;
    private final float[] data;
    private final NodeSums sums;
    private final long[] levels;
    private final RowKernels.Sum sum = new RowKernels.Sum();

    private int node = -1;
    private int averaged;
    private long lowest;
    private long highest;

    Sweep(JointModel model, NodeUnits units, Block frame, Quantized quantized, RowKernels kernels) {
        this.wiring = model.wiring();
        this.anchor = model.anchor();
        this.units = units;
        this.states = frame.states();
        this.codes = quantized.codes();
        this.zeroCode = quantized.zero();
        this.steps = frame.steps();
        this.kernels = kernels;
        this.rows = new Rows(wiring, steps);
        this.data = rows.data();
        this.sums = new NodeSums(model, units, rows);
        this.levels = new long[steps];
    }

    /**
     * Passes the next node whose readings vary, and returns false if there is none. Its levels come from the decoder
     * if there is one, and else from the codes.
     */
    boolean advance(@Nullable ResidualDecoder decoder) {
        if (node >= 0) {
            rows.publish(node);
            average();
        }
        do {
            node++;
        } while (node < wiring.nodes() && pitch() == 0);
        if (node == wiring.nodes()) {
            return false;
        }
        sums.select(node, zeroCode);
        kernels.combine(data, sums.foreign, rows.own(Row.FOREIGN_PREDICTION), 0, steps);
        kernels.combine(data, sums.foreignScale, rows.own(Row.FOREIGN_SCALE), 0, steps);
        if (decoder != null) {
            predictInOrder(decoder);
        } else if (readCodes()) {
            predictAtOnce();
        } else {
            predictInOrder(null);
        }
        return true;
    }

    /** Turns the node's codes into levels, and returns whether it has no gap. */
    private boolean readCodes() {
        long center = units.centers()[node];
        long pitch = pitch();
        int first = firstCell();
        System.arraycopy(codes, first, levels, 0, steps);
        for (int t = 0; t < levels.length; t++) {
            levels[t] -= center;
        }
        for (int t = 0; pitch > 1 && t < levels.length; t++) {
            levels[t] /= pitch;
        }
        return FrameCoder.run(states, first, first + steps) == steps;
    }

    /** Takes the node just passed into the mean of the earlier ones. */
    private void average() {
        float rate = 1f / Math.min(MEAN_NODES, ++averaged);
        for (Row row : AVERAGED) {
            kernels.blend(
                    data,
                    rows.mean(row),
                    0,
                    1 - rate,
                    rows.own(row),
                    row == Row.ERROR ? rate : rate * (float) pitch(),
                    0,
                    steps);
        }
    }

    /** How many steps depend only on the steps before them: the shortest seasonal lag. */
    private int stretch() {
        return wiring.period() == 0 ? steps : wiring.period() - 1;
    }

    private void updateSeasons(int from, int to) {
        int period = wiring.period();
        int seen = 1 + from / period;
        float rate = 1f / Math.min(SEASONS, seen);
        kernels.blend(data, rows.own(Row.SEASONAL_CHANGE), period, 1 - rate, rows.own(Row.CHANGE), rate, from, to);
        rate = 1f / Math.min(TYPICAL_SEASONS, seen);
        kernels.blend(data, rows.own(Row.TYPICAL_CHANGE), period, 1 - rate, rows.own(Row.CHANGE), rate, from, to);
        kernels.blend(data, rows.own(Row.TYPICAL_LEVEL), period, 1 - rate, rows.own(Row.LEVEL), rate, from, to);
    }

    private void predictAtOnce() {
        recordLevels(rows.own(Row.CHANGE), rows.own(Row.LEVEL), rows.own(Row.TREND));
        for (int from = 0; wiring.period() > 0 && from < steps; from += stretch()) {
            updateSeasons(from, Math.min(steps, from + stretch()));
        }
        int last = sums.near.length - 1;
        for (int k = 0; k < last; k++) {
            sums.seasonal.add(sums.offset(wiring.terms()[k]), sums.near[k]);
        }
        int predictions = rows.own(Row.PREDICTION);
        kernels.combine(data, sums.seasonal, predictions, 0, steps);
        sum.clear()
                .add(rows.own(Row.LEVEL) - 2, 1)
                .add(rows.own(Row.ONE), (float) -sums.zero())
                .add(predictions, 1);
        kernels.combine(data, sum, rows.own(Row.OUTLOOK), 0, steps);
        sum.clear().add(predictions, 1).add(rows.own(Row.CHANGE) - 1, sums.near[last]);
        kernels.combine(data, sum, predictions, 0, steps);
        sum.clear().add(rows.own(Row.CHANGE), 1).add(predictions, -1);
        kernels.combine(data, sum, rows.own(Row.RESIDUAL), 0, steps);
        recordErrors(
                rows.own(Row.RESIDUAL), rows.own(Row.ERROR), rows.own(Row.RECENT_ERROR), rows.own(Row.LASTING_ERROR));
        sum.clear().add(rows.own(Row.FOREIGN_SCALE), 1);
        for (int k = 0; k < sums.nearScale.length; k++) {
            sum.add(sums.offset(wiring.scaleTerms()[k]), sums.nearScale[k]);
        }
        kernels.combineSizes(data, sum, rows.own(Row.SCALE), steps);
    }

    private void recordLevels(int changes, int heights, int trends) {
        long level = 0;
        float trend = 0;
        for (int t = 0; t < levels.length; t++) {
            float change = (float) (levels[t] - level);
            level = levels[t];
            trend = TREND_MEMORY * trend + change;
            data[changes + t] = change;
            data[heights + t] = (float) level;
            data[trends + t] = trend;
        }
    }

    private void recordErrors(int residuals, int errors, int recents, int lastings) {
        float perError = 1 / sums.usualError();
        float recent = 1;
        float lasting = 1;
        for (int t = 0; t < steps; t++) {
            float error = error(data[residuals + t], perError, lasting);
            recent = (1 - RECENT_RATE) * recent + RECENT_RATE * error;
            lasting = (1 - LASTING_RATE) * lasting + LASTING_RATE * error;
            data[errors + t] = error;
            data[recents + t] = recent;
            data[lastings + t] = lasting;
        }
    }

    private static float error(float residual, float perError, float lasting) {
        float error = Math.abs(residual) * perError + MIN_ERROR;
        // Mostly false, so a branch that keeps the limit out of the chain from one step to the next.
        float most = SURPRISE * lasting + 1;
        return error > most ? Math.min(most, MAX_ERROR) : error > MAX_ERROR ? MAX_ERROR : error;
    }

    private void predictInOrder(@Nullable ResidualDecoder decoder) {
        lowest = 0;
        highest = 0;
        int first = firstCell();
        int scanned = 0;
        int runEnd = 0;
        for (int from = 0; from < steps; from += stretch()) {
            int to = Math.min(steps, from + stretch());
            kernels.combine(data, sums.seasonal, rows.own(Row.PREDICTION), from, to);
            for (int t = from; t < to; ) {
                boolean gap = states[first + t] != Block.VALUE;
                runEnd = t < runEnd ? runEnd : t + FrameCoder.run(states, first + t, first + steps);
                for (; gap && scanned < t; scanned++) {
                    lowest = Math.min(lowest, levels[scanned]);
                    highest = Math.max(highest, levels[scanned]);
                }
                int end = Math.min(to, decoder == null || gap ? runEnd : Math.min(runEnd, t + decoder.ready()));
                step(decoder, gap, t, end);
                t = end;
            }
            if (wiring.period() > 0) {
                updateSeasons(from, to);
            }
        }
    }

    /**
     * Adds the nearest terms to the predictions of a run of readings or of gaps, where each step needs the one before.
     * The loop calls nothing that the JIT does not inline, which lets it keep its state in registers.
     */
    private void step(@Nullable ResidualDecoder decoder, boolean gap, int from, int to) {
        int changes = rows.own(Row.CHANGE);
        int heights = rows.own(Row.LEVEL);
        int errors = rows.own(Row.ERROR);
        int pastErrors = errors - wiring.errorLag();
        int trends = rows.own(Row.TREND);
        int recents = rows.own(Row.RECENT_ERROR);
        int lastings = rows.own(Row.LASTING_ERROR);
        int predictions = rows.own(Row.PREDICTION);
        int foreignScales = rows.own(Row.FOREIGN_SCALE);
        int residuals = rows.own(Row.RESIDUAL);
        float[] near = sums.near;
        float[] nearScale = sums.nearScale;
        float perError = 1 / sums.usualError();
        long zero = sums.zero();
        float belowZero = (float) -zero;
        // Without the last two terms, the table need not wait for the reading just before.
        boolean reacts = nearScale[4] != 0 || nearScale[5] != 0;

        long level = from == 0 ? 0 : levels[from - 1];
        float height2 = data[heights + from - 2];
        float height = data[heights + from - 1];
        float change1 = data[changes + from - 1];
        float change2 = data[changes + from - 2];
        float change3 = data[changes + from - 3];
        float residual = data[residuals + from - 1];
        float trend2 = data[trends + from - 2];
        float trend = data[trends + from - 1];
        float recent2 = data[recents + from - 2];
        float recent = data[recents + from - 1];
        float lasting2 = data[lastings + from - 2];
        float lasting = data[lastings + from - 1];
        for (int t = from; t < to; t++) {
            float early = data[predictions + t]
                    + near[0] * change3
                    + near[1] * change2
                    + near[2] * height2
                    + near[3] * trend2;
            float outlook = height2 + belowZero + early;
            float predicted = early + near[4] * change1;
            float scale = data[foreignScales + t]
                    + nearScale[0] * data[pastErrors + t]
                    + nearScale[1] * lasting2
                    + nearScale[2] * recent2
                    + nearScale[3] * Math.abs(outlook);
            if (reacts) {
                scale = scale + nearScale[4] * Math.abs(change1) + nearScale[5] * Math.abs(residual);
            }
            long position = SymbolTables.position(predicted);
            long change;
            if (gap) {
                // Kept within the levels so far, so that a long gap cannot run away.
                change = Math.max(lowest, Math.min(highest, level + (position >> SymbolTables.FRACTION_BITS))) - level;
            } else if (decoder == null) {
                change = levels[t] - level;
            } else {
                change = decoder.decode(position, scale, anchor.change(level, zero));
            }
            height2 = height;
            change3 = change2;
            change2 = change1;
            trend2 = trend;
            recent2 = recent;
            lasting2 = lasting;
            change1 = (float) change;
            residual = gap ? lasting * sums.usualError() : change1 - predicted;
            float error = gap ? lasting : error(residual, perError, lasting);
            level += change;
            trend = TREND_MEMORY * trend + change1;
            recent = (1 - RECENT_RATE) * recent + RECENT_RATE * error;
            lasting = (1 - LASTING_RATE) * lasting + LASTING_RATE * error;
            levels[t] = level;
            data[changes + t] = change1;
            height = (float) level;
            data[heights + t] = height;
            data[errors + t] = error;
            data[trends + t] = trend;
            if (decoder == null) {
                data[recents + t] = recent;
                data[lastings + t] = lasting;
                data[residuals + t] = residual;
                data[predictions + t] = predicted;
                data[rows.own(Row.OUTLOOK) + t] = outlook;
                data[rows.own(Row.SCALE) + t] = scale;
            }
        }
        data[residuals + to - 1] = residual;
        data[recents + to - 2] = recent2;
        data[recents + to - 1] = recent;
        data[lastings + to - 2] = lasting2;
        data[lastings + to - 1] = lasting;
    }

    int node() {
        return node;
    }

    long pitch() {
        return units.pitches()[node];
    }

    int firstCell() {
        return node * steps;
    }

    byte[] states() {
        return states;
    }

    Rows rows() {
        return rows;
    }

    NodeSums sums() {
        return sums;
    }

    /** The levels of the node just passed, with its gaps filled. */
    long[] levels() {
        return levels;
    }
}
