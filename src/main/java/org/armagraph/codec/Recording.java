package org.armagraph.codec;

import static org.armagraph.codec.Lanes.WIDTH;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import org.armagraph.codec.Wiring.Term;

/** Keeps every row of each node that a {@link Sweep} passes, along time, and hands on each node once it is complete. */
final class Recording extends Stage implements SweepPart {
    private static final Row[] ALL = Row.values();

    /** The rows in the lanes' state. Once a step is predicted, the first few still hold the step before. */
    private static final Row[] HELD = {
        Row.RESIDUAL, Row.RECENT_ERROR, Row.LASTING_ERROR, Row.PREDICTION, Row.OUTLOOK, Row.SCALE
    };

    private static final int[] HELD_AT = {
        Lanes.RESIDUAL, Lanes.RECENT_ERROR, Lanes.LASTING_ERROR, Lanes.PREDICTION, Lanes.OUTLOOK, Lanes.SCALE
    };

    private static final int LATE = 3;

    /** The floats of a held row: each step of a tick and one more. */
    private static final int TAPE = (Lanes.MAX_STEPS + 1) * WIDTH;

    private final float[] data;
    private final float[] tape = new float[HELD.length * TAPE];
    private final Rows rows;
    private final int steps;
    private final int past;
    private final int stride;
    private final IntPredicate wanted;
    private final Consumer<Node> consumer;

    /** Records the nodes whose {@link Track#turn} is {@code wanted}. */
    Recording(Wiring wiring, Sweep sweep, int steps, IntPredicate wanted, Consumer<Node> consumer) {
        this.rows = sweep.rows();
        this.steps = steps;
        this.past = Math.min(steps, wiring.longestLag());
        // A kernel that reads past the end of a row must not meet the infinite scale of a gap.
        this.stride = past + steps + RowKernels.OVERRUN;
        this.data = new float[Math.multiplyExact(sweep.order().lanes() * (ALL.length + Row.SHARED), stride)];
        this.wanted = wanted;
        this.consumer = consumer;
        for (int lane = 0; lane < sweep.order().lanes(); lane++) {
            Arrays.fill(data, own(lane, Row.ONE), own(lane, Row.ONE) + steps, 1);
        }
    }

    private int own(int lane, Row row) {
        return (lane * (ALL.length + Row.SHARED) + row.index()) * stride + past;
    }

    private int mean(int lane, Row row) {
        return own(lane, row) + ALL.length * stride;
    }

    @Override
    public List<Stage> stages() {
        return List.of(this);
    }

    @Override
    void run(Lanes lanes, int at) {
        for (int i = 0; i < HELD.length; i++) {
            System.arraycopy(lanes.state, HELD_AT[i], tape, i * TAPE + at, WIDTH);
        }
    }

    @Override
    public void endTick(Lanes lanes) {
        run(lanes, lanes.legSteps * WIDTH);
    }

    @Override
    public void unload(Track track) {
        if (!wanted.test(track.turn)) {
            return;
        }
        int lane = track.lane;
        History history = track.lanes.history;
        for (int i = 0; i < Row.REMEMBERED; i++) {
            Strides.gather(
                    history.data, history.start(ALL[i]) + lane, data, own(lane, ALL[i]) + track.from, track.length());
        }
        for (int i = 0; i < Row.SHARED; i++) {
            System.arraycopy(
                    rows.data, rows.mean(ALL[i]) + track.from, data, mean(lane, ALL[i]) + track.from, track.length());
        }
        for (int i = 0; i < HELD.length; i++) {
            int first = i * TAPE + (i < LATE ? WIDTH : 0) + lane;
            Strides.gather(tape, first, data, own(lane, HELD[i]) + track.from, track.length());
        }
        if (track.to == steps) {
            consumer.accept(new Node(track));
        }
    }

    /** A node that has been passed whole. It is valid until the consumer returns. */
    final class Node {
        final Track track;

        private Node(Track track) {
            this.track = track;
        }

        /** The array of the node's own rows. */
        float[] data() {
            return data;
        }

        /** The array of a term's input. */
        float[] data(Term term) {
            return term.source() >= 0 ? rows.data : data;
        }

        /** Where step 0 of one of the node's own rows lies. */
        int start(Row row) {
            return own(track.lane, row);
        }

        /** Where step 0 of a term's input lies, if its factor is not zero. */
        int start(Term term) {
            if (term.source() >= 0) {
                return track.sums.offset(term);
            }
            int row = term.source() == Wiring.MEAN ? mean(track.lane, term.row()) : start(term.row());
            return row - Math.min(past, term.lag());
        }
    }
}
