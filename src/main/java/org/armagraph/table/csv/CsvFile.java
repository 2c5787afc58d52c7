package org.armagraph.table.csv;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.armagraph.Messages;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.infer.FormatSniffer;
import org.armagraph.table.infer.NumberParser;
import org.armagraph.table.infer.SignalColumns;
import org.armagraph.table.infer.SourcePosition;
import org.armagraph.table.scan.InputFile;
import org.armagraph.table.scan.PartitionReader;
import org.armagraph.table.scan.RecordScan;
import org.armagraph.table.scan.Records;
import org.armagraph.table.scan.TableFile;
import org.jspecify.annotations.Nullable;

/**
 * The shape of a text table, as detected from its first lines.
 *
 * @param names the header's cells, or the first row's if the table turns out to have no header
 * @param width the cells of that row, with the empty ones at its end
 * @param leastCells how many cells a row must have; any more are of columns without a name
 * @param recognized whether the header has the names that were looked for
 * @param sample the first cells of the first rows after the header
 * @param preamble the titles, units and types around the header, which come again where files were joined
 * @param header where the header row starts
 * @param data where the rows after it start
 * @param columns their roles, once it is known to be a table of signals
 */
public record CsvFile(
        TextSource source,
        DetectedCharset encoding,
        char delimiter,
        List<String> names,
        int width,
        int leastCells,
        boolean recognized,
        List<List<String>> sample,
        Set<List<String>> preamble,
        Start header,
        Start data,
        @Nullable SignalColumns columns)
        implements TableFile {
    /** A byte offset, and the number of lines before it. */
    public record Start(long offset, long lines) implements Serializable {}

    /** Detects the shape of a text. The header is the row that {@code known} accepts and that the rows below it fit. */
    public static CsvFile detect(FirstLines text, ReadOptions options, Predicate<List<String>> known) {
        return new HeaderSearch(text, options, known).find();
    }

    /** This file read with its first row as data, under the given names. */
    public CsvFile headless(List<String> given) {
        List<List<String>> rows =
                Stream.concat(Stream.of(names), sample.stream()).toList();
        return new CsvFile(
                source, encoding, delimiter, given, width, given.size(), true, rows, preamble, header, header, null);
    }

    /** This file as a table of signals, without the sample that tasks do not need. */
    public CsvFile withColumns(SignalColumns roles) {
        return new CsvFile(
                source, encoding, delimiter, names, width, leastCells, true, List.of(), preamble, header, data, roles);
    }

    @Override
    public InputFile file() {
        return source.file();
    }

    @Override
    public String dialect() {
        String marks = switch (delimiter) {
            case ',' -> "commas";
            case ';' -> "semicolons";
            case '\t' -> "tabs";
            default -> CsvTokenizer.isSpaced(delimiter) ? "spaces" : Messages.quote(String.valueOf(delimiter));
        };
        return Objects.toString(source.origin(), encoding.charset() + ", " + marks)
                + (header.lines > 0 ? ", from line " + (header.lines + 1) : "")
                + (header.equals(data)
                        ? ", no header"
                        : data.lines > header.lines + 1 ? ", data from line " + (data.lines + 1) : "");
    }

    /** The place of the header, to start a message with. */
    public SourcePosition headerPlace() {
        return new SourcePosition(file().name(), 0, header.lines + 1);
    }

    @Override
    public boolean splits() {
        return source.seeks();
    }

    @Override
    public boolean isText() {
        return true;
    }

    @Override
    public @Nullable String positions() {
        return columns != null && columns.locatesNodes() ? file().uri() : null;
    }

    @Override
    public List<String> omitted() {
        long lines = data.lines - (header.equals(data) ? 0 : 1);
        List<String> omitted = new ArrayList<>(source.omitted());
        if (lines > 0) {
            omitted.add(0, Messages.count(lines, "line") + " above the data");
        }
        return omitted;
    }

    @Override
    public long start() {
        return data.offset;
    }

    @Override
    public void prepare(NumberParser numbers) {
        numbers.dialect(delimiter, source.origin() != null);
    }

    @Override
    public PartitionReader.Scan scan(PartitionReader reader, Configuration hadoop, long from, long to)
            throws IOException {
        SignalColumns roles = Objects.requireNonNull(columns);
        int key = IntStream.of(roles.time().columns())
                .filter(column -> column < names.size())
                .findFirst()
                .orElse(-1);
        return new RecordScan(
                reader,
                new CsvRows(hadoop, this, from, to, key, reader.sniffer),
                roles,
                file().pathColumns(reader.options).constants(names, false));
    }

    @Override
    public Records records(Configuration hadoop, FormatSniffer sniffer) throws IOException {
        return new CsvRows(hadoop, this, data.offset, Long.MAX_VALUE, -1, sniffer);
    }
}
