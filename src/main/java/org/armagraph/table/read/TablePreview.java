package org.armagraph.table.read;

import com.fasterxml.jackson.annotation.JsonIgnore;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.armagraph.Messages;
import org.armagraph.codec.block.ValueType;
import org.armagraph.table.Catalog;
import org.armagraph.table.Layout;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.TableFormat;
import org.armagraph.table.Variable;
import org.armagraph.table.infer.ColumnRole;
import org.armagraph.table.infer.FormatSniffer;
import org.armagraph.table.infer.ParseSettings;
import org.armagraph.table.infer.Remarks;
import org.armagraph.table.rows.NumberText;
import org.armagraph.table.rows.RowBatch;
import org.armagraph.table.scan.Chunk;
import org.armagraph.table.scan.PartitionReader;
import org.armagraph.table.scan.Summary;
import org.armagraph.table.scan.TableFile;
import org.armagraph.table.scan.ValueRange;

/**
 * How a table would be read, judged from its first cells. Files need no Spark session for this.
 *
 * @param dialect the line that says what was detected
 * @param whole whether all of the table was seen
 * @param firstValues the first few cells, each as its time, its node, its variable and its value
 * @param omitted what else is not stored, such as titles and other sheets, as phrases
 * @param conflicting whether some rows of one node and time disagree, so that the table would be refused
 * @param remedies alternative flags that may keep more of the table, as in {@code BadInputException.withRemedies}
 */
