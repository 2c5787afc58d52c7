package org.armagraph.job.common;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.armagraph.archive.Blocks;
import org.armagraph.archive.Distortion;
import org.armagraph.archive.spark.Serialized;
import org.armagraph.codec.ErrorBound;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.BlockKey;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.codec.block.ValueType;
import org.armagraph.table.SparkJobs;
import org.armagraph.table.TableFormat;
import org.armagraph.table.Variable;
import org.armagraph.table.read.Signals;
import org.jspecify.annotations.Nullable;

/**
 * Compares a table with the archive that should hold it, cell by cell.
 *
 * @param variables the archive's numbers of the table's variables
 * @param tolerances of each of those
 * @param strictGaps whether a null differs from a missing row
 * @param partial whether the archive may hold a reading where the table has a null
 */
public record CellComparison(
        ArchiveAlignment alignment,
        TableFormat format,
        int[] variables,
        List<ErrorBound> tolerances,
        boolean strictGaps,
        boolean partial)
        implements Serializable {
    /**
     * Counts of one variable's cells in the table.
     *
     * @param readings the finite numbers and the texts
     * @param present those, and NaN and the infinities
     * @param faults the cells that the archive does not restore within their bound
     */
    public record Tally(
            long readings,
            long present,
            long nulls,
            long faults,
            @Nullable String firstFault,
            Distortion errors) implements Serializable {
        public Tally plus(Tally other) {
            return new Tally(
                    readings + other.readings,
                    present + other.present,
                    nulls + other.nulls,
                    faults + other.faults,
                    firstFault != null ? firstFault : other.firstFault,
                    errors.plus(other.errors));
        }
    }

    /** The tally of each variable of a table. */
    public List<Tally> run(Delivery table) {
        Signals signals = table.signals();
        // The table keeps its own types: a value that the archive's cannot hold is a mismatch, and no bad input.
        List<Variable> given = signals.format().variables();
        return SparkJobs.described(
                signals.spark(),
                "comparing with the original",
                () -> signals
                        .stacks(alignment.tilesOf(signals), alignment.spans())
                        .map(stack -> new Serialized<>(compare(stack._1(), stack._2(), given)))
                        .collect()
                        .stream()
                        .map(Serialized::open)
                        .reduce((one, other) -> IntStream.range(0, one.size())
                                .mapToObj(i -> one.get(i).plus(other.get(i)))
                                .toList())
                        .orElseThrow());
    }

    private List<Tally> compare(BlockKey key, BlockStack cells, List<Variable> given) {
        // A variable that a delivery lacked is absent from its rows, and that is a null to whoever reads the table.
        boolean wholeRows =
                strictGaps && format.stacking() == null && format.variables().size() > 1;
        Block rows = wholeRows ? cells.rows() : null;
        BlockStack original = rows == null ? cells : cells.map(block -> Blocks.withNulls(block, rows));
        BlockStack stored = Blocks.at(
                wholeRows ? alignment.storedRows(key, variables) : alignment.stored(key, variables), original.times());
        return IntStream.range(0, variables.length)
                .mapToObj(place -> {
                    Variable held = format.variables().get(variables[place]);
                    Block block = held.isText() || given.get(place).isText()
                            ? Conversion.convert(original.get(place), given.get(place), held, format.timeType())
                            : original.get(place);
                    return compare(key, place, block, stored.get(place), held.type());
                })
                .toList();
    }

    private Tally compare(BlockKey key, int place, Block original, Block stored, ValueType type) {
        ErrorBound bound = tolerances.get(place).forNodes(alignment.tiles().get(key.tile()));
        long present = 0;
        long nulls = 0;
        long faults = 0;
        String firstFault = null;
        for (int cell = 0; cell < stored.states().length; cell++) {
            byte state = original.states()[cell];
            present += ArchiveAlignment.isGap(state) ? 0 : 1;
            nulls += state == Block.NULL ? 1 : 0;
            double allowed = bound.at(cell / original.steps(), state == Block.VALUE ? original.values()[cell] : 0);
            if (!matches(original, stored, cell, type, allowed) && faults++ == 0) {
                firstFault = alignment.describe(key, original, cell, format, variables[place]) + " is "
                        + ArchiveAlignment.show(original, cell) + " in the original and "
                        + ArchiveAlignment.show(stored, cell)
                        + " in the archive, whose bound is " + allowed;
            }
        }
        return new Tally(
                original.readings(), present, nulls, faults, firstFault, Distortion.of(original, stored, type));
    }

    /** A cell that only the archive has passes here. The caller finds those by comparing the counts of both sides. */
    private boolean matches(Block original, Block stored, int cell, ValueType type, double bound) {
        byte state = original.states()[cell];
        byte held = stored.states()[cell];
        return switch (state) {
            case Block.ABSENT -> true;
            case Block.NULL -> held == Block.NULL || partial || (held == Block.ABSENT && !strictGaps);
            case Block.VALUE -> held == Block.VALUE && Distortion.within(original, stored, cell, type, bound);
            default -> held == state;
        };
    }
}
