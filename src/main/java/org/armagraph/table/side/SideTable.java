package org.armagraph.table.side;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.Catalog;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.csv.CsvFile;
import org.armagraph.table.formats.FileFormats;
import org.armagraph.table.infer.FormatSniffer;
import org.armagraph.table.infer.NumberParser;
import org.armagraph.table.infer.ParseSettings;
import org.armagraph.table.infer.SourcePosition;
import org.armagraph.table.rows.NumberText;
import org.armagraph.table.scan.InputFile;
import org.armagraph.table.scan.NotATable;
import org.armagraph.table.scan.Records;
import org.armagraph.table.scan.TableFile;
import org.jspecify.annotations.Nullable;

/** A table of nodes, edges or responses, read row by row on the driver. Its files need no Spark session. */
public final class SideTable {
    /** One file or DataFrame of the table. */
    public interface Source<R> {
        String name();

        /** Passes its content to the reader. */
        void read(SideTable table, R reader) throws IOException;
    }

    /** Looks at a source's header, and returns what is to be done with each of its rows. */
    public interface Reader {
        Runnable start(SideTable table, List<String> names);
    }

    private static final Pattern SHEET = Pattern.compile("(?is)(.*\\.xls[xm])#([^/]+)");
    private static final Pattern PLAIN = Pattern.compile("-?\\d+(\\.\\d+)?");

    private final FormatSniffer sniffer = new FormatSniffer();
    private final NumberParser numbers;
    private final Set<String> dialects = new LinkedHashSet<>();
    private IntFunction<String> cells = column -> "";
    private Supplier<SourcePosition> place = () -> new SourcePosition("", 0, 0);
    private List<String> names = List.of();

    private SideTable(ReadOptions options, ParseSettings settings) {
        numbers = new NumberParser(options, settings, sniffer);
        sniffer.locateWith(() -> place.get());
    }

    /** Reads all sources with a reader from {@code readers}, again with a new one if the decimal mark was not as assumed. */
    public static <R> R read(List<Source<R>> sources, ReadOptions options, Supplier<R> readers, List<String> notes) {
        ParseSettings settings = new FormatSniffer().settings(options);
        for (boolean last = false; ; last = true) {
            SideTable table = new SideTable(options, settings);
            R reader = readers.get();
            BadInputException fault = table.readAll(sources, reader);
            ParseSettings found = table.sniffer.settings(options);
            if (last || found.decimalComma() == settings.decimalComma()) {
                if (fault != null) {
                    throw fault;
                }
                table.sniffer.requireSettled(options, at -> at.describe(0));
                List<String> findings = new ArrayList<>(table.dialects);
                findings.addAll(table.sniffer.findings(options));
                if (findings.stream().anyMatch(finding -> !finding.equals("UTF-8, commas"))) {
                    notes.add(sources.get(0).name() + ": " + String.join("; ", findings));
                }
                return reader;
            }
            settings = found;
        }
    }

    private <R> @Nullable BadInputException readAll(List<Source<R>> sources, R reader) {
        for (Source<R> source : sources) {
            place = () -> new SourcePosition(source.name(), 0, 0);
            try {
                source.read(this, reader);
            } catch (BadInputException e) {
                return new BadInputException(where() + ": " + e.getMessage(), e);
            } catch (IOException e) {
                RuntimeException failure = InputFile.unreadable(source.name(), e);
                if (failure instanceof BadInputException fault) {
                    return fault;
                }
                throw failure;
            }
        }
        return null;
    }

