package org.armagraph.job.fill;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.broadcast.Broadcast;
import org.armagraph.codec.block.Block;
import org.armagraph.filter.interpolate.Moments;
import org.armagraph.filter.interpolate.SignalWindow;
import org.armagraph.filter.learned.LearningBudget;
import org.armagraph.filter.learned.NodeTile;
import org.armagraph.filter.learned.TilePrior;
import org.armagraph.graph.Graph;
import org.armagraph.job.common.OrderedReduce;
import org.armagraph.table.SparkJobs;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Gathers, for each tile of a graph, stretches of its series that are spread evenly over the whole table, and works on
 * each tile's sample in a task. No sample goes to the driver.
 */
public final class TileSamples {
    /** The length of a stretch, which holds several daily cycles of most data. */
    private static final int STRETCH = 512;

    /** The steps on either side of a seam that it disturbs, through the lags of a daily cycle too. */
    private static final int SEAM_MARGIN = 32;

    private static final int MAX_PARTITIONS = 512;

    private final GraphSignals input;
    private final JavaPairRDD<Integer, Block> blocks;
    private final Timeline timeline;
    private final Moments moments;
    private final List<NodeTile> tiles;
    private final LearningBudget budget;

    /**
     * One tile's sample, with what it takes to learn from it. Node {@code i} of the window and graph is the tile's.
     *
     * @param seams the number of places at which the window jumps from one stretch of the series to the next
     */
    public record TileSample(
            NodeTile tile,
            SignalWindow window,
            Graph graph,
            double step,
            int overlap,
            LearningBudget budget,
            int seams) {
        /** The prior of the tile, in the numbers of the whole graph. */
        public @Nullable TilePrior fit() {
            return TilePrior.fit(tile, window, graph, step, overlap, budget);
        }

        /** A copy of the window without the readings beside its seams, which are harder to fill than any in the table. */
        SignalWindow withoutSeams() {
            SignalWindow copy = window.copy();
            long[] times = window.times();
            int steps = times.length;
            IntStream.range(1, steps)
                    .boxed()
                    .sorted(Comparator.comparingDouble(t -> -SignalWindow.elapsed(times[t - 1], times[t])))
                    .limit(seams)
                    .forEach(t -> {
                        for (int base = 0; base < copy.values().length; base += steps) {
                            Arrays.fill(
                                    copy.values(),
                                    base + Math.max(0, t - SEAM_MARGIN),
                                    base + Math.min(steps, t + SEAM_MARGIN),
                                    Double.NaN);
                        }
                    });
            return copy;
        }
    }

    /** Work on a sample, which may come to nothing. */
    public interface Task<T> extends Serializable {
        @Nullable
        T run(TileSample sample);
    }

    public TileSamples(GraphSignals input, Timeline timeline, JavaPairRDD<Integer, Block> blocks, Moments moments) {
        this.input = input;
        this.timeline = timeline;
        this.blocks = blocks;
        this.moments = moments;
        tiles = NodeTile.cover(input.graph());
        budget = LearningBudget.of(input.graph().size(), moments.steps());
    }

    public List<NodeTile> all() {
        return tiles;
    }

    /**
     * Up to {@code count} tiles, by systematic sampling in proportion to the gaps of their nodes that have readings.
     */
    List<NodeTile> typical(int count) {
        double[] gaps = tiles.stream()
                .mapToDouble(tile -> Arrays.stream(tile.nodes, 0, tile.core)
                        .mapToDouble(node ->
                                moments.count(node) == 0 ? 0 : 1e-6 + (double) (moments.steps() - moments.count(node)))
                        .sum())
                .toArray();
        Arrays.parallelPrefix(gaps, Double::sum);
        return IntStream.range(0, count)
                .map(k -> Arrays.binarySearch(gaps, gaps[gaps.length - 1] * (k + 0.5) / count))
                .map(found -> found < 0 ? -found - 1 : found)
                .distinct()
                .mapToObj(tiles::get)
                .toList();
    }

    /** The results of a task on some tiles, in their order. */
    public <T> List<T> map(String description, List<NodeTile> chosen, Task<T> task) {
        Broadcast<NodeTile[]> shared = input.broadcast(chosen.toArray(NodeTile[]::new));
        Broadcast<Graph> graph = input.broadcast(input.graph().symmetrized());
        double stepsInSpan = (double) moments.steps() / timeline.spans().count();
        double every = Math.max(1, (double) moments.steps() / budget.steps()) * STRETCH;
        JavaPairRDD<Integer, SignalWindow> pieces = blocks.flatMapToPair(entry -> {
            double first = Math.floor(entry._1() * stepsInSpan);
            int[] steps = IntStream.range(0, entry._2().steps())
                    .filter(step -> (first + step) % every < STRETCH)
                    .toArray();
            if (steps.length == 0) {
                return Collections.emptyIterator();
            }
            SignalWindow window = GraphSignals.snapshots(entry._2()).atSteps(steps);
            return IntStream.range(0, shared.value().length)
                    .mapToObj(tile -> new Tuple2<>(tile, window.select(shared.value()[tile].nodes)))
                    .iterator();
        });
        double step = moments.usualStep();
        int overlap = timeline.overlap();
        LearningBudget work = budget;
        int seams = every > STRETCH ? (int) Math.ceil((double) moments.steps() / every) - 1 : 0;
        JavaPairRDD<Integer, T> results = pieces.groupByKey(Math.min(MAX_PARTITIONS, chosen.size()))
                .flatMapToPair(entry -> {
                    NodeTile tile = shared.value()[entry._1()];
                    List<SignalWindow> parts = new ArrayList<>();
                    entry._2().forEach(parts::add);
                    T result = task.run(new TileSample(
                            tile,
                            SignalWindow.join(parts),
                            graph.value().select(tile.nodes),
                            step,
                            overlap,
                            work,
                            seams));
                    return Stream.ofNullable(result)
                            .map(found -> new Tuple2<>(entry._1(), found))
                            .iterator();
                });
        return SparkJobs.described(input.signals().spark(), description, () -> OrderedReduce.sorted(results.collect()));
    }
}
