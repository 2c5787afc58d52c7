package org.armagraph;

import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPInputStream;

/** The real data sets beside the checkout, read without the product's own parsers. */
public final class SharedData {
    private SharedData() {}

    /** A file or folder of the data. If it is missing the test is skipped, or fails when CI is true. */
    public static Path path(String name) {
        Path path = Path.of(System.getenv().getOrDefault("ARMAGRAPH_DATA", "../shared/data"), name);
        if (!Files.exists(path)) {
            String message = "real data not found at " + path;
            return "true".equals(System.getenv("CI")) ? fail(message) : abort(message);
        }
        return path.toAbsolutePath().normalize();
    }

    /** The signals file of a set, gzipped or not. */
    public static Path signalsFile(String set) {
        Path plain = path(set).resolve("signals.csv");
        return Files.exists(plain) ? plain : path(set + "/signals.csv.gz");
    }

    /** The readings of a set by step and node, with NaN for a gap. */
    public static double[][] snapshots(String set) {
        return rows(signalsFile(set)).stream()
                .skip(1)
                .map(row -> Arrays.stream(row, 1, row.length)
                        .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell))
                        .toArray())
                .toArray(double[][]::new);
    }

    /** The rows of a clean comma-separated file, header first. */
    public static List<String[]> rows(Path file) {
        try (InputStream raw = Files.newInputStream(file);
                InputStream in = file.toString().endsWith(".gz") ? new GZIPInputStream(raw) : raw) {
            return new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8))
                    .lines()
                    .map(line -> line.split(",", -1))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
