package org.armagraph.codec.joint.inloop;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.TimeAndMaskCoder;
import org.armagraph.codec.bytes.ByteSink;
import org.armagraph.codec.bytes.ByteSource;

/**
 * The <em>position</em> of each step of a block among the evenly spaced ones that are interpolated. In a new block it is
 * the step's number. An amended block keeps the positions that its steps had, so that their predictions stay the same: a
 * deleted step leaves its position vacant, and an added one has none.
 */
final class StepLayout {
    static final int NONE = -1;

    /** The kinds of run in the stored form. */
    private static final int KEPT = 0;

    private static final int VACANT = 1;
    private static final int ADDED = 2;

    /** For each step, its position or {@link #NONE}. */
    final int[] positions;

    /** For each position, its step or {@link #NONE}. */
    final int[] steps;

    private StepLayout(int[] positions, int length) {
        this.positions = positions;
        this.steps = new int[length];
        Arrays.fill(steps, NONE);
        IntStream.range(0, positions.length)
                .filter(step -> positions[step] != NONE)
                .forEach(step -> steps[positions[step]] = step);
    }

    static StepLayout of(int steps) {
        return new StepLayout(IntStream.range(0, steps).toArray(), steps);
    }

    /** The layout of a block at {@code times} that replaces this one's, which was at {@code before}. */
    StepLayout amended(long[] before, long[] times) {
        return new StepLayout(
                Arrays.stream(times)
                        .mapToInt(time -> Arrays.binarySearch(before, time))
                        .map(step -> step < 0 ? NONE : positions[step])
                        .toArray(),
                steps.length);
    }

    int length() {
        return steps.length;
    }

    /** The number of positions, and then runs: each 3 × its length plus its kind. */
    void write(ByteSink out) {
        out.writeUnsigned(length());
        for (int step = 0, position = 0; step < positions.length || position < length(); ) {
            int kind = kind(step, position);
            int run = 0;
            for (; kind(step, position) == kind; run++) {
                step += kind == VACANT ? 0 : 1;
                position += kind == ADDED ? 0 : 1;
            }
            out.writeUnsigned(3L * run + kind);
        }
    }

    private int kind(int step, int position) {
        if (step < positions.length && positions[step] == NONE) {
            return ADDED;
        }
        return position == length() ? NONE : steps[position] == NONE ? VACANT : KEPT;
    }

    static StepLayout read(ByteSource in, Block frame) {
        int length = in.readCount(TimeAndMaskCoder.MAX_CELLS / Math.max(1, frame.nodes()));
        int[] positions = new int[frame.steps()];
        for (int step = 0, position = 0; step < positions.length || position < length; ) {
            int run = in.readCount(Integer.MAX_VALUE);
            int kind = run % 3;
            for (int left = run / 3; left > 0; left--) {
                ByteSource.require(
                        (kind == VACANT || step < positions.length) && (kind == ADDED || position < length),
                        "the positions do not match the steps");
                if (kind != VACANT) {
                    positions[step++] = kind == KEPT ? position : NONE;
                }
                position += kind == ADDED ? 0 : 1;
            }
        }
        ByteSource.require(length > 0, "a block has no positions");
        return new StepLayout(positions, length);
    }
}
