package org.armagraph.table.infer;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.TimeFormat;
import org.armagraph.table.TimeType;
import org.armagraph.table.infer.Header.Content;

/**
 * The header and the first rows of a table whose cells have no types.
 *
 * @param rows may be cut short on the right
 */
public record TextSample(List<String> names, List<List<String>> rows) implements Serializable {
    private static final Pattern YEAR = Pattern.compile("(1[7-9]|2[01])\\d\\d");

    private static final Pattern TIME_WORD = Pattern.compile("date|time|datum|zeit|fecha|epoch|unix|yyyy|aaaa|jjjj");

    /** Names of a time column that also stand for other things, as T does for a temperature. */
    private static final Set<String> WEAK_NAMES = Set.of("t", "ts", "step", "day", "epoch");

    /** Settles the columns, or says which flag would. */
    public SignalColumns columns(PathColumns path, ReadOptions options) {
        NumberParser numbers = new NumberParser(options, new FormatSniffer().settings(options), new FormatSniffer());
        List<String> keys = ColumnRole.keys(names);
        int named = ColumnRole.TIME.find(keys);
        boolean timeIsNamed = !options.timeColumns.isEmpty()
                || (named >= 0
                        && (!WEAK_NAMES.contains(keys.get(named))
                                || cells(named, numbers).stream().anyMatch(CellShapes::isAnyDate)))
                || (TimeColumns.calendar(keys) != null && keys.stream().noneMatch(key -> key.contains("date")));
        Map<Integer, Content> contents = new HashMap<>();
        IntFunction<Content> content = column -> contents.computeIfAbsent(
                column,
                unused -> content(cells(column, numbers), column, keys.get(column), timeIsNamed, named < 0, numbers));
        Map<Integer, String> headerTimes = named >= 0 || timeIsNamed ? Map.of() : headerTimes(options);
        Header header = new Header(names, names.size(), false, content).with(path);
        SignalColumns columns = new ColumnResolver(header, options).resolve(headerTimes);
        return columns.withUnits(units(columns, numbers));
    }

    private List<String> cells(int column, NumberParser numbers) {
        return rows.stream()
                .filter(row -> column < row.size() && !numbers.isMissing(row.get(column)))
                .map(row -> row.get(column))
                .toList();
    }

    /**
     * What a column's first cells hold.
     *
     * @param timeIsNamed whether some column surely holds the times
     * @param unnamed whether none is even called so, and fourteen digits in any column are a time
     */
    private static Content content(
            List<String> cells, int column, String key, boolean timeIsNamed, boolean unnamed, NumberParser numbers) {
        if (cells.isEmpty()) {
            return Content.NUMBERS;
        }
        String cell = cells.get(0);
        if (ColumnRole.TIME_OF_DAY.matches(key) && cells.stream().allMatch(CellShapes::isTimeOfDay)) {
            return Content.TIMES_OF_DAY;
        }
        // Digits alone are a time only under a name that says so.
        if (!timeIsNamed
                && TIME_WORD.matcher(key).find()
                && cells.stream()
                        .allMatch(text -> CellShapes.isCompactDate(text)
                                || CellShapes.isCompactTime(text)
                                || (unnamed && isEpoch(text)))) {
            return CellShapes.isCompactDate(cell) ? Content.DATES : Content.TIMESTAMPS;
        }
        // Where one column is known to hold the times, a date among the values is a fault.
        boolean mayBeTime = column == 0
                || ColumnRole.TIME.matches(key)
                || (!timeIsNamed && (unnamed || !cell.matches("\\d+") || key.matches(".*(date|time).*")));
        if ((mayBeTime && CellShapes.isAnyDate(cell))
                || (mayBeTime
                        && (key.contains("date") || ColumnRole.DAY.matches(key))
                        && CellShapes.isCompactDate(cell))) {
            return cells.stream().allMatch(CellShapes::isDateAlone) ? Content.DATES : Content.TIMESTAMPS;
        }
        if (CellShapes.isTimeOfDay(cell)) {
            return Content.TIMES_OF_DAY;
        }
        boolean words = cells.stream()
                .allMatch(text -> Double.isNaN(numbers.number(text)) && !text.matches("(?i)-?nan") && !hasUnit(text));
        return words ? Content.WORDS : Content.NUMBERS;
    }

    public static boolean hasUnit(String cell) {
        Suffixed parts = Suffixed.of(cell);
        return parts != null && parts.isUnit();
    }

