package org.armagraph.job.detect;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.storage.StorageLevel;
import org.armagraph.Messages;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.BlockKey;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.codec.block.ValueType;
import org.armagraph.filter.detect.Fault;
import org.armagraph.filter.detect.Suspect;
import org.armagraph.filter.detect.TileDetector;
import org.armagraph.filter.learned.TilePrior;
import org.armagraph.job.fill.BlockWindow;
import org.armagraph.job.fill.GraphSignals;
import org.armagraph.job.fill.SuspectList;
import org.armagraph.job.fill.TileSamples;
import org.armagraph.job.fill.Timeline;
import org.armagraph.table.Layout;
import org.armagraph.table.SparkJobs;
import org.armagraph.table.TableFormat;
import org.armagraph.table.Variable;
import org.armagraph.table.read.Signals;
import org.armagraph.table.write.BlockTable;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * The suspects of a table, found and kept on the executors until they are released.
 *
 * @param stacks one for each span and each series that has suspects in it. A series is a node of a chosen variable
 */
public record Detection(
        BlockTable table, JavaPairRDD<BlockKey, BlockStack> stacks, long readings, Map<String, Long> kinds) {
    private static final List<Variable> FINDINGS = List.of(
            Variable.of("expected", Variable.Domain.NUMBER),
            Variable.of("score", Variable.Domain.NUMBER),
            Variable.of("kind", Variable.Domain.TEXT));

    public static Detection of(GraphSignals input, int[] chosen, double least, Consumer<String> notes) {
        Signals signals = input.signals();
        int nodes = signals.nodes().size();
        Timeline timeline = Timeline.overlapping(signals, null);
        JavaPairRDD<Integer, BlockStack> read = timeline.stacks(input);
        List<JavaPairRDD<BlockKey, BlockStack>> found = new ArrayList<>();
        for (int k = 0; k < chosen.length; k++) {
            JavaPairRDD<Integer, Block> blocks = timeline.blocks(input, read, chosen[k]);
            Broadcast<TileDetector[]> detectors =
                    input.broadcast(fit(input.variable(chosen[k]), timeline, blocks, input.notesOn(chosen[k], notes)));
            Signals variable = signals.select(chosen[k]);
            Listing listing = new Listing(
                    k * nodes, input.hasManyVariables() ? input.name(chosen[k]) : null, variable.min(), variable.max());
            found.add(timeline.windows(blocks)
                    .flatMapToPair(entry -> listing.of(entry._1(), entry._2(), detectors.value(), least)
                            .iterator()));
        }
        JavaPairRDD<BlockKey, BlockStack> stacks =
                found.stream().reduce(JavaPairRDD::union).orElseThrow().persist(StorageLevel.DISK_ONLY());
        Map<String, Long> counts = SparkJobs.described(
                signals.spark(),
                "looking for faults",
                () -> stacks.values()
                        .flatMap(stack -> IntStream.range(0, stack.steps())
                                .mapToObj(stack.get(Listing.KIND)::text)
                                .iterator())
                        .countByValue());
        Map<String, Long> kinds = new LinkedHashMap<>();
        Arrays.stream(Fault.values())
                .forEach(kind -> kinds.put(kind.toString(), counts.getOrDefault(kind.toString(), 0L)));

        List<String> series = Collections.nCopies(chosen.length, signals.nodes()).stream()
                .flatMap(List::stream)
                .toList();
        List<int[]> tiles = IntStream.range(0, series.size())
                .mapToObj(one -> new int[] {one})
                .toList();
        BlockTable table = new BlockTable(
                signals.spark(),
                format(input, chosen),
                series,
                tiles,
                timeline.spans().count(),
                stacks);
        return new Detection(table, stacks, signals.select(chosen).readings(), kinds);
    }

    public void release() {
        stacks.unpersist(true);
    }

    private static TableFormat format(GraphSignals input, int[] chosen) {
        TableFormat own = input.signals().format();
        ValueType type = Arrays.stream(chosen)
                .mapToObj(variable -> own.variables().get(variable).type())
                .reduce(TableFormat::widen)
                .orElseThrow();
        List<Variable> columns = new ArrayList<>(List.of(Variable.number("value", type)));
        columns.addAll(FINDINGS);
        if (input.hasManyVariables()) {
            columns.add(Variable.of(SuspectList.VARIABLE, Variable.Domain.TEXT));
        }
        return TableFormat.of(Layout.LONG, own.timeType(), type)
                .withTypes(own.timeType(), own.nodeType())
                .withVariables(columns);
    }

    private static TileDetector[] fit(
            GraphSignals input, Timeline timeline, JavaPairRDD<Integer, Block> blocks, Consumer<String> notes) {
        TileSamples samples = new TileSamples(input, timeline, blocks, input.moments(blocks));
        List<TileDetector> detectors = samples.map("learning what to expect", samples.all(), sample -> {
            TilePrior prior = TilePrior.fit(
                    sample.tile(),
                    sample.window(),
                    sample.graph(),
                    sample.step(),
                    sample.overlap(),
                    sample.budget().forDetection());
            return prior == null
                    ? null
                    : new TileDetector(
                            prior, sample.window().select(sample.tile().placesOf(prior.tile)));
        });
        BitSet watched = new BitSet();
        detectors.forEach(detector -> detector.nodes().forEach(watched::set));
        List<String> unwatched = IntStream.range(0, input.graph().size())
                .filter(node -> !watched.get(node))
                .mapToObj(input.signals().nodes()::get)
                .toList();
        if (!unwatched.isEmpty()) {
            notes.accept("warning: these nodes were not checked, as they have under " + TilePrior.LEAST_READINGS
                    + " readings or never change (" + unwatched.size() + "): " + Messages.list(unwatched));
        }
        return detectors.toArray(TileDetector[]::new);
    }

    /**
     * Turns the suspects of one variable into rows.
     *
     * @param firstSeries the number of the series of the variable's first node
     * @param min with {@code max}, the range of the readings, in which expected values stay
     */
    private record Listing(int firstSeries, @Nullable String variable, double min, double max) implements Serializable {
        static final int KIND = 3;

        List<Tuple2<BlockKey, BlockStack>> of(int span, BlockWindow part, TileDetector[] detectors, double least) {
            return Arrays.stream(detectors)
                    .flatMap(detector -> detector.find(part.window, least).stream())
                    .filter(suspect -> suspect.step() >= part.start && suspect.step() < part.start + part.block.steps())
                    .collect(Collectors.groupingBy(Suspect::node, TreeMap::new, Collectors.toList()))
                    .entrySet()
                    .stream()
                    .map(entry -> new Tuple2<>(
                            new BlockKey(span, firstSeries + entry.getKey()), stack(part, entry.getValue())))
                    .toList();
        }

        private BlockStack stack(BlockWindow part, List<Suspect> suspects) {
            long[] times = suspects.stream()
                    .mapToLong(suspect -> part.window.times()[suspect.step()])
                    .toArray();
            BlockStack stack = BlockStack.of(KIND + (variable == null ? 1 : 2), column -> new Block(times, 1));
            for (int row = 0; row < times.length; row++) {
                Suspect suspect = suspects.get(row);
                stack.get(0).copy(row, part.block, part.block.cell(suspect.node(), suspect.step() - part.start));
                stack.get(1).set(row, Math.max(min, Math.min(max, suspect.expected())));
                stack.get(2).set(row, Math.ceil(100 * suspect.score()) / 100);
                stack.get(KIND).setText(row, suspect.kind().toString());
                if (variable != null) {
                    stack.get(KIND + 1).setText(row, variable);
                }
            }
            return stack;
        }
    }
}
