package org.armagraph.table.infer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.Layout;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.infer.Header.Content;

/** Gives each column of a table its role: first what the flags say, then the time, the node and the values. */
final class ColumnResolver {
    /** The key of a column that has a role, or is set aside. It is no name's key. */
    private static final String TAKEN = "?";

    private static final String THING =
            "(station|site|sensor|device|(?<!para)meter|logger|gauge|well|buoy|turbine|entity)s?";

    /** Keys that name ids, such as {@code stationsid} and {@code siteno}. After a longer name, "no" may be nitric oxide. */
    private static final Pattern ID_KEY =
            Pattern.compile("(.*" + THING + "|sta)(id|nr|num|number|code)|" + THING + "no");

    /** Keys that name ids if their cells are words. With numbers, {@code northsite} is more likely a node itself. */
    private static final Pattern NAME_KEY = Pattern.compile(".*" + THING + "(abbr|name)?|host(name)?|instance");

    /** Names such as {@code asset_id} and {@code plantID}, but not {@code valid}. */
    private static final Pattern ID_NAME = Pattern.compile("(?s).*([^a-z]id|Id|[^A-Z]ID)");

    private final Header header;
    private final List<String> names;
    private final ReadOptions options;
    private final List<String> keys;
    private final boolean all;
    private final Map<Integer, Set<String>> where = new HashMap<>();
    private final int variable;

    /** Columns that the flags give a role. */
    private final BitSet flagged = new BitSet();

    private TimeColumns time = TimeColumns.NONE;
    private int[] node;
    private int[] values;

    ColumnResolver(Header header, ReadOptions options) {
        this.header = header;
        this.names = header.names();
        this.options = options;
        keys = new ArrayList<>(ColumnRole.keys(names));
        all = options.valueColumns.equals(List.of("all")) && !names.contains("all");
        node = claim(options.nodeColumns, "--node-column");
        if (options.nodeFromFile) {
            if (header.own() == names.size()) {
                throw new BadInputException("--node-from-file needs files. Name the ids' column with --node-column.");
            }
            node = IntStream.concat(IntStream.of(names.size() - 1), IntStream.of(node))
                    .toArray();
            keys.set(node[0], TAKEN);
        }
        values = all ? new int[0] : claim(options.valueColumns, "--value-column");
        Arrays.sort(values);
        variable = options.variableColumn == null ? -1 : claim(options.variableColumn, "--variable-column");
        options.where.forEach((name, cells) -> where.computeIfAbsent(column(name, "--where"), key -> new HashSet<>())
                .addAll(cells));
        ColumnRole.split(names, options.textColumns).forEach(name -> column(name, "--text-column"));
    }

    private int[] claim(List<String> wanted, String flag) {
        return ColumnRole.split(names, wanted).stream()
                .mapToInt(name -> claim(name, flag))
                .toArray();
    }

    private int claim(String name, String flag) {
        int column = column(name, flag);
        if (flagged.get(column)) {
            throw new BadInputException("column " + Messages.quote(names.get(column))
                    + " is named twice. The time, the node and the values must be different columns.");
        }
        flagged.set(column);
        keys.set(column, TAKEN);
        return column;
    }

    private int column(String name, String flag) {
        int column = ColumnRole.named(names, name);
        if (column < 0) {
            throw new BadInputException("there is no column " + Messages.quote(name) + ". Set " + flag + " to one of "
                    + Messages.list(names) + ".");
        }
        // Some exports repeat a column. Either serves to pick rows, or to tell them apart as a part of an id.
        boolean either = flag.equals("--where")
                || (flag.equals("--node-column")
                        && ColumnRole.split(names, options.nodeColumns).size() > 1);
        if (names.lastIndexOf(names.get(column)) != column && !either) {
            throw ColumnRole.twice(names.get(column));
        }
        return column;
    }

    private Content content(int column) {
        return header.content().apply(column);
    }

