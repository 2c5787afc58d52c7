package org.armagraph.experiment;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.example.GroupReadSupport;
import org.apache.parquet.hadoop.util.HadoopOutputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.armagraph.BadInputException;
import org.armagraph.table.Destination;
import org.armagraph.table.Locations;
import org.armagraph.table.TableFormat;
import org.armagraph.table.rows.NumberText;
import org.jspecify.annotations.Nullable;

/**
 * One row of a sweep's table: a run, and either its figures or why it failed.
 *
 * @param settings the codec's options, such as {@code bits=7 order=4}
 * @param maxError the bound that was asked for, if one number gives it
 * @param bound the bound otherwise, such as {@code max-range-error=0.01}
 * @param input fingerprints of the signals, the graph and any bounds by node, joined by dashes
 */
public record SweepResult(
        String codec,
        String graph,
        String settings,
        @Nullable Double maxError,
        @Nullable String bound,
        String input,
        @Nullable Figures figures,
        @Nullable String failure) {
    /** The table's file within a sweep's folder. */
    public static final String FILE = "results.parquet";

    private static final MessageType SCHEMA = MessageTypeParser.parseMessageType("""
            message sweep {
              required binary codec (STRING);
              required binary graph (STRING);
              required binary settings (STRING);
              optional double max_error;
              optional int64 readings;
              optional int64 bytes;
              optional double bits_per_value;
              optional int64 payload_bytes;
              optional double payload_bits_per_value;
              optional double rnmse;
              optional double largest_error;
              optional double seconds;
              optional binary failure (STRING);
              required binary input (STRING);
              optional binary bound (STRING);
              optional group variables (LIST) {
                repeated group list {
                  required group element {
                    required binary name (STRING);
                    required int64 readings;
                    required int64 payload_bytes;
                    required double rnmse;
                    required double largest_error;
                  }
                }
              }
            }""");

    /**
     * What a run measured.
     *
     * @param bytes all that it takes to restore the table
     * @param seconds the time to encode and write, after the input has been read
     * @param variables empty for a run that cannot tell them apart
     */
    public record Figures(
            long readings,
            long bytes,
            long payloadBytes,
            double rnmse,
            double largestError,
            double seconds,
            List<Share> variables) {
        /**
         * The totals of all variables, with RNMSE = √(mean of RNMSEᵥ²) over the variables v that hold measurements. Their
         * units differ, so one norm over all readings would heed only the variable with the largest numbers.
         */
        static Figures of(TableFormat format, List<Share> variables, long bytes, double seconds) {
            double meanSquare = IntStream.range(0, variables.size())
                    .filter(format::isMeasured)
                    .mapToDouble(i -> Math.pow(variables.get(i).rnmse, 2))
                    .average()
                    .orElse(0);
            return new Figures(
                    variables.stream().mapToLong(Share::readings).sum(),
                    bytes,
                    variables.stream().mapToLong(Share::payloadBytes).sum(),
                    Math.sqrt(meanSquare),
                    variables.stream().mapToDouble(Share::largestError).max().orElse(0),
                    seconds,
                    variables);
        }

        public double bitsPerValue() {
            return 8.0 * bytes / Math.max(1, readings);
        }

        public double payloadBitsPerValue() {
            return 8.0 * payloadBytes / Math.max(1, readings);
        }
    }

    /** What a run measured for one variable. */
    public record Share(String name, long readings, long payloadBytes, double rnmse, double largestError) {}

    /** The bound as a flag of {@code compress} without its dashes, or nothing if there is none. */
    public String boundLabel() {
        return maxError != null ? "max-error=" + NumberText.of(maxError.doubleValue()) : Objects.toString(bound, "");
    }

    /** What tells this run from the others of its sweep. */
    public String label() {
        return codec
                + (graph.equals(Sweep.NO_GRAPH) ? "" : " graph=" + graph)
                + (settings.isEmpty() ? "" : " " + settings)
                + (boundLabel().isEmpty() ? "" : " " + boundLabel());
    }

    /** The figures of a run that did not fail. */
    public Figures measured() {
        return Objects.requireNonNull(figures);
    }

    /** Whether this is a baseline, as opposed to one of armagraph's codecs. */
    public boolean isBaseline() {
        return codec.equals(SweepBaselines.PARQUET) || codec.equals(SweepBaselines.ROUNDING);
    }

    SweepResult with(@Nullable Figures measured, @Nullable String reason) {
        return new SweepResult(codec, graph, settings, maxError, bound, input, measured, reason);
    }

    static Path file(String folder) {
        return new Path(Locations.path(folder), FILE);
    }

    /** The rows of the sweep in a folder. */
    public static List<SweepResult> read(Configuration hadoop, String folder) {
        Path file = file(folder);
        List<SweepResult> results = new ArrayList<>();
        try (ParquetReader<Group> reader = ParquetReader.builder(new GroupReadSupport(), file)
                .withConf(hadoop)
                .build()) {
            for (Group row; (row = reader.read()) != null; ) {
                results.add(of(row));
            }
        } catch (IOException | RuntimeException e) {
            throw new BadInputException(file + " is missing, or is not the table of a sweep.", e);
        }
        return results;
    }

    private static SweepResult of(Group row) {
        boolean failed = has(row, "failure");
        return new SweepResult(
                row.getString("codec", 0),
                row.getString("graph", 0),
                row.getString("settings", 0),
                has(row, "max_error") ? row.getDouble("max_error", 0) : null,
                has(row, "bound") ? row.getString("bound", 0) : null,
                row.getString("input", 0),
                failed
                        ? null
                        : new Figures(
                                row.getLong("readings", 0),
                                row.getLong("bytes", 0),
                                row.getLong("payload_bytes", 0),
                                row.getDouble("rnmse", 0),
                                row.getDouble("largest_error", 0),
                                row.getDouble("seconds", 0),
                                shares(row)),
                failed ? row.getString("failure", 0) : null);
    }

    /** A table of release 1 lacks the last columns. */
    private static boolean has(Group row, String column) {
        return row.getType().containsField(column) && row.getFieldRepetitionCount(column) > 0;
    }

    private static List<Share> shares(Group row) {
        int count = has(row, "variables") ? row.getGroup("variables", 0).getFieldRepetitionCount("list") : 0;
        return IntStream.range(0, count)
                .mapToObj(i -> row.getGroup("variables", 0).getGroup("list", i).getGroup("element", 0))
                .map(share -> new Share(
                        share.getString("name", 0),
                        share.getLong("readings", 0),
                        share.getLong("payload_bytes", 0),
                        share.getDouble("rnmse", 0),
                        share.getDouble("largest_error", 0)))
                .toList();
    }

    /** Replaces the table in a folder, once the new one is whole. */
    static void write(Configuration hadoop, String folder, Collection<SweepResult> results) {
        Destination.of(file(folder).toString()).overwriting().write(hadoop, (files, staging) -> {
            Path file = new Path(staging, FILE);
            try (ParquetWriter<Group> writer = ExampleParquetWriter.builder(HadoopOutputFile.fromPath(file, hadoop))
                    .withConf(new Configuration(hadoop))
                    .withType(SCHEMA)
                    .build()) {
                for (SweepResult result : results) {
                    writer.write(result.row());
                }
            }
            return file;
        });
    }

    private Group row() {
        Group row = new SimpleGroup(SCHEMA)
                .append("codec", codec)
                .append("graph", graph)
                .append("settings", settings)
                .append("input", input);
        if (maxError != null) {
            row.add("max_error", maxError.doubleValue());
        }
        if (bound != null) {
            row.add("bound", bound);
        }
        if (figures != null && !figures.variables.isEmpty()) {
            Group list = row.addGroup("variables");
            figures.variables.forEach(share -> list.addGroup("list")
                    .addGroup("element")
                    .append("name", share.name)
                    .append("readings", share.readings)
                    .append("payload_bytes", share.payloadBytes)
                    .append("rnmse", share.rnmse)
                    .append("largest_error", share.largestError));
        }
        return figures == null
                ? row.append("failure", String.valueOf(failure))
                : row.append("readings", figures.readings)
                        .append("bytes", figures.bytes)
                        .append("bits_per_value", figures.bitsPerValue())
                        .append("payload_bytes", figures.payloadBytes)
                        .append("payload_bits_per_value", figures.payloadBitsPerValue())
                        .append("rnmse", figures.rnmse)
                        .append("largest_error", figures.largestError)
                        .append("seconds", figures.seconds);
    }
}
