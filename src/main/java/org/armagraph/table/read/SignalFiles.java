package org.armagraph.table.read;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.armagraph.ArmagraphException;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.Network;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.csv.CsvFile;
import org.armagraph.table.csv.Headless;
import org.armagraph.table.formats.FileFormats;
import org.armagraph.table.infer.CellShapes;
import org.armagraph.table.infer.ColumnRole;
import org.armagraph.table.infer.FormatSniffer;
import org.armagraph.table.infer.ParseSettings;
import org.armagraph.table.infer.PathColumns;
import org.armagraph.table.infer.SignalColumns;
import org.armagraph.table.infer.TextSample;
import org.armagraph.table.json.JsonFile;
import org.armagraph.table.scan.InputFile;
import org.armagraph.table.scan.NotATable;
import org.armagraph.table.scan.PartitionReader;
import org.armagraph.table.scan.Summary;
import org.armagraph.table.scan.TableFile;
import org.jspecify.annotations.Nullable;

/** The files of an input of signals, and their division into tasks. */
public final class SignalFiles {
    private static final long LEAST_TASK_BYTES = 4 << 20;
    private static final long MOST_TASK_BYTES = 64 << 20;

    /** Several tasks for each core even out row groups and files of unequal size. */
    private static final long TASKS_PER_CORE = 4;

    /** What opening a file costs, as bytes read. */
    private static final long OPENING_BYTES = 1 << 17;

    private static final Pattern DOCUMENT = Pattern.compile(
            "(?i)(.*/)?((readme|lisezmoi|licen[cs]e|changelog|copying)[^/]*|[^/]*\\.(md|pdf|html?|docx?|png|jpe?g|md5|sha\\d*))");

    /** A file, or the rows that start in some of its bytes. */
    public record Piece(TableFile table, long from, long to) implements Serializable {
        public PartitionReader.Part part(Configuration hadoop) {
            return new PartitionReader.Part(table.file().name(), reader -> {
                table.prepare(reader.numbers);
                return table.scan(reader, hadoop, from, to);
            });
        }
    }

    /** What a look at a file found: a table, or why it is none. */
    private record Look(
            InputFile file,
            @Nullable TableFile table,
            @Nullable NotATable refusal) {
        boolean isSignals(ReadOptions options) {
            if (table instanceof JsonFile json) {
                return json.sample().rows().stream().flatMap(List::stream).anyMatch(CellShapes::isAnyDate)
                        || SignalColumns.isHeader(json.sample().names(), options);
            }
            return table instanceof CsvFile csv ? csv.recognized() || !isOtherTable(csv) : table != null;
        }
    }

    private final Configuration hadoop;
    private final ReadOptions options;
    private final List<TableFile> files = new ArrayList<>();
    private final List<String> skipped = new ArrayList<>();
    private final Map<List<Object>, SignalColumns> resolved = new HashMap<>();

    public SignalFiles(Configuration hadoop, String location, ReadOptions options) {
        this.hadoop = hadoop;
        this.options = options;
        List<InputFile> all = InputFile.list(hadoop, location);
        List<Look> looks =
                all.parallelStream().map(file -> look(file, all.size() > 1)).toList();
        boolean anySignals = looks.stream().anyMatch(look -> look.isSignals(options));
        for (Look look : looks) {
            if (look.table == null || (anySignals && !look.isSignals(options))) {
                skipped.add(look.file.path().getName());
            } else {
                files.add(look.table instanceof CsvFile csv ? withColumns(csv) : look.table);
            }
        }
        if (files.isEmpty()) {
            // A file that is no table says more than one that is empty.
            throw looks.stream()
                    .map(look -> (BadInputException) ArmagraphException.unwrap(Objects.requireNonNull(look.refusal)))
                    .min(Comparator.comparing(BadInputException::isEmptyTable))
                    .orElseThrow();
        }
    }

    private Look look(InputFile file, boolean amongOthers) {
        try {
            if (amongOthers && DOCUMENT.matcher(file.name()).matches()) {
                throw new NotATable(new BadInputException(file.name() + " is not a table."));
            }
            return new Look(
                    file,
                    FileFormats.detect(hadoop, file, options, names -> SignalColumns.isHeader(names, options)),
                    null);
        } catch (NotATable e) {
            return new Look(file, null, e);
        }
    }

