package org.armagraph.cli.flags;

import java.util.List;
import org.armagraph.table.Layout;
import org.armagraph.table.ReadOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that say how to read a table of signals, for what cannot be detected. */
public final class ReadFlags {
    @Mixin
    private DialectFlags dialect;

    @Option(
            names = "--time-column",
            paramLabel = "A,B,...",
            order = FlagGroups.READING,
            description = "The column of times, or its parts, such as year,month,day,hour.")
    private @Nullable String timeColumn;

    @Option(
            names = "--value-column",
            paramLabel = "A,B,...|all",
            order = FlagGroups.READING + 2,
            description = "The variables of a long table.")
    private @Nullable String valueColumn;

    @Option(
            names = "--input-layout",
            paramLabel = "wide|long",
            order = FlagGroups.READING + 3,
            description = "The shape of the input, where its column names mislead.")
    private @Nullable Layout layout;

    @Option(
            names = "--missing",
            paramLabel = "MARK",
            order = FlagGroups.READING + 4,
            description = "More marks of a missing reading, such as -9999. Separate them with commas.")
    private @Nullable List<String> missing;

    @Option(
            names = "--resample",
            paramLabel = "INTERVAL",
            order = FlagGroups.READING + 5,
            description = "Average the readings over intervals such as 30s, 10m or 1d.")
    private @Nullable String resample;

    @Option(
            names = "--time-format",
            paramLabel = "FORMAT",
            order = FlagGroups.READING + 6,
            description =
                    "day-first, month-first, year-first, steps, epoch-seconds, epoch-millis, spreadsheet, rows, or a pattern such as 'dd/MM/yy HH:mm'.")
    private @Nullable String timeFormat;

    @Option(
            names = "--time-zone",
            paramLabel = "ZONE",
            order = FlagGroups.READING + 7,
            description = "The zone of times written without an offset, such as Europe/Paris.")
    private @Nullable String timeZone;

    @Option(
            names = "--delimiter",
            paramLabel = "MARK",
            order = FlagGroups.READING + 8,
            description = "One character, or comma, semicolon, tab or space.")
    private @Nullable String delimiter;

    @Option(
            names = "--header-line",
            paramLabel = "N",
            order = FlagGroups.READING + 11,
            description = "The line that names the columns.")
    private @Nullable Integer headerLine;

    @Option(
            names = "--node-from-file",
            order = FlagGroups.READING + 1,
            description = "The name of each file, without its extensions, is its node.")
    private boolean nodeFromFile;

    @Option(
            names = "--variable-column",
            paramLabel = "NAME",
            order = FlagGroups.READING + 2,
            description = "The column that names the variable of each row, as in parameter,value.")
    private @Nullable String variableColumn;

    @Option(
            names = "--text-column",
            paramLabel = "A,B,...",
            order = FlagGroups.READING + 2,
            description = "Variables to keep as text, whatever their cells look like.")
    private @Nullable String textColumn;

    @Option(
            names = "--where",
            paramLabel = "NAME=VALUE",
            order = FlagGroups.READING + 2,
            description = "Read only these rows. May be repeated.")
    private @Nullable List<String> where;

    @Option(
            names = "--suffixes",
            paramLabel = "refuse|drop|missing",
            order = FlagGroups.READING + 4,
            description = "What becomes of numbers with a flag attached, such as 32s.")
    private ReadOptions.@Nullable Suffixes suffixes;

    @Option(
            names = "--duplicates",
            paramLabel = "refuse|mean|first|last",
            order = FlagGroups.READING + 4,
            description = "What becomes of different readings of one node at one time.")
    private ReadOptions.@Nullable Duplicates duplicates;

    @Option(
            names = "--resample-zone",
            paramLabel = "ZONE",
            order = FlagGroups.READING + 5,
            description = "The zone whose midnights those intervals count from. Default: UTC.")
    private @Nullable String resampleZone;

    @Option(
            names = "--columns",
            paramLabel = "a,b,,d",
            order = FlagGroups.READING + 12,
            description = "The names of the columns of a file without a header. Unnamed ones are skipped.")
    private @Nullable String columns;

    @Option(
            names = "--pad-rows",
            order = FlagGroups.READING + 12,
            description = "Cells that a row lacks at its end are empty.")
    private boolean padRows;

    @Option(
            names = "--sheet",
            paramLabel = "NAME",
            order = FlagGroups.READING + 13,
            description = "The sheet of a workbook, by name or number.")
    private @Nullable String sheet;

    public ReadOptions options() {
        ReadOptions options = dialect.options();
        options = timeColumn == null ? options : options.timeColumn(timeColumn);
        options = valueColumn == null ? options : options.valueColumn(valueColumn);
        options = layout == null ? options : options.layout(layout);
        options = missing == null ? options : options.missingLists(missing);
        options = resample == null ? options : options.resample(resample);
        options = timeFormat == null ? options : options.timeFormat(timeFormat);
        options = timeZone == null ? options : options.timeZone(timeZone);
        options = delimiter == null ? options : options.delimiter(delimiter);
        options = headerLine == null ? options : options.headerLine(headerLine);
        options = nodeFromFile ? options.nodeFromFile() : options;
        options = variableColumn == null ? options : options.variableColumn(variableColumn);
        options = textColumn == null ? options : options.textColumns(textColumn);
        options = suffixes == null ? options : options.suffixes(suffixes);
        options = duplicates == null ? options : options.duplicates(duplicates);
        options = resampleZone == null ? options : options.resampleZone(resampleZone);
        options = columns == null ? options : options.columns(columns.split(",", -1));
        options = padRows ? options.padRows() : options;
        options = sheet == null ? options : options.sheet(sheet);
        for (String test : where == null ? List.<String>of() : where) {
            options = options.where(test);
        }
        return options;
    }
}
