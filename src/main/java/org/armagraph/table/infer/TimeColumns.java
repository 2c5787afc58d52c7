package org.armagraph.table.infer;

import java.io.Serializable;
import java.time.LocalDate;
import java.time.Year;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.armagraph.BadInputException;
import org.armagraph.table.TimeFormat;
import org.jspecify.annotations.Nullable;

/**
 * The columns that give the time of a row. There are none if the times are the row numbers, or stand in the header.
 *
 * @param parts what each column holds, or nothing if their cells are simply joined by spaces
 */
public record TimeColumns(int[] columns, List<Part> parts) implements Serializable {
    static final TimeColumns NONE = of();

    /** A part of a time, with the names that people give its column. */
    public enum Part {
        DATE(""),
        YEAR("year yyyy yy yr jahr annee ano"),
        MONTH("month mo mon mm monat mois mes"),
        DAY("day dd dy dayofmonth tag jour dia"),
        DAY_OF_YEAR("doy dayofyear yday jday julianday"),
        CLOCK("hhmm hrmn hourminute"),
        HOUR("hour hh hr hourending stunde heure hora hourutc horautc"),
        MINUTE("minute mn mi mm min"),
        SECOND("second ss sec");

        private final String synonyms;

        Part(String synonyms) {
            this.synonyms = " " + synonyms + " ";
        }

        boolean matches(String key) {
            return !key.isEmpty() && synonyms.contains(" " + key + " ");
        }
    }

    static TimeColumns of(int... columns) {
        return new TimeColumns(columns, List.of());
    }

    /** The columns that {@code --time-column} lists: by their names if all are telling, or else from year to second. */
    static TimeColumns listed(int[] columns, Header header, TimeFormat format) {
        if (columns.length == 1 || format.isPattern()) {
            return of(columns);
        }
        List<String> keys = IntStream.of(columns)
                .mapToObj(column -> ColumnRole.key(header.names().get(column)))
                .toList();
        TimeColumns named = calendar(keys);
        if (named != null && named.columns.length == columns.length) {
            return new TimeColumns(
                    IntStream.of(named.columns).map(i -> columns[i]).toArray(), named.parts);
        }
        if (header.content().apply(columns[0]) == Header.Content.TIMES_OF_DAY && columns.length == 2) {
            return of(columns[1], columns[0]);
        }
        boolean dated =
                columns.length == 2 || header.content().apply(columns[0]).isTime();
        List<Part> order = dated
                ? List.of(Part.DATE, Part.CLOCK.matches(keys.get(1)) ? Part.CLOCK : Part.HOUR, Part.MINUTE, Part.SECOND)
                : List.of(Part.YEAR, Part.MONTH, Part.DAY, Part.HOUR, Part.MINUTE, Part.SECOND);
        if (columns.length > order.size()) {
            throw new BadInputException("--time-column lists more columns than a time has parts. Leave some out, or"
                    + " give a pattern for them all with --time-format.");
        }
        return new TimeColumns(columns, List.copyOf(order.subList(0, columns.length)));
    }

    /** A year with a month or a day of the year, and whatever finer parts there are. Null if there is no such set. */
    static @Nullable TimeColumns calendar(List<String> keys) {
        Map<Integer, Part> found = new LinkedHashMap<>();
        if (!take(Part.YEAR, keys, found)) {
            return null;
        }
        boolean monthly = take(Part.MONTH, keys, found);
        if ((monthly && take(Part.DAY, keys, found)) || take(Part.DAY_OF_YEAR, keys, found)) {
            takeTimeOfDay(keys, found);
        }
        return found.size() < 2 ? null : of(found);
    }

    /** A column of dates, with the columns of the hour and its parts if there are any. */
    static TimeColumns dateAndHour(int date, List<String> keys) {
        Map<Integer, Part> found = new LinkedHashMap<>(Map.of(date, Part.DATE));
        takeTimeOfDay(keys, found);
        return found.size() == 1 ? of(date) : of(found);
    }

    private static TimeColumns of(Map<Integer, Part> found) {
        return new TimeColumns(found.keySet().stream().mapToInt(i -> i).toArray(), List.copyOf(found.values()));
    }

