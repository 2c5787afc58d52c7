package org.armagraph.job.encode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.StorageLevel;
import org.armagraph.archive.Codecs;
import org.armagraph.archive.Commit;
import org.armagraph.archive.Manifest;
import org.armagraph.archive.Models;
import org.armagraph.archive.Segment;
import org.armagraph.archive.StoredGraph;
import org.armagraph.archive.spark.SegmentWriter;
import org.armagraph.archive.spark.Serialized;
import org.armagraph.codec.Codec;
import org.armagraph.codec.CodecFamily;
import org.armagraph.codec.ErrorBound;
import org.armagraph.codec.TileSettings;
import org.armagraph.codec.block.BlockKey;
import org.armagraph.codec.block.BlockShape;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.codec.block.ValueType;
import org.armagraph.codec.bound.Rounding;
import org.armagraph.codec.quantize.GridSurvey;
import org.armagraph.codec.variables.StackCodec;
import org.armagraph.codec.variables.StackPlan;
import org.armagraph.codec.variables.StackSurvey;
import org.armagraph.job.common.Delivery;
import org.armagraph.table.SparkJobs;
import org.armagraph.table.TableFormat;
import org.armagraph.table.Variable;
import org.armagraph.table.read.Signals;
import org.jspecify.annotations.Nullable;

/**
 * Turns a table into one segment: tiles it, fits the codecs and writes the blocks. Compressing, appending and compacting
 * all end here.
 *
 * @param format the archive's format, to whose types the values are converted
 * @param graph has every node of the tables to be written
 * @param restored whether the readings have been rounded before, and so must not move again
 */
