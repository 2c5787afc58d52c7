package org.armagraph.table.infer;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.Layout;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.TableFormat;
import org.armagraph.table.Variable;
import org.armagraph.table.infer.FormatSniffer.Example;
import org.jspecify.annotations.Nullable;

/** What a pass left out of a table or took together, of which the user must be told. Remarks merge in any order. */
public final class Remarks implements Serializable {
    /** The names that Spark, Hive, Arrow, DuckDB and Dask give to the parts of one table. */
    private static final Pattern PART = Pattern.compile(
            "(?is)(.*/)?((part|data|chunk|shard)[-_.]?\\d[^/]*|\\d{5,}[-_]\\d[^/]*|[^/]*\\p{XDigit}{12}[^/]*)");

    private static final int MOST_MARKS = 12;

    /** The first and last time in a wide file, and a hash of its columns. */
    private record Extent(int columns, long first, long last) implements Serializable {
        Extent union(Extent other) {
            return new Extent(columns, Math.min(first, other.first), Math.max(last, other.last));
        }
    }

    /** Each name, with its place in its header. */
    private final Map<String, Integer> unstored = new HashMap<>();

    private final TreeSet<String> phrases = new TreeSet<>();
    private final TreeSet<String> marks = new TreeSet<>();
    private final TreeSet<String> labelColumns = new TreeSet<>();

    /** For each column, an example of each unit that its cells end in. */
    private final TreeMap<String, TreeMap<String, Example>> units = new TreeMap<>();

    /** For each column that seems to name variables and each node, the least and the greatest name. */
    private final Map<List<String>, List<String>> labels = new HashMap<>();

    private final Map<String, Extent> extents = new HashMap<>();

    /** Whether one column of values was taken from a long table, which might have given more. */
    private boolean oneOfMany;

    /** Notes the columns of one file. */
    public void see(SignalColumns columns) {
        unstored(
                columns.unstored(),
                !columns.isWide() && !columns.mixed() && columns.headerTimes().isEmpty());
        IntStream.of(columns.labels()).mapToObj(columns.names()::get).forEach(labelColumns::add);
        seeParts("the time", columns.time().columns(), columns);
        seeParts("the node id", columns.node(), columns);
        if (!columns.headerTimes().isEmpty()) {
            phrase("a row for each node, and a column for each time from "
                    + columns.headerTimes().get(0));
        }
    }

    /** Notes columns that are left out, and whether {@code --value-column all} would keep some of them. */
    public void unstored(List<String> names, boolean available) {
        oneOfMany |= available;
        for (int place = 0; place < names.size(); place++) {
            unstored.merge(names.get(place), place, Math::min);
        }
    }

    private void seeParts(String whole, int[] parts, SignalColumns columns) {
        if (parts.length > 1) {
            phrase(whole + " from "
                    + Messages.list(
                            IntStream.of(parts).mapToObj(columns.names()::get).toList()));
        }
    }

    /** Notes the columns of a file that a folder's name takes the place of. */
    public void overridden(List<String> own, @Nullable String[] constants) {
        IntStream.range(0, own.size())
                .filter(column -> constants[column] != null)
                .forEach(column -> phrase(Messages.quote(own.get(column)) + " from the folders, not from the files"));
    }

    /** Adds to the line that says what was detected. */
    public void phrase(String phrase) {
        phrases.add(phrase);
    }

    /** Notes a suffix or a flag that {@code --suffixes} dealt with. */
    public void mark(String mark) {
        if (marks.add(mark) && marks.size() > MOST_MARKS) {
            marks.pollLast();
        }
    }

    /** Notes the unit of a cell, which is empty if it has none. Two different ones are enough to refuse the column. */
    public void unit(String column, String unit, Supplier<Example> example) {
        Map<String, Example> seen = units.computeIfAbsent(column, key -> new TreeMap<>());
        if (seen.size() < 2 && !seen.containsKey(unit)) {
            seen.put(unit, example.get());
        }
    }

    public void label(String column, String node, String label) {
        labels.merge(List.of(column, node), List.of(label, label), Remarks::ends);
    }

    private static List<String> ends(List<String> some, List<String> more) {
        List<String> all = Stream.concat(some.stream(), more.stream()).sorted().toList();
        return List.of(all.get(0), all.get(3));
    }

    /** Notes the times in a part of a wide file. */
    public void extent(String file, SignalColumns columns, long first, long last) {
        extents.merge(file, new Extent(columns.names().hashCode(), first, last), Extent::union);
    }

    void merge(Remarks other) {
        other.unstored.forEach((name, place) -> unstored.merge(name, place, Math::min));
        oneOfMany |= other.oneOfMany;
        phrases.addAll(other.phrases);
        other.marks.forEach(this::mark);
        labelColumns.addAll(other.labelColumns);
        other.units.forEach((column, seen) -> seen.forEach((unit, example) ->
                units.computeIfAbsent(column, key -> new TreeMap<>()).merge(unit, example, Example::earlier)));
        other.labels.forEach((key, ends) -> labels.merge(key, ends, Remarks::ends));
        other.extents.forEach((file, extent) -> extents.merge(file, extent, Extent::union));
    }

