package org.armagraph.table.csv;

import java.io.IOException;
import java.nio.CharBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.armagraph.BadInputException;

/**
 * One row of a text table, as ranges of a character array that is reused, so that reading makes no object per cell.
 * Quotes follow RFC 4180. A line that makes no sense that way is read again with Spark's escapes, which are backslashes.
 * Padding outside quotes is dropped.
 */
public final class CsvTokenizer {
    /** As a delimiter: two or more spaces, so that cells may hold single ones. */
    static final char GAPS = '\uFFFE';

    /** As a delimiter: spaces, except between a date and its time of day. */
    static final char SPACES_AROUND_TIMES = '\uFFFF';

    private static final int MAX_LINES_IN_ROW = 100;
    private static final int MAX_JOINED_LENGTH = 8 << 20;
    private static final int MAX_COLUMNS = 2_000_000;

    /** After a row of this many cells {@link #splitPlain} is tried first. On rows of three it measures slower. */
    private static final int MANY_CELLS = 16;

    /** Text that a spreadsheet would run, after any number of the apostrophes that prevent it. */
    private static final Pattern FORMULA = Pattern.compile("'*[=+\\-@\\t\\r]");

    private static final Pattern NEGATIVE = Pattern.compile("-\\d+(\\.\\d+)?");
    private static final Pattern NEEDS_QUOTES =
            Pattern.compile("[\",;|\\p{Cntrl}]|^[#\\h\\uFEFF]|[\\h\\uFEFF]$|^(NA|<NA>|NULL|\\\\N)$");
    private static final Pattern DATE_THEN_TIME = Pattern.compile(
            "\\d+[-/.]\\w+[-/.]\\d+ \\d{1,2}:\\d\\d\\S*( [AaPp][Mm])?( UTC| GMT| [+-]\\d\\d:\\d\\d)?(?= |$)");

    char[] text = new char[256];
    int count;

    /** The cells up to the last that is not empty. */
    int used;

    /** Whether the line began with "# ", or among aligned columns with "% ". That mark is part of no cell. */
    boolean comment;

    /** Whether a quoted cell ran over a line end. */
    boolean multiline;

    private final char delimiter;
    private final boolean spaced;
    private int[] bounds = new int[16];

    /** The cells that were in quotes, in order, and how many they are. */
    private int[] quoted = new int[16];

    private int quotes;

    /** Whether a backslash stood before a quote, and whether some quote neither opened nor closed a cell. */
    private boolean backslash;

    private boolean strayQuote;

    CsvTokenizer(char delimiter) {
        this.delimiter = delimiter;
        this.spaced = isSpaced(delimiter);
    }

    static boolean isSpaced(char delimiter) {
        return delimiter == ' ' || delimiter >= GAPS;
    }

    /** Text as a cell that spreadsheets do not run, and that {@link #name} reads back unchanged. */
    public static String escape(String name) {
        String safe =
                FORMULA.matcher(name).lookingAt() && !NEGATIVE.matcher(name).matches() ? "'" + name : name;
        return NEEDS_QUOTES.matcher(safe).find() ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
    }

    int start(int cell) {
        return bounds[cell];
    }

    int end(int cell) {
        return bounds[cell + 1];
    }

    /** Makes {@link #start} and {@link #end} give empty cells from the end of the row up to this width. */
    void pad(int width) {
        bounds = bounds.length > width ? bounds : Arrays.copyOf(bounds, width + 1);
        Arrays.fill(bounds, count + 1, width + 1, bounds[count]);
    }

    boolean isEmpty(int cell) {
        return cell >= count || start(cell) == end(cell);
    }

    boolean isQuoted(int cell) {
        return Arrays.binarySearch(quoted, 0, quotes, cell) >= 0;
    }

    boolean isAllQuoted() {
        return quotes == count;
    }

    String get(int cell) {
        return cell < count ? new String(text, start(cell), end(cell) - start(cell)) : "";
    }

    /** A cell as a node id or column name, without the apostrophe that keeps it from being a formula. */
    String name(int cell) {
        String name = get(cell);
        return name.startsWith("'") && FORMULA.matcher(name).lookingAt() ? name.substring(1) : name;
    }

    List<String> names() {
        return IntStream.range(0, used).mapToObj(this::name).toList();
    }

    /** Reads the next row. Returns false at the end of the file. */
    boolean read(Lines lines) throws IOException {
        if (!lines.next(0)) {
            return false;
        }
        multiline = false;
        for (int joined = 1; !split(lines.chars, lines.length); joined++) {
            multiline = true;
            lines.chars[lines.length] = '\n';
            if (joined == MAX_LINES_IN_ROW || lines.length > MAX_JOINED_LENGTH || !lines.next(lines.length + 1)) {
                throw new BadInputException("a quote opens here and is never closed. Close it, or remove it.");
            }
        }
        return true;
    }

