package org.armagraph.job.profile;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.JavaRDD;
import org.armagraph.BadInputException;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.job.fill.SuspectList;
import org.armagraph.table.SparkJobs;
import org.armagraph.table.TableFormat;
import org.armagraph.table.TimeType;
import org.armagraph.table.read.Signals;
import org.armagraph.table.rows.Spans;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * What a report shows of a table that was filled or checked: totals, and the few excerpts with the most to see.
 *
 * @param dated whether times are milliseconds since 1970, rather than steps
 */
public record RepairProfile(long values, long filled, long suspects, boolean dated, List<Stretch> stretches) {
    private static final int STRETCHES = 6;
    private static final int STEPS = 240;

    /**
     * One node's values over some steps. Each array has an entry for each step, which is NaN where it does not apply.
     * This is no record because it is shuffled, and Kryo cannot write records.
     */
    public static final class Stretch implements Serializable {
        public String title = "";
        public final double[] times;
        public final double[] readings;
        public final double[] filled;
        public final double[] deviations;

        /** The values that the suspects had when they were listed. */
        public final double[] suspects;

        private final int node;
        /** The numbers of readings, filled values and suspects. */
        private final long[] counts;

        /**
         * @param stack the values, then perhaps the flags of those that were filled, and then perhaps their deviations
         * @param listed the suspects, each as its node, its time and the bits of its value
         */
        private Stretch(int node, BlockStack stack, Iterable<long[]> listed, TimeType clock) {
            this.node = node;
            times = Arrays.stream(stack.times())
                    .mapToDouble(time -> Profiler.axis(clock, time))
                    .toArray();
            IntPredicate flagged = step -> stack.variables() > 1 && stack.get(1).value(step) == 1;
            readings = column(
                    step -> flagged.test(step) ? Double.NaN : stack.get(0).value(step));
            filled = column(step -> flagged.test(step) ? stack.get(0).value(step) : Double.NaN);
            deviations = column(step ->
                    stack.variables() > 2 && flagged.test(step) ? stack.get(2).value(step) : Double.NaN);
            suspects = column(step -> Double.NaN);
            for (long[] cell : listed) {
                int step = Arrays.binarySearch(stack.times(), cell[1]);
                if (step >= 0) {
                    suspects[step] = Double.longBitsToDouble(cell[2]);
                }
            }
            counts = Stream.of(readings, filled, suspects)
                    .mapToLong(column ->
                            Arrays.stream(column).filter(Double::isFinite).count())
                    .toArray();
        }

        private double[] column(IntToDoubleFunction entry) {
            return IntStream.range(0, times.length).mapToDouble(entry).toArray();
        }

        /** Best first: by min(3, suspects), then by min(3 × filled values, readings), and then by node and time. */
        private static int compare(Stretch one, Stretch other) {
            return Comparator.<Stretch>comparingLong(stretch -> -Math.min(3, stretch.counts[2]))
                    .thenComparingLong(stretch -> -Math.min(3 * stretch.counts[1], stretch.counts[0]))
                    .thenComparingInt(stretch -> stretch.node)
                    .thenComparingDouble(stretch -> stretch.times[0])
                    .compare(one, other);
        }
    }

    /** Measures the variables of a table that have a column of flags beside them or, given suspects, all. */
    public static RepairProfile of(Signals signals, @Nullable SuspectList suspects) {
        TableFormat format = signals.format();
        List<String> names = format.variableNames();
        int[] measured = IntStream.range(0, names.size())
                .filter(format::isMeasured)
                .filter(variable -> !names.get(variable).matches("(?s)(.*_)?stddev"))
                .toArray();
        long[] totals = new long[3];
        List<Stretch> best = new ArrayList<>();
        for (int variable : measured) {
            String prefix = names.contains("filled") && measured.length == 1 ? "" : names.get(variable) + "_";
            int[] columns = IntStream.of(variable, names.indexOf(prefix + "filled"), names.indexOf(prefix + "stddev"))
                    .takeWhile(column -> column >= 0)
                    .toArray();
            if (columns.length == 1 && suspects == null) {
                continue;
            }
            JavaRDD<long[]> listed = suspects == null
                    ? SparkJobs.context(signals.spark()).emptyRDD()
                    : suspects.cells(signals, names.get(variable), measured.length == 1);
            JavaRDD<Stretch> stretches = stretches(signals.select(columns), listed);
            long[] counts = stretches.map(stretch -> stretch.counts).fold(new long[3], (one, other) ->
                    new long[] {one[0] + other[0], one[1] + other[1], one[2] + other[2]});
            Arrays.setAll(totals, k -> totals[k] + counts[k]);
            for (Stretch stretch : stretches
                    .mapToPair(stretch -> new Tuple2<>(stretch.node, stretch))
                    .reduceByKey((one, other) -> Stretch.compare(one, other) <= 0 ? one : other)
                    .values()
                    .takeOrdered(STRETCHES, (Comparator<Stretch> & Serializable) Stretch::compare)) {
                stretch.title = "Node " + signals.nodes().get(stretch.node)
                        + (measured.length > 1 ? ", " + names.get(variable) : "");
                best.add(stretch);
            }
        }
        if (best.isEmpty()) {
            throw new BadInputException(
                    "the table has no column 'filled'. Give what interpolate wrote with --uncertainty or --layout long, or add --suspects.");
        }
        return new RepairProfile(
                totals[0] + totals[1],
                totals[1],
                totals[2],
                format.timeType().nanos() > 0,
                best.stream().sorted(Stretch::compare).limit(STRETCHES).toList());
    }

    private static JavaRDD<Stretch> stretches(Signals signals, JavaRDD<long[]> suspects) {
        Spans spans = signals.spans(STEPS);
        TimeType clock = signals.format().timeType();
        List<int[]> tiles = IntStream.range(0, signals.nodes().size())
                .mapToObj(node -> new int[] {node})
                .toList();
        return signals.stacks(tiles, spans)
                .mapToPair(entry ->
                        new Tuple2<>(new Tuple2<>(entry._1().tile(), entry._1().span()), entry._2()))
                .cogroup(suspects.mapToPair(
                        cell -> new Tuple2<>(new Tuple2<>((int) cell[0], spans.indexOf(cell[1])), cell)))
                .flatMap(group -> StreamSupport.stream(group._2()._1().spliterator(), false)
                        .map(stack ->
                                new Stretch(group._1()._1(), stack, group._2()._2(), clock))
                        .iterator());
    }
}
