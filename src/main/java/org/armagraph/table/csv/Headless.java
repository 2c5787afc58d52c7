package org.armagraph.table.csv;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.armagraph.BadInputException;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.TimeFormat;
import org.armagraph.table.infer.CellShapes;
import org.armagraph.table.infer.TextSample;

/** Tells whether the first row of a table of signals is data, and names its columns if that leaves no doubt. */
public final class Headless {
    private static final int MOST_SHOWN = 40;
    private static final String YEAR = "(1[7-9]|2[01])\\d\\d ";

    /** How rows start whose time is in parts, and the names of those parts. A logger may put its program's number first. */
    private static final List<Map.Entry<Pattern, String>> CALENDARS = List.of(
            Map.entry(Pattern.compile(YEAR + "[01]?\\d [0-3]?\\d \\d\\d? "), "year,month,day,hour"),
            Map.entry(Pattern.compile(YEAR + "[01]?\\d [0-3]?\\d "), "year,month,day"),
            Map.entry(Pattern.compile(YEAR + "\\d{1,3} \\d{1,4} "), "year,doy,hhmm"),
            Map.entry(Pattern.compile("\\d{1,3} " + YEAR + "\\d{1,3} \\d{1,4} "), "node,year,doy,hhmm"),
            Map.entry(Pattern.compile(YEAR + "[01]?\\d "), "year,month"));

    private Headless() {}

    /** The file with names for its columns. Throws if it has none and they cannot be told. */
    public static CsvFile named(CsvFile csv, ReadOptions options) {
        List<String> first = csv.names();
        if (!options.columns.isEmpty() || options.headerLine > 0) {
            return csv;
        }
        if (new TextSample(first, csv.sample()).lacksHeader()) {
            List<String> names = guess(first, csv.width());
            if (csv.preamble().stream().anyMatch(above -> above.size() > csv.width())) {
                throw new BadInputException("the rows have fewer cells than a line above them. If that is the header,"
                        + " pass --pad-rows. If not, name the columns, as in --columns " + shown(names) + ".");
            }
            if (first.size() == 3 && names.containsAll(List.of("time", "node", "value"))) {
                return csv.headless(names);
            }

            throw new BadInputException("the file has no header, as its first row holds a date. Add a header row, or"
                            + " name the columns, as in --columns " + shown(names) + ".")
                    .withRemedy("--columns=" + String.join(",", names));
        }
        if (csv.recognized()
                || !options.timeColumns.isEmpty()
                || !first.stream().allMatch(CellShapes::isNumeric)) {
            return csv;
        }
        // Node ids are distinct integers. A row of them stands out if fractions follow.
        boolean ids = first.stream().allMatch(Headless::isInteger)
                && Set.copyOf(first).size() == first.size();
        if (!options.timeFormat.equals(TimeFormat.ROWS)) {
            throw new BadInputException("the first row holds only numbers, so no column is named as the time. Pass"
                    + " --time-format rows if each row is a step, or name the columns, as in --columns "
                    + shown(guess(first, csv.width())) + ".");
        }
        if (!ids) {
            return csv.headless(
                    IntStream.range(0, first.size()).mapToObj(Integer::toString).toList());
        }
        if (csv.sample().stream().flatMap(List::stream).allMatch(cell -> cell.isEmpty() || isInteger(cell))) {
            throw new BadInputException("the first row may be node ids or readings. Pass --header-line "
                    + csv.headerPlace().line() + " if it is ids, or else name the nodes with --columns.");
        }
        return csv;
    }

    private static boolean isInteger(String cell) {
        return cell.matches("\\d+");
    }

    private static String shown(List<String> names) {
        return names.size() <= MOST_SHOWN
                ? String.join(",", names)
                : String.join(",", names.subList(0, MOST_SHOWN)) + ",... (" + names.size() + " names in all)";
    }

    /** A name for every column, from the cells of a row. Those whose role does not show are c1, c2 and so on. */
    private static List<String> guess(List<String> row, int width) {
        List<String> words = List.of(String.join(" ", row).split(" +", -1));
        for (Map.Entry<Pattern, String> calendar : CALENDARS) {
            if (calendar.getKey().matcher(String.join(" ", words)).lookingAt()) {
                List<String> parts = List.of(calendar.getValue().split(",", -1));
                return IntStream.range(0, Math.max(width, words.size()))
                        .mapToObj(i -> i < parts.size() ? parts.get(i) : "n" + (i - parts.size() + 1))
                        .toList();
            }
        }
        List<String> names = new ArrayList<>();
        boolean wide = row.stream().allMatch(cell -> cell.isEmpty() || CellShapes.isNumeric(cell));
        Set<String> given = new HashSet<>();
        for (int column = 0; column < width; column++) {
            String cell = column < row.size() ? row.get(column) : "";
            String name;
            if (CellShapes.isAnyDate(cell) || CellShapes.isCompactDate(cell) || (column == 0 && wide)) {
                name = "time";
            } else if (column > 0 && names.get(column - 1).equals("time") && cell.matches("\\d\\d?:\\d\\d.*")) {
                names.set(column - 1, "date");
                names.add("time");
                continue;
            } else if (wide) {
                name = "n" + column;
            } else if (cell.isEmpty() || (given.contains("node") && given.contains("value"))) {
                name = "";
            } else if (cell.matches("\\d{5,}") && !given.contains("node") && width > 3) {
                name = "node";
            } else if (CellShapes.isNumeric(cell) || TextSample.hasUnit(cell)) {
                name = "value";
            } else {
                boolean beforeValue = column + 1 < row.size() && CellShapes.isNumeric(row.get(column + 1));
                name = !given.contains("node") ? "node" : beforeValue ? "variable" : "";
            }
            names.add(!name.isEmpty() && given.add(name) ? name : "c" + (column + 1));
        }
        // Of several numbers, none is the value.
        if (IntStream.range(0, row.size())
                .anyMatch(i -> names.get(i).startsWith("c") && CellShapes.isNumeric(row.get(i)))) {
            return IntStream.range(0, width)
                    .mapToObj(i -> names.get(i).matches("value|variable") ? "c" + (i + 1) : names.get(i))
                    .toList();
        }
        return names;
    }
}