public record SegmentBuilder(
        Commit commit,
        TableFormat format,
        Manifest.Coding coding,
        StoredGraph graph,
        @Nullable Export export,
        boolean restored) {
    /** A larger sample is cached on disk, so that memory does not grow with the table. */
    private static final long ROWS_IN_MEMORY = 1 << 23;

    public SegmentBuilder(
            Commit commit, TableFormat format, Manifest.Coding coding, StoredGraph graph, @Nullable Export export) {
        this(commit, format, coding, graph, export, false);
    }

    /** The builder for readings that are rounded already. */
    public SegmentBuilder lossless() {
        return new SegmentBuilder(commit, format, coding, graph, export, true);
    }

    /**
     * Writes a table.
     *
     * @param inherited the {@linkplain Segment#grids grids} of the stored data
     * @param boundaries times at which a new span must start, so that none reaches across a stored one
     */
    public Segment write(Signals table, Map<Integer, byte[]> inherited, long[] boundaries) {
        return write(table, inherited, boundaries, null);
    }

    /** The same for a table that takes the place of one of the {@link Ancestor#groups}, whose readings must not move. */
    Segment rewrite(@Nullable Ancestor ancestor, Signals table, Map<Integer, byte[]> grids, long[] boundaries) {
        return lossless().write(table, grids, boundaries, ancestor);
    }

    private Segment write(
            Signals table, Map<Integer, byte[]> inherited, long[] boundaries, @Nullable Ancestor ancestor) {
        CodecFamily family = coding.family();
        Delivery delivery =
                Delivery.of(family.roundsToGrid() ? table : table.aligned("the " + coding.codec() + " codec"), format);
        Signals signals = delivery.signals();
        Division division = Division.of(delivery, family, graph, boundaries, ancestor);
        List<int[]> tiles = division.storedTiles();
        List<List<@Nullable Codec>> kept = tiles.stream()
                .map(tile -> ancestor == null
                        ? Collections.<@Nullable Codec>nCopies(delivery.variables().length, null)
                        : ancestor.amending(tile, delivery.variables(), format))
                .toList();

        // The sampled spans are built once and kept for the fit. The others are built only to be coded.
        int[] others = division.spans(false);
        int spans = division.even().count();
        long sampledRows = signals.rows() / spans * BlockShape.sampledSpans(spans, tiles.size()).length;
        JavaPairRDD<BlockKey, BlockStack> sampled = spread(division.stacks(delivery, division.spans(true)))
                .persist(sampledRows <= ROWS_IN_MEMORY ? StorageLevel.MEMORY_AND_DISK() : StorageLevel.DISK_ONLY());
        try {
            JavaPairRDD<BlockKey, BlockStack> all =
                    others.length == 0 ? sampled : sampled.union(spread(division.stacks(delivery, others)));
            Sample sample = SparkJobs.described(
                    signals.spark(), "sampling the readings", () -> new Sample(sampled, all, tiles.size()));
            Coded coded = codeOnBestGrids(new Work(delivery, all, sample, tiles, division, kept), inherited);
            if (export != null) {
                export.add(
                        all,
                        tiles,
                        coded.codecs,
                        format,
                        coded.written.segment().variableNumbers(),
                        graph.ids());
            }
            return coded.written.segment();
        } finally {
            sampled.unpersist(false);
        }
    }
    /** Puts stacks of rounded readings in place of those of a segment. Its stored codecs code without loss. */
    Segment patch(SparkSession spark, Ancestor stored, JavaPairRDD<BlockKey, BlockStack> stacks) {
        Segment segment = stored.segment();
        Models models = stored.models();
        int[] variables =
                segment.variableNumbers().stream().mapToInt(Integer::intValue).toArray();
        List<Serialized<StackCodec>> codecs = new ArrayList<>();
        for (int tile = 0; tile < models.tiles().size(); tile++) {
            List<@Nullable Codec> amending = stored.amending(models.tiles().get(tile), variables, format);
            List<Codec.Model> own = models.of(tile);
            codecs.add(new Serialized<>(new StackCodec(IntStream.range(0, variables.length)
                    .mapToObj(place ->
                            Objects.requireNonNullElseGet(amending.get(place), () -> Codecs.open(own.get(place))))
                    .toList())));
        }
        if (export != null) {
            export.add(stacks, models.tiles(), codecs, format, segment.variableNumbers(), graph.ids());
        }
        return SparkJobs.described(
                spark, "merging late readings", () -> new SegmentWriter(commit, null).patch(segment, stacks, codecs));
    }

    /**
     * @param tiles the archive's numbers of the nodes of each
     * @param kept for each tile and variable, the codec that an {@link Ancestor} hands down, if any
     */
    private record Work(
            Delivery delivery,
            JavaPairRDD<BlockKey, BlockStack> stacks,
            Sample sample,
            List<int[]> tiles,
            Division division,
            List<List<@Nullable Codec>> kept) {
        boolean keeps(int place) {
            return kept.stream().anyMatch(tile -> tile.get(place) != null);
        }
    }

    private record Coded(List<Serialized<StackCodec>> codecs, SegmentWriter.Result written) {}

    /**
     * Codes on the grids that suit the sample. If one proves clearly wrong for the whole table, as when the sensors'
     * resolution changed outside the sample, codes once more; the commit removes the first files.
     */
    private Coded codeOnBestGrids(Work work, Map<Integer, byte[]> inherited) {
        List<@Nullable Rounding> guess = roundings(work, work.sample.survey(), inherited);
        Coded coded = code(work, guess);
        List<@Nullable Rounding> best = work.sample.hasSeenAll()
                ? guess
                : roundings(work, coded.written.survey(), Segment.grids(List.of(coded.written.segment())));
        return best.equals(guess) ? coded : code(work, best);
    }

    /** A variable that keeps a codec keeps its grid too, although its values lie on a finer one. */
    private List<@Nullable Rounding> roundings(Work work, StackSurvey survey, Map<Integer, byte[]> inherited) {
        int[] variables = work.delivery.variables();
        List<@Nullable Rounding> roundings = new ArrayList<>(roundings(variables, survey, inherited));
        for (int place = 0; place < variables.length; place++) {
            byte[] grid = inherited.get(variables[place]);
            Rounding stored = grid == null || !work.keeps(place)
                    ? null
                    : Rounding.stored(
                            work.delivery.variable(place).type(),
                            coding.bounds().get(variables[place]),
                            grid);
            if (stored != null) {
                roundings.set(place, stored);
            }
        }
        return roundings;
    }

    /** The rounding of each of the archive's {@code variables}, of which there is a survey. Text has none. */
    List<@Nullable Rounding> roundings(int[] variables, StackSurvey survey, Map<Integer, byte[]> inherited) {
        return IntStream.range(0, variables.length)
                .parallel()
                .<@Nullable Rounding>mapToObj(i -> rounding(variables[i], survey.get(i), inherited.get(variables[i])))
                .toList();
    }

    private @Nullable Rounding rounding(int number, GridSurvey survey, byte @Nullable [] inherited) {
        Variable variable = format.variables().get(number);
        if (variable.isText() || !coding.family().roundsToGrid()) {
            return null;
        }
        ErrorBound bound = coding.bounds().get(number);
        Rounding stored = inherited == null ? null : Rounding.stored(variable.type(), bound, inherited);
        if (restored && stored != null && bound.relative() > 0) {
            return stored;
        }
        return Rounding.choose(
                variable.type(), restored ? ErrorBound.LOSSLESS : bound, survey, stored == null ? null : stored.grid());
    }

    private Coded code(Work work, List<@Nullable Rounding> roundings) {
        SparkSession spark = work.delivery.signals().spark();
        ErrorBound bound = coding.bounds().isEmpty() ? null : coding.bounds().get(0);
        ValueType type = work.delivery.variable(0).type();
        Fitting fitting = new Fitting(work.sample, work.tiles.size(), roundings.size());
        List<Serialized<StackCodec>> codecs = SparkJobs.described(
                spark,
                "fitting the model",
                () -> fitting.fit(
                        plans(fitting, work, roundings),
                        tile -> new TileSettings(
                                work.division.graphOf(tile),
                                type,
                                bound,
                                null,
                                coding.options(),
                                work.tiles.size(),
                                work.division.even().count(),
                                commit.formatVersion())));
        SegmentWriter writer = new SegmentWriter(commit, bound == null ? type : null);
        List<Integer> variables =
                Arrays.stream(work.delivery.variables()).boxed().toList();
        List<byte[]> grids = roundings.stream()
                .map(rounding -> rounding == null ? new byte[0] : rounding.gridBytes())
                .toList();
        return new Coded(
                codecs,
                SparkJobs.described(
                        spark,
                        "coding the blocks",
                        () -> writer.write(work.stacks, work.tiles, codecs, variables, grids)));
    }

    private List<StackPlan> plans(Fitting fitting, Work work, List<@Nullable Rounding> roundings) {
        CodecFamily family = coding.family();
        boolean rounded = restored;
        List<int[]> tiles = work.tiles;
        List<List<@Nullable Codec>> kept = work.kept;
        if (format.isSimple()) {
            return IntStream.range(0, tiles.size())
                    .mapToObj(tile -> StackPlan.ofOne(
                            family,
                            forTile(roundings, tiles.get(tile)).get(0),
                            rounded,
                            kept.get(tile).get(0)))
                    .toList();
        }
        return fitting.plan((tile, stack) ->
                StackPlan.of(family, stack, forTile(roundings, tiles.get(tile)), rounded, kept.get(tile)));
    }

    private static List<@Nullable Rounding> forTile(List<@Nullable Rounding> roundings, int[] nodes) {
        return roundings.stream()
                .<@Nullable Rounding>map(rounding -> rounding == null ? null : rounding.forNodes(nodes))
                .toList();
    }
    /** Codecs of whole snapshots are slow enough to need every core even for a small table. */
    private JavaPairRDD<BlockKey, BlockStack> spread(JavaPairRDD<BlockKey, BlockStack> stacks) {
        int cores = stacks.context().defaultParallelism();
        return coding.family().roundsToGrid() || stacks.getNumPartitions() >= cores
                ? stacks
                : stacks.partitionBy(new HashPartitioner(cores));
    }
}