    /** Refuses a table in which different things would be taken for one. */
    void requireSettled(Function<SourcePosition, String> where) {
        units.forEach((column, seen) -> {
            List<Example> cells = seen.values().stream()
                    .sorted(Comparator.comparing(Example::place))
                    .toList();
            if (cells.size() > 1) {
                throw new BadInputException(where.apply(cells.get(1).place()) + ": "
                        + Messages.quote(cells.get(1).text()) + " in column " + Messages.quote(column)
                        + " has another unit than "
                        + Messages.quote(cells.get(0).text())
                        + ". Convert it, or pass --suffixes drop to keep the bare numbers.");
            }
        });
        labels.entrySet().stream()
                .filter(entry ->
                        !entry.getValue().get(0).equals(entry.getValue().get(1)))
                .min(Comparator.comparing(Object::toString))
                .ifPresent(entry -> {
                    String column = entry.getKey().get(0);
                    throw new BadInputException(
                            "node " + Messages.quote(entry.getKey().get(1)) + " has rows of "
                                    + Messages.list(entry.getValue()) + " in column " + Messages.quote(column)
                                    + ", which would be blended. Pass "
                                    + byVariable(column, entry.getValue().get(0)) + ".");
                });
    }

    private static String byVariable(String column, String value) {
        return "--variable-column " + Messages.shellWord(column) + ", or --where "
                + Messages.shellWord(column + "=" + value);
    }

    List<String> findings(ReadOptions options) {
        List<String> found = new ArrayList<>(phrases);
        List<String> dropped = units.values().stream()
                .flatMap(seen -> seen.keySet().stream())
                .filter(unit -> !unit.isEmpty())
                .distinct()
                .toList();
        if (!dropped.isEmpty()) {
            found.add("unit " + Messages.list(dropped) + " dropped");
        }
        if (!marks.isEmpty()) {
            found.add(
                    options.suffixes == ReadOptions.Suffixes.DROP
                            ? "suffixes " + Messages.list(List.copyOf(marks)) + " dropped, and alone read as gaps"
                            : "cells with " + Messages.list(List.copyOf(marks)) + " read as gaps");
        }
        return found;
    }

    /** The columns that are not stored, in order. */
    public List<String> unstored() {
        return unstored.keySet().stream()
                .sorted(Comparator.<String, Integer>comparing(unstored::get).thenComparing(Comparator.naturalOrder()))
                .toList();
    }

    List<String> warnings(String name, TableFormat format) {
        List<String> warnings = new ArrayList<>();
        if (!unstored.isEmpty()) {
            boolean all = oneOfMany && format.stacking() == null && leavesOutNamed();
            String wayOut = !labelColumns.isEmpty()
                    ? " If " + Messages.quote(labelColumns.first()) + " names variables, pass --variable-column "
                            + Messages.shellWord(labelColumns.first()) + "."
                    : all
                            ? " To keep every named column, pass --value-column all."
                            : format.stacking() != null
                                    ? " To keep them, list "
                                            + Messages.quote(format.stacking().variableColumn())
                                            + " in --node-column instead, and pass --value-column all."
                                    : format.layout() == Layout.WIDE && leavesOutNamed()
                                            ? " If the file is one node, --node-from-file keeps all columns as its variables."
                                            : "";
            warnings.add("warning: " + name + ": " + (unstored.size() == 1 ? "a column is" : "columns are")
                    + " not stored: " + unstored().stream().map(Messages::quote).collect(Collectors.joining(", "))
                    + "." + wayOut);
        }
        overlap().ifPresent(files -> warnings.add("warning: " + files));
        return warnings;
    }

    /** Names two files that have the same columns at the same times, as those of two loggers do. */
    private Optional<String> overlap() {
        Map<Integer, Map.Entry<String, Extent>> latest = new HashMap<>();
        for (Map.Entry<String, Extent> file : extents.entrySet().stream()
                .filter(entry -> !PART.matcher(entry.getKey()).matches())
                .sorted(Comparator.<Map.Entry<String, Extent>>comparingLong(entry -> entry.getValue().first)
                        .thenComparing(Map.Entry.comparingByKey()))
                .toList()) {
            Extent extent = file.getValue();
            Map.Entry<String, Extent> before = latest.get(extent.columns);
            // Exports that follow each other often share a few rows, so half of the later file must be covered.
            if (before != null && before.getValue().last > extent.first / 2 + extent.last / 2) {
                return Optional.of(before.getKey() + " and " + file.getKey() + " have the same columns and cover the"
                        + " same time, and are read as the same nodes. If each file is a node, pass --node-from-file.");
            }
            latest.merge(extent.columns, file, (a, b) -> a.getValue().last >= b.getValue().last ? a : b);
        }
        return Optional.empty();
    }

    /** Alternative flags that would keep apart what seems to be merged, or keep the columns that are left out. */
    public List<List<String>> remedies(ReadOptions options, boolean duplicates) {
        List<List<String>> remedies = new ArrayList<>();
        if (duplicates && !labelColumns.isEmpty() && options.variableColumn == null) {
            remedies.add(List.of("--variable-column=" + labelColumns.first()));
        }
        if (overlap().isPresent()) {
            remedies.add(List.of("--node-from-file"));
        }
        if (oneOfMany && leavesOutNamed() && options.valueColumns.isEmpty() && options.variableColumn == null) {
            remedies.add(List.of("--value-column=all"));
        }
        return remedies;
    }

    private boolean leavesOutNamed() {
        return unstored.keySet().stream().anyMatch(name -> !ColumnRole.isPlace(name));
    }

    /** Sentences on what may tell two rows of one node and time apart, or nothing if they can only be repeats. */
    public String duplicateCause(TableFormat format) {
        if (!labelColumns.isEmpty()) {
            return " Column " + Messages.quote(labelColumns.first()) + " seems to name variables: pass "
                    + byVariable(labelColumns.first(), "NAME") + ".";
        }
        if (overlap().isPresent()) {
            return " If each file is a node, pass --node-from-file.";
        }
        List<String> others = Stream.concat(
                        format.variables().stream().filter(Variable::isText).map(Variable::name), unstored().stream())
                .toList();
        return others.isEmpty()
                ? ""
                : " If a column such as " + Messages.list(others) + " tells them apart, name it in --node-column,"
                        + " --variable-column or --where; inspect looks for it.";
    }
}