public record TablePreview(
        String dialect,
        boolean whole,
        List<Column> columns,
        int nodes,
        long steps,
        String firstTime,
        String lastTime,
        List<List<String>> firstValues,
        List<String> warnings,
        List<String> omitted,
        boolean conflicting,
        @JsonIgnore List<List<String>> remedies) {
    /** A column with its role. {@code about} gives its type, and for a variable its gaps and range. */
    public record Column(String name, String role, String about) {}

    private static final String NOT_STORED = "not stored";
    private static final int CELLS = 400_000;
    private static final int FILES = 16;
    private static final int SHOWN = 6;

    public static TablePreview of(Configuration hadoop, String location, ReadOptions options) {
        SignalFiles files = new SignalFiles(hadoop, location, options);
        List<TableFile> some =
                files.files().subList(0, Math.min(FILES, files.files().size()));
        boolean[] whole = {some.size() == files.files().size()};
        return of(location, files.findings(), files.omitted(), options, files.guess(), () -> whole[0], settings -> {
            List<List<Chunk>> partitions = new ArrayList<>();
            for (TableFile file : some) {
                PartitionReader.Part part = new SignalFiles.Piece(file, file.start(), Long.MAX_VALUE).part(hadoop);
                PartitionReader reader =
                        new PartitionReader(partitions.size(), List.of(part).iterator(), options, settings);
                reader.limit(CELLS / some.size());
                List<Chunk> chunks = new ArrayList<>();
                reader.forEachRemaining(chunks::add);
                partitions.add(chunks);
                whole[0] &= !reader.wasCut();
            }
            return partitions;
        });
    }

    public static TablePreview ofTable(SparkSession spark, String location, ReadOptions options) {
        String table = Objects.requireNonNull(Catalog.name(location));
        Dataset<Row> rows = Catalog.open(spark, table);
        Function<ParseSettings, JavaRDD<Chunk>> pass = DataFrameRecords.passes(
                rows.limit(CELLS / rows.columns().length + 1), location, Catalog.partitions(spark, table), options);
        return of(
                location,
                List.of(),
                List.of(),
                options,
                new FormatSniffer().settings(options),
                () -> false,
                settings -> pass.apply(settings).glom().collect());
    }

    private static TablePreview of(
            String name,
            List<String> findings,
            List<String> omitted,
            ReadOptions options,
            ParseSettings guess,
            BooleanSupplier whole,
            Function<ParseSettings, List<List<Chunk>>> pass) {
        List<List<Chunk>> partitions = new ArrayList<>();
        Summary summary = PartitionReader.settle(guess, options, settings -> {
            partitions.clear();
            partitions.addAll(pass.apply(settings));
            return partitions.stream()
                    .map(chunks -> Objects.requireNonNull(chunks.get(chunks.size() - 1).summary))
                    .reduce(new Summary(), Summary::merge);
        });
        TableFormat format = summary.conclude(name, options);
        List<String> nodes = summary.nodeList(format.layout());
        Cells cells = new Cells(format, nodes);
        for (List<Chunk> chunks : partitions) {
            Chunk.unpack(chunks.iterator(), nodes.toArray(String[]::new), format.variableNames(), chunk -> true)
                    .forEachRemaining(cells::see);
        }
        Remarks remarks = summary.sniffer.remarks;
        List<String> notes = new ArrayList<>(summary.notes(name, findings, format, options));
        DuplicateRows duplicates = DuplicateRows.of(options, remarks.duplicateCause(format));
        Optional<String> conflict = cells.keys.firstConflict(nodes);
        List<List<String>> remedies = new ArrayList<>(remarks.remedies(options, conflict.isPresent()));
        if (summary.hasNodePerRow(format, options)) {
            remedies.add(0, List.of("--node-from-file"));
        }
        if (conflict.isPresent() && format.timeType().nanos() == 0) {
            // Hours and minutes written as 930 pass for steps, and leave the column of dates aside.
            Stream.concat(remarks.unstored().stream(), format.variableNames().stream())
                    .filter(column -> ColumnRole.DAY.matches(ColumnRole.key(column)))
                    .findFirst()
                    .ifPresent(date -> remedies.add(0, List.of("--time-column=" + date + "," + format.timeColumn())));
        }
        boolean conflicting = conflict.isPresent() && duplicates.policy() == ReadOptions.Duplicates.REFUSE;
        if (conflicting) {
            notes.add("warning: " + conflict.get() + " has duplicate rows with different values."
                    + duplicates.advice(format).replace("; inspect looks for it", ""));
            remedies.addAll(separation(format, cells.keys, options));
        }
        return new TablePreview(
                notes.get(0),
                whole.getAsBoolean(),
                columns(format, nodes, summary, cells),
                nodes.size(),
                summary.times.size(),
                format.timeType().format(summary.times.first()),
                format.timeType().format(summary.times.last()),
                cells.first,
                List.copyOf(notes.subList(1, notes.size())),
                Stream.concat(omitted.stream(), summary.sniffer.omitted().stream())
                        .toList(),
                conflicting,
                remedies);
    }

    /** The names of the columns that are left out. */
    public List<String> unstored() {
        return columns.stream()
                .filter(column -> column.role.equals(NOT_STORED))
                .map(Column::name)
                .toList();
    }

    /** The flags that make some columns part of a row's key. A wide table's columns must become variables first. */
    private static List<List<String>> separation(TableFormat format, DuplicateKeys keys, ReadOptions options) {
        if (format.layout() == Layout.WIDE) {
            return List.of(List.of("--node-from-file"));
        }
        List<Variable> columns = keys.separatingColumns();
        List<List<String>> remedies = new ArrayList<>();
        if (columns.size() == 1 && columns.get(0).isText()) {
            String name = columns.get(0).name();
            if (keys.holdsTimesOfDay(columns.get(0))) {
                remedies.add(List.of("--time-column=" + format.timeColumn() + "," + name));
            } else if (format.variables().size() == 2 && !options.nodeFromFile) {
                remedies.add(List.of("--variable-column=" + name));
            }
        }
        List<String> id = new ArrayList<>(
                options.nodeFromFile || !options.nodeColumns.isEmpty()
                        ? options.nodeColumns
                        : List.of(format.nodeColumn()));
        if (id.addAll(columns.stream().map(Variable::name).toList())) {
            remedies.add(List.of("--node-column=" + String.join(",", id)));
        }
        return remedies;
    }

    private static List<Column> columns(TableFormat format, List<String> nodes, Summary summary, Cells cells) {
        List<Column> columns = new ArrayList<>();
        columns.add(new Column(format.timeColumn(), "time", format.timeType().description()));
        boolean wide = format.layout() == Layout.WIDE;
        columns.add(
                new Column(wide ? "the others" : format.nodeColumn(), wide ? "nodes" : "node", Messages.list(nodes)));
        TableFormat.Stacking stacking = format.stacking();
        if (stacking != null) {
            columns.add(new Column(
                    stacking.variableColumn(),
                    "variable name",
                    "of the values in " + Messages.quote(stacking.valueColumn())));
        }
        for (int i = 0; i < format.variables().size(); i++) {
            Variable variable = format.variables().get(i);
            ValueRange range = summary.range(format, i);
            String about = variable.typeName() + ", " + Messages.count(range.readings(), "value") + ", "
                    + Messages.count(cells.gaps[i], "gap")
                    + (variable.isNumber() && range.readings() > 0
                            ? ", from " + shown(range.min(), variable) + " to " + shown(range.max(), variable)
                            : "");
            String role = format.timeParts().contains(variable.name()) ? "part of the time" : "variable";
            columns.add(new Column(variable.name(), role, about));
        }
        summary.sniffer.remarks.unstored().forEach(name -> columns.add(new Column(name, NOT_STORED, "")));
        return columns;
    }

    private static String shown(double value, Variable variable) {
        return NumberText.of(
                variable.type().equals(ValueType.FLOAT) ? Double.parseDouble(Float.toString((float) value)) : value);
    }

    /** Counts the gaps, and keeps the first cells. */
    private static final class Cells {
        final long[] gaps;
        final List<List<String>> first = new ArrayList<>();
        final DuplicateKeys keys;
        private final TableFormat format;
        private final List<String> nodes;

        Cells(TableFormat format, List<String> nodes) {
            this.format = format;
            this.nodes = nodes;
            gaps = new long[format.variables().size()];
            keys = new DuplicateKeys(format);
        }

        void see(RowBatch rows) {
            for (int row = 0; row < rows.size; row++) {
                int variable = rows.variable(row);
                Variable type = format.variables().get(variable);
                keys.see(rows, row);
                if (!rows.isFinite(row)) {
                    gaps[variable]++;
                } else if (first.size() < SHOWN && !format.timeParts().contains(type.name())) {
                    first.add(List.of(
                            format.timeType().format(rows.times[row]),
                            nodes.get(rows.nodes[row]),
                            type.name(),
                            rows.format(row, type)));
                }
            }
        }
    }
}
