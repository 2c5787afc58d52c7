package org.armagraph.job.profile;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;
import org.armagraph.BadInputException;
import org.armagraph.archive.Archive;
import org.armagraph.archive.BlockReader;
import org.armagraph.archive.BlockRef;
import org.armagraph.archive.Blocks;
import org.armagraph.archive.Distortion;
import org.armagraph.archive.Segment;
import org.armagraph.archive.Selection;
import org.armagraph.archive.spark.BlockTasks;
import org.armagraph.codec.ErrorBound;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.ValueType;
import org.armagraph.job.common.ArchiveAlignment;
import org.armagraph.job.common.OrderedReduce;
import org.armagraph.job.profile.ArchiveProfile.Comparison;
import org.armagraph.job.profile.ArchiveProfile.Excerpt;
import org.armagraph.job.profile.ArchiveProfile.Trace;
import org.armagraph.table.SparkJobs;
import org.armagraph.table.TableFormat;
import org.armagraph.table.read.Signals;
import org.armagraph.table.rows.Spans;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** Measures the cost and the error of one variable, by node and over time. */
final class VariableProfiler {
    private static final int EXCERPT_STEPS = 400;
    private static final int BINS = 25;

    private final SparkSession spark;
    private final Archive archive;
    private final NodeMap map;
    private final int variable;
    private final TableFormat format;

    VariableProfiler(SparkSession spark, Archive archive, NodeMap map, int variable) {
        this.spark = spark;
        this.archive = archive;
        this.map = map;
        this.variable = variable;
        this.format = archive.manifest().format();
    }

    /** @param original a table of just this variable, or null */
    ArchiveProfile.Detail run(@Nullable Signals original) {
        Comparison comparison = original == null ? null : compare(original);
        double[] bits = bits();
        int[] ranked = IntStream.range(0, bits.length)
                .filter(k -> Double.isFinite(bits[k]))
                .boxed()
                .sorted(Comparator.comparingDouble(k -> bits[k]))
                .mapToInt(k -> k * map.stride())
                .toArray();
        List<Excerpt> excerpts = new ArrayList<>();
        if (ranked.length > 1) {
            excerpts.add(excerpt(ranked[(ranked.length - 1) / 2], "a node of median cost", original));
        }
        if (ranked.length > 0) {
            excerpts.add(excerpt(ranked[ranked.length - 1], "the costliest node", original));
        }
        return new ArchiveProfile.Detail(format.variableNames().get(variable), bits, excerpts, rate(), comparison);
    }

    /** Nodes are coded together, so each block's payload is divided in proportion to their {@link #shares}. */
    private double[] bits() {
        BlockReader reader = archive.reader();
        int number = variable;
        int stride = map.stride();
        int count = map.ids().size();
        double bound = archive.manifest().tolerance(variable).absolute();
        double[][] sums = SparkJobs.described(
                spark,
                "measuring the blocks",
                () -> BlockTasks.distribute(spark, archive.manifest().blocks())
                        .map(ref -> {
                            Block block = reader.read(ref, number);
                            int[] nodes = reader.nodes(ref);
                            double[] readings = new double[nodes.length];
                            double[] shares = shares(block, bound, readings);
                            double scale = 8.0
                                    * ref.size(number).payloadBytes()
                                    / Arrays.stream(shares).sum();
                            double[][] own = new double[2][count];
                            for (int i = 0; i < nodes.length; i++) {
                                if (nodes[i] % stride == 0 && readings[i] > 0) {
                                    own[0][nodes[i] / stride] = scale * shares[i];
                                    own[1][nodes[i] / stride] = readings[i];
                                }
                            }
                            return own;
                        })
                        .reduce(OrderedReduce::add));
        return IntStream.range(0, count)
                .mapToDouble(k -> sums[0][k] / sums[1][k])
                .toArray();
    }

    /**
     * 1 + Σ log(1 + |Δx| / ε) for each node, over the differences Δx of its readings: about what they would cost at the
     * bound ε, if each were predicted by the last. It also counts the readings. Halving keeps Δx from overflowing.
     */
    private static double[] shares(Block block, double bound, double[] readings) {
        double[] changes = new double[block.values().length];
        for (int node = 0; node < block.nodes(); node++) {
            double last = Double.NaN;
            for (int cell = block.cell(node, 0); cell < block.cell(node + 1, 0); cell++) {
                if (block.states()[cell] == Block.VALUE) {
                    changes[cell] = readings[node]++ == 0 ? 0 : Math.abs(block.values()[cell] / 2 - last / 2);
                    last = block.values()[cell];
                }
            }
        }
        double step = bound > 0 && Double.isFinite(bound)
                ? bound
                : Arrays.stream(changes).filter(change -> change > 0).min().orElse(1);
        double[] shares = new double[block.nodes()];
        Arrays.setAll(
                shares,
                node -> Math.min(1, readings[node])
                        + Arrays.stream(changes, block.cell(node, 0), block.cell(node + 1, 0))
                                .map(change -> Math.min(Double.SIZE, Math.log1p(2 * change / step)))
                                .sum());
        return shares;
    }

