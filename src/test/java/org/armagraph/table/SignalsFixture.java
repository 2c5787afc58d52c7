package org.armagraph.table;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;
import org.armagraph.TestSpark;
import org.armagraph.table.read.Signals;
import org.armagraph.table.rows.Spans;
import org.armagraph.table.write.BlockTable;
import org.junit.jupiter.api.io.TempDir;

/** Reads text as signals on the shared Spark session, and writes them back. */
abstract class SignalsFixture {
    static final ReadOptions DEFAULTS = ReadOptions.defaults();
    final SparkSession spark = TestSpark.session();

    @TempDir
    Path folder;

    Signals csv(String text, ReadOptions options) throws IOException {
        Path file = Files.writeString(Files.createTempFile(folder, "in", ".csv"), text);
        return Signals.read(spark, file.toString(), options);
    }

    static BlockTable table(Signals signals, TableFormat format, int tileSize, int steps) {
        int nodes = signals.nodes().size();
        List<int[]> tiles = new ArrayList<>();
        for (int first = 0; first < nodes; first += tileSize) {
            tiles.add(IntStream.range(first, Math.min(nodes, first + tileSize)).toArray());
        }
        Collections.reverse(tiles);
        Spans spans = signals.spans(steps);
        return new BlockTable(
                signals.spark(), format, signals.nodes(), tiles, spans.count(), signals.stacks(tiles, spans));
    }

    String asCsv(Signals signals) throws IOException {
        try (signals) {
            Path out = folder.resolve("out.csv");
            table(signals, signals.format(), 7, 100)
                    .write(Destination.of(out.toString()).overwriting());
            return Files.readString(out);
        }
    }
}
