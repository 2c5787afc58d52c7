package org.armagraph.codec.joint.inloop;

import java.util.stream.IntStream;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.quantize.GoldenRatioSampler;
import org.armagraph.codec.quantize.QuantizerGrid;

/** The readings of a block as the encoder sees them: which lattice points keep the bound, and so which index to code. */
final class Targets {
    /** The most lattice points that a block spans. Floats hold all of them, and their halves. */
    static final int MAX_RANGE = (1 << 22) - 1;

    private static final int PROBES = 101;

    /** The lattice code of point 0, and the largest point. */
    final long least;

    final int range;

    private final Block block;
    private final QuantizerGrid lattice;
    private final int step;
    private final double bound;
    private final double origin;
    private final double perUnit;

    /** A reading that lies fewer points than this from a point keeps the bound there, without a closer look. */
    private final double safeDistance;

    /** The range covers the readings around the median. Any that lie further out end up as corrections. */
    Targets(Block block, QuantizerGrid lattice, int step, double bound) {
        this.block = block;
        this.lattice = lattice;
        this.step = step;
        this.bound = bound;
        this.perUnit = 1 / lattice.spacing();
        this.safeDistance = bound * perUnit - 0.5;
        double[] values = block.values();
        byte[] states = block.states();
        double median = median(block);
        double reach = (MAX_RANGE / 2 - 2) * lattice.spacing();
        double low = median;
        double high = median;
        for (int cell = 0; cell < values.length; cell++) {
            double value = values[cell];
            if ((value < low || value > high) && states[cell] == Block.VALUE && Math.abs(value - median) < reach) {
                low = Math.min(low, value);
                high = Math.max(high, value);
            }
        }
        boolean held = lattice.code(low) != QuantizerGrid.NONE && lattice.code(high) != QuantizerGrid.NONE;
        this.least = held ? lattice.code(low) : 0;
        this.range = held ? (int) Math.min(MAX_RANGE, lattice.code(high) - least) : 0;
        this.origin = lattice.value(least);
    }

    private static double median(Block block) {
        int cells = block.states().length;
        double[] probes = IntStream.range(0, cells == 0 ? 0 : PROBES)
                .map(probe -> GoldenRatioSampler.place(probe, cells))
                .filter(cell -> block.states()[cell] == Block.VALUE)
                .mapToDouble(cell -> block.values()[cell])
                .sorted()
                .toArray();
        return probes.length > 0
                ? probes[probes.length / 2]
                : IntStream.range(0, cells)
                        .mapToDouble(block::value)
                        .filter(Double::isFinite)
                        .findFirst()
                        .orElse(0);
    }

    /** Where a reading lies, in points, or NaN for a gap or beyond the range. */
    double position(int cell) {
        double position = (block.values()[cell] - origin) * perUnit;
        return block.states()[cell] == Block.VALUE && position > -step && position < range + step
                ? position
                : Double.NaN;
    }

    /** The point nearest to a reading. */
    int point(int cell) {
        return (int) Math.max(0, Math.min(range, Math.rint(position(cell))));
    }

    /** The index that keeps the bound; else an escape if the nearest point does; else 0, which leaves it to a correction. */
    int index(int cell, int predicted) {
        if (Math.abs((block.values()[cell] - origin) * perUnit - predicted) < safeDistance || keeps(predicted, cell)) {
            return 0;
        }
        int index = (int) Math.rint((position(cell) - predicted) / step);
        if (keeps(Math.max(0, Math.min(range, predicted + index * step)), cell)) {
            return index;
        }
        return keeps(point(cell), cell) ? IndexCoder.ESCAPE : 0;
    }

    private boolean keeps(int point, int cell) {
        return lattice.keeps(least + point, block, cell, bound);
    }
}