    /** Returns false if the line ends inside quotes. */
    private boolean split(char[] line, int length) {
        text = text.length < length ? new char[length + 256] : text;
        if (!spaced && count >= MANY_CELLS && splitPlain(line, length)) {
            return true;
        }
        backslash = false;
        boolean closed = split(line, length, false);
        if (backslash && (!closed || strayQuote)) {
            return (split(line, length, true) && !strayQuote) || split(line, length, false);
        }
        return closed;
    }

    /** The quick way for a line of ASCII without quotes, hashes or padding. Returns false at the first sign of those. */
    private boolean splitPlain(char[] line, int length) {
        char[] out = text;
        int[] ends = bounds;
        char mark = delimiter;
        int cells = 0;
        for (int at = 0; at < length; at++) {
            char c = line[at];
            if (c == mark) {
                if (cells + 3 > ends.length) {
                    return false;
                }
                ends[cells + 1] = at - cells;
                cells++;
            } else if ((c > '#' && c < 0x7F)
                    || (c == ' ' && at > 0 && at + 1 < length && line[at - 1] != mark && line[at + 1] != mark)) {
                out[at - cells] = c;
            } else {
                return false;
            }
        }
        ends[cells + 1] = length - cells;
        count = cells + 1;
        for (used = count; used > 0 && ends[used] == ends[used - 1]; ) {
            used--;
        }
        quotes = 0;
        comment = false;
        return true;
    }

    private boolean split(char[] line, int length, boolean escapes) {
        count = 0;
        used = 0;
        quotes = 0;
        strayQuote = false;
        comment = length > 1 && (line[0] == '#' || (spaced && line[0] == '%')) && line[1] == ' ';
        int out = 0;
        for (int at = comment ? 2 : 0; ; at++) {
            while (at < length && isPadding(line[at])) {
                at++;
            }
            // Spreadsheets write ="007" to keep leading zeros.
            at += at + 1 < length && line[at] == '=' && line[at + 1] == '"' ? 1 : 0;
            boolean inQuotes = at < length && line[at] == '"' && !comment;
            if (inQuotes) {
                for (at++; at < length; at++) {
                    char next = at + 1 < length ? line[at + 1] : 0;
                    if (line[at] == '\\') {
                        backslash |= next == '"';
                        at += escapes && (next == '"' || next == '\\') ? 1 : 0;
                    } else if (line[at] == '"') {
                        if (escapes || next != '"') {
                            break;
                        }
                        at++;
                    }
                    text[out++] = line[at];
                }
                if (at++ == length) {
                    return false;
                }
                quoted = quotes < quoted.length ? quoted : Arrays.copyOf(quoted, 2 * quotes);
                quoted[quotes++] = count;
            }
            int kept = out;
            int end = spaced ? spacedEnd(line, at, length) : length;
            for (; at < end && (spaced || line[at] != delimiter); at++) {
                text[out++] = line[at];
            }
            while (out > kept && isPadding(text[out - 1])) {
                out--;
            }
            strayQuote |= out > kept && (inQuotes || (backslash && text[out - 1] == '"'));
            if (count + 2 > bounds.length) {
                if (count >= MAX_COLUMNS) {
                    throw new BadInputException(
                            "the row has more cells than the limit of 2,000,000. Use the long layout.");
                }
                bounds = Arrays.copyOf(bounds, Math.min(2 * bounds.length, MAX_COLUMNS + 1));
            }
            bounds[++count] = out;
            used = out > bounds[count - 1] ? count : used;
            if (at >= length) {
                count = spaced ? used : count;
                return true;
            }
        }
    }

    private int spacedEnd(char[] line, int from, int length) {
        int at = from;
        if (delimiter == SPACES_AROUND_TIMES) {
            Matcher stamp = DATE_THEN_TIME.matcher(CharBuffer.wrap(line, from, length - from));
            at += stamp.lookingAt() ? stamp.end() : 0;
        }
        for (; at < length && line[at] != '\t'; at++) {
            if (line[at] == ' ' && (delimiter != GAPS || (at + 1 < length && line[at + 1] == ' '))) {
                break;
            }
        }
        return at;
    }

    private boolean isPadding(char c) {
        return (c <= ' ' || c == '\u00a0' || c == '\uFEFF') && c != 0 && (spaced || c != delimiter);
    }
}
