package org.armagraph.table;

import java.io.Serializable;
import java.nio.charset.Charset;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.armagraph.BadInputException;
import org.armagraph.Internal;
import org.armagraph.Messages;
import org.armagraph.PublicApi;
import org.jspecify.annotations.Nullable;

/** How to read a table, where it cannot be told from the table itself. Immutable: each method returns a copy. */
@PublicApi
public final class ReadOptions implements Serializable, Cloneable {
    /** What becomes of rows that give one node different values at one time. */
    public enum Duplicates {
        REFUSE,
        MEAN,
        FIRST,
        LAST
    }

    /** What becomes of a number with a flag or a unit attached, such as {@code 32s}. */
    public enum Suffixes {
        REFUSE,
        /** The number is kept. */
        DROP,
        /** The cell is a gap. */
        MISSING
    }

    /** The form of a file of edges. */
    public enum EdgeFormat {
        LIST,
        MATRIX
    }

    /** Each entry of these lists is a name, or else names with commas between them. */
    @Internal
    public List<String> timeColumns = List.of();

    @Internal
    public List<String> nodeColumns = List.of();

    @Internal
    public List<String> valueColumns = List.of();

    @Internal
    public @Nullable Layout layout;

    @Internal
    public @Nullable ZoneId zone;

    @Internal
    public @Nullable Interval resample;

    private @Nullable String encoding;

    @Internal
    public List<String> missing = List.of();

    /** Two of the marks, as they were listed, that would be one number in a table with decimal commas. */
    @Internal
    public @Nullable String doubtfulMarks;

    @Internal
    public TimeFormat timeFormat = TimeFormat.AUTO;

    @Internal
    public @Nullable String variableColumn;

    @Internal
    public boolean nodeFromFile;

    @Internal
    public boolean padsRows;

    @Internal
    public Map<String, List<String>> where = Map.of();

    @Internal
    public List<String> columns = List.of();

    @Internal
    public List<String> textColumns = List.of();

    /** The variables that an archive holds as text. The table need not have them. */
    @Internal
    public List<String> storedTexts = List.of();

    @Internal
    public @Nullable Duplicates duplicates;

    @Internal
    public Suffixes suffixes = Suffixes.REFUSE;

    @Internal
    public @Nullable ZoneId resampleZone;

    @Internal
    public @Nullable String sheet;

    @Internal
    public @Nullable EdgeFormat edgeFormat;

    @Internal
    public List<String> nodeTableColumns = List.of();

    /** These three are 0 until they are set. */
    @Internal
    public char delimiter;

    @Internal
    public char decimal;

    @Internal
    public int headerLine;

    private ReadOptions() {}

    public static ReadOptions defaults() {
        return new ReadOptions();
    }

    /** The column of times, or several with commas between them. */
    public ReadOptions timeColumn(String name) {
        return timeColumns(name);
    }

    /** The columns of a time in several parts, such as a date and a time of day, or year, month, day and hour. */
    public ReadOptions timeColumns(String... names) {
        return with(copy -> copy.timeColumns = List.of(names));
    }

    /** The column of node ids, or several with commas between them. */
    public ReadOptions nodeColumn(String name) {
        return nodeColumns(name);
    }

    /** The columns of an id in several parts, which are joined by hyphens. */
    public ReadOptions nodeColumns(String... names) {
        return with(copy -> copy.nodeColumns = List.of(names));
    }

    /** Takes the name of each file, without its extensions, as the node of its rows. */
    public ReadOptions nodeFromFile() {
        return with(copy -> copy.nodeFromFile = true);
    }

    /** The column of values in a long table, several with commas between them, or {@code all}. */
    public ReadOptions valueColumn(String name) {
        return valueColumns(name);
    }

    /** The variables of a long table. */
    public ReadOptions valueColumns(String... names) {
        return with(copy -> copy.valueColumns = List.of(names));
    }

