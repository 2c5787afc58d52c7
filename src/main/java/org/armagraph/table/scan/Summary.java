package org.armagraph.table.scan;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.Layout;
import org.armagraph.table.NodeType;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.TableFormat;
import org.armagraph.table.TimeFormat;
import org.armagraph.table.TimeType;
import org.armagraph.table.Variable;
import org.armagraph.table.infer.ColumnRole;
import org.armagraph.table.infer.FormatSniffer;
import org.armagraph.table.infer.IdColumnDetector;
import org.armagraph.table.infer.SourcePosition;
import org.armagraph.table.rows.TimeSet;
import org.jspecify.annotations.Nullable;

/** What a pass over some of a table found. Summaries merge to the same result in any order. */
@DefaultSerializer(JavaSerializer.class)
public final class Summary implements Serializable {
    private static final List<String> SENTINELS = List.of(
            "-999",
            "-999.9",
            "-9999",
            "-9999.9",
            "-99999",
            "-32767",
            "-32768",
            "-1e30",
            "-1e20",
            "-3.4028235e38",
            "9.96921e36",
            "1e20",
            "1e30",
            "1e35",
            "9.999e20",
            "3.4028235e38");

    static final int MAX_NODES = 10_000_000;
    private static final int MAX_VARIABLES = 1 << 12;

    /**
     * The format of one file.
     *
     * @param textTimes whether the times are text, which gets its type only once all of it has been seen
     * @param widened whether the columns of a wide table had to be given a common type
     * @param untyped the variables that are null throughout, and so take their type from the other files
     */
    public record Shape(TableFormat format, boolean textTimes, boolean widened, Set<String> untyped)
            implements Serializable {
        public Shape(TableFormat format, boolean textTimes, boolean widened) {
            this(format, textTimes, widened, Set.of());
        }
    }

    /** The {@link BadInputException} that ended a partition. */
    record Problem(SourcePosition place, String text, List<List<String>> remedies) implements Serializable {}

    public final FormatSniffer sniffer = new FormatSniffer();
    final IdColumnDetector hiddenIds = new IdColumnDetector();

    /** Each id, with a key that sorts the ids by where they first appear. */
    public final Map<String, Long> nodes = new HashMap<>();

    /** The tally of each variable, by the name under which it was read. */
    public final Map<String, ValueRange> variables = new HashMap<>();

    /** Each shape, with the first file that has it. */
    final Map<Shape, String> shapes = new HashMap<>();

    /** The last line of each part of a text file that was read to its end. */
    public final List<SourcePosition> ends = new ArrayList<>();

    @Nullable
    Problem problem;

    public TimeSet times = TimeSet.EMPTY;
    public long rows;

    /** A sum of hashes of the finite readings, each with its node and time. */
    public long checksum;

    /** A hash of what each partition gave, by which one that is computed again is checked. */
    public final Map<Integer, Long> partitions = new HashMap<>();

    public Summary merge(Summary other) {
        partitions.putAll(other.partitions);
        sniffer.merge(other.sniffer);
        hiddenIds.merge(other.hiddenIds);
        other.nodes.forEach((id, order) -> nodes.merge(id, order, Math::min));
        requireFewNodes(nodes.size());
        other.shapes.forEach(this::add);
        ends.addAll(other.ends);
        if (problem == null || (other.problem != null && other.problem.place.compareTo(problem.place) < 0)) {
            problem = other.problem;
        }
        times = times.union(other.times);
        rows += other.rows;
        other.variables.forEach((name, range) -> variables.merge(name, range, ValueRange::merge));
        requireFewVariables(variables.size());
        checksum += other.checksum;
        return this;
    }

    static void requireFewVariables(int count) {
        if (count > MAX_VARIABLES) {
            throw new BadInputException(
                    "there are more variables than the limit of 4,096. Check --variable-column, or choose some with --value-column.");
        }
    }

    /** The range of one variable of {@code format}. A single one may go by several names in the files. */
    public ValueRange range(TableFormat format, int variable) {
        return format.variables().size() == 1
                ? variables.values().stream().collect(ValueRange::new, ValueRange::merge, ValueRange::merge)
                : variables.getOrDefault(format.variables().get(variable).name(), new ValueRange());
    }

    public static void requireFewNodes(int count) {
        if (count > MAX_NODES) {
            throw new BadInputException("there are more nodes than the limit of 10,000,000. Check that --node-column"
                    + " names the right column, or split the network.");
        }
    }

    public void add(Shape shape, String file) {
        shapes.merge(shape, file, (a, b) -> a.compareTo(b) < 0 ? a : b);
    }

