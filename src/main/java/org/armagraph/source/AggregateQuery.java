package org.armagraph.source;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.armagraph.archive.BlockReader;
import org.armagraph.archive.BlockRef;
import org.armagraph.archive.BlockStatistics;
import org.armagraph.archive.Selection;
import org.armagraph.archive.ValueSummary;
import org.armagraph.table.Layout;
import org.armagraph.table.TableFormat;

/**
 * What all tasks of an aggregating scan share, and the rules for when a block's statistics can stand for its cells.
 *
 * <p>A <em>layer</em> is one set of rows that a block gives. A stacked table has a layer for each variable, numbered as in
 * {@code format}, and any other table has the one layer 0.
 *
 * @param variables the archive's number of each variable of {@code format}
 * @param groups the columns that rows are grouped by: {@link TableFormat#NODE}, {@link TableFormat#VARIABLE_NAME} or both
 * @param ids the nodes' ids, if rows are grouped by them
 */
record AggregateQuery(
        BlockReader blocks,
        TableFormat format,
        int[] variables,
        Selection selection,
        List<Aggregate> aggregates,
        List<Integer> groups,
        List<String> ids)
        implements PartitionReaderFactory {
    @Override
    public AggregateReader createReader(InputPartition partition) {
        return new AggregateReader(this, (AggregateReader.Share) partition);
    }

    boolean isWide() {
        return format.layout() == Layout.WIDE;
    }

    boolean isStacked() {
        return format.stacking() != null;
    }

    IntStream layers() {
        return IntStream.range(0, isStacked() ? variables.length : 1);
    }

    /** The archive's number of the variable that an aggregate of values takes in a layer. */
    int variable(Aggregate aggregate, int layer) {
        return isStacked() || isWide() ? variables[layer] : aggregate.column();
    }

    boolean hasAllTimes(BlockRef block) {
        return block.first() >= selection.from() && block.last() <= selection.to();
    }

    /** Whether all of a long table's block, whose nodes are given, goes into one group for each layer. */
    boolean takesWhole(BlockRef block, Supplier<int[]> nodes) {
        return !groups.contains(TableFormat.NODE)
                && hasAllTimes(block)
                && (selection.nodes() == null || Arrays.stream(nodes.get()).allMatch(selection::has));
    }

    /** Whether the statistics of a block that is taken whole give an aggregate's part in a layer. */
    boolean isKnown(Aggregate aggregate, BlockRef block, int layer) {
        BlockStatistics statistics = block.entry().statistics();
        if (statistics == null) {
            return false;
        }
        // Statistics do not tell a null from an absent cell. So a layer's rows are known only if it has neither,
        // and without any value it is not known whether its group exists.
        ValueSummary values = isStacked() ? block.summary(variables[layer]) : null;
        if (aggregate.column() != Aggregate.ROWS) {
            return values == null || values.count() > 0 || groups.isEmpty();
        }
        boolean counted = values == null || values.count() == statistics.rows();
        // A span's first and last times are those of some tile and variable, which must be in the same group.
        boolean timed = selection.nodes() == null
                && groups.isEmpty()
                && (!isStacked()
                        || block.variables().stream()
                                .allMatch(own -> Arrays.stream(variables).anyMatch(chosen -> chosen == own)));
        return counted && (aggregate.reduction() == Aggregate.Reduction.COUNT || timed);
    }

    /** Whether a block has rows in a layer at all. An older segment may lack a variable. */
    boolean has(BlockRef block, int layer) {
        return !isStacked() || block.variables().contains(variables[layer]);
    }
}
