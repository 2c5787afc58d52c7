package org.armagraph.job.fill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.armagraph.TestSpark;
import org.armagraph.codec.block.Block;
import org.armagraph.filter.interpolate.JointPrior;
import org.armagraph.filter.interpolate.Moments;
import org.armagraph.filter.interpolate.SignalWindow;
import org.armagraph.filter.learned.Fields;
import org.armagraph.filter.learned.LearningBudget;
import org.armagraph.filter.learned.NodeTile;
import org.armagraph.graph.Graph;
import org.armagraph.graph.TestGraphs;
import org.armagraph.job.InterpolateTest;
import org.armagraph.job.fill.TileSamples.TileSample;
import org.armagraph.table.Interval;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.read.Signals;
import org.junit.jupiter.api.Test;

class GapFillingTest {
    private static final double GAP = Double.NaN;

    private static JavaPairRDD<Integer, Block> blocks(GraphSignals input, Timeline timeline) {
        return timeline.blocks(input, timeline.stacks(input), 0);
    }

    private static GapFilling fill(GraphSignals input, Timeline timeline, FillSettings settings) {
        JavaPairRDD<Integer, Block> blocks = blocks(input, timeline);
        return GapFilling.of(input, timeline, blocks, input.moments(blocks), settings, note -> {});
    }

    private static List<SignalWindow> filled(GraphSignals input, Timeline timeline, JointPrior prior) {
        JavaPairRDD<Integer, BlockWindow> windows = timeline.windows(blocks(input, timeline));
        GapEstimator estimator = new JointEstimator(input, timeline, windows, prior);
        return windows.values().collect().stream()
                .map(part -> {
                    estimator.fill(part.window);
                    return part.inner(part.window);
                })
                .toList();
    }

    @Test
    void noSeamShowsEvenWhereOutagesOutlastTheOverlap() {
        int nodes = 9;
        int steps = 1700;
        Random random = new Random(2);
        double[][] values = new double[steps][nodes];
        for (int step = 0; step < steps; step++) {
            for (int node = 0; node < nodes; node++) {
                boolean out = (step >= 450 && step < 900)
                        || (node == 2 && step > 1000)
                        || (node == 8 && step > 90 && step < 1500);
                values[step][node] = out ? GAP : node + step / 100.0 + 0.01 * random.nextGaussian();
            }
        }
        try (Signals signals = Signals.of(
                InterpolateTest.table(
                        values,
                        IntStream.range(0, nodes).mapToObj(node -> "n" + node).toList()),
                ReadOptions.defaults())) {
            GraphSignals input =
                    new GraphSignals(signals, TestGraphs.planar(8).select(new int[] {0, 1, 2, 3, 4, 5, 6, 7, -1}));
            Moments moments = input.moments(blocks(input, Timeline.of(signals, null, steps, 40)));
            JointPrior prior = JointPrior.candidates(input.graph(), moments)[0];
            SignalWindow whole =
                    filled(input, Timeline.of(signals, null, steps, 40), prior).get(0);
            Timeline cut = Timeline.of(signals, null, 85, 40);
            List<SignalWindow> parts = filled(input, cut, prior);
            GapFilling tuned = fill(input, cut, new FillSettings());
            assertThat(tuned.filled()).isEqualTo(8 * 450 + 699 + 1409);
            assertThat(tuned.blocks().values().map(stack -> stack.get(0)).collect())
                    .allSatisfy(part ->
                            assertThat(part.values()[0]).isCloseTo((double) part.times()[0] / 100, within(1.0)));
            assertThat(parts).hasSize(20);
            for (SignalWindow part : parts) {
                for (int node = 0; node < nodes; node++) {
                    int from = node * steps + (int) part.times()[0];
                    assertThat(Arrays.copyOfRange(part.values(), node * part.steps(), (node + 1) * part.steps()))
                            .as("node %d from step %d", node, part.times()[0])
                            .containsExactly(
                                    Arrays.copyOfRange(whole.values(), from, from + part.steps()),
                                    within(node == 8 ? 1e-6 : 0.01));
                }
            }
        }
    }

    @Test
    void readingsBesideTheSeamOfASampleAreNotScored() {
        long[] times = LongStream.range(0, 200)
                .map(step -> step < 120 ? step : step + 5000)
                .toArray();
        SignalWindow window = new SignalWindow(times, new double[400]);
        Graph graph = Fields.isolated(2);
        TileSample sample =
                new TileSample(NodeTile.cover(graph).get(0), window, graph, 1, 256, LearningBudget.of(2, 200), 1);

        assertThat(sample.withoutSeams().gapRuns()).containsExactly(88, 152, 288, 352);
        assertThat(window.gaps()).isZero();
    }

    @Test
    void createdTimesAndLongGapsReachAcrossSpans() {
        // Gaps of 2 at the start, then of 11, 12, 1 and 29. Whole spans of five steps have no row.
        List<Integer> read = List.of(2, 14, 27, 29, 59);
        List<Row> rows = new ArrayList<>(List.of(RowFactory.create(0, null)));
        read.forEach(time -> rows.add(RowFactory.create(time, 1.0 * time)));
        Dataset<Row> table = TestSpark.session().createDataFrame(rows, StructType.fromDDL("time int, a double"));
        FillSettings settings = new FillSettings();
        settings.maxGap = Interval.parse("--max-gap", "11");
        try (Signals signals = Signals.of(table, ReadOptions.defaults())) {
            GapFilling filling = fill(
                    GraphSignals.of(signals, null, null, "a test", note -> {}),
                    Timeline.of(signals, Interval.parse("--step", "1"), 5, 2),
                    settings);
            assertThat(filling.filled()).isEqualTo(14);
            assertThat(filling.tooLong()).isEqualTo(41);
            List<Block> blocks =
                    filling.blocks().values().map(stack -> stack.get(0)).collect();
            for (int time = 0; time < 60; time++) {
                assertThat(blocks.get(time / 5).states()[time % 5] != Block.NULL)
                        .as("time %d", time)
                        .isEqualTo(time < 14 || time == 28 || read.contains(time));
            }
        }
    }
}