    private Comparison compare(Signals original) {
        ArchiveAlignment alignment = ArchiveAlignment.of(archive, original);
        ValueType type = format.variables().get(variable).type();
        ErrorBound tolerance = archive.manifest().tolerance(variable);
        // Errors are squared in this unit, so that they neither overflow nor vanish.
        double unit = tolerance.absolute() > 0 ? tolerance.absolute() : 1;
        int[] variables = {variable};
        int stride = map.stride();
        int count = map.ids().size();
        // Three arrays: the sum of squared errors by node, the count of readings by node, and the histogram.
        Tuple2<double[][], Double> sums = SparkJobs.described(
                original.spark(),
                "comparing with the original",
                () -> original.blocks(alignment.tilesOf(original), alignment.spans())
                        .map(entry -> {
                            Block given = entry._2();
                            Block stored = Blocks.at(
                                    alignment.stored(entry._1(), variables).get(0), given.times());
                            int[] tile = alignment.tiles().get(entry._1().tile());
                            ErrorBound bound = tolerance.forNodes(tile);
                            double[][] own = {new double[count], new double[count], new double[BINS]};
                            double largest = 0;
                            for (int cell = 0; cell < given.states().length; cell++) {
                                if (given.states()[cell] == Block.VALUE && stored.states()[cell] == Block.VALUE) {
                                    double size = Distortion.distance(given, stored, cell, type);
                                    double error = Math.copySign(size, stored.values()[cell] - given.values()[cell]);
                                    double share = size == 0
                                            ? 0
                                            : error / bound.at(cell / given.steps(), given.values()[cell]);
                                    largest = Math.max(largest, size);
                                    own[2][(int) Math.max(0, Math.min(BINS - 1, (share + 1) / 2 * BINS))]++;
                                    int node = tile[cell / given.steps()];
                                    if (node % stride == 0) {
                                        own[0][node / stride] += (error / unit) * (error / unit);
                                        own[1][node / stride]++;
                                    }
                                }
                            }
                            return new Tuple2<>(own, largest);
                        })
                        .reduce((one, other) ->
                                new Tuple2<>(OrderedReduce.add(one._1(), other._1()), Math.max(one._2(), other._2()))));
        double[][] rows = sums._1();
        if (Arrays.stream(rows[2]).sum() == 0 && original.readings() > 0) {
            throw new BadInputException(
                    "the original shares no reading with " + archive + ". Give the table that was compressed.");
        }
        double[] byNode = IntStream.range(0, count)
                .mapToDouble(k -> unit * Math.sqrt(rows[0][k] / rows[1][k]))
                .toArray();
        return new Comparison(
                sums._2(), byNode, tolerance.isUniform() ? Double.valueOf(tolerance.absolute()) : null, rows[2]);
    }

    private Excerpt excerpt(int node, String role, @Nullable Signals original) {
        BlockReader reader = archive.reader();
        TreeMap<Long, Double> restored = new TreeMap<>();
        for (List<BlockRef> span :
                BlockRef.bySpan(archive.blocks(Selection.ofNodes(node))).values()) {
            if (restored.size() < EXCERPT_STEPS) {
                add(
                        reader.gather(span, Long.MIN_VALUE, Long.MAX_VALUE, new int[] {node}, new int[] {variable})
                                .get(0),
                        restored);
            }
        }
        String id = archive.graph().ids().get(node);
        TreeMap<Long, Double> given = new TreeMap<>();
        if (original != null && original.nodes().contains(id)) {
            long first = restored.firstKey();
            long last = restored.lastKey();
            Spans spans = last == Long.MAX_VALUE
                    ? Spans.startingAt(first)
                    : Spans.startingAt(first, last + 1).only(0);
            original.blocks(List.of(new int[] {original.nodes().indexOf(id)}), spans)
                    .values()
                    .collect()
                    .forEach(block -> add(block, given));
        }
        return new Excerpt(id, role, trace(restored), trace(given));
    }

    /** Adds the cells of a block of one node, from its first reading until the excerpt is full. */
    private static void add(Block block, Map<Long, Double> excerpt) {
        for (int step = 0; step < block.steps() && excerpt.size() < EXCERPT_STEPS; step++) {
            if (block.states()[step] == Block.VALUE || (!excerpt.isEmpty() && block.states()[step] != Block.ABSENT)) {
                excerpt.put(block.times()[step], block.value(step));
            }
        }
    }

    private Trace trace(Map<Long, Double> values) {
        return new Trace(
                values.keySet().stream()
                        .mapToDouble(time -> Profiler.axis(format.timeType(), time))
                        .toArray(),
                values.values().stream().mapToDouble(value -> value).toArray());
    }

    private Trace rate() {
        Map<Long, Double> bits = new TreeMap<>();
        BlockRef.bySpan(archive.manifest().blocks()).forEach((first, span) -> {
            List<Segment.Size> sizes =
                    span.stream().map(ref -> ref.size(variable)).toList();
            double bytes =
                    sizes.stream().mapToDouble(Segment.Size::payloadBytes).sum();
            bits.put(
                    first,
                    8
                            * bytes
                            / sizes.stream().mapToDouble(Segment.Size::readings).sum());
        });
        return trace(bits);
    }
}
