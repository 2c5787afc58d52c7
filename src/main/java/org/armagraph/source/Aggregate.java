package org.armagraph.source;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.connector.expressions.aggregate.AggregateFunc;
import org.apache.spark.sql.connector.expressions.aggregate.Count;
import org.apache.spark.sql.connector.expressions.aggregate.CountStar;
import org.apache.spark.sql.connector.expressions.aggregate.Max;
import org.apache.spark.sql.connector.expressions.aggregate.Min;
import org.apache.spark.sql.connector.expressions.aggregate.Sum;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Decimal;
import org.armagraph.archive.BlockRef;
import org.armagraph.archive.ValueSummary;
import org.armagraph.codec.block.ValueType;
import org.armagraph.table.Layout;
import org.armagraph.table.SparkTypes;
import org.armagraph.table.TableFormat;
import org.armagraph.table.Variable;
import org.jspecify.annotations.Nullable;

/**
 * One aggregate function that a scan computes in part, for Spark to finish. Spark asks for an average as a sum and a
 * count.
 *
 * @param column {@link #ROWS} for the rows themselves and their times. Otherwise the archive's number of the variable, or
 *     in a wide table of the node. In a stacked table it is 0, and stands for each variable in turn
 * @param type how blocks hold the values
 * @param result the type of the partial result
 */
record Aggregate(Reduction reduction, int column, ValueType type, DataType result) implements Serializable {
    static final int ROWS = -1;

    /** Up to here a double holds every integer. */
    private static final double EXACT = 0x1p53;

    enum Reduction {
        COUNT,
        MIN,
        MAX,
        SUM
    }

    /**
     * Null if Spark must compute {@code function} itself.
     *
     * @param roles the {@linkplain TableFormat#roles(int) role} of each column, by its name
     * @param variables the archive's number of each variable of {@code format}
     * @param blocks all that the query reads
     */
    static @Nullable Aggregate of(
            AggregateFunc function,
            TableFormat format,
            Map<String, Integer> roles,
            int[] variables,
            List<BlockRef> blocks) {
        if (function instanceof CountStar) {
            return count(ROWS);
        }
        Reduction reduction = reduction(function);
        String name = reduction == null ? null : Pruning.name(function.children()[0]);
        Integer role = name == null ? null : roles.get(name);
        if (reduction == null || role == null) {
            return null;
        }
        if (role < 0) {
            if (reduction == Reduction.COUNT) {
                return count(ROWS);
            }
            return role == TableFormat.TIME && reduction != Reduction.SUM
                    ? new Aggregate(reduction, ROWS, ValueType.LONG, SparkTypes.of(format.timeType()))
                    : null;
        }

        boolean ownColumn = format.layout() == Layout.LONG && format.stacking() == null;
        int column = ownColumn ? variables[role] : role;
        if (reduction == Reduction.COUNT) {
            return count(column);
        }
        Variable variable = format.variableOf(role);
        if (!(variable.isNumber() || variable.timeType() != null)
                || !isExact(reduction, ownColumn ? new int[] {column} : variables, variable.type(), blocks)) {
            return null;
        }
        DataType sum = variable.type().isFloating() ? DataTypes.DoubleType : DataTypes.LongType;
        return new Aggregate(
                reduction, column, variable.type(), reduction == Reduction.SUM ? sum : SparkTypes.of(variable));
    }

    private static Aggregate count(int column) {
        return new Aggregate(Reduction.COUNT, column, ValueType.LONG, DataTypes.LongType);
    }

    private static @Nullable Reduction reduction(AggregateFunc function) {
        if (function instanceof Count count) {
            return count.isDistinct() ? null : Reduction.COUNT;
        }
        if (function instanceof Sum sum) {
            return sum.isDistinct() ? null : Reduction.SUM;
        }
        return function instanceof Min ? Reduction.MIN : function instanceof Max ? Reduction.MAX : null;
    }

    /**
     * Summaries are doubles. For longs and decimals, the statistics must show that these lose nothing, and that no sum
     * can overflow. Spark casts a partial sum of decimals back to the column's type, which need not hold it.
     */
    private static boolean isExact(Reduction reduction, int[] variables, ValueType type, List<BlockRef> blocks) {
        boolean decimal = type.kind() == ValueType.Kind.DECIMAL;
        if (!decimal && type.kind() != ValueType.Kind.LONG) {
            return true;
        }
        double magnitude = 0;
        for (BlockRef block : blocks) {
            for (int variable : variables) {
                ValueSummary summary = block.summary(variable);
                if (summary == null || !summary.numeric()) {
                    return false;
                }
                magnitude += summary.count() * Math.max(Math.abs(summary.min()), Math.abs(summary.max()));
            }
        }
        return reduction != Reduction.SUM || (!decimal && magnitude < EXACT);
    }

    /** Whether the readings must be decoded where there are no statistics. The states of the cells give a count. */
    boolean needsValues() {
        return column != ROWS && reduction != Reduction.COUNT;
    }

    /** A least or greatest reading in Spark's internal form. */
    Object internal(double value) {
        return switch (type.kind()) {
            case DOUBLE -> Double.valueOf(value);
            case FLOAT -> Float.valueOf((float) value);
            case BYTE -> Byte.valueOf((byte) value);
            case SHORT -> Short.valueOf((short) value);
            case DECIMAL -> Decimal.apply(type.toExact(value), type.precision(), type.scale());
            case INT, LONG -> internal((long) value);
        };
    }

    /** A time or an integer in Spark's internal form, in which dates are ints. */
    Object internal(long value) {
        if (result.defaultSize() == Integer.BYTES) {
            return (int) value;
        }
        return value;
    }
}
