package org.armagraph.table.infer;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.TableFormat;
import org.armagraph.table.TimeFormat;
import org.armagraph.table.TimeType;
import org.armagraph.table.Variable;
import org.jspecify.annotations.Nullable;

/** The first example of each {@link FormatEvidence} in a table, and the conclusions that they allow. */
public final class FormatSniffer implements Serializable {
    static final List<FormatEvidence> EPOCHS = List.of(
            FormatEvidence.EPOCH_SECONDS,
            FormatEvidence.EPOCH_MILLISECONDS,
            FormatEvidence.EPOCH_MICROSECONDS,
            FormatEvidence.EPOCH_NANOSECONDS);

    public record Example(SourcePosition place, String text) implements Serializable {
        public static @Nullable Example earlier(@Nullable Example a, @Nullable Example b) {
            return a == null || (b != null && b.place.compareTo(a.place) < 0) ? b : a;
        }
    }

    private final EnumMap<FormatEvidence, Example> examples = new EnumMap<>(FormatEvidence.class);
    private final TreeMap<String, ColumnEvidence> columns = new TreeMap<>();
    private final TreeSet<String> jsonKeys = new TreeSet<>();
    public final Remarks remarks = new Remarks();

    /** The keys of {@link #examples} as bits, since they are asked for twice for every number. */
    private long seen;

    private transient Supplier<SourcePosition> here = () -> new SourcePosition("", 0, 0);

    /** Sets what tells the place of the cell being read. */
    public void locateWith(Supplier<SourcePosition> place) {
        here = place;
    }

    /** A sniffer at the same place, whose evidence is thrown away. */
    public FormatSniffer detached() {
        FormatSniffer other = new FormatSniffer();
        other.here = here;
        return other;
    }

    public Example example(String cell) {
        return new Example(here.get(), cell);
    }

    /** The tally of a column whose type is open. */
    public ColumnEvidence column(String name) {
        return columns.computeIfAbsent(name, key -> new ColumnEvidence());
    }

    /** Notes a key of a JSON object, and returns how many there are. */
    public int seeJsonKey(String name) {
        jsonKeys.add(name);
        return jsonKeys.size();
    }

    public void see(FormatEvidence evidence, Supplier<String> text) {
        if (!has(evidence)) {
            see(evidence, text.get());
        }
    }

    boolean has(FormatEvidence evidence) {
        return (seen & evidence.bit()) != 0;
    }

    public void see(FormatEvidence evidence, String text) {
        if (!has(evidence)) {
            examples.put(evidence, example(text));
            seen |= evidence.bit();
        }
    }

    void see(FormatEvidence evidence, char[] text, int from, int to) {
        if (!has(evidence)) {
            see(evidence, new String(text, from, to - from));
        }
    }

    public void merge(FormatSniffer other) {
        other.examples.forEach((evidence, example) -> examples.merge(evidence, example, Example::earlier));
        other.columns.forEach((name, tally) -> column(name).merge(tally));
        seen |= other.seen;
        jsonKeys.addAll(other.jsonKeys);
        remarks.merge(other.remarks);
    }

    private boolean hasEpoch() {
        return EPOCHS.stream().anyMatch(this::has);
    }

    /** Whether times given as text are instants. */
    public boolean zoned(ReadOptions options) {
        return has(FormatEvidence.OFFSET) || hasEpoch() || (options.zone != null && has(FormatEvidence.NO_OFFSET));
    }

    public ParseSettings settings(ReadOptions options) {
        boolean dated = has(FormatEvidence.CALENDAR) || has(FormatEvidence.COMPACT) || hasEpoch();
        TimeType unit = has(FormatEvidence.STEP) || (has(FormatEvidence.NEARLY_COMPACT) && !dated)
                ? TimeType.STEP
                : has(FormatEvidence.NANOSECONDS)
                        ? TimeType.LOCAL_NANOS
                        : dated && !has(FormatEvidence.TIME_OF_DAY) ? TimeType.DATE : TimeType.LOCAL;
        Map<String, Variable.Domain> domains = new HashMap<>();
        columns.forEach((name, tally) -> domains.put(name, tally.domain(options)));
        domains.values().removeIf(domain -> domain == Variable.Domain.NUMBER);
        return new ParseSettings(
                unit,
                options.timeFormat.equals(TimeFormat.MONTH_FIRST) || has(FormatEvidence.MONTH_FIRST),
                options.decimal == 0 ? has(FormatEvidence.DECIMAL_COMMA) : options.decimal == ',',
                has(FormatEvidence.LONG_INTEGER) && !has(FormatEvidence.NOT_LONG),
                has(FormatEvidence.NEEDS_WHOLE_FILE),
                domains,
                List.copyOf(jsonKeys));
    }

