package org.armagraph.table.infer;

import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.Layout;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.TimeFormat;
import org.armagraph.table.infer.Header.Content;

/**
 * Finds the column or columns that hold the time of a row, from their names and contents.
 *
 * @param keys each column's {@linkplain ColumnRole#key key}, unless it has another role
 * @param flagged the columns that flags give a role
 */
record TimeColumnSearch(Header header, List<String> keys, BitSet flagged, ReadOptions options) {
    private Content content(int column) {
        return header.content().apply(column);
    }

    private int named(ColumnRole role) {
        return header.find(role, keys);
    }

    /** @param listed the columns of {@code --time-column} */
    TimeColumns find(int[] listed) {
        if (options.timeFormat.equals(TimeFormat.ROWS)) {
            if (listed.length > 0) {
                throw new BadInputException("--time-format rows is for a table without times. Drop --time-column.");
            }
            return TimeColumns.NONE;
        }
        if (listed.length > 1) {
            return TimeColumns.listed(listed, header, options.timeFormat);
        }
        int clock = named(ColumnRole.TIME_OF_DAY);
        boolean hasClock = clock >= 0 && content(clock) == Content.TIMES_OF_DAY;
        int[] dated = IntStream.range(0, keys.size())
                .filter(column -> content(column).isTime() && !flagged.get(column))
                .toArray();
        TimeColumns calendar = listed.length > 0 || dated.length > 0 ? null : TimeColumns.calendar(keys);
        int named = named(ColumnRole.TIME);
        if (calendar != null
                && (named < 0 || hasClock || calendar.contains(named) || isTemperature(named, calendar))
                && isSplit(calendar, hasClock)) {
            return calendar;
        }
        int day = listed.length > 0 ? listed[0] : named(ColumnRole.DAY);
        if (hasClock && day >= 0 && day != clock) {
            return TimeColumns.of(day, clock);
        }
        int column = listed.length > 0 ? listed[0] : wholeTime(named, dated);
        boolean date = content(column) == Content.DATES || (content(column) == Content.LABEL && column == day);
        if (date && hasClock) {
            return TimeColumns.of(column, clock);
        }
        return date && options.layout != Layout.WIDE && listed.length == 0
                ? TimeColumns.dateAndHour(column, keys)
                : TimeColumns.of(column);
    }

    /** Before the parts of a date, a column named t counts steps. After them it is a measurement. */
    private boolean isTemperature(int named, TimeColumns calendar) {
        return keys.get(named).matches("ts?")
                && calendar.columns().length > 2
                && IntStream.of(calendar.columns()).allMatch(part -> part < named);
    }

    /** A column named time is a part only if it holds times of day. Otherwise it is the whole time. */
    private boolean isSplit(TimeColumns calendar, boolean hasClock) {
        return hasClock || !calendar.contains(keys.indexOf("time"));
    }

    private int wholeTime(int named, int[] dated) {
        // Real times beat a name like "t" or "step" on a column of numbers.
        if (named >= 0
                && (dated.length == 0
                        || content(named).isTime()
                        || keys.get(named).contains("time"))) {
            return named;
        }
        if (dated.length == 1) {
            return dated[0];
        }
        if (dated.length == 0 && !keys.isEmpty() && ColumnRole.isIndex(keys.get(0))) {
            return 0;
        }
        if (dated.length == 0 && keys.contains("year")) {
            return keys.indexOf("year");
        }
        String guess = dated.length == 0
                ? "--time-column NAME, or --time-format rows if there is no such column"
                : "--time-column, such as --time-column "
                        + Messages.shellWord(header.names().get(dated[0]));
        throw new BadInputException(
                        "which of " + Messages.list(header.names()) + " holds the times? Pass " + guess + ".")
                .withRemedies(IntStream.of(dated)
                        .limit(1)
                        .mapToObj(column -> List.of("--time-column=" + header.label(column)))
                        .toList());
    }
}