    String describe(SourcePosition place) {
        return place.describe(ends.stream()
                .filter(end -> end.file().equals(place.file()) && end.part() < place.part())
                .mapToLong(SourcePosition::line)
                .sum());
    }

    public void requireNoProblem() {
        if (problem != null) {
            String place = describe(problem.place());
            throw new BadInputException((place.isEmpty() ? "" : place + ": ") + problem.text())
                    .withRemedies(problem.remedies);
        }
    }

    /** Refuses an empty or ambiguous table, and gives the one format that holds all its files, with the first's names. */
    public TableFormat conclude(String name, ReadOptions options) {
        if (rows == 0) {
            throw sniffer.noRows(name);
        }
        sniffer.requireSettled(options, this::describe);
        TimeType unit = sniffer.settings(options).unit();
        TimeType textType = sniffer.zoned(options) ? unit.zoned() : unit;
        Map<String, Variable> typed = new HashMap<>();
        shapes.keySet()
                .forEach(shape -> shape.format.variables().stream()
                        .filter(variable -> !shape.untyped.contains(variable.name()))
                        .forEach(variable -> typed.put(variable.name(), variable)));
        TableFormat all = null;
        String firstFile = "";
        for (Map.Entry<Shape, String> entry :
                shapes.entrySet().stream().sorted(Map.Entry.comparingByValue()).toList()) {
            Shape shape = entry.getKey();
            TableFormat next = shape.format.withVariables(shape.format.variables().stream()
                    .map(own -> shape.untyped.contains(own.name()) ? typed.getOrDefault(own.name(), own) : own)
                    .toList());
            TimeType time = entry.getKey().textTimes ? textType : next.timeType();
            if (all == null) {
                all = next.withTypes(time, next.nodeType());
                firstFile = entry.getValue();
            }
            if (all.layout() != next.layout() || !all.timeType().sameClock(time)) {
                throw new BadInputException(firstFile + " is " + outline(all.layout(), all.timeType()) + ", but "
                        + entry.getValue() + " is " + outline(next.layout(), time) + ". Read them separately.");
            }
            all = withVariablesOf(all, firstFile, next, entry.getValue());
            boolean text = all.nodeType() == NodeType.STRING || next.nodeType() == NodeType.STRING;
            all = all.withTypes(
                    time == all.timeType() ? time : TimeType.STEP,
                    all.nodeType() == next.nodeType() ? next.nodeType() : text ? NodeType.STRING : NodeType.LONG);
        }
        TableFormat format = Objects.requireNonNull(all);
        return format.stacking() == null
                ? format
                : format.withVariables(variables.keySet().stream()
                        .sorted()
                        .map(format.variables().get(0)::named)
                        .toList());
    }

    /**
     * Joins the variables of two files by name. Files of one variable each must agree on it, since a folder of different
     * variables is more often a mistake than a table.
     */
    private static TableFormat withVariablesOf(TableFormat all, String firstFile, TableFormat next, String file) {
        List<Variable> joined = new ArrayList<>(all.variables());
        boolean single = all.stacking() != null
                || (joined.size() == 1 && next.variables().size() == 1);
        for (Variable variable : next.variables()) {
            int index = single ? 0 : all.variableNames().indexOf(variable.name());
            if (index < 0) {
                joined.add(variable);
                continue;
            }
            Variable known = joined.get(index);
            String key = ColumnRole.key(variable.name());
            String knownKey = ColumnRole.key(known.name());
            if (!key.equals(knownKey) && !(ColumnRole.VALUE.matches(key) && ColumnRole.VALUE.matches(knownKey))) {
                throw new BadInputException(firstFile + " holds " + Messages.quote(known.name()) + ", but " + file
                        + " holds " + Messages.quote(variable.name())
                        + ". Read them separately, or give the columns one name.");
            }
            if (known.domain() != variable.domain()) {
                throw new BadInputException("column " + Messages.quote(known.name()) + " is of type "
                        + variable.typeName() + " in " + file + ", but of type " + known.typeName()
                        + " in the files before it. Cast it to one type.");
            }
            joined.set(
                    index,
                    new Variable(known.name(), known.domain(), TableFormat.widen(known.type(), variable.type())));
        }
        return all.withVariables(joined)
                .withTimeParts(all.timeParts().equals(next.timeParts()) ? all.timeParts() : List.of());
    }

    private static String outline(Layout layout, TimeType time) {
        return layout.name().toLowerCase(Locale.ROOT) + " with " + time.description();
    }

