package org.armagraph.table.read;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.armagraph.Messages;
import org.armagraph.codec.block.Block;
import org.armagraph.table.TableFormat;
import org.armagraph.table.Variable;
import org.armagraph.table.infer.CellShapes;
import org.armagraph.table.infer.ColumnRole;
import org.armagraph.table.rows.RowBatch;

/**
 * Looks in a sample for rows of one node and time that disagree, and for the columns that tell them apart, such as a
 * depth or an instrument. With those columns, the node and the time are a key of the table.
 */
final class DuplicateKeys {
    private record Key(long time, int node) {}

    /** A column with no more values than this may be a label, however few the rows are. */
    private static final int FEW = 100;

    private static final Object GAP = "";

    private final TableFormat format;
    private final int width;

    /** For each node and time, the cells of each variable. The k-th cell of every variable is from the k-th row. */
    private final Map<Key, Map<Integer, List<Object>>> cells = new LinkedHashMap<>();

    DuplicateKeys(TableFormat format) {
        this.format = format;
        this.width = format.variables().size();
    }

    void see(RowBatch rows, int row) {
        Object value = rows.states[row] == Block.NULL
                ? GAP
                : Objects.<Object>requireNonNullElse(rows.text(row), rows.values[row] + 0.0);
        cells.computeIfAbsent(new Key(rows.times[row], rows.nodes[row]), key -> new HashMap<>(2))
                .computeIfAbsent(rows.variable(row), variable -> new ArrayList<>(1))
                .add(value);
    }

    private static boolean disagree(List<Object> values) {
        return values.size() > 1
                && values.stream()
                                .filter(value -> !value.equals(GAP))
                                .distinct()
                                .count()
                        > 1;
    }

    private Stream<Map.Entry<Key, Map<Integer, List<Object>>>> conflicts() {
        return cells.entrySet().stream()
                .filter(entry -> entry.getValue().values().stream().anyMatch(DuplicateKeys::disagree));
    }

    /** The first node and time whose rows disagree, in words. */
    Optional<String> firstConflict(List<String> nodes) {
        return conflicts()
                .findFirst()
                .map(entry -> "node " + Messages.quote(nodes.get(entry.getKey().node)) + " at "
                        + format.timeType().format(entry.getKey().time));
    }

    /** A smallest set of label-like variables whose values tell all such rows apart, in the table's order; or none. */
    List<Variable> separatingColumns() {
        if (width == 1 || format.stacking() != null) {
            return List.of();
        }
        List<Set<List<Object>>> groups =
                conflicts().map(entry -> rows(entry.getValue())).toList();
        long[] distinct = IntStream.range(0, width)
                .mapToLong(variable -> values(variable).distinct().count())
                .toArray();
        List<Integer> labels = IntStream.range(0, width)
                .filter(variable -> isLabel(variable, distinct[variable], groups.size() < cells.size() / FEW))
                .boxed()
                .sorted(Comparator.<Integer>comparingLong(variable -> distinct[variable])
                        .thenComparing(
                                variable -> format.variables().get(variable).isNumber()))
                .collect(Collectors.toCollection(ArrayList::new));
        if (!separates(labels, groups)) {
            return List.of();
        }
        // Dropping those with the most values first leaves the columns that are least like measurements.
        for (int i = labels.size() - 1; i >= 0; i--) {
            Integer dropped = labels.remove(i);
            if (!separates(labels, groups)) {
                labels.add(i, dropped);
            }
        }
        return labels.stream().sorted().map(format.variables()::get).toList();
    }

    boolean holdsTimesOfDay(Variable column) {
        return values(format.variables().indexOf(column)).allMatch(value -> CellShapes.isTimeOfDay(value.toString()));
    }

    private Stream<Object> values(int variable) {
        return cells.values().stream().flatMap(row -> row.getOrDefault(variable, List.of()).stream());
    }

    /**
     * Whether a column may label rows. Text may if its values are few or recur, coordinates if they recur, and other
     * integers if both hold.
     *
     * @param rare whether duplicates are so few that some integer reading would tell them apart by chance
     */
    private boolean isLabel(int variable, long distinct, boolean rare) {
        Variable column = format.variables().get(variable);
        String key = ColumnRole.key(column.name());
        boolean recurs = 2 * distinct <= values(variable).count();
        boolean coordinate = Stream.of(
                        ColumnRole.LATITUDE,
                        ColumnRole.LONGITUDE,
                        ColumnRole.LEVEL,
                        ColumnRole.X,
                        ColumnRole.Y,
                        ColumnRole.Z)
                .anyMatch(role -> role.matches(key));
        if (!column.isNumber()) {
            return recurs || distinct <= FEW;
        }
        return recurs && (coordinate || (!column.type().isFloating() && distinct <= FEW && !rare));
    }

    private Set<List<Object>> rows(Map<Integer, List<Object>> columns) {
        int count = columns.values().stream().mapToInt(List::size).max().orElse(0);
        return IntStream.range(0, count)
                .mapToObj(row -> IntStream.range(0, width)
                        .mapToObj(variable -> columns.getOrDefault(variable, List.of()))
                        .map(column -> row < column.size() ? column.get(row) : GAP)
                        .toList())
                .collect(Collectors.toSet());
    }

    private static boolean separates(List<Integer> columns, List<Set<List<Object>>> groups) {
        return groups.stream()
                .allMatch(rows -> rows.size()
                        == rows.stream()
                                .map(row -> columns.stream().map(row::get).toList())
                                .distinct()
                                .count());
    }
}
