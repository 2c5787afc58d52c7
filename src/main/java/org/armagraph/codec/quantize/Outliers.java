package org.armagraph.codec.quantize;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.ValueType;
import org.armagraph.codec.bytes.ByteSink;
import org.armagraph.codec.bytes.ByteSource;

/**
 * The readings whose grid value would break the bound, stored exactly as <em>corrections</em>:
 * rank(reading) − rank(grid value), where a rank counts representable numbers. A reading too wide for a double also
 * stores the rest of its digits.
 */
public final class Outliers {
    private static final int MAX_REST_BYTES = 32;

    private final ValueType type;
    private int[] cells = new int[0];
    private long[] distances = new long[0];
    private int count;

    /** The digits beyond the double, for each correction; empty if the block has none. */
    private final List<BigInteger> rests = new ArrayList<>();

    Outliers(ValueType type) {
        this.type = type;
    }

    int count() {
        return count;
    }

    /** Notes that a cell would come back as {@code restored} instead of its reading. Cells come in ascending order. */
    void add(Block block, int cell, double restored) {
        if (count == cells.length) {
            cells = Arrays.copyOf(cells, 2 * count + 16);
            distances = Arrays.copyOf(distances, cells.length);
        }
        double reading = block.values()[cell];
        cells[count] = cell;
        distances[count++] = ByteSink.zigzag(rank(reading, type) - rank(restored, type));
        if (block.mayHoldExact()) {
            BigDecimal exact = block.exact(cell);
            BigDecimal rest = exact == null ? BigDecimal.ZERO : exact.subtract(type.toExact(reading));
            rests.add(rest.setScale(type.scale()).unscaledValue());
        }
    }

    public void write(ByteSink out) {
        out.writeUnsigned(count);
        if (count == 0) {
            return;
        }

        ByteSink digits = new ByteSink();
        if (rests.stream().anyMatch(rest -> rest.signum() != 0)) {
            rests.forEach(rest -> digits.writeSection(rest.toByteArray()));
        }
        out.writeCells(Arrays.copyOf(cells, count)).writePlanes(Arrays.copyOf(distances, count), 3);
        out.writePacked(digits.toArray());
    }

    static Outliers read(ByteSource in, ValueType type, int blockCells) {
        Outliers read = new Outliers(type);
        read.count = in.readCount(blockCells);
        if (read.count > 0) {
            read.cells = in.readCells(read.count, blockCells);
            read.distances = in.readPlanes(read.count);
            byte[] packed = in.readPacked((long) read.count * MAX_REST_BYTES);
            ByteSource digits = new ByteSource(packed);
            while (packed.length > 0 && read.rests.size() < read.count) {
                byte[] rest = digits.readSection();
                ByteSource.require(rest.length > 0 && !type.isFloating(), "a correction is not valid");
                read.rests.add(new BigInteger(rest));
            }
        }
        return read;
    }

    /** Turns the grid values of {@code block} into the readings, where they differ. */
    void apply(Block block) {
        double[] values = block.values();
        for (int i = 0; i < count; i++) {
            int cell = cells[i];
            values[cell] = unrank(rank(values[cell], type) + ByteSource.unzigzag(distances[i]));
            ByteSource.require(
                    block.states()[cell] == Block.VALUE && Double.isFinite(values[cell]), "a correction is not valid");
            if (!rests.isEmpty()) {
                block.set(cell, type.toExact(values[cell]).add(new BigDecimal(rests.get(i), type.scale())), type);
            }
        }
    }

    /** The place of a value among all floats, for that type, or else all doubles. */
    static long rank(double value, ValueType type) {
        if (type.kind() == ValueType.Kind.FLOAT) {
            int bits = Float.floatToRawIntBits((float) value);
            return bits ^ ((bits >> 31) >>> 1);
        }
        long bits = Double.doubleToRawLongBits(value);
        return bits ^ ((bits >> 63) >>> 1);
    }

    private double unrank(long rank) {
        if (type.kind() == ValueType.Kind.FLOAT) {
            return Float.intBitsToFloat((int) rank ^ (((int) rank >> 31) >>> 1));
        }
        return Double.longBitsToDouble(rank ^ ((rank >> 63) >>> 1));
    }
}
