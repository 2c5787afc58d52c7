package org.armagraph.job.common;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.codec.block.BlockKey;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.table.TableFormat;
import org.armagraph.table.TimeType;
import org.armagraph.table.Variable;
import org.armagraph.table.read.Signals;
import org.armagraph.table.rows.Spans;

/**
 * A table that is appended to an archive or compared with it, with its variables matched to the archive's.
 *
 * @param signals shows its variables in the archive's order
 * @param variables the archive's number of each of them, ascending
 * @param format the format of the archive
 */
public record Delivery(Signals signals, int[] variables, TableFormat format) {
    /** The variables of {@code table} that {@code format} has by name. */
    public static Delivery byName(Signals table, TableFormat format) {
        List<String> names = table.format().variableNames();
        int[] variables = IntStream.range(0, format.variables().size())
                .filter(variable ->
                        names.contains(format.variables().get(variable).name()))
                .toArray();
        if (variables.length == 0) {
            throw new BadInputException("the table has " + Messages.list(names)
                    + ", and so no variable of the archive's. " + format.listing());
        }
        return new Delivery(table.select(table.format().numbersOf(format.select(variables))), variables, format)
                .checked();
    }

    /** As {@link #byName}, except that the only variable of a table is the only one of an archive, whatever it is called. */
    public static Delivery of(Signals table, TableFormat format) {
        return namesMatter(table.format(), format)
                ? byName(table, format)
                : new Delivery(table, new int[] {0}, format).checked();
    }

    public static boolean namesMatter(TableFormat table, TableFormat archive) {
        return !table.isSimple() || !archive.isSimple();
    }

    private Delivery checked() {
        List<Variable> given = signals.format().variables();
        for (int i = 0; i < variables.length; i++) {
            Variable stored = format.variables().get(variables[i]);
            if (signals.range(i).readings() > 0 && !Conversion.mayFit(given.get(i), stored)) {
                throw new BadInputException("column " + Messages.quote(stored.name()) + " is of type "
                        + given.get(i).typeName() + " in the table, but of type " + stored.typeName()
                        + " in the archive. Cast it, or start a new archive.");
            }
        }
        return this;
    }

    /** The archive's description of the variable at {@code place} of a stack. */
    public Variable variable(int place) {
        return format.variables().get(variables[place]);
    }

    /** The table's {@linkplain Signals#stacks stacks}, in the archive's types. */
    public JavaPairRDD<BlockKey, BlockStack> stacks(List<int[]> tiles, Spans spans) {
        List<Variable> from = signals.format().variables();
        List<Variable> to = format.select(variables).variables();
        TimeType clock = format.timeType();
        JavaPairRDD<BlockKey, BlockStack> stacks = signals.stacks(tiles, spans);
        return from.equals(to)
                ? stacks
                : stacks.mapValues(stack ->
                        BlockStack.of(to.size(), i -> Conversion.convert(stack.get(i), from.get(i), to.get(i), clock)));
    }
}
