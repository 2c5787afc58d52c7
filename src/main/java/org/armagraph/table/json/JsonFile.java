package org.armagraph.table.json;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.csv.DetectedCharset;
import org.armagraph.table.csv.FirstLines;
import org.armagraph.table.csv.TextSource;
import org.armagraph.table.infer.ColumnRole;
import org.armagraph.table.infer.FormatSniffer;
import org.armagraph.table.infer.PathColumns;
import org.armagraph.table.infer.SignalColumns;
import org.armagraph.table.infer.SourcePosition;
import org.armagraph.table.infer.TextSample;
import org.armagraph.table.scan.InputFile;
import org.armagraph.table.scan.NotATable;
import org.armagraph.table.scan.PartitionReader;
import org.armagraph.table.scan.RecordScan;
import org.armagraph.table.scan.Records;
import org.armagraph.table.scan.TableFile;
import org.jspecify.annotations.Nullable;

/**
 * A file of JSON objects, each of which is a row. A key is a column, and {@code a.b} is the key b of the object at a.
 *
 * @param lineWise whether each line is one object, so that the file can be read in parts
 * @param sample the keys of the first objects, and the cells of the very first
 */
public record JsonFile(TextSource source, DetectedCharset encoding, boolean lineWise, TextSample sample)
        implements TableFile {
    private static final int SAMPLE_OBJECTS = 1000;
    private static final int SAMPLE_ROWS = 8;
    private static final Pattern OPENING = Pattern.compile("\\s*(\\[\\s*)?\\{\\s*[\"}]");

    public static boolean accepts(FirstLines text) {
        return isNamedForLines(text) || OPENING.matcher(text.opening()).lookingAt();
    }

    private static boolean isNamedForLines(FirstLines text) {
        return text.source().file().name().matches("(?is).*\\.(jsonl|ndjson)(\\.\\w+)?")
                && !text.opening().stripLeading().startsWith("[");
    }

    public static JsonFile detect(Configuration hadoop, FirstLines text) {
        String name = text.source().file().name();
        // An object that is spread over lines has its first key below its brace.
        boolean lineWise =
                !OPENING.matcher(text.opening()).lookingAt() || text.opening().matches("(?s)\\s*\\{\\h*[\"}].*");
        JsonFile bare = new JsonFile(text.source(), text.encoding(), lineWise, new TextSample(List.of(), List.of()));
        Set<String> keys = new LinkedHashSet<>();
        List<Map<String, String>> first = new ArrayList<>();
        try (JsonObjects objects = new JsonObjects(hadoop, bare, 0, Long.MAX_VALUE)) {
            try {
                for (int count = 0; count < SAMPLE_OBJECTS; count++) {
                    Map<String, String> cells = new HashMap<>();
                    if (!objects.next((key, cell, quoted) -> {
                        keys.add(key);
                        JsonObjects.requireFewKeys(keys.size());
                        cells.put(key, cell);
                    })) {
                        break;
                    }
                    first.addAll(count < SAMPLE_ROWS ? List.of(cells) : List.of());
                }
            } catch (BadInputException e) {
                BadInputException fault = new BadInputException(objects.place().describe(0) + ": " + e.getMessage(), e);
                // A document that describes the data often lies beside it.
                throw lineWise || !first.isEmpty() ? fault : new NotATable(fault);
            }
        } catch (IOException e) {
            throw InputFile.unreadable(name, e);
        }
        if (keys.isEmpty()) {
            throw new NotATable(BadInputException.emptyTable(name + " has no rows of data."));
        }
        if (first.size() == 1) {
            requireRow(name, first.get(0));
        }
        List<List<String>> rows = first.stream()
                .map(cells ->
                        keys.stream().map(key -> cells.getOrDefault(key, "")).toList())
                .toList();
        return new JsonFile(text.source(), text.encoding(), lineWise, new TextSample(List.copyOf(keys), rows));
    }

    /** Refuses the only object of a file if it is a whole table, as a web service or pandas writes one. */
    private static void requireRow(String name, Map<String, String> cells) {
        String wayOut = cells.entrySet().stream()
                .filter(cell -> cell.getValue().startsWith("[{"))
                .max(Comparator.comparingInt(cell -> cell.getValue().length()))
                .map(cell -> "jq -c " + Messages.shellWord("." + cell.getKey() + "[]"))
                .orElse("pandas' to_json(orient='records', lines=True)");
        boolean nested = cells.entrySet().stream()
                .anyMatch(
                        cell -> cell.getValue().startsWith("[") || cell.getKey().endsWith(".0"));
        if (nested
                && ColumnRole.TIME.find(ColumnRole.keys(cells.keySet().stream()
                                .filter(key -> !cells.getOrDefault(key, "").startsWith("["))
                                .toList()))
                        < 0) {
            throw new NotATable(new BadInputException(
                    name + " is one object that holds a table. Write an object for each row, as " + wayOut + " does."));
        }
    }

    @Override
    public InputFile file() {
        return source.file();
    }

    @Override
    public String dialect() {
        return lineWise ? "JSON Lines" : "JSON";
    }

    @Override
    public boolean splits() {
        return lineWise && source.seeks();
    }

    @Override
    public boolean isText() {
        return true;
    }

    /** All files are read with the keys that any has, so that their columns get the same roles. */
    @Override
    public PartitionReader.Scan scan(PartitionReader reader, Configuration hadoop, long from, long to)
            throws IOException {
        List<String> names = Stream.concat(sample.names().stream(), reader.settings.jsonKeys().stream())
                .distinct()
                .toList();
        names.forEach(reader.sniffer::seeJsonKey);
        PathColumns path = file().pathColumns(reader.options);
        SignalColumns columns = new TextSample(names, sample.rows()).columns(path, reader.options);
        Records rows = new Rows(new JsonObjects(hadoop, this, from, to), names, reader.sniffer);
        return new RecordScan(reader, rows, columns, path.constants(names, false));
    }

    @Override
    public Records records(Configuration hadoop, FormatSniffer sniffer) throws IOException {
        return new Rows(new JsonObjects(hadoop, this, 0, Long.MAX_VALUE), sample.names(), sniffer);
    }

    /** A key that is not among the names is noted, which makes the reader start again with it. */
    private static final class Rows implements Records {
        private final JsonObjects objects;
        private final List<String> names;
        private final FormatSniffer sniffer;
        private final Map<String, Integer> columns = new HashMap<>();
        private final @Nullable String[] cells;
        private final boolean[] quoted;

        Rows(JsonObjects objects, List<String> names, FormatSniffer sniffer) {
            this.objects = objects;
            this.names = names;
            this.sniffer = sniffer;
            names.forEach(name -> columns.put(name, columns.size()));
            cells = new String[names.size()];
            quoted = new boolean[names.size()];
        }

        @Override
        public List<String> names() {
            return names;
        }

        @Override
        public boolean next() throws IOException {
            Arrays.fill(cells, null);
            return objects.next(this::put);
        }

        private void put(String key, String cell, boolean isString) {
            Integer column = columns.get(key);
            if (column == null) {
                JsonObjects.requireFewKeys(sniffer.seeJsonKey(key));
            } else if (cells[column] != null) {
                throw new BadInputException("the key " + Messages.quote(key) + " is there twice. Keep one.");
            } else {
                cells[column] = cell;
                quoted[column] = isString;
            }
        }

        @Override
        public String text(int column) {
            return Objects.requireNonNullElse(cells[column], "");
        }

        @Override
        public boolean isQuoted(int column) {
            return cells[column] != null && quoted[column];
        }

        @Override
        public SourcePosition place() {
            return objects.place();
        }

        @Override
        public SourcePosition last() {
            return objects.place();
        }

        @Override
        public void close() throws IOException {
            objects.close();
        }
    }
}
