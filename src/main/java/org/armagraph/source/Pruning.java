package org.armagraph.source;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.connector.expressions.Expression;
import org.apache.spark.sql.connector.expressions.Literal;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.armagraph.BadInputException;
import org.armagraph.archive.Archive;
import org.armagraph.archive.BlockRef;
import org.armagraph.archive.Selection;
import org.armagraph.table.Layout;
import org.armagraph.table.SparkTypes;
import org.armagraph.table.TableFormat;
import org.jspecify.annotations.Nullable;

/**
 * Finds the times and nodes outside which a predicate cannot hold. Literals come in Spark's internal form, which for
 * times is the archive's own count of days or microseconds, so no zone or calendar is involved.
 */
final class Pruning {
    private static final Bounds UNKNOWN = new Bounds(Selection.ALL, false);
    private static final Bounds NOTHING = new Bounds(Selection.NONE, true);

    private final Archive archive;
    private final TableFormat format;
    private @Nullable Map<String, Integer> numbers;

    /**
     * Where a predicate may hold.
     *
     * @param exact whether it holds for every row there, so that nobody need test the rows again
     */
    record Bounds(Selection selection, boolean exact) {
        Bounds and(Bounds other) {
            return new Bounds(selection.and(other.selection), exact && other.exact);
        }

        /** Two sets of nodes over the same times add up exactly. Two ranges of time may leave a gap. */
        Bounds or(Bounds other) {
            boolean sameTimes = selection.from() == other.selection.from() && selection.to() == other.selection.to();
            return new Bounds(selection.or(other.selection), exact && other.exact && sameTimes);
        }
    }

    Pruning(Archive archive, TableFormat format) {
        this.archive = archive;
        this.format = format;
    }

    Bounds all(Predicate[] predicates) {
        return Arrays.stream(predicates).map(this::select).reduce(new Bounds(Selection.ALL, true), Bounds::and);
    }

    /** The rows that meet all predicates, for deleting or replacing them. */
    Selection exactly(Predicate[] predicates) {
        Bounds bounds = all(predicates);
        if (format.variables().size() < archive.manifest().format().variables().size()) {
            throw new BadInputException("this table shows only some variables of " + archive
                    + ", and removing rows would take the others too. Drop its option variables.");
        }
        if (!bounds.exact()) {
            throw tooFine("the condition " + Arrays.toString(predicates));
        }
        return bounds.selection();
    }

    static BadInputException tooFine(String condition) {
        return new BadInputException(condition + " picks rows that an archive cannot remove. Give one range of"
                + " the time column, a list for the node column, or both.");
    }

    /** The names that a condition on nothing but the variable column of a stacked table allows. Else null. */
    @Nullable
    Set<String> variables(Expression expression) {
        TableFormat.Stacking stacking = format.stacking();
        if (stacking == null || !(expression instanceof Predicate predicate)) {
            return null;
        }
        List<Expression> terms = new ArrayList<>(List.of(predicate.children()));
        if (predicate.name().equals("OR")) {
            Set<String> one = variables(terms.get(0));
            Set<String> other = variables(terms.get(1));
            return one == null || other == null
                    ? null
                    : Stream.concat(one.stream(), other.stream()).collect(Collectors.toSet());
        }
        if (terms.isEmpty() || !stacking.variableColumn().equals(name(terms.remove(0)))) {
            return null;
        }
        return switch (predicate.name()) {
            case "IS_NOT_NULL" -> Set.copyOf(format.variableNames());
            case "=", "<=>", "IN" -> texts(terms, DataTypes.StringType);
            default -> null;
        };
    }

    /** What some literals of a type stand for, less nulls, or null if one is anything else. */
    private static @Nullable Set<String> texts(List<Expression> values, DataType type) {
        Set<String> texts = new HashSet<>();
        for (Expression value : values) {
            if (!(value instanceof Literal<?> literal && literal.dataType().equals(type))) {
                return null;
            }
            if (literal.value() != null) {
                texts.add(literal.value().toString());
            }
        }
        return texts;
    }