    /** The refusal of a table from which no row was taken. */
    public BadInputException noRows(String name) {
        Example unwanted = examples.get(FormatEvidence.UNWANTED_ROW);
        return unwanted == null
                ? BadInputException.emptyTable(name + " has no rows of data.")
                : new BadInputException(
                        "no row of " + name + " passes --where. The first has " + Messages.quote(unwanted.text) + ".");
    }

    /** The lines that warn of what may have been misread or left out. */
    public List<String> warnings(String name, TableFormat format, ReadOptions options) {
        List<String> warnings = remarks.warnings(name, format);
        columns.forEach((column, tally) -> {
            if (tally.numbers > 0 && tally.firstWord != null && tally.domain(options) == Variable.Domain.TEXT) {
                warnings.add("warning: " + name + ": column " + Messages.quote(column)
                        + " holds numbers and words, so it is kept as text. If "
                        + Messages.quote(tally.firstWord.text) + " marks a gap, pass it to --missing.");
            }
            if (tally.respelled != null && tally.domain(options) == Variable.Domain.NUMBER) {
                warnings.add("warning: " + name + ": column " + Messages.quote(column) + " has strings such as "
                        + Messages.quote(tally.respelled.text) + ", which are read as numbers. To keep their spelling,"
                        + " pass it to --text-column.");
            }
        });
        Example rounded = examples.get(FormatEvidence.ROUNDED);
        if (rounded != null) {
            warnings.add("warning: " + name + ": numbers such as " + Messages.quote(rounded.text)
                    + " are rounded to doubles. To keep a variable's digits, pass it to --text-column.");
        }
        Example point = examples.get(FormatEvidence.DECIMAL_POINT);
        Example comma = examples.get(FormatEvidence.DECIMAL_COMMA);
        if (point != null && comma != null && !columns.isEmpty() && options.decimal == 0) {
            warnings.add(
                    "warning: " + name + ": both " + Messages.quote(point.text) + " and " + Messages.quote(comma.text)
                            + " are read as fractions. If one is something else, pass its column to --text-column.");
        }
        return warnings;
    }

    /** Refuses a table that the evidence leaves open to two readings. */
    public void requireSettled(ReadOptions options, Function<SourcePosition, String> where) {
        requireNumbers(options, where);
        columns.forEach((column, tally) -> {
            if (tally.beyondDouble != null && tally.fraction && tally.domain(options) == Variable.Domain.NUMBER) {
                throw new BadInputException(where.apply(tally.beyondDouble.place) + ": a double cannot hold "
                                + tally.beyondDouble.text + ", and column " + Messages.quote(column) + " has fractions."
                                + " Pass --text-column " + Messages.shellWord(column) + " to keep it as text.")
                        .withRemedy("--text-column=" + column);
            }
        });
        remarks.requireSettled(where);
        Judge judge = new Judge(where);
        if (options.decimal == 0) {
            String wayOut = "Pass --decimal point or --decimal comma.";
            if (has(FormatEvidence.POINT_OR_THOUSANDS) || has(FormatEvidence.COMMA_OR_THOUSANDS)) {
                judge.clash(
                        FormatEvidence.DECIMAL_POINT,
                        "has a decimal point",
                        FormatEvidence.DECIMAL_COMMA,
                        "a decimal comma",
                        wayOut);
            }
            if (!has(FormatEvidence.DECIMAL_POINT) && !has(FormatEvidence.DECIMAL_COMMA)) {
                for (FormatEvidence evidence :
                        List.of(FormatEvidence.COMMA_OR_THOUSANDS, FormatEvidence.POINT_AMONG_SEMICOLONS)) {
                    judge.doubt(evidence, "may be a fraction or thousands, and no other number tells which. " + wayOut);
                }
            }
        }
        if (options.doubtfulMarks != null && settings(options).decimalComma()) {
            throw new BadInputException("--missing " + options.doubtfulMarks
                    + " may be one mark or two, as the table has decimal commas. Write "
                    + options.doubtfulMarks.replace(',', '.') + " for one, or repeat --missing for each.");
        }
        String order = "Pass --time-format day-first or --time-format month-first.";
        judge.clash(
                FormatEvidence.DAY_FIRST,
                "has the day first",
                FormatEvidence.MONTH_FIRST,
                "the month first",
                "Write all dates one way.");
        if (!has(FormatEvidence.DAY_FIRST) && !has(FormatEvidence.MONTH_FIRST)) {
            judge.doubt(
                    FormatEvidence.DAY_OR_MONTH,
                    "may have the day or the month first, and no other date tells. " + order);
        }
        String format = "Correct it, or pass --time-format.";
        judge.clash(FormatEvidence.STEP, "is a plain number", FormatEvidence.CALENDAR, "a date", format);
        if (has(FormatEvidence.STEP)) {
            return;
        }
        judge.clash(FormatEvidence.NEARLY_COMPACT, "is not a valid date", FormatEvidence.COMPACT, "one", format);
        judge.clash(FormatEvidence.NEARLY_COMPACT, "is not a valid date", FormatEvidence.CALENDAR, "one", format);
        for (FormatEvidence epoch : EPOCHS) {
            judge.clash(epoch, "counts from 1970", FormatEvidence.COMPACT, "a date without separators", format);
            for (FormatEvidence finer : EPOCHS.subList(EPOCHS.indexOf(epoch) + 1, EPOCHS.size())) {
                judge.clash(epoch, "counts from 1970", finer, "a finer unit", format);
            }
        }
        for (FormatEvidence instant :
                Stream.concat(Stream.of(FormatEvidence.OFFSET), EPOCHS.stream()).toList()) {
            if (options.zone == null) {
                judge.clash(
                        FormatEvidence.NO_OFFSET,
                        "has no zone",
                        instant,
                        "one",
                        "Name the missing zone with --time-zone.");
            }
        }
    }

