package org.armagraph.codec.joint.inloop;

import org.armagraph.codec.block.Block;
import org.armagraph.codec.bytes.BitCoder;
import org.armagraph.codec.joint.Kernels;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a block, for fitting, encoding and decoding alike. It takes node after node, and of each position 0 and
 * then for s = …, 4, 2, 1 the odd multiples of s. A cell's lattice point is p + q m, where p is its rounded prediction, q
 * its coded index and m the step. A gap takes p. Predictions read restored values only, so no error is carried from one
 * cell to the next.
 */
final class InLoopPass {
    /** An index counts towards the activity as at most this. */
    private static final int MAX_ACTIVITY = 8;

    /** An amendment stores only the means of at least this many positions. That of fewer would give a deleted reading away. */
    private static final int LEAST_MEAN_POSITIONS = 16;

    /** A run of an amended block is disturbed if more than one of its readings in this many needs an escape. */
    private static final int ESCAPE_SHARE = 8;

    /** Sees the work of a pass. */
    interface Observer {
        /** A run of {@code cells} cells is predicted, and about to be coded. */
        default void predicted(Interpolator run, int group, int node, int cells) {}

        /** A node is done. The array holds its point at each step, until the next node starts. */
        default void restored(int node, float[] points) {}
    }

    /** For each node, its mean point after each run. */
    final int[][] means;

    final StepLayout layout;

    private final InLoopModel model;
    private final NodeHierarchy hierarchy;
    private final Block frame;
    private final int step;
    private final int range;
    private final IndexCoder coder;
    private final @Nullable Targets targets;
    private final @Nullable Amendment amendment;
    private final Interpolator interpolator;
    private final float[] stepPoints;

    /** For each reading of the run in hand: its place in the run, its context and, in a writer, its index. */
    private final int[] places;

    private final int[] contexts;
    private final int[] indices;
    private int firstCell;
    private boolean hasGaps;

    /** A pass that writes {@code targets}, or reads if there are none. */
    InLoopPass(
            InLoopCodec codec,
            Block frame,
            int range,
            BitCoder coder,
            @Nullable Targets targets,
            @Nullable Amendment amendment) {
        this.model = codec.numbers();
        this.hierarchy = codec.hierarchy();
        this.frame = frame;
        this.step = codec.step();
        this.range = range;
        this.coder = new IndexCoder(coder);
        this.targets = targets;
        this.amendment = amendment;
        this.layout = amendment == null ? StepLayout.of(frame.steps()) : amendment.layout();
        this.interpolator = new Interpolator(
                hierarchy, layout.length(), step, range, Kernels.of(frame).features());
        this.means = new int[frame.nodes()][runs(layout.length())];
        this.stepPoints = amendment == null ? interpolator.points : new float[frame.steps()];
        this.places = new int[layout.length()];
        this.contexts = new int[layout.length()];
        this.indices = new int[layout.length()];
    }

    void run(Observer observer) {
        for (int node : frame.steps() == 0 ? new int[0] : hierarchy.order) {
            firstCell = frame.cell(node, 0);
            int readings = Block.readings(frame.states(), firstCell, firstCell + frame.steps());
            hasGaps = readings < frame.steps();
            interpolator.enter(node);
            runLevels(node, readings > 0, observer);
            if (amendment != null) {
                codeAddedSteps();
            }
            observer.restored(node, stepPoints);
        }
    }

    /** Position 0 is one run, and each power of two below {@code positions} is the spacing of another. */
    private static int runs(int positions) {
        return 1 + Integer.SIZE - Integer.numberOfLeadingZeros(Math.max(0, positions - 1));
    }

    /** Codes all runs of a node. An amended block shifts the means to what they were, so that L stays the same. */
    private void runLevels(int node, boolean hasReadings, Observer observer) {
        int runs = means[node].length;
        int known = 0;
        long total = 0;
        int shift = 0;
        for (int run = 0, before = -1; run < runs; run++) {
            int spacing = run == 0 ? 0 : 1 << (runs - 1 - run);
            int level = InLoopModel.level(spacing);
            int group = InLoopModel.group(level, hierarchy.tiers[node]);
            if (level != before) {
                interpolator.weigh(model.weights()[group]);
                before = level;
            }
            int cells = interpolator.predict(spacing);
            observer.predicted(interpolator, group, node, cells);
            code(level, spacing, cells);
            if (run < runs - 1) {
                total += interpolator.sumOfRun();
                known += cells;
                int mean = (int) ((total + known / 2) / known) + shift;
                int change = amendment != null && known >= LEAST_MEAN_POSITIONS && hasReadings
                        ? coder.signed(storedMean(amendment, node, run) - mean)
                        : 0;
                shift += change;
                means[node][run] = mean + change;
                interpolator.mean = (float) means[node][run];
            }
        }
    }

