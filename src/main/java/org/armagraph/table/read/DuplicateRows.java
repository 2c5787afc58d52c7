package org.armagraph.table.read;

import java.io.Serializable;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.ValueType;
import org.armagraph.table.Layout;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.ReadOptions.Duplicates;
import org.armagraph.table.TableFormat;
import org.armagraph.table.TimeType;
import org.armagraph.table.Variable;
import org.armagraph.table.infer.CellShapes;
import org.armagraph.table.rows.RowBatch;

/**
 * What becomes of rows that give one cell different values. An empty cell always gives way to a value.
 *
 * @param cause sentences for the refusal, on what may tell such rows apart
 */
record DuplicateRows(Duplicates policy, String cause) implements Serializable {
    /** Readings that will be averaged anyway may share a time, unless something suggests that they are of two things. */
    static DuplicateRows of(ReadOptions options, String cause) {
        Duplicates usual = options.resample != null && cause.isEmpty() ? Duplicates.MEAN : Duplicates.REFUSE;
        return new DuplicateRows(Objects.requireNonNullElse(options.duplicates, usual), cause);
    }

    /** The format of the table once its duplicates are settled. Means are doubles. */
    TableFormat settled(TableFormat format) {
        return policy != Duplicates.MEAN
                ? format
                : format.withVariables(IntStream.range(0, format.variables().size())
                        .mapToObj(i -> format.isMeasured(i)
                                ? Variable.number(format.variables().get(i).name(), ValueType.DOUBLE)
                                : format.variables().get(i))
                        .toList());
    }

    /**
     * The one row that stands for a cell's rows.
     *
     * @param cell all of them, in the order in which they were read. The result may be written over the first
     * @param where names the cell for a message
     */
    int settle(RowBatch rows, List<Integer> cell, Variable variable, TableFormat format, Supplier<String> where) {
        List<Integer> present =
                cell.stream().filter(row -> rows.states[row] != Block.NULL).toList();
        List<Integer> finite = present.stream().filter(rows::isFinite).toList();
        List<Integer> rivals = policy == Duplicates.REFUSE || finite.isEmpty() ? present : finite;
        if (rivals.isEmpty()) {
            return cell.get(0);
        }
        int first = rivals.get(0);
        Optional<Integer> other = rivals.stream()
                .filter(row -> !agree(rows, first, row, variable.type()))
                .findFirst();
        if (other.isEmpty()) {
            // 0 beats -0, so that the order of the rows does not matter.
            return Collections.max(rivals, Comparator.comparingDouble(row -> rows.values[row]));
        }
        if (policy == Duplicates.REFUSE) {
            throw refusal(where.get(), rows.format(first, variable), rows.format(other.get(), variable), format);
        }
        if (policy == Duplicates.MEAN && variable.isNumber() && !finite.isEmpty()) {
            double mean = Resampler.mean(
                    finite.stream()
                            .mapToDouble(row -> rows.values[row])
                            .sorted()
                            .toArray(),
                    finite.size());
            rows.setNull(first);
            rows.set(first, mean);
        }
        return policy == Duplicates.LAST ? rivals.get(rivals.size() - 1) : first;
    }

    private static boolean agree(RowBatch rows, int a, int b, ValueType type) {
        return rows.states[a] == rows.states[b]
                && Objects.equals(rows.text(a), rows.text(b))
                && (!rows.isFinite(a)
                        || (type.isFloating()
                                ? rows.values[a] == rows.values[b]
                                : rows.decimal(a, type).compareTo(rows.decimal(b, type)) == 0));
    }

    private BadInputException refusal(String where, String one, String other, TableFormat format) {

        String values = Stream.of(one, other)
                .sorted()
                .map(text -> CellShapes.isNumeric(text) ? text : Messages.quote(text))
                .collect(Collectors.joining(" and "));
        return new BadInputException(
                where + " has duplicate rows with different values, " + values + "." + advice(format));
    }

    /** The sentences that end a refusal. */
    String advice(TableFormat format) {
        boolean local = format.timeType() == TimeType.LOCAL || format.timeType() == TimeType.LOCAL_NANOS;
        return cause
                + (format.layout() == Layout.WIDE && cause.isEmpty()
                        ? " If a column holds node ids, pass --node-column."
                        : "")
                + (local ? " If the clocks went back then, pass --time-zone." : "")
                + " To merge them, pass --duplicates mean, first or last.";
    }
}
