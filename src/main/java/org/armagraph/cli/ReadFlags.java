package org.armagraph.cli;

import java.util.List;
import org.armagraph.table.Layout;
import org.armagraph.table.ReadOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to read a table, for what cannot be detected. */
final class ReadFlags {
    /** Puts these rarely needed flags after a command's own in its help. */
    private static final int LATE = 500;

    @Option(names = "--time-column", paramLabel = "NAME", order = LATE, description = "The column of times.")
    private @Nullable String timeColumn;

    @Option(
            names = "--node-column",
            paramLabel = "NAME",
            order = LATE + 1,
            description = "The column of node ids in a long table.")
    private @Nullable String nodeColumn;

    @Option(
            names = "--value-column",
            paramLabel = "NAME",
            order = LATE + 2,
            description = "The column of readings in a long table.")
    private @Nullable String valueColumn;

    @Option(
            names = "--input-layout",
            paramLabel = "wide|long",
            order = LATE + 3,
            description = "The shape of the input, where its column names mislead.")
    private @Nullable Layout layout;

    @Option(
            names = "--missing",
            paramLabel = "MARK",
            split = ",",
            order = LATE + 4,
            description = "More marks of a missing reading, such as -9999. Separate them with commas.")
    private @Nullable List<String> missing;

    @Option(
            names = "--resample",
            paramLabel = "INTERVAL",
            order = LATE + 5,
            description = "Average the readings over intervals such as 30s, 10m or 1d.")
    private @Nullable String resample;

    @Option(
            names = "--time-format",
            paramLabel = "FORMAT",
            order = LATE + 6,
            description =
                    "day-first, month-first, steps, epoch-seconds, epoch-millis, or a pattern such as 'dd/MM/yy HH:mm'.")
    private @Nullable String timeFormat;

    @Option(
            names = "--time-zone",
            paramLabel = "ZONE",
            order = LATE + 7,
            description = "The zone of times written without an offset, such as Europe/Paris.")
    private @Nullable String timeZone;

    @Option(
            names = "--delimiter",
            paramLabel = "MARK",
            order = LATE + 8,
            description = "One character, or comma, semicolon, tab or space.")
    private @Nullable String delimiter;

    @Option(
            names = "--decimal",
            paramLabel = "point|comma",
            order = LATE + 9,
            description = "The decimal mark of numbers such as 1,234.")
    private @Nullable String decimal;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            order = LATE + 10,
            description = "The encoding of text that is not Unicode. Default: windows-1252.")
    private @Nullable String encoding;

    @Option(
            names = "--header-line",
            paramLabel = "N",
            order = LATE + 11,
            description = "The line that names the columns.")
    private @Nullable Integer headerLine;

    ReadOptions options() {
        ReadOptions options = ReadOptions.defaults();
        options = timeColumn == null ? options : options.timeColumn(timeColumn);
        options = nodeColumn == null ? options : options.nodeColumn(nodeColumn);
        options = valueColumn == null ? options : options.valueColumn(valueColumn);
        options = layout == null ? options : options.layout(layout);
        options = missing == null ? options : options.missing(missing.toArray(String[]::new));
        options = resample == null ? options : options.resample(resample);
        options = timeFormat == null ? options : options.timeFormat(timeFormat);
        options = timeZone == null ? options : options.timeZone(timeZone);
        options = delimiter == null ? options : options.delimiter(delimiter);
        options = decimal == null ? options : options.decimal(decimal);
        options = encoding == null ? options : options.encoding(encoding);
        options = headerLine == null ? options : options.headerLine(headerLine);
        return options;
    }
}