    /** The line that says what was detected, and any warnings. */
    public List<String> notes(String name, List<String> findings, TableFormat format, ReadOptions options) {
        List<String> notes = new ArrayList<>(List.of(note(name, findings, format, options)));
        for (int variable = 0; variable < format.variables().size(); variable++) {
            String holder = format.variables().size() == 1
                    ? name
                    : name + ": "
                            + Messages.quote(format.variables().get(variable).name());
            sentinel(holder, range(format, variable)).ifPresent(notes::add);
        }
        if (looksLikeSerialDates(format, options)) {
            notes.add("warning: " + name + ": the times in " + Messages.quote(format.timeColumn())
                    + " are read as steps. If they are a spreadsheet's dates, pass --time-format spreadsheet.");
        }
        if (hasNodePerRow(format, options)) {
            notes.add("warning: " + name + ": nearly every row has an id of its own in "
                    + Messages.quote(format.nodeColumn())
                    + ". If that is no node, name the right column with --node-column, or pass --node-from-file.");
        }
        notes.addAll(sniffer.warnings(name, format, options));
        hiddenIds
                .suspect(
                        nodes.size() > IdColumnDetector.MOST_COLUMNS ? List.of() : nodeList(format.layout()),
                        times.size())
                .ifPresent(
                        column -> notes.add(
                                "warning: " + name + " is read as wide, but its column " + Messages.quote(column)
                                        + " looks like node ids. If so, name it with --node-column; if not, pass --input-layout wide."));
        return notes;
    }

    private String note(String name, List<String> findings, TableFormat format, ReadOptions options) {
        List<String> phrases = new ArrayList<>(findings);
        phrases.addAll(sniffer.findings(options));
        String columns = format.layout() == Layout.WIDE ? "" : " in " + Messages.list(format.columns(List.of()));
        phrases.add(outline(format.layout(), format.timeType()) + columns);
        if (format.variables().size() > 1) {
            phrases.add(Messages.count(format.variables().size(), "variable"));
        } else if (widened()) {
            phrases.add("mixed types read as " + format.variable().typeName());
        }
        phrases.add(Messages.count(nodes.size(), "node") + ", " + Messages.count(times.size(), "step"));
        return name + ": " + String.join("; ", phrases);
    }

    /** A warning, if the least or greatest reading is a number that is commonly written for a gap. */
    private Optional<String> sentinel(String name, ValueRange range) {
        return SENTINELS.stream()
                .filter(mark -> (float) (mark.startsWith("-") ? range.min() : range.max()) == Float.parseFloat(mark))
                .findFirst()
                .map(mark -> "warning: " + name + " has readings of " + mark + ". If they mark gaps, pass --missing "
                        + mark + ".");
    }

    /** Whether a column that is named for dates holds the serial numbers of days from 1950 to 2100. */
    private boolean looksLikeSerialDates(TableFormat format, ReadOptions options) {
        return format.timeType().nanos() == 0
                && options.timeFormat.equals(TimeFormat.AUTO)
                && ColumnRole.DAY.matches(ColumnRole.key(format.timeColumn()))
                && times.first() >= 18_264
                && times.last() <= 73_051;
    }

    /** Whether the column that was taken for the node seems to be a database's key of the rows, or a reading. */
    public boolean hasNodePerRow(TableFormat format, ReadOptions options) {
        boolean guessed = format.layout() == Layout.LONG && options.nodeColumns.isEmpty() && !options.nodeFromFile;
        long tableRows = format.stacking() == null ? rows / format.variables().size() : rows;
        return guessed && times.size() > 2 && nodes.size() > 3 && nodes.size() > 0.9 * (double) tableRows;
    }

    private boolean widened() {
        return shapes.keySet().stream().anyMatch(Shape::widened)
                || shapes.keySet().stream()
                                .map(shape -> shape.format.variables().get(0).type())
                                .distinct()
                                .count()
                        > 1;
    }

    /** A wide table's nodes in the order of its columns; a long table's in natural order, n2 before n10. */
    public List<String> nodeList(Layout layout) {
        if (layout == Layout.WIDE) {
            return nodes.entrySet().stream()
                    .sorted(Map.Entry.comparingByValue())
                    .map(Map.Entry::getKey)
                    .toList();
        }
        Pattern number = Pattern.compile("0*(\\d+)");
        return nodes.keySet().stream()
                .map(id -> Map.entry(
                        number.matcher(id)
                                .replaceAll(run ->
                                        "0" + (char) (0x100 + run.group(1).length()) + "$1"),
                        id))
                .sorted(Map.Entry.<String, String>comparingByKey().thenComparing(Map.Entry.comparingByValue()))
                .map(Map.Entry::getValue)
                .toList();
    }
}