    /** @param headerTimes the time that each column stands for, if the times are in the header */
    SignalColumns resolve(Map<Integer, String> headerTimes) {
        if (headerTimes.isEmpty()) {
            time = new TimeColumnSearch(header, keys, flagged, options)
                    .find(claim(options.timeColumns, "--time-column"));
        }
        IntStream.of(time.columns()).forEach(column -> keys.set(column, TAKEN));
        headerTimes.keySet().forEach(column -> keys.set(column, TAKEN));
        List<Integer> rest = rest();
        if (!headerTimes.isEmpty()) {
            values = headerTimes.keySet().stream().mapToInt(i -> i).sorted().toArray();
            rest.removeIf(column -> column > values[0]);
            node = node.length > 0 ? node : rowLabels(rest);
            return columns(
                    false, IntStream.of(values).mapToObj(headerTimes::get).toList());
        }
        if (options.layout == Layout.WIDE && (node.length > 0 || variable >= 0)) {
            throw new BadInputException("a wide table has no column of nodes or variables. Drop --input-layout, or"
                    + " --node-column, --node-from-file and --variable-column.");
        }
        if (options.layout != Layout.WIDE && node.length == 0) {
            node = IntStream.of(findNode(rest)).filter(column -> column >= 0).toArray();
        }
        if (node.length == 0) {
            return wide(rest);
        }
        rest.remove(Integer.valueOf(node[0]));
        if (values.length == 0 && !all) {
            int value = rest.size() == 1 ? rest.get(0) : ColumnRole.VALUE.find(keys);
            values = IntStream.of(value).filter(column -> column >= 0).toArray();
        }
        if (values.length == 0 && rest.isEmpty() && !flagged.get(node[0]) && options.layout == null && !all) {
            rest.add(node[0]);
            node = new int[0];
            return wide(rest);
        }
        boolean everything = values.length == 0;
        values = everything ? everything() : values;
        requireValues();
        if (variable >= 0 && values.length > 1) {
            throw new BadInputException("with --variable-column, one column holds the values. Set --value-column to"
                    + " one of "
                    + Messages.list(IntStream.of(values).mapToObj(names::get).toList()) + ".");
        }
        boolean words = !header.typed() && content(values[0]) == Content.WORDS && flagged.get(values[0]);
        return columns(everything || values.length > 1 || words, List.of());
    }

    /** The columns that may yet be nodes or values. Row labels, remarks and further times are set aside. */
    private List<Integer> rest() {
        List<Integer> rest = new ArrayList<>();
        for (int column = 0; column < names.size(); column++) {
            String key = keys.get(column);
            Content content = content(column);
            boolean index = key.startsWith("indexlevel")
                    || ColumnRole.COUNTER.matches(key)
                    || (column == 0 && ColumnRole.isIndex(key))
                    || (key.isEmpty() && !options.columns.isEmpty());
            boolean aside = content == Content.LABEL || content.isTime() || where.containsKey(column);
            if (index || ColumnRole.REMARK.matches(key) || (aside && !ColumnRole.NODE.matches(key))) {
                keys.set(column, TAKEN);
            } else if (!key.equals(TAKEN) && (header.typed() || column < header.own())) {
                rest.add(column);
            }
        }
        return rest;
    }

    private int findNode(List<Integer> rest) {
        int named = header.find(ColumnRole.NODE, keys);
        boolean several = rest.size() > 1 && values.length == 0 && !all && ColumnRole.VALUE.find(keys) < 0;
        // Under station=… folders, a text file of several columns may still be a wide table of its own.
        if (named >= 0 && (header.typed() || named < header.own() || !several || options.layout == Layout.LONG)) {
            return named;
        }
        int valued = values.length > 0 ? values[0] : ColumnRole.VALUE.find(keys);
        List<Integer> others = rest.stream().filter(column -> column != valued).toList();
        if (valued >= 0 && others.size() == 1) {
            return others.get(0);
        }
        if (valued < 0
                && others.size() == 2
                && (content(others.get(0)) == Content.WORDS || content(others.get(0)) == Content.NESTED)
                && content(others.get(1)) == Content.NUMBERS) {
            return others.get(0);
        }
        OptionalInt described = describedAsIds(rest);
        if (described.isPresent() && others.size() > 1) {
            return described.getAsInt();
        }
        // pandas' name for a level of an unnamed index. If it holds words, it is no row number.
        int level = IntStream.range(0, header.own())
                .filter(column -> names.get(column).startsWith("__index_level_") && content(column) == Content.WORDS)
                .filter(column -> !time.contains(column))
                .findFirst()
                .orElse(-1);
        if (level < 0 && (options.layout == Layout.LONG || variable >= 0 || (values.length > 0 && !others.isEmpty()))) {
            throw new BadInputException("which column holds the node ids? Pass --node-column, --node-from-file if each"
                            + " file is one node, or --input-layout wide if each column of values is.")
                    .withRemedy("--node-from-file");
        }
        return level;
    }

    /** The column whose longer name says most clearly that it holds ids. */
    private OptionalInt describedAsIds(List<Integer> rest) {
        IntPredicate words = column -> content(column) == Content.WORDS;
        return Stream.<IntPredicate>of(
                        column -> ID_KEY.matcher(keys.get(column)).matches(),
                        words.and(column -> NAME_KEY.matcher(keys.get(column)).matches()),
                        words.and(column -> ID_NAME.matcher(names.get(column)).matches()))
                .flatMapToInt(test -> rest.stream().mapToInt(i -> i).filter(test))
                .findFirst();
    }

