package org.armagraph.table.scan;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.TimeFormat;
import org.armagraph.table.TimeType;
import org.armagraph.table.infer.FormatEvidence;
import org.armagraph.table.infer.SignalColumns;
import org.armagraph.table.infer.SourcePosition;
import org.armagraph.table.infer.TimeParser;
import org.armagraph.table.rows.RowBatch;
import org.jspecify.annotations.Nullable;

/** Reads signals from {@link Records}: picks the rows, finds the time and the node of each, and adds its cells. */
public final class RecordScan implements PartitionReader.Scan {
    private final PartitionReader reader;
    private final Records source;
    private final SignalColumns columns;

    /** The cells that the file's path gives, and null for the others. */
    private final @Nullable String[] constants;

    /** The one column of the source that holds the time, or the node. Otherwise -1. */
    private final int timeColumn;

    private final int nodeColumn;
    private final @Nullable TimeType timeType;
    private final boolean countsRows;
    private final IdCache ids = new IdCache();
    private final IdCache variables = new IdCache();
    private final RepeatedHours repeatedHours = new RepeatedHours();
    private final Supplier<@Nullable BadInputException> readTime = this::readTime;
    private final IntSupplier resolveNode;
    private final IntSupplier resolveVariable;

    /** Columns that seem to name variables. They are watched where rows of one node will be merged. */
    private final int[] labels;

    /** A number for each pair of a node and a variable that names its rows, and the rows that each has had. */
    private final Map<Long, Integer> series = new HashMap<>();

    private long[] rowCounts = {};
    private long[] headerTimes = {};
    private boolean wanted;

    /** Null until the first row, so that a file without rows has no effect. */
    private @Nullable ValueColumns values;

    public RecordScan(PartitionReader reader, Records source, SignalColumns columns, @Nullable String[] constants) {
        this.reader = reader;
        this.source = source;
        this.columns = columns;
        this.constants = constants;
        timeColumn = single(columns.time().columns());
        nodeColumn = single(columns.node());
        countsRows = reader.options.timeFormat.equals(TimeFormat.ROWS);
        timeType = countsRows ? TimeType.STEP : timeColumn < 0 ? null : source.timeType(timeColumn);
        resolveNode = () -> reader.node(nodeId());
        resolveVariable = () -> variable(text(columns.variable()));
        labels = reader.options.mergesRows() ? columns.labels() : new int[0];
    }

    private int single(int[] parts) {
        return parts.length == 1 && constants[parts[0]] == null ? parts[0] : -1;
    }

    private String text(int column) {
        String constant = constants[column];
        return constant != null ? constant : source.text(column);
    }

    private @Nullable BadInputException readTime() {
        wanted = columns.where().isEmpty()
                || columns.where().entrySet().stream()
                        .allMatch(test ->
                                test.getValue().contains(text(test.getKey()).strip()));
        if (!wanted) {
            reader.sniffer.see(
                    FormatEvidence.UNWANTED_ROW,
                    () -> columns.where().keySet().stream()
                            .map(column -> columns.names().get(column) + "=" + text(column))
                            .collect(Collectors.joining(" ")));
            return null;
        }
        if (timeColumn >= 0) {
            return timeType != null ? null : source.parseTime(timeColumn, reader.times);
        }
        if (columns.time().columns().length > 0) {
            return reader.times.parse(columns.time().join(this::text, reader.options.timeFormat));
        }
        return source.type(columns.values()[0]) == null && text(0).equalsIgnoreCase("total")
                ? new BadInputException("a total stands among the data. Remove it.")
                : null;
    }

    @Override
    public boolean fill() throws IOException {
        while (reader.room() > 0) {
            if (!source.next(readTime)) {
                SourcePosition last = source.last();
                if (last != null) {
                    reader.summary.ends.add(last);
                }
                return false;
            }
            if (wanted) {
                values = values == null ? begin() : values;
                addRow(values);
            }
        }
        return true;
    }

