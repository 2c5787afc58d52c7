package org.armagraph.job.profile;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.archive.Archive;
import org.armagraph.job.ArchiveInfo;
import org.armagraph.job.common.Delivery;
import org.armagraph.job.common.Input;
import org.armagraph.table.HadoopSettings;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.TableFormat;
import org.armagraph.table.TimeType;
import org.armagraph.table.read.Signals;
import org.jspecify.annotations.Nullable;

/** Measures an {@link ArchiveProfile} on the executors. Only sums and short excerpts reach the driver. */
public final class Profiler {
    /** A variable costs its own Spark jobs and six plots, so by default only this many, the largest on disk, get them. */
    private static final int USUAL_DETAILS = 3;

    private Profiler() {}

    /**
     * The profile of the newest version at a location.
     *
     * @param original the table to compare with, if any
     * @param variables those to look into, or null for the costliest
     */
    public static ArchiveProfile run(
            SparkSession spark,
            String location,
            @Nullable String original,
            ReadOptions options,
            @Nullable List<String> variables) {
        return Archive.reading(HadoopSettings.of(spark), location, archive -> {
            TableFormat format = archive.manifest().format();
            ArchiveInfo info = ArchiveInfo.of(archive);
            int[] chosen = variables == null ? costliest(format, info) : named(format, variables);
            try (Signals read =
                    original == null ? null : Input.read(spark, original, Input.optionsFor(format, options))) {
                Delivery table = read == null ? null : Delivery.of(read.inUnitOf(format.timeType()), format);
                NodeMap map = NodeMap.of(archive.graph());
                List<ArchiveProfile.Detail> details = Arrays.stream(chosen)
                        .mapToObj(variable ->
                                new VariableProfiler(spark, archive, map, variable).run(column(table, variable)))
                        .toList();
                // Only the stored columns count, since others would inflate the ratio to Parquet.
                long parquetBytes = table == null ? ParquetSize.of(spark, archive) : ParquetSize.of(table.signals());
                return new ArchiveProfile(
                        info,
                        parquetBytes,
                        table != null,
                        map,
                        format.timeType().nanos() > 0,
                        details);
            }
        });
    }

    /** A time as a plot takes it: in milliseconds since 1970, or as its step. */
    static double axis(TimeType clock, long time) {
        return (clock.nanos() > 0 ? (double) clock.nanos() / 1e6 : 1) * (double) time;
    }

    private static int[] costliest(TableFormat format, ArchiveInfo info) {
        return IntStream.range(0, format.variables().size())
                .filter(format::isMeasured)
                .boxed()
                .sorted(Comparator.comparingLong(
                        variable -> -info.variables().get(variable).payloadBytes()))
                .limit(USUAL_DETAILS)
                .mapToInt(variable -> variable)
                .toArray();
    }

    private static int[] named(TableFormat format, List<String> names) {
        int[] variables = format.find("--variables", names);
        for (int variable : variables) {
            if (!format.variables().get(variable).isNumber()) {
                throw new BadInputException("--variables names "
                        + Messages.quote(format.variableNames().get(variable))
                        + ", which holds no numbers to plot. Drop it: the page lists every variable's size.");
            }
        }
        return variables;
    }

    /** One of the archive's variables in the original, or null if that lacks it or has it as text. */
    private static @Nullable Signals column(@Nullable Delivery table, int variable) {
        int place = table == null ? -1 : Arrays.binarySearch(table.variables(), variable);
        Signals column = table == null || place < 0 ? null : table.signals().select(place);
        return column == null || column.format().variable().isText() ? null : column;
    }
}
