package org.armagraph.job;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.armagraph.ArmagraphException;
import org.armagraph.Internal;
import org.armagraph.Messages;
import org.armagraph.PublicApi;
import org.armagraph.archive.Archive;
import org.armagraph.archive.BlockReader;
import org.armagraph.archive.Blocks;
import org.armagraph.archive.Manifest;
import org.armagraph.archive.spark.BlockTasks;
import org.armagraph.codec.block.Block;
import org.armagraph.job.common.ArchiveAlignment;
import org.armagraph.job.common.CellComparison;
import org.armagraph.job.common.Delivery;
import org.armagraph.job.common.Input;
import org.armagraph.table.HadoopSettings;
import org.armagraph.table.Layout;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.SparkJobs;
import org.armagraph.table.TableFormat;
import org.armagraph.table.read.Signals;
import org.slf4j.LoggerFactory;

/**
 * Checks that every file of an archive is whole and that every block decodes. Given the original, it also checks each
 * reading against the bound, and that gaps, NaN and infinities are where they were. A failed check throws.
 *
 * <pre>{@code
 * double largest = Verify.of("sensors.arma").against(original).largestError();
 * }</pre>
 */
@PublicApi
public final class Verify {

    private final String location;
    private final ReadOptions options;
    private final boolean partial;
    private final Consumer<String> notes;

    private Verify(String location, ReadOptions options, boolean partial, Consumer<String> notes) {
        this.location = location;
        this.options = options;
        this.partial = partial;
        this.notes = notes;
    }

    /**
     * A comparison that passed. The first figures are over all variables.
     *
     * @param compared the original's finite readings and texts
     * @param rnmse the norm of all errors over the norm of all readings
     */
    public record Result(
            ArchiveInfo archive, long compared, double largestError, double rnmse, List<VariableResult> variables) {
        @Internal
        public Result {}
    }

    /** The same figures for one variable. */
    public record VariableResult(String name, long compared, double largestError, double rnmse) {
        @Internal
        public VariableResult {}
    }

    public static Verify of(String location) {
        return new Verify(location, ReadOptions.defaults(), false, LoggerFactory.getLogger(Verify.class)::info);
    }

    /** How to read the original. Unless they choose its columns, those that the archive has are read. */
    public Verify reading(ReadOptions readOptions) {
        return new Verify(location, readOptions, partial, notes);
    }

    /** Lets the archive hold more than the original does, as when the original is one day's input. */
    public Verify partial() {
        return new Verify(location, options, true, notes);
    }

    /** Receives notes on how the original was read, and on any column of it that the archive lacks. By default this is logged. */
    public Verify notes(Consumer<String> listener) {
        return new Verify(location, options, partial, listener);
    }

    /** Checks the archive alone. */
    public ArchiveInfo run(SparkSession spark) {
        return Archive.reading(HadoopSettings.of(spark), location, archive -> {
            decodeAll(spark, archive);
            return ArchiveInfo.of(archive);
        });
    }

    public Result against(Dataset<Row> original) {
        return against(original.sparkSession(), read -> Signals.of(original, read));
    }

    /** Compares with a file, folder, glob, archive or {@code table:NAME}. */
    public Result against(SparkSession spark, String original) {
        return against(spark, read -> Input.read(spark, original, read));
    }

    private Result against(SparkSession spark, Function<ReadOptions, Signals> original) {
        TableFormat format =
                Archive.open(HadoopSettings.of(spark), location).manifest().format();
        try (Signals signals = original.apply(Input.optionsFor(format, options))) {
            signals.notes().forEach(notes);
            return against(signals.inUnitOf(format.timeType()));
        }
    }

    /** Compares with a table that has been read already, and leaves it open. */
    @Internal
    public Result against(Signals original) {
        SparkSession spark = original.spark();
        return Archive.reading(
                HadoopSettings.of(spark), location, archive -> compare(archive, original, decodeAll(spark, archive)));
    }

