package org.armagraph.codec.block;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The cells of a span of time and a tile of nodes, in primitive arrays that callers read and write directly.
 *
 * <p>Storage is node by node: the cell of a node at a step is {@code node * steps() + step}. Each cell has a state.
 * Only {@link #VALUE} cells hold a finite reading; the value of any other cell means nothing.
 *
 * <p>A long beyond 2<sup>53</sup> or a decimal of more than 15 digits does not fit a double. Its cell holds the
 * nearest double, and {@link #exact} holds the reading itself. A cell of a text variable holds 0, and {@link #text}
 * holds its text.
 */
public final class Block implements Serializable {
    /** The table has no row for this cell. */
    public static final byte ABSENT = 0;

    /** The cell holds a finite reading. */
    public static final byte VALUE = 1;

    public static final byte NULL = 2;
    public static final byte NAN = 3;
    public static final byte POSITIVE_INFINITY = 4;
    public static final byte NEGATIVE_INFINITY = 5;

    private final long[] times;
    private final int nodes;
    private final double[] values;
    private final byte[] states;
    private @Nullable BigDecimal @Nullable [] exact;
    private @Nullable String @Nullable [] texts;

    /** A block of absent cells at strictly increasing {@code times}, in the table's own unit. */
    public Block(long[] times, int nodes) {
        this(times, nodes, new byte[Math.multiplyExact(times.length, nodes)]);
    }

    /** A block that takes over {@code states}, and whose values are yet to be set. */
    public Block(long[] times, int nodes, byte[] states) {
        if (states.length != (long) times.length * nodes) {
            throw new IllegalArgumentException(
                    states.length + " states for " + times.length + " x " + nodes + " cells");
        }
        this.times = times;
        this.nodes = nodes;
        this.states = states;
        this.values = new double[states.length];
    }

    public long[] times() {
        return times;
    }

    public int steps() {
        return times.length;
    }

    public int nodes() {
        return nodes;
    }

    public double[] values() {
        return values;
    }

    public byte[] states() {
        return states;
    }

    public int cell(int node, int step) {
        return node * times.length + step;
    }

    /** Stores a reading, which may be NaN or infinite. */
    public void set(int cell, double value) {
        values[cell] = value;
        states[cell] = Double.isFinite(value)
                ? VALUE
                : Double.isNaN(value) ? NAN : value > 0 ? POSITIVE_INFINITY : NEGATIVE_INFINITY;
        if (exact != null) {
            exact[cell] = null;
        }
    }

    /** Stores an integer or decimal reading of the given type without loss. */
    public void set(int cell, BigDecimal value, ValueType type) {
        set(cell, value.doubleValue());
        if (type.toExact(values[cell]).compareTo(value) != 0) {
            setExact(cell, value);
        }
    }

    /** Copies one cell of another block, whatever its state. */
    public void copy(int cell, Block source, int sourceCell) {
        set(cell, source.values[sourceCell]);
        states[cell] = source.states[sourceCell];
        BigDecimal wide = source.exact(sourceCell);
        if (wide != null) {
            setExact(cell, wide);
        }
        String text = source.text(sourceCell);
        if (text != null) {
            setText(cell, text);
        }
    }

    public void setText(int cell, String text) {
        if (texts == null) {
            texts = new String[values.length];
        }
        states[cell] = VALUE;
        texts[cell] = text;
    }

    /** The text of a {@link #VALUE} cell of a text variable, else null. */
    public @Nullable String text(int cell) {
        return texts == null || states[cell] != VALUE ? null : texts[cell];
    }

    private void setExact(int cell, BigDecimal value) {
        if (exact == null) {
            exact = new BigDecimal[values.length];
        }
        exact[cell] = value;
    }

    /** The cell as a double: its reading, an infinity, or NaN for every other state. */
    public double value(int cell) {
        return switch (states[cell]) {
            case VALUE -> values[cell];
            case POSITIVE_INFINITY -> Double.POSITIVE_INFINITY;
            case NEGATIVE_INFINITY -> Double.NEGATIVE_INFINITY;
            default -> Double.NaN;
        };
    }

    /** The reading of a cell whose double only approximates it, else null. */
    public @Nullable BigDecimal exact(int cell) {
        return exact == null ? null : exact[cell];
    }

    /** Whether a {@link #VALUE} cell holds the very same value as a cell of another block, down to the sign of zero. */
    public boolean same(int cell, Block other, int otherCell) {
        BigDecimal wide = exact(cell);
        BigDecimal otherWide = other.exact(otherCell);
        return other.states[otherCell] == VALUE
                && Double.compare(values[cell], other.values[otherCell]) == 0
                && (wide == null ? otherWide == null : (otherWide != null && wide.compareTo(otherWide) == 0))
                && Objects.equals(text(cell), other.text(otherCell));
    }

    /** False if {@link #exact} is null for every cell. */
    public boolean mayHoldExact() {
        return exact != null;
    }

    /** The number of finite readings. */
    public int readings() {
        return readings(states, 0, states.length);
    }

    public static int readings(byte[] states, int from, int to) {
        int count = 0;
        for (int cell = from, run; cell < to; cell += run) {
            run = TimeAndMaskCoder.run(states, cell, to);
            count += states[cell] == VALUE ? run : 0;
        }
        return count;
    }

    /** The doubles of the first {@code count} nodes. It is this block itself if those are all. */
    public Block firstNodes(int count) {
        if (count == nodes) {
            return this;
        }
        Block part = new Block(times, count, Arrays.copyOf(states, count * steps()));
        System.arraycopy(values, 0, part.values, 0, part.values.length);
        return part;
    }

    /** A copy of the middle {@code steps} steps of {@code count} nodes, of which {@code source} gives the numbers here. */
    public Block sample(int count, int steps, IntUnaryOperator source) {
        int from = (steps() - steps) / 2;
        Block sample = new Block(Arrays.copyOfRange(times, from, from + steps), count);
        for (int node = 0; node < count; node++) {
            int first = cell(source.applyAsInt(node), from);
            for (int step = 0; step < steps; step++) {
                sample.copy(sample.cell(node, step), this, first + step);
            }
        }
        return sample;
    }

    /** A block with the same times and states, whose values are yet to be set. */
    public Block frame() {
        return new Block(times, nodes, Arrays.copyOf(states, states.length));
    }
}
