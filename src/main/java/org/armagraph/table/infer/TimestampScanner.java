package org.armagraph.table.infer;

import java.nio.CharBuffer;
import java.time.Month;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Scans one date, with or without a time of day and an offset. The fields hold what the last scan found. */
final class TimestampScanner {
    private static final List<String> MONTHS = Arrays.stream(Month.values())
            .map(month -> month.name().toLowerCase(Locale.ROOT))
            .toList();

    private static final Pattern INTERVAL_END = Pattern.compile("([-/.\\d]{6,10}[ T])?\\d\\d?:\\d\\d(:\\d\\d)?");

    int year;
    int month;
    int day;

    /** Whether the year came last after two numbers, which are then in {@link #day} and {@link #month} as written. */
    boolean yearLast;

    boolean shortYear;
    boolean hasTime;
    int secondOfDay;
    int nano;
    boolean hasOffset;
    int offsetSeconds;

    /** Whether a dash and a second time followed, which the fields leave out. */
    boolean isInterval;

    private char[] text = {};
    private int at;
    private int end;
    private int digits;

    boolean scan(char[] chars, int from, int to) {
        text = chars;
        at = from;
        end = to;
        yearLast = shortYear = hasTime = hasOffset = isInterval = false;
        secondOfDay = nano = offsetSeconds = 0;
        if (!date()) {
            return false;
        }
        if (at == end) {
            return true;
        }
        int before = at;
        skip(digits == 8 ? "Tt_ ,:" : "Tt_ ,");
        return at > before && time() && (intervalEnd() || (offset() && at == end));
    }

    /** The rest of {@code 01.01.2023 00:00 - 01.01.2023 01:00}, or of {@code 01.01.2023 00:00 - 01:00}. */
    private boolean intervalEnd() {
        if (end - at > 2 && text[at - 1] == ' ' && text[at] == '-' && text[at + 1] == ' ') {
            isInterval = INTERVAL_END
                    .matcher(CharBuffer.wrap(text, at + 2, end - at - 2))
                    .matches();
        }
        return isInterval;
    }

    private boolean date() {
        if (isLetter()) {
            month = monthName();
            skip(" .-");
            day = number(2);
            skip(" ,-");
            year = number(4);
            return month > 0 && digits == 4;
        }
        int first = number(8);
        int firstDigits = digits;
        if (firstDigits == 8) {
            year = first / 10_000;
            month = first / 100 % 100;
            day = first % 100;
            return at < end;
        }
        char separator = at < end ? text[at] : 0;
        if (firstDigits == 0 || firstDigits == 3 || firstDigits > 4 || !take("-/. ")) {
            return false;
        }
        skip(separator == '.' ? " " : "");
        boolean named = isLetter();
        month = named ? monthName() : number(2);
        if (firstDigits == 4 && digits == 2 && at == end && separator == '-') {
            year = first;
            day = 1;
            return true;
        }
        if (at == end || (named ? !take("-/. ") : text[at++] != separator)) {
            return false;
        }
        skip(separator == '.' || named ? " " : "");
        int last = number(firstDigits == 4 ? 2 : 4);
        year = firstDigits == 4 ? first : last;
        day = firstDigits == 4 ? last : first;
        yearLast = firstDigits < 4 && !named;
        shortYear = firstDigits < 4 && digits == 2;
        return firstDigits == 4 ? digits > 0 : digits == 4 || digits == 2;
    }

    private boolean time() {
        int hour = number(2);
        if (digits == 0) {
            return false;
        }
        // With one dot, 12.50 may as well be a fraction of an hour.
        String separator = end - at >= 6 && text[at] == '.' && text[at + 3] == '.' ? "." : ":";
        boolean colons = take(separator);
        int minute = number(2);
        if (digits != 2 && (colons || digits != 0)) {
            return false;
        }
        int second = 0;
        if (digits == 2 && (colons ? take(separator) : isDigit())) {
            second = number(2);
            if (digits != 2) {
                return false;
            }
            if (take(".,")) {
                nano = number(9);
                for (int i = digits; i < 9; i++) {
                    nano *= 10;
                }
                skip("0");
            }
        }
        skip(" \u00a0\u202f");
        if (take("AaPp")) {
            if (hour < 1 || hour > 12) {
                return false;
            }
            hour = hour % 12 + (Character.toLowerCase(text[at - 1]) == 'p' ? 12 : 0);
            if (!take("Mm") && at < end) {
                return false;
            }
        }
        hasTime = true;
        secondOfDay = 3600 * hour + 60 * minute + second;
        return minute < 60 && second < 60 && (hour < 24 || (secondOfDay == 86_400 && nano == 0));
    }

    private boolean offset() {
        skip(" ");
        hasOffset = take("Zz") || word("UTC") || word("GMT");
        if (take("+-")) {
            int sign = text[at - 1] == '-' ? -1 : 1;
            int hours = number(2);
            int hourDigits = digits;
            boolean colon = take(":");
            int minutes = number(2);
            hasOffset = true;
            offsetSeconds = sign * (3600 * hours + 60 * minutes);
            if (hourDigits == 0 || hours > 18 || minutes > 59 || digits == 1 || (colon && digits == 0)) {
                return false;
            }
        }
        // Java appends the zone's name, which adds nothing to the offset.
        at = hasOffset && at < end && text[at] == '[' && text[end - 1] == ']' ? end : at;
        return true;
    }

    private int monthName() {
        int from = at;
        while (isLetter()) {
            at++;
        }
        String name = new String(text, from, at - from).toLowerCase(Locale.ROOT);
        for (int i = 0; i < MONTHS.size() && name.length() >= 3; i++) {
            if (MONTHS.get(i).startsWith(name)) {
                return i + 1;
            }
        }
        return 0;
    }

    /** Reads up to {@code most} digits, and leaves their count in {@link #digits}. */
    private int number(int most) {
        int value = 0;
        for (digits = 0; digits < most && isDigit(); digits++) {
            value = 10 * value + text[at++] - '0';
        }
        return value;
    }

    private boolean isDigit() {
        return at < end && text[at] >= '0' && text[at] <= '9';
    }

    private boolean isLetter() {
        return at < end && Character.isLetter(text[at]);
    }

    private boolean take(String any) {
        boolean found = at < end && any.indexOf(text[at]) >= 0;
        at += found ? 1 : 0;
        return found;
    }

    private void skip(String any) {
        while (at < end && any.indexOf(text[at]) >= 0) {
            at++;
        }
    }

    private boolean word(String word) {
        boolean found = end - at >= word.length() && word.contentEquals(CharBuffer.wrap(text, at, word.length()));
        at += found ? word.length() : 0;
        return found;
    }
}