    /** Where nodes are rows, the id is in a column named so, or else in all that are not their coordinates. */
    private int[] rowLabels(List<Integer> rest) {
        int named = header.find(ColumnRole.NODE, keys);
        int[] labels = rest.stream()
                .filter(column -> !ColumnRole.LATITUDE.matches(keys.get(column))
                        && !ColumnRole.LONGITUDE.matches(keys.get(column)))
                .mapToInt(i -> i)
                .toArray();
        return named >= 0 ? new int[] {named} : labels.length > 0 ? labels : new int[] {0};
    }

    /** All that can be stored. Parts of a time or an id are kept too, so that the table comes back as it was. */
    private int[] everything() {
        boolean timeParts = time.isCalendar() && variable < 0;
        return IntStream.range(0, names.size())
                .filter(column -> column != variable && (timeParts || !time.contains(column)))
                .filter(column -> IntStream.of(node).noneMatch(part -> part == column)
                        || (node.length > 1 && variable < 0 && column < header.own()))
                .filter(column ->
                        !names.get(column).isEmpty() && !names.get(column).startsWith("__index_level_"))
                .filter(column -> content(column) != Content.NESTED)
                .toArray();
    }

    private SignalColumns wide(List<Integer> rest) {
        if (values.length == 0) {
            if (options.layout == null) {
                rest.stream().map(names::get).forEach(ColumnResolver::requireNoTimePart);
            }
            values = rest.stream().mapToInt(i -> i).toArray();
        }
        requireValues();
        Set<String> seen = IntStream.of(time.columns()).mapToObj(names::get).collect(Collectors.toSet());
        for (int column : values) {
            if (!names.get(column).isEmpty() && !seen.add(names.get(column))) {
                throw new BadInputException("two columns are named " + Messages.quote(names.get(column))
                                + ". Rename or remove one, or pass --node-from-file if the file is one node and its"
                                + " columns are variables.")
                        .withRemedy("--node-from-file");
            }
        }
        return columns(false, List.of());
    }

    private static void requireNoTimePart(String name) {
        if (ColumnRole.TIME_PART.matches(ColumnRole.key(name))) {
            throw new BadInputException("the column " + Messages.quote(name) + " looks like a part of the time. List"
                    + " all the parts with --time-column, or pass --input-layout wide if it is a node.");
        }
    }

    private void requireValues() {
        if (IntStream.of(values).allMatch(time::contains)) {
            throw new BadInputException("there is no column of values beside " + Messages.list(names) + ". Check the"
                    + " header, or pass --delimiter.");
        }
    }

    private SignalColumns columns(boolean mixed, List<String> headerTimes) {
        BitSet stored = new BitSet();
        Stream.of(time.columns(), node, values).flatMapToInt(IntStream::of).forEach(stored::set);
        int[] position = {ColumnRole.LATITUDE.find(keys), ColumnRole.LONGITUDE.find(keys)};
        if (!headerTimes.isEmpty() && position[0] >= 0 && position[1] >= 0) {
            IntStream.of(position).forEach(stored::set);
        }
        List<String> unstored = IntStream.range(0, names.size())
                .filter(column -> !stored.get(column) && column != variable)
                .mapToObj(header::label)
                .toList();
        int[] labels = IntStream.range(0, names.size())
                .filter(column -> column != variable
                        && (!stored.get(column) || (mixed && Arrays.binarySearch(values, column) >= 0)))
                .filter(this::namesVariables)
                .filter(column -> IntStream.of(node).noneMatch(part -> part == column))
                .toArray();
        return new SignalColumns(
                mixed ? distinctNames() : names,
                time,
                node,
                variable,
                values,
                mixed,
                where,
                headerTimes,
                Set.of(),
                labels,
                unstored);
    }

    /** A column of numbers that is called quantity holds values. Numbers name variables only if they are called codes. */
    private boolean namesVariables(int column) {
        String key = ColumnRole.key(names.get(column));
        return ColumnRole.VARIABLE.matches(key)
                && (content(column) == Content.WORDS || column >= header.own() || key.endsWith("code"));
    }

    /** A variable whose name an earlier column has gets underscores after it. */
    private List<String> distinctNames() {
        List<String> distinct = new ArrayList<>(names);
        Set<String> seen = new HashSet<>();
        for (int column = 0; column < names.size(); column++) {
            if (!seen.add(names.get(column)) && !names.get(column).isEmpty()) {
                distinct.set(column, SignalColumns.freeName(names.get(column), distinct));
            }
        }
        return distinct;
    }
}