    private static void takeTimeOfDay(List<String> keys, Map<Integer, Part> found) {
        if (take(Part.CLOCK, keys, found)) {
            return;
        }
        if (take(Part.HOUR, keys, found)) {
            if (take(Part.MINUTE, keys, found)) {
                take(Part.SECOND, keys, found);
            }
        } else if (found.containsValue(Part.YEAR) && keys.contains("time")) {
            found.put(keys.indexOf("time"), Part.HOUR);
        }
    }

    /** Short names such as min and ss also stand for measurements, so they count only right after the coarser part. */
    private static boolean take(Part part, List<String> keys, Map<Integer, Part> found) {
        for (int column = 0; column < keys.size(); column++) {
            String key = keys.get(column);
            boolean placed = part.compareTo(Part.MINUTE) < 0 || key.length() > 3 || found.containsKey(column - 1);
            boolean minimum = key.equals("min") && keys.contains("max");
            if (part.matches(key) && placed && !minimum && !found.containsKey(column)) {
                found.put(column, part);
                return true;
            }
        }
        return false;
    }

    /** Whether the columns are numbers from the year down, as opposed to a date that is written out. */
    boolean isCalendar() {
        return parts.contains(Part.YEAR);
    }

    boolean contains(int column) {
        return IntStream.of(columns).anyMatch(own -> own == column);
    }

    /** The time of a row as one text. Cells that are not what they should be are passed on, for the parser to refuse. */
    public String join(IntFunction<String> cells, TimeFormat format) {
        StringBuilder time = new StringBuilder();
        for (int i = 0; i < columns.length; i++) {
            String cell = cells.apply(columns[i]);
            if (parts.isEmpty()) {
                time.append(i == 0 ? "" : " ").append(cell);
                continue;
            }
            // pandas writes whole numbers as floats once a column has had a gap.
            cell = cell.endsWith(".0") ? cell.substring(0, cell.length() - 2) : cell;
            boolean last = i + 1 == columns.length;
            switch (parts.get(i)) {
                case DATE -> time.append(cell);
                case YEAR -> time.append(year(cell, format));
                case MONTH -> padded(time.append('-'), cell).append(last ? "-01" : "");
                case DAY -> padded(time.append('-'), cell);
                case DAY_OF_YEAR -> dayOfYear(time, cell);
                case CLOCK -> clock(time.append(' '), cell);
                case HOUR -> {
                    if (last && cell.length() > 2) {
                        clock(time.append(' '), cell);
                    } else {
                        padded(time.append(' '), cell).append(last ? ":00" : "");
                    }
                }
                case MINUTE, SECOND -> padded(time.append(':'), cell);
            }
        }
        return time.toString();
    }

    private static boolean isDigits(String cell, int most) {
        return !cell.isEmpty() && cell.length() <= most && cell.chars().allMatch(c -> c >= '0' && c <= '9');
    }

    private static StringBuilder padded(StringBuilder time, String cell) {
        return time.append(isDigits(cell, 1) || cell.indexOf('.') == 1 ? "0" : "")
                .append(cell);
    }

    private static void clock(StringBuilder time, String cell) {
        time.append(isDigits(cell, 5) ? "0".repeat((cell.length() < 5 ? 4 : 6) - cell.length()) : "")
                .append(cell);
    }

    private static String year(String cell, TimeFormat format) {
        if (!isDigits(cell, 2)) {
            return cell;
        }
        if (!format.isOrder()) {
            throw new BadInputException("the year " + cell
                            + " has two digits. Pass --time-format year-first to read years 1969 to 2068.")
                    .withRemedy("--time-format=year-first");
        }
        return Integer.toString(TimeParser.fullYear(Integer.parseInt(cell)));
    }

    /** Replaces the date so far, which starts with the year. */
    private static void dayOfYear(StringBuilder time, String cell) {
        String year = time.substring(0, Math.min(4, time.length()));
        int day = isDigits(year, 4) && isDigits(cell, 3) ? Integer.parseInt(cell) : 0;
        if (day == 0 || day > Year.parse("0".repeat(4 - year.length()) + year).length()) {
            time.append(" day ").append(cell);
        } else {
            time.setLength(0);
            time.append(LocalDate.ofYearDay(Integer.parseInt(year), day));
        }
    }
}
