package org.armagraph.table.infer;

import java.util.regex.Pattern;

/** What a cell of text looks like, as far as finding a header and the roles of columns needs to know. */
public final class CellShapes {
    private static final Pattern NUMERIC = Pattern.compile("[-+]?[.,]?\\d[-+\\d.,:/ TZeE]*");
    private static final Pattern DATE = Pattern.compile("\\d{1,4}[-/.]\\d\\d?[-/.]\\d{1,4}([ T].*)?|\\d{14}");
    private static final Pattern COMPACT_DATE =
            Pattern.compile("(1[7-9]|2[01])\\d\\d(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])");
    private static final Pattern TIME_OF_DAY = Pattern.compile("\\d\\d?:\\d\\d.*|([01]\\d|2[0-4])(\\.[0-5]\\d){2}");
    private static final Pattern COMPACT_TIME = Pattern.compile(COMPACT_DATE + "([01]\\d|2[0-4])(:?[0-5]\\d){0,2}");

    private CellShapes() {}

    /** Whether a cell is a number, a date or a time that is written in digits. */
    public static boolean isNumeric(String cell) {
        return NUMERIC.matcher(cell).matches();
    }

    /** Whether a cell is a date in digits, with or without a time of day. */
    public static boolean isDate(String cell) {
        return DATE.matcher(cell).matches();
    }

    /** As {@link #isDate}, and also with the month as a word. */
    public static boolean isAnyDate(String cell) {
        return isDate(cell) || new TimestampScanner().scan(cell.toCharArray(), 0, cell.length());
    }

    /** Whether a cell is yyyyMMdd, which may as well be a plain number. */
    public static boolean isCompactDate(String cell) {
        return COMPACT_DATE.matcher(cell).matches();
    }

    /** Whether a cell is yyyyMMddHH, with or without minutes and seconds. */
    static boolean isCompactTime(String cell) {
        return COMPACT_TIME.matcher(cell).matches();
    }

    static boolean isDateAlone(String cell) {
        TimestampScanner scanner = new TimestampScanner();
        return isCompactDate(cell) || (scanner.scan(cell.toCharArray(), 0, cell.length()) && !scanner.hasTime);
    }

    public static boolean isTimeOfDay(String cell) {
        return TIME_OF_DAY.matcher(cell).matches();
    }
}