    /**
     * The sources that a location stands for.
     *
     * @param isHeader whether a row of text has the names that are expected
     * @param open makes the source of one file
     */
    static <R extends Reader> List<Source<R>> files(
            Configuration hadoop,
            String location,
            ReadOptions options,
            Predicate<List<String>> isHeader,
            Function<TableFile, Source<R>> open) {
        String table = Catalog.name(location);
        if (table != null) {
            if (SparkSession.getDefaultSession().isEmpty()) {
                throw new BadInputException(location + " needs a running Spark session. Save it as CSV or Parquet.");
            }
            return frame(Catalog.open(SparkSession.active(), table), location);
        }
        Matcher sheet = SHEET.matcher(location);
        if (sheet.matches()) {
            return files(hadoop, sheet.group(1), options.sheet(sheet.group(2)), isHeader, open);
        }
        try {
            return InputFile.list(hadoop, location).stream()
                    .map(file -> open.apply(FileFormats.detect(hadoop, file, options, isHeader)))
                    .toList();
        } catch (NotATable | BadInputException e) {
            // Unlike an empty delivery of signals, an empty table of these is a fault.
            throw new BadInputException(String.valueOf(e.getMessage()), e);
        }
    }

    /** A file that is read as the table that it is. A row of text with fewer than {@code leastCells} is no data. */
    static <R extends Reader> Source<R> stored(Configuration hadoop, TableFile file, int leastCells) {
        return source(
                file.file().name(),
                (table, reader) -> table.visit(hadoop, file, leastCells, names -> reader.start(table, names)));
    }

    public static <R extends Reader> List<Source<R>> frame(Dataset<Row> rows, String name) {
        return List.of(source(name, (table, reader) -> {
            table.names = List.of(rows.columns());
            Runnable visitor = reader.start(table, table.names);
            rows.toLocalIterator().forEachRemaining(row -> {
                table.cells = column -> NumberText.of(row.get(column));
                visitor.run();
            });
        }));
    }

    private interface Reading<R> {
        void read(SideTable table, R reader) throws IOException;
    }

    private static <R> Source<R> source(String name, Reading<R> reading) {
        return new Source<>() {
            @Override
            public String name() {
                return name;
            }

            @Override
            public void read(SideTable table, R reader) throws IOException {
                reading.read(table, reader);
            }
        };
    }

    /** Passes each row of a file to the visitor that {@code start} gives for its column names. */
    void visit(Configuration hadoop, TableFile file, int leastCells, Function<List<String>, Runnable> start)
            throws IOException {
        SourcePosition whole = new SourcePosition(file.file().name(), 0, 0);
        file.prepare(numbers);
        if (file instanceof CsvFile csv) {
            dialects.add(csv.dialect().replace(", no header", ""));
            place = csv::headerPlace;
        }
        try (Records rows = file.records(hadoop, sniffer)) {
            names = rows.names();
            Runnable visitor = start.apply(names);
            place = () -> Objects.requireNonNullElse(rows.place(), whole);
            cells = column -> {
                numbers.quoted(rows.isQuoted(column));
                return rows.text(column);
            };
            while (rows.next(() -> file instanceof CsvFile ? objection(leastCells) : null)) {
                visitor.run();
            }
        }
        place = () -> whole;
    }

    private @Nullable BadInputException objection(int leastCells) {
        boolean complete = IntStream.range(leastCells - 1, names.size())
                .anyMatch(column -> !text(column).isEmpty());
        return complete && !text(0).equalsIgnoreCase("total")
                ? null
                : new BadInputException("the row is incomplete, or a total among the data. Complete it, or remove it.");
    }

    void locateWith(Supplier<SourcePosition> position) {
        place = position;
    }

    /** The place of the current row. */
    String where() {
        return place.get().describe(0);
    }

    /** A cell of the current row, which is empty if it is null. */
    String text(int column) {
        return cells.apply(column);
    }

    boolean isMissing(int column) {
        return numbers.isMissing(text(column)) || text(column).equalsIgnoreCase("nan");
    }

    /** A cell as a finite number. */
    double number(int column) {
        // A typed column's number has been written out here, so no other decimal mark can apply to it.
        boolean typed = dialects.isEmpty() && PLAIN.matcher(text(column)).matches();
        double value = typed ? Double.parseDouble(text(column)) : numbers.number(text(column));
        if (!Double.isFinite(value)) {
            throw new BadInputException(Messages.quote(text(column)) + " in column " + Messages.quote(names.get(column))
                    + " is not a finite number. Correct it, or remove the row.");
        }
        return value;
    }
}