    /** Refuses the first word among measurements. Its remedy also deals with those in the other columns. */
    private void requireNumbers(ReadOptions options, Function<SourcePosition, String> where) {
        List<Map.Entry<String, Example>> faults = columns.entrySet().stream()
                .flatMap(column -> Stream.ofNullable(column.getValue().fault(options))
                        .map(cell -> Map.entry(column.getKey(), cell)))
                .sorted(Comparator.comparing(fault -> fault.getValue().place))
                .toList();
        if (!faults.isEmpty()) {
            Example first = faults.get(0).getValue();
            List<String> others = faults.stream().skip(1).map(Map.Entry::getKey).toList();
            throw new BadInputException(where.apply(first.place) + ": "
                            + CellRefusal.inVariable(first.text, faults.get(0).getKey())
                            + (others.isEmpty() ? "" : " Such cells are also in " + Messages.list(others) + "."))
                    .withRemedy(faults.stream()
                            .map(fault -> CellRefusal.remedy(fault.getValue().text, fault.getKey()))
                            .toArray(String[]::new));
        }
    }

    /** What was concluded or passed over, as phrases for the line that says what was detected. */
    public List<String> findings(ReadOptions options) {
        List<String> found = new ArrayList<>();
        if (settings(options).decimalComma()) {
            found.add("decimal commas");
        }
        if (has(FormatEvidence.LONG_INTEGER) && has(FormatEvidence.NOT_LONG)) {
            found.add("long integers rounded to doubles");
        }
        for (FormatEvidence evidence : FormatEvidence.values()) {
            boolean reading = evidence == FormatEvidence.DAY_FIRST
                    || evidence == FormatEvidence.MONTH_FIRST
                    || EPOCHS.contains(evidence);
            if (reading && has(evidence) && !has(FormatEvidence.STEP)) {
                found.add(evidence.name().toLowerCase(Locale.ROOT).replace('_', ' '));
            }
        }
        found.addAll(remarks.findings(options));
        if (has(FormatEvidence.INTERVAL)) {
            found.add("intervals read as their starts");
        }
        columns.forEach((column, tally) -> {
            if (tally.gapWord != null && tally.numbers + tally.words + tally.suffixed == 0) {
                found.add(Messages.quote(tally.gapWord.text) + " read as a gap throughout " + Messages.quote(column));
            }
        });
        if (has(FormatEvidence.COMMENT)) {
            found.add("comments among the data ignored");
        }
        Example footer = examples.get(FormatEvidence.FOOTER);
        if (footer != null) {
            found.add("footer " + Messages.quote(footer.text) + " ignored");
        }
        return found;
    }

    /** The lines below the header that were passed over, as phrases. */
    public List<String> omitted() {
        return Stream.of(FormatEvidence.COMMENT, FormatEvidence.FOOTER)
                .filter(this::has)
                .map(evidence -> evidence == FormatEvidence.FOOTER ? "the footer" : "the comments")
                .toList();
    }

    private final class Judge {
        private final Function<SourcePosition, String> where;

        Judge(Function<SourcePosition, String> where) {
            this.where = where;
        }

        void doubt(FormatEvidence evidence, String complaint) {
            Example example = examples.get(evidence);
            if (example != null) {
                throw new BadInputException(
                        where.apply(example.place) + ": " + Messages.quote(example.text) + " " + complaint);
            }
        }

        void clash(FormatEvidence one, String first, FormatEvidence other, String second, String wayOut) {
            Example rival = examples.get(other);
            if (rival != null) {
                doubt(
                        one,
                        first + ", but " + Messages.quote(rival.text) + " (" + where.apply(rival.place) + ") shows "
                                + second + ". " + wayOut);
            }
        }
    }
}