    /** The column whose cells name the variable of each row, as in a table of {@code parameter,value}. */
    public ReadOptions variableColumn(String name) {
        return with(copy -> copy.variableColumn = name);
    }

    /** Variables that are to be kept as text, whatever their cells look like. NA in them is no gap. */
    public ReadOptions textColumns(String... names) {
        return with(copy -> copy.textColumns = List.of(names));
    }

    @Internal
    public ReadOptions storedTexts(List<String> names) {
        return with(copy -> copy.storedTexts = names);
    }

    /** Reads only the rows with this text in a column. Of several values for one column, any will do. */
    public ReadOptions where(String column, String value) {
        Map<String, List<String>> tests = new LinkedHashMap<>(where);
        tests.merge(
                column,
                List.of(value.strip()),
                (some, more) -> Stream.concat(some.stream(), more.stream()).toList());
        return with(copy -> copy.where = tests);
    }

    /** The same from {@code NAME=VALUE}. */
    @Internal
    public ReadOptions where(String test) {
        String[] sides = test.split("=", 2);
        if (sides.length < 2) {
            throw new BadInputException("--where " + Messages.quote(test) + " has no value. Write it as NAME=VALUE.");
        }
        return where(sides[0].strip(), sides[1]);
    }

    /** The names of the columns of a file without a header. Those that are empty or left out are skipped. */
    public ReadOptions columns(String... names) {
        List<String> given = new ArrayList<>(Stream.of(names).map(String::strip).toList());
        while (!given.isEmpty() && given.get(given.size() - 1).isEmpty()) {
            given.remove(given.size() - 1);
        }
        if (given.isEmpty()) {
            throw new BadInputException("--columns names no column. List them, as in --columns time,node,value.");
        }
        return with(copy -> copy.columns = List.copyOf(given));
    }

    /** Takes the cells that a row of text lacks at its end as empty. The default is to refuse it as cut short. */
    public ReadOptions padRows() {
        return with(copy -> copy.padsRows = true);
    }

    /** The default is to refuse them, except that {@link #resample} averages those that can only be repeats. */
    public ReadOptions duplicates(Duplicates policy) {
        return with(copy -> copy.duplicates = policy);
    }

    /** The default is to refuse them, except for a unit that a whole column shares. */
    public ReadOptions suffixes(Suffixes policy) {
        return with(copy -> copy.suffixes = policy);
    }

    /** As {@link #columns}, for a table of nodes. Without a column of ids, its rows follow the signals' nodes. */
    public ReadOptions nodeTableColumns(String... names) {
        return with(copy -> copy.nodeTableColumns = List.of(names));
    }

    /** The form of the file of edges, for the few small ones that could be either. */
    public ReadOptions edgeFormat(EdgeFormat format) {
        return with(copy -> copy.edgeFormat = format);
    }

    /** The sheet of a workbook, by its name or its number from 1. */
    public ReadOptions sheet(String name) {
        return with(copy -> copy.sheet = name);
    }

    /** The table's layout, for when its column names mislead. */
    public ReadOptions layout(Layout shape) {
        return with(copy -> copy.layout = shape);
    }

    /** More marks of a missing reading: words, or numbers such as -9999. */
    public ReadOptions missing(String... marks) {
        return with(copy -> {
            copy.missing = List.of(marks);
            copy.doubtfulMarks = null;
        });
    }

    /** As {@link #missing}, for lists of marks with commas between them. */
    @Internal
    public ReadOptions missingLists(List<String> lists) {
        Pattern number = Pattern.compile("(?<![^,])[-+]?\\d+,\\d+(?![^,])");
        return with(copy -> {
            copy.missing = lists.stream()
                    .flatMap(list -> Arrays.stream(list.split(",", -1)))
                    .toList();
            copy.doubtfulMarks = lists.stream()
                    .flatMap(list -> number.matcher(list).results())
                    .map(MatchResult::group)
                    .findFirst()
                    .orElse(null);
        });
    }