    /** Whether a file is something else, such as a list of stations, rather than signals under a faulty header. */
    private static boolean isOtherTable(CsvFile csv) {
        List<String> keys = ColumnRole.keys(csv.names());
        boolean network =
                Stream.of(ColumnRole.LATITUDE, ColumnRole.X, ColumnRole.SOURCE).anyMatch(role -> role.find(keys) >= 0);
        boolean numbers = Stream.concat(Stream.of(csv.names()), csv.sample().stream())
                .flatMap(List::stream)
                .anyMatch(CellShapes::isNumeric);
        // A workbook among the signals is more often a report than more of them.
        boolean undated = csv.source().origin() != null
                && csv.sample().stream().flatMap(List::stream).noneMatch(CellShapes::isAnyDate);
        return csv.names().stream().noneMatch(CellShapes::isDate)
                && (network || undated || (!numbers && csv.names().size() < 100));
    }

    /** Files with the same header are read the same way, which the first of them that has rows decides. */
    private CsvFile withColumns(CsvFile detected) {
        try {
            CsvFile csv = Headless.named(detected, options);
            PathColumns path = csv.file().pathColumns(options);
            List<Object> key = List.of(
                    csv.names(),
                    List.copyOf(path.folders().keySet()),
                    csv.sample().isEmpty());
            return csv.withColumns(resolved.computeIfAbsent(
                    key, unused -> new TextSample(csv.names(), csv.sample()).columns(path, options)));
        } catch (BadInputException e) {
            throw new BadInputException(detected.headerPlace().describe(0) + ": " + e.getMessage(), e);
        }
    }

    /** The positions that the files give beside their signals, if they do. */
    Optional<Network> network() {
        Set<String> seen = new HashSet<>();
        List<String> locations = files.stream()
                .filter(table -> table.positions() != null && seen.add(table.positions()))
                .map(table -> table.file().path().toString())
                .toList();
        return locations.isEmpty() ? Optional.empty() : Optional.of(Network.ofSignalFiles(hadoop, locations, options));
    }

    List<TableFile> files() {
        return files;
    }

    /** The settings that the first rows suggest. Faults in those rows are reported here, before any Spark job. */
    public ParseSettings guess() {
        TableFile first = files.get(0);
        ParseSettings blind = new FormatSniffer().settings(options);
        if (!first.isText()) {
            return blind;
        }
        PartitionReader.Part whole = new Piece(first, first.start(), Long.MAX_VALUE).part(hadoop);
        Summary sample = PartitionReader.settle(
                blind,
                options,
                settings -> new PartitionReader(0, List.of(whole).iterator(), options, settings).sample());
        return sample.sniffer.settings(options);
    }

    /** The pieces that each task reads, in the order of the files. */
    List<List<Piece>> tasks(int cores, ParseSettings settings) {
        long total =
                files.stream().mapToLong(table -> table.size() + OPENING_BYTES).sum();
        long even = total / (TASKS_PER_CORE * cores) + 1;
        return tasks(Math.max(LEAST_TASK_BYTES, Math.min(MOST_TASK_BYTES, even)), settings);
    }

    public List<List<Piece>> tasks(long taskBytes, ParseSettings settings) {
        List<List<Piece>> tasks = new ArrayList<>();
        long load = taskBytes;
        for (TableFile table : files) {
            long bytes = table.size() - (table.splits() ? table.start() : 0);
            long count = table.splits() && !settings.wholeFiles() ? Math.max(1, (bytes - 1) / taskBytes + 1) : 1;
            // A multiple of four bytes never parts the bytes of a UTF-16 or UTF-32 code unit.
            long size = (bytes / count + 3) / 4 * 4;
            for (long i = 0; i < count; i++) {
                long from = table.start() + i * size;
                if (i > 0 && from >= table.size()) {
                    break;
                }
                if (load + size / 2 >= taskBytes) {
                    tasks.add(new ArrayList<>());
                    load = 0;
                }
                load += size + OPENING_BYTES;
                tasks.get(tasks.size() - 1).add(new Piece(table, from, i + 1 == count ? Long.MAX_VALUE : from + size));
            }
        }
        return tasks;
    }

    /** What the input holds beside its tables, as phrases. */
    List<String> omitted() {
        List<String> omitted = new ArrayList<>(files.get(0).omitted());
        if (!skipped.isEmpty()) {
            omitted.add(Messages.list(skipped));
        }
        return omitted;
    }

    /** What was detected, as phrases. */
    public List<String> findings() {
        List<String> found = new ArrayList<>();
        if (files.size() > 1) {
            found.add(files.size() + " files");
        }
        found.add(files.stream().map(TableFile::dialect).distinct().limit(4).collect(Collectors.joining(" or ")));
        if (!skipped.isEmpty()) {
            found.add("skipped " + Messages.list(skipped) + " (no signals)");
        }
        return found;
    }
}
