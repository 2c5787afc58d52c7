package org.armagraph.job.profile;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;
import org.armagraph.archive.Archive;
import org.armagraph.archive.Manifest;
import org.armagraph.archive.spark.BlockTasks;
import org.armagraph.table.Layout;
import org.armagraph.table.TableFormat;
import org.armagraph.table.read.Signals;
import org.armagraph.table.rows.Spans;
import org.armagraph.table.write.BlockTable;

/** The baseline size of the demo, the reports and the sweeps: a long table in zstd Parquet, sorted by node and time. */
public final class ParquetSize {
    private static final int TILE_NODES = 256;
    private static final int SPAN_STEPS = 1 << 13;

    private ParquetSize() {}

    /** The bytes of the signals without loss. The sort is within blocks, so that a task's memory stays bounded. */
    public static long of(Signals signals) {
        List<int[]> tiles = tiles(signals);
        Spans spans = spans(signals);
        return new BlockTable(
                        signals.spark(),
                        longForm(signals.format()),
                        signals.nodes(),
                        tiles,
                        spans.count(),
                        signals.stacks(tiles, spans))
                .parquetBytes();
    }

    /** The bytes of an archive's restored readings. */
    static long of(SparkSession spark, Archive archive) {
        Manifest manifest = archive.manifest();
        return BlockTasks.table(spark, archive, longForm(manifest.format()), manifest.blocks())
                .parquetBytes();
    }

    /** A table that is long already keeps its columns, and gains none for a time that is spelt in parts. */
    private static TableFormat longForm(TableFormat format) {
        return format.layout() == Layout.LONG ? format : format.withLayout(Layout.LONG);
    }

    /** Blocks of a size that suits a general-purpose compressor: these tiles, over {@link #spans}. */
    public static List<int[]> tiles(Signals signals) {
        return signals.clocks().stream()
                .flatMap(group -> IntStream.iterate(0, from -> from < group.length, from -> from + TILE_NODES)
                        .mapToObj(from -> Arrays.copyOfRange(group, from, Math.min(group.length, from + TILE_NODES))))
                .toList();
    }

    public static Spans spans(Signals signals) {
        return signals.spans(
                Math.max(1, SPAN_STEPS / signals.format().variables().size()));
    }
}