    Bounds select(Expression expression) {
        if (!(expression instanceof Predicate predicate)) {
            return UNKNOWN;
        }
        Expression[] terms = predicate.children();
        return switch (predicate.name()) {
            case "ALWAYS_TRUE" -> new Bounds(Selection.ALL, true);
            case "ALWAYS_FALSE" -> NOTHING;
            case "IS_NOT_NULL" -> new Bounds(Selection.ALL, isTime(terms[0]) || isNode(terms[0]));
            case "AND" -> select(terms[0]).and(select(terms[1]));
            case "OR" -> select(terms[0]).or(select(terms[1]));
            case "IN" -> among(terms[0], List.of(terms).subList(1, terms.length));
            case "=", "<=>" ->
                terms[0] instanceof Literal<?>
                        ? among(terms[1], List.of(terms[0]))
                        : among(terms[0], List.of(terms[1]));
            case "<", "<=", ">", ">=" -> {
                String name = predicate.name();
                String mirrored = (name.startsWith("<") ? ">" : "<") + name.substring(1);
                yield terms[0] instanceof Literal<?>
                        ? compare(terms[1], mirrored, terms[0])
                        : compare(terms[0], name, terms[1]);
            }
            default -> UNKNOWN;
        };
    }

    /** Drops the blocks that lie between the times of a list, which a range of times cannot tell. */
    List<BlockRef> withListedTimes(List<BlockRef> blocks, Predicate predicate) {
        Expression[] terms = predicate.children();
        NavigableSet<Long> times = predicate.name().equals("IN") && isTime(terms[0])
                ? times(List.of(terms).subList(1, terms.length))
                : null;
        return times == null
                ? blocks
                : blocks.stream()
                        .filter(block -> !times.subSet(block.first(), true, block.last(), true)
                                .isEmpty())
                        .toList();
    }

    private Bounds among(Expression column, List<Expression> values) {
        NavigableSet<Long> times = isTime(column) ? times(values) : null;
        if (times != null) {
            return times.isEmpty()
                    ? NOTHING
                    : new Bounds(
                            new Selection(times.first(), times.last(), null),
                            times.last() - times.first() == times.size() - 1);
        }
        Set<String> ids = isNode(column) ? texts(values, SparkTypes.of(format.nodeType())) : null;
        if (ids == null) {
            return UNKNOWN;
        }
        Map<String, Integer> known = numbers == null ? archive.graph().numbers() : numbers;
        numbers = known;
        int[] nodes = ids.stream().mapToInt(id -> known.getOrDefault(id, -1)).toArray();
        return new Bounds(Selection.ofNodes(nodes), true);
    }

    /** The times that some literals stand for, less nulls, or null if one is anything else. */
    private @Nullable NavigableSet<Long> times(List<Expression> values) {
        TreeSet<Long> times = new TreeSet<>();
        for (Expression value : values) {
            if (!(value instanceof Literal<?> literal && literal.dataType().equals(SparkTypes.of(format.timeType())))) {
                return null;
            }
            if (literal.value() instanceof Number number) {
                times.add(number.longValue());
            } else if (literal.value() != null) {
                return null;
            }
        }
        return times;
    }

    private Bounds compare(Expression column, String operator, Expression value) {
        NavigableSet<Long> times = isTime(column) ? times(List.of(value)) : null;
        if (times == null || times.isEmpty()) {
            return UNKNOWN;
        }
        long time = times.first();
        return new Bounds(
                switch (operator) {
                    case "<" -> time == Long.MIN_VALUE ? Selection.NONE : new Selection(Long.MIN_VALUE, time - 1, null);
                    case "<=" -> new Selection(Long.MIN_VALUE, time, null);
                    case ">" -> time == Long.MAX_VALUE ? Selection.NONE : new Selection(time + 1, Long.MAX_VALUE, null);
                    default -> new Selection(time, Long.MAX_VALUE, null);
                },
                true);
    }

    private boolean isTime(Expression column) {
        return format.timeParts().isEmpty() && format.timeColumn().equals(name(column));
    }

    private boolean isNode(Expression column) {
        return format.layout() == Layout.LONG && format.nodeColumn().equals(name(column));
    }

    /** The name of a plain column, else null. */
    static @Nullable String name(Expression expression) {
        return expression instanceof NamedReference column && column.fieldNames().length == 1
                ? column.fieldNames()[0]
                : null;
    }
}