    /** Among variables of any type, "12 Main" is text: a unit is a symbol there, or follows a fraction. */
    private Set<Integer> units(SignalColumns columns, NumberParser numbers) {
        Set<Integer> units = new HashSet<>();
        Set<Integer> empty = new HashSet<>();
        for (int column : columns.values()) {
            List<String> cells = cells(column, numbers);
            if (cells.isEmpty()) {
                empty.add(column);
            } else if (cells.stream().allMatch(TextSample::hasUnit)
                    && !(columns.mixed() && cells.stream().allMatch(cell -> cell.matches("[\\d\\h\\p{L}]*")))) {
                units.add(column);
            }
        }
        units.addAll(units.isEmpty() || columns.mixed() ? Set.of() : empty);
        return units;
    }

    /** Whether the first row is data: it has a date where the second row has one too. */
    public boolean lacksHeader() {
        if (rows.isEmpty()) {
            return CellShapes.isDate(names.get(0));
        }
        List<String> second = rows.get(0);
        Predicate<String> time = cell -> CellShapes.isAnyDate(cell) || CellShapes.isCompactDate(cell);
        return IntStream.range(0, Math.min(names.size(), second.size()))
                .anyMatch(column -> (time.test(names.get(column)) && time.test(second.get(column)))
                        || (column == 0 && isEpoch(names.get(0)) && isEpoch(second.get(0))));
    }

    private static boolean isEpoch(String cell) {
        return cell.matches("1\\d{9}(\\d{3}){0,3}(\\.\\d+)?");
    }

    /** The time of each column whose name is a date or a year, if those make up the right side of the header. */
    private Map<Integer, String> headerTimes(ReadOptions options) {
        Predicate<String> date = name -> CellShapes.isAnyDate(name) || CellShapes.isCompactDate(name);
        // A total or a remark may follow them.
        int end = names.size();
        while (end > Math.max(1, names.size() - 3)
                && !date.or(YEAR.asMatchPredicate()).test(names.get(end - 1))) {
            end--;
        }
        Predicate<String> alike = YEAR.matcher(names.get(end - 1)).matches() ? YEAR.asMatchPredicate() : date;
        int first = end;
        while (first > 0 && alike.test(names.get(first - 1))) {
            first--;
        }
        List<String> dates = names.subList(first, end);
        if (first == 0
                || dates.size() < 2
                || rows.isEmpty()
                || options.timeFormat.equals(TimeFormat.ROWS)
                || rows.get(0).stream().limit(first).anyMatch(CellShapes::isAnyDate)
                // Numbers in the header are node ids if the rows are labelled by steps.
                || (dates.get(0).matches("\\d+")
                        && rows.get(0).stream().limit(first).allMatch(CellShapes::isNumeric))) {
            return Map.of();
        }
        List<String> times = dates.stream().anyMatch(TextSample::hasShortYear) && !options.timeFormat.isPattern()
                ? withFullYears(dates, options)
                : dates;
        Map<Integer, String> byColumn = new HashMap<>();
        for (String time : times) {
            byColumn.put(first + byColumn.size(), time);
        }
        return byColumn;
    }

    private static boolean hasShortYear(String date) {
        TimestampScanner scanner = new TimestampScanner();
        return scanner.scan(date.toCharArray(), 0, date.length()) && scanner.shortYear;
    }

    /** All the dates of a header are at hand, so two-digit years are safe if just one order makes them valid. */
    private static List<String> withFullYears(List<String> dates, ReadOptions options) {
        Set<List<String>> readings = new HashSet<>();
        for (TimeFormat order : List.of(TimeFormat.DAY_FIRST, TimeFormat.MONTH_FIRST, TimeFormat.YEAR_FIRST)) {
            ReadOptions told = ReadOptions.defaults().timeFormat(order.text());
            TimeParser parser = new TimeParser(told, new FormatSniffer().settings(told), new FormatSniffer());
            TimeType type = dates.stream().allMatch(CellShapes::isDateAlone) ? TimeType.DATE : TimeType.LOCAL;
            List<String> times = new ArrayList<>();
            while (times.size() < dates.size() && parser.parse(dates.get(times.size())) == null) {
                times.add(type.format(Math.floorDiv(parser.time, type.nanos() / TimeType.LOCAL.nanos())));
            }
            if (times.size() == dates.size() && (order.equals(options.timeFormat) || !options.timeFormat.isOrder())) {
                readings.add(times);
            }
        }
        if (readings.size() != 1) {
            throw new BadInputException(
                    "the dates in the header, such as " + Messages.quote(dates.get(0)) + ", can be read in "
                            + readings.size() + " ways. Pass --time-format day-first, month-first or year-first.");
        }
        return readings.iterator().next();
    }
}