    private ValueColumns begin() {
        if (countsRows) {
            reader.sniffer.see(FormatEvidence.NEEDS_WHOLE_FILE, "");
        }
        reader.sniffer.remarks.overridden(source.names(), constants);
        headerTimes = columns.headerTimes().stream().mapToLong(reader::time).toArray();
        return new ValueColumns(reader, columns, column -> constants[column] == null ? source.type(column) : null);
    }

    private void addRow(ValueColumns targets) {
        RowBatch rows = reader.rows;
        int node = columns.isWide()
                ? -1
                : nodeColumn >= 0 ? source.lookUp(nodeColumn, ids, resolveNode) : resolveNode.getAsInt();
        int variable = columns.variable() < 0
                ? -1
                : constants[columns.variable()] == null
                        ? source.lookUp(columns.variable(), variables, resolveVariable)
                        : resolveVariable.getAsInt();
        long time = headerTimes.length > 0 ? 0 : time(Math.max(node, 0), variable);
        if (node < 0) {
            targets.see(time);
        }
        for (int label : labels) {
            reader.sniffer.remarks.label(columns.names().get(label), nodeId(), text(label));
        }
        int[] valueColumns = columns.values();
        for (int i = 0; i < valueColumns.length; i++) {
            int column = valueColumns[i];
            int owner = node < 0 ? targets.node(i) : node;
            if (owner < 0) {
                requireEmpty(column);
                continue;
            }
            int row = rows.add(
                    headerTimes.length > 0 ? headerTimes[i] : time,
                    owner,
                    variable < 0 ? targets.variable(i) : variable);
            CellParser parser = targets.parser(i);
            String constant = constants[column];
            if (parser == null) {
                source.copy(column, rows, row);
                targets.seeCell(i, row);
                reader.dropSentinel(row, targets.type(i));
            } else if (constant == null) {
                source.parseValue(column, parser, row);
            } else {
                parser.parse(constant, !constant.isEmpty(), row, column);
            }
        }
    }

    private void requireEmpty(int column) {
        if (!text(column).isEmpty()) {
            throw new BadInputException("column " + (column + 1) + " holds " + Messages.quote(text(column))
                    + " but has no name. Name it in the header, or name all columns with --header-line and --columns.");
        }
    }

    private String nodeId() {
        return SignalColumns.id(columns.node(), this::text);
    }

    private int variable(String name) {
        if (name.isEmpty()) {
            throw new BadInputException("the variable's name is empty. Fill it in, or remove the row.");
        }
        return reader.variable(name);
    }

    private long time(int node, int variable) {
        if (countsRows) {
            int counter = series(node, variable);
            rowCounts = counter < rowCounts.length ? rowCounts : Arrays.copyOf(rowCounts, 2 * counter + 1);
            return rowCounts[counter]++;
        }
        if (timeType != null) {
            return source.time(timeColumn);
        }
        TimeParser parsed = reader.times;
        if (reader.options.zone == null) {
            return parsed.time;
        }
        if (parsed.repeat != 0) {
            reader.sniffer.see(FormatEvidence.NEEDS_WHOLE_FILE, "");
            repeatedHours.example = columns.time().join(this::text, reader.options.timeFormat);
        }
        long time = repeatedHours.resolve(series(node, variable), parsed.time, parsed.repeat);
        if (repeatedHours.isDoubtful() || (parsed.repeat != 0 && !source.isOrdered())) {
            throw new BadInputException(reader.repeatedHour(repeatedHours.example));
        }
        return time;
    }

    private int series(int node, int variable) {
        return variable < 0 ? node : series.computeIfAbsent(((long) node << 32) + variable, key -> series.size());
    }

    @Override
    public @Nullable SourcePosition place() {
        return source.place();
    }

    @Override
    public void close() throws IOException {
        if (values != null) {
            values.finish(timeType, nodeColumn < 0 ? null : source.type(nodeColumn));
        }
        source.close();
    }
}