    /** The mean that the stored block had, in this one's points. Only a writer knows it. */
    private int storedMean(Amendment of, int node, int run) {
        return targets == null
                ? 0
                : (int) Math.max(
                        -Targets.MAX_RANGE,
                        Math.min(Targets.MAX_RANGE, of.means()[node][run] + of.least() - targets.least));
    }

    private void code(int level, int spacing, int cells) {
        int count = listReadings(level, cells);
        int escapes = 0;
        for (int i = 0; targets != null && i < count; i++) {
            int position = interpolator.position(places[i]);
            indices[i] = targets.index(cell(position), (int) interpolator.points[position]);
            escapes += indices[i] == IndexCoder.ESCAPE ? 1 : 0;
        }
        if (amendment != null && count > 0) {
            markDisturbed(level, spacing, count, coder.disturbed(escapes > count / ESCAPE_SHARE));
        }
        for (int i = nextNonZero(0, count); i < count; i = nextNonZero(i + 1, count)) {
            int position = interpolator.position(places[i]);
            int predicted = (int) interpolator.points[position];
            long residual = residual(contexts[i], indices[i], cell(position), predicted);
            interpolator.move(places[i], clamp(predicted + residual), (int)
                    Math.min(MAX_ACTIVITY, (Math.abs(residual) + step / 2) / step));
        }
    }

    private int cell(int position) {
        return firstCell + layout.steps[position];
    }

    private int clamp(long point) {
        return (int) Math.max(0, Math.min(range, point));
    }

    /** Sets the places and contexts of the run's readings, and returns their number. */
    private int listReadings(int level, int cells) {
        float[] scale = interpolator.scale;
        for (int place = 0; place < cells; place++) {
            places[place] = place;
            contexts[place] = IndexCoder.context(level, IndexCoder.classOf(scale[place]));
        }
        if (amendment == null && !hasGaps) {
            return cells;
        }
        int count = 0;
        for (int place = 0; place < cells; place++) {
            int position = interpolator.position(place);
            places[count] = place;
            contexts[count] = contexts[place];
            count += !isVacant(position) && frame.states()[cell(position)] == Block.VALUE ? 1 : 0;
        }
        return count;
    }

    private boolean isVacant(int position) {
        return position >= 0 && position < layout.length() && layout.steps[position] == StepLayout.NONE;
    }

    /** Gives a context of their own to all readings of the run, or else to those that read a vacant position. */
    private void markDisturbed(int level, int spacing, int count, boolean all) {
        for (int i = 0; i < count; i++) {
            int t = interpolator.position(places[i]);
            if (all
                    || isVacant(t - spacing)
                    || isVacant(t + spacing)
                    || isVacant(t - 3 * spacing)
                    || isVacant(t + 3 * spacing)) {
                contexts[i] = IndexCoder.context(level, IndexCoder.DISTURBED);
            }
        }
    }

    private int nextNonZero(int from, int count) {
        int next = from;
        while (targets != null && next < count && indices[next] == 0) {
            next++;
        }
        return coder.zeros(contexts, from, count, next);
    }

    /** Codes an index that is not 0, and returns how far the cell's point lies from its prediction. */
    private long residual(int context, int given, int cell, int predicted) {
        int index = coder.nonZero(context, given);
        return index == IndexCoder.ESCAPE
                ? coder.residual(targets == null ? 0 : targets.point(cell) - predicted)
                : (long) index * step;
    }

    /** Puts the points in the order of the steps. A step without a position is coded against the one before it. */
    private void codeAddedSteps() {
        int point = (int) interpolator.points[0];
        for (int t = 0; t < stepPoints.length; t++) {
            if (layout.positions[t] != StepLayout.NONE) {
                point = (int) interpolator.points[layout.positions[t]];
            } else if (frame.states()[firstCell + t] == Block.VALUE) {
                point = clamp((long) point + coder.signed(targets == null ? 0 : targets.point(firstCell + t) - point));
            }
            stepPoints[t] = (float) point;
        }
    }
}