    /** Decodes every block. Returns two counts for each variable: its null cells, and its cells that are no gap. */
    private static long[][] decodeAll(SparkSession spark, Archive archive) {
        archive.graph();
        BlockReader reader = archive.reader();
        TableFormat format = archive.manifest().format();
        int variables = format.variables().size();
        return SparkJobs.described(
                spark,
                "decoding every block",
                () -> BlockTasks.distribute(spark, archive.manifest().blocks())
                        .map(ref -> {
                            long[][] counts = new long[variables][2];
                            reader.checkStatistics(ref);
                            for (int variable = 0; variable < variables; variable++) {
                                Block block = reader.read(ref, variable);
                                if (format.stacking() == null && variables > 1) {
                                    block = Blocks.withNulls(block, reader.frame(ref));
                                }
                                for (byte state : block.states()) {
                                    counts[variable][0] += state == Block.NULL ? 1 : 0;
                                    counts[variable][1] += ArchiveAlignment.isGap(state) ? 0 : 1;
                                }
                            }
                            return counts;
                        })
                        .fold(
                                new long[variables][2],
                                (one, other) -> IntStream.range(0, variables)
                                        .mapToObj(i -> new long[] {one[i][0] + other[i][0], one[i][1] + other[i][1]})
                                        .toArray(long[][]::new)));
    }

    private Result compare(Archive archive, Signals original, long[][] stored) {
        Manifest manifest = archive.manifest();
        TableFormat format = manifest.format();
        Delivery table = Delivery.of(original, format);
        int[] variables = table.variables();
        List<String> unstored = new ArrayList<>(original.format().variableNames());
        unstored.removeAll(table.signals().format().variableNames());
        if (!unstored.isEmpty()) {
            notes.accept("warning: " + location + " does not hold the original's "
                    + (unstored.size() == 1 ? "column " : "columns ")
                    + unstored.stream().map(Messages::quote).collect(Collectors.joining(", "))
                    + ". Keep the original, or compress it with --value-column all.");
        }
        // A wide table cannot tell a null from a missing row, and a part may have been filled in by late readings.
        boolean strictGaps = !partial
                && format.layout() == Layout.LONG
                && original.format().layout() == Layout.LONG
                && (format.stacking() == null) == (original.format().stacking() == null);
        List<CellComparison.Tally> tallies = new CellComparison(
                        ArchiveAlignment.of(archive, table.signals()),
                        format,
                        variables,
                        Arrays.stream(variables).mapToObj(manifest::tolerance).toList(),
                        strictGaps,
                        partial)
                .run(table);
        CellComparison.Tally all =
                tallies.stream().reduce(CellComparison.Tally::plus).orElseThrow();
        if (all.faults() > 0) {
            throw new ArmagraphException(
                    location + " does not match the original in " + Messages.count(all.faults(), "cell")
                            + (all.faults() == 1 ? ": " : ". The first: ") + all.firstFault() + ".");
        }
        // Variables that were left out on purpose are not missed.
        int[] expected = options.valueColumns.isEmpty() && options.where.isEmpty()
                ? IntStream.range(0, stored.length).toArray()
                : variables;
        long extra = Arrays.stream(expected)
                        .mapToLong(variable -> stored[variable][1] + (strictGaps ? stored[variable][0] : 0))
                        .sum()
                - all.present()
                - (strictGaps ? all.nulls() : 0);
        if (extra > 0 && !partial) {
            throw new ArmagraphException(
                    location + " does not match the original: it has " + Messages.count(extra, "more cell")
                            + ". If the original is only a part of the archive, use --partial.");
        }
        List<VariableResult> results = IntStream.range(0, variables.length)
                .mapToObj(i -> new VariableResult(
                        table.variable(i).name(),
                        tallies.get(i).readings(),
                        tallies.get(i).errors().largest(),
                        tallies.get(i).errors().rnmse()))
                .toList();
        return new Result(
                ArchiveInfo.of(archive),
                all.readings(),
                all.errors().largest(),
                all.errors().rnmse(),
                results);
    }
}