    /**
     * One of {@code day-first}, {@code month-first}, {@code year-first}, {@code steps}, {@code epoch-seconds}, {@code
     * epoch-millis}, {@code spreadsheet} and {@code rows}, or a {@link java.time.format.DateTimeFormatter} pattern.
     */
    public ReadOptions timeFormat(String format) {
        TimeFormat parsed = new TimeFormat(format);
        parsed.formatter();
        return with(copy -> copy.timeFormat = parsed);
    }

    /** The zone, such as {@code Europe/Paris}, of times written as text without an offset. */
    public ReadOptions timeZone(String name) {
        return with(copy -> copy.zone = zone("--time-zone", name));
    }

    /** The zone whose midnights the intervals of {@link #resample} count from. The default is UTC. */
    public ReadOptions resampleZone(String name) {
        return with(copy -> copy.resampleZone = zone("--resample-zone", name));
    }

    private static ZoneId zone(String flag, String name) {
        try {
            return ZoneId.of(name);
        } catch (DateTimeException e) {
            throw new BadInputException(
                    flag + " " + name + " is not a zone. Use a name such as Europe/Paris or UTC, or +01:00.", e);
        }
    }

    /** Averages each node's readings over intervals such as {@code 30s}, {@code 10m} or {@code 1d}, or of so many steps. */
    public ReadOptions resample(String interval) {
        return with(copy -> copy.resample = Interval.parse("--resample", interval));
    }

    /** One character, or {@code comma}, {@code semicolon}, {@code tab} or {@code space}. */
    public ReadOptions delimiter(String name) {
        String mark = Map.of("comma", ",", "semicolon", ";", "tab", "\t", "\\t", "\t", "space", " ")
                .getOrDefault(name, name);
        if (mark.length() != 1 || "\"\r\n\0".contains(mark)) {
            throw new BadInputException(
                    "--delimiter " + name + " is not a delimiter. Use one character, comma, semicolon, tab or space.");
        }
        return with(copy -> copy.delimiter = mark.charAt(0));
    }

    /** The decimal mark, {@code point} or {@code comma}, of numbers such as 1,234 that could be read either way. */
    public ReadOptions decimal(String name) {
        char mark = switch (name) {
            case "point", "." -> '.';
            case "comma", "," -> ',';
            default -> throw new BadInputException("--decimal " + name + " is not known. Use point or comma.");
        };
        return with(copy -> copy.decimal = mark);
    }

    /** The encoding of text that is not Unicode. The default is Windows-1252. */
    public ReadOptions encoding(String name) {
        try {
            return with(copy -> copy.encoding = Charset.forName(name).name());
        } catch (IllegalArgumentException e) {
            throw new BadInputException(
                    "--encoding " + name + " is not known. Use a name such as UTF-8, windows-1250 or Shift_JIS.", e);
        }
    }

    /** The line that names the columns, from 1. */
    public ReadOptions headerLine(int line) {
        if (line < 1) {
            throw new BadInputException("--header-line is " + line + ". Lines count from 1.");
        }
        return with(copy -> copy.headerLine = line);
    }

    @Internal
    public @Nullable Charset charset() {
        return encoding == null ? null : Charset.forName(encoding);
    }

    /** These options without those that describe the shape of one file, for the files that go with it. */
    @Internal
    public ReadOptions shared() {
        return with(copy -> {
            copy.delimiter = 0;
            copy.headerLine = 0;
            copy.columns = List.of();
            copy.padsRows = false;
            copy.sheet = null;
            copy.missing = List.of();
            copy.doubtfulMarks = null;
        });
    }

    /** Whether several rows of a node may become one reading. */
    @Internal
    public boolean mergesRows() {
        return resample != null || (duplicates != null && duplicates != Duplicates.REFUSE);
    }

    private ReadOptions with(Consumer<ReadOptions> change) {
        try {
            ReadOptions copy = (ReadOptions) super.clone();
            change.accept(copy);
            return copy;
        } catch (CloneNotSupportedException e) {
            throw new IllegalStateException(e);
        }
    }
}
