package org.armagraph.job.encode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.archive.Archive;
import org.armagraph.archive.BlockRef;
import org.armagraph.archive.Codecs;
import org.armagraph.archive.Manifest;
import org.armagraph.archive.Models;
import org.armagraph.archive.Segment;
import org.armagraph.archive.spark.Serialized;
import org.armagraph.codec.ErrorBound;
import org.armagraph.codec.block.BlockKey;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.codec.bound.Rounding;
import org.armagraph.codec.variables.StackSurvey;
import org.armagraph.job.common.ArchiveAlignment;
import org.armagraph.job.common.Delivery;
import org.armagraph.job.common.Input;
import org.armagraph.table.Layout;
import org.armagraph.table.NodeType;
import org.armagraph.table.SparkJobs;
import org.armagraph.table.TableFormat;
import org.armagraph.table.TimeType;
import org.armagraph.table.Variable;
import org.armagraph.table.read.Signals;
import org.armagraph.table.write.BlockTable;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Adds a table to an archive. Times outside the stored spans become a new segment. A block that gains or changes a
 * reading is written again: its decoded readings and the late ones, rounded to the same grid, are coded without loss,
 * so no reading is rounded twice. If a span gains a time, a node or a variable, all of it is written again as a new segment.
 */
public final class Append {
    private final Archive archive;
    private final Delivery delivery;
    private final Signals signals;
    private final SegmentBuilder builder;
    private final List<Segment> segments;
    private final Map<Integer, byte[]> newestGrids;
    private final long[] boundaries;
    private long steps;
    private long replaced;
    private boolean changed;

    /** @param builder has the archive's format and coding with the table's new variables */
    public Append(Archive archive, Signals table, SegmentBuilder builder) {
        this.archive = archive;
        this.delivery = Delivery.of(table, builder.format());
        this.signals = delivery.signals();
        this.builder = builder;
        this.segments = new ArrayList<>(archive.manifest().segments());
        this.newestGrids = Segment.grids(segments);
        this.boundaries = ArchiveAlignment.boundaries(archive.manifest().blocks());
        this.steps = archive.manifest().steps();
    }

    /** What to do with a late reading that contradicts the stored one. */
    public enum Conflicts {
        REFUSE,
        REPLACE
    }

    /** What a run leaves: the segments and the count of distinct times of the next version. */
    public record Outcome(List<Segment> segments, long steps, long replaced) {}

    /** Writes what is new, and returns null if nothing is. */
    public @Nullable Outcome run(Conflicts conflicts) {
        requireFit();
        Manifest manifest = archive.manifest();
        if (manifest.blocks().stream().noneMatch(ref -> ref.overlaps(signals.firstTime(), signals.lastTime()))) {
            add(builder.write(signals, newestGrids, boundaries), signals);
        } else {
            List<ErrorBound> bounds = builder.coding().bounds();
            List<ErrorBound> tolerances = Arrays.stream(delivery.variables())
                    .mapToObj(variable -> bounds.isEmpty() ? manifest.tolerance(variable) : bounds.get(variable))
                    .toList();
            merge(new LateReadings(
                    ArchiveAlignment.of(archive, signals),
                    builder.format(),
                    delivery.variables(),
                    tolerances,
                    conflicts == Conflicts.REPLACE));
        }
        return changed ? new Outcome(segments, steps, replaced) : null;
    }

    /** The archive's time and node columns must be able to show the new times and ids. */
    private void requireFit() {
        ArchiveAlignment.requireSameClock(archive, signals);
        TableFormat format = builder.format();
        for (long time : new long[] {signals.firstTime(), signals.lastTime()}) {
            if (format.timeType() == TimeType.INT_STEP && time != (int) time) {
                throw new BadInputException("the step " + time + " does not fit the 32-bit time column of " + archive
                        + ". Start a new archive with 64-bit steps.");
            }
        }
        for (String id : signals.nodes()) {
            long number = NumberUtils.toLong(id);
            boolean shown =
                    Long.toString(number).equals(id) && (format.nodeType() == NodeType.LONG || number == (int) number);
            if (format.nodeType() != NodeType.STRING && !shown) {
                throw new BadInputException(
                        "the node " + Messages.quote(id) + " does not fit the integer node column of " + archive
                                + ". Rename it, or start a new archive with text ids.");
            }
        }
    }

    private void add(Segment segment, Signals table) {
        segments.add(segment);
        steps += table.steps();
        changed = true;
    }

    private void merge(LateReadings rules) {
        ArchiveAlignment alignment = rules.alignment();
        JavaPairRDD<BlockKey, BlockStack> input = delivery.stacks(alignment.tilesOf(signals), alignment.spans());
        List<Serialized<LateReadings.Changes>> counted = SparkJobs.described(
                signals.spark(),
                "comparing with the stored readings",
                () -> input.map(block -> new Serialized<>(rules.count(block._1(), block._2())))
                        .collect());
        Set<Integer> fresh = new HashSet<>();
        // Stored spans, by their first times.
        Set<Long> late = new HashSet<>();
        Set<Long> longer = new HashSet<>();
        for (Serialized<LateReadings.Changes> each : counted) {
            LateReadings.Changes changes = each.open();
            List<BlockRef> stored = alignment.storedSpans().get(changes.span());
            replaced += changes.replaced();
            if (stored.isEmpty()) {
                fresh.add(changes.span());
            } else if (changes.cells() > 0) {
                late.add(stored.get(0).first());
                if (changes.newTimes() > 0) {
                    longer.add(stored.get(0).first());
                }
            }
        }
        if (!late.isEmpty() && !builder.coding().family().roundsToGrid()) {
            throw new BadInputException("the input has late readings for times that " + archive + " holds, and the "
                    + builder.coding().codec() + " codec cannot merge them without adding error. Compress the whole"
                    + " table again with --overwrite, or use the " + Codecs.DEFAULT.name() + " codec.");
        }
        for (int i = 0; i < segments.size(); i++) {
            Segment segment = segments.get(i);
            List<BlockRef> blocks = segment.blocks()
                    .filter(ref -> late.contains(ref.first()) && !longer.contains(ref.first()))
                    .toList();
            List<@Nullable Rounding> roundings =
                    blocks.isEmpty() ? null : storedRoundings(Segment.grids(List.of(segment)));
            if (roundings != null && hasAllNodes(segment)) {
                segments.set(i, patch(rules, segment, blocks, roundings));
                blocks.forEach(ref -> late.remove(ref.first()));
            }
        }
        segments.replaceAll(segment -> segment.keeping(ref -> !late.contains(ref.first())));
        segments.removeIf(segment -> segment.spans().isEmpty());
        List<Segment> touched = archive.manifest().segments().stream()
                .map(segment -> segment.keeping(ref -> late.contains(ref.first())))
                .filter(segment -> !segment.spans().isEmpty())
                .toList();
        Ancestor.groups(archive, touched, builder.coding()::isLossy).forEach(group -> rewrite(rules, input, group));
        if (!fresh.isEmpty()) {
            try (Signals table = table(
                    alignment,
                    delivery.variables(),
                    input.filter(block -> fresh.contains(block._1().span())))) {
                add(builder.write(table, newestGrids, boundaries), table);
            }
        }
    }

    /** How the stored readings of each of the delivery's variables were rounded, or null if some variable has none of its type. */
    private @Nullable List<@Nullable Rounding> storedRoundings(Map<Integer, byte[]> grids) {
        List<@Nullable Rounding> roundings = new ArrayList<>();
        for (int variable : delivery.variables()) {
            byte[] grid = grids.get(variable);
            Rounding stored = storedRounding(variable, grid);
            if (builder.format().variables().get(variable).isText()
                    ? grid == null || grid.length > 0
                    : stored == null) {
                return null;
            }
            roundings.add(stored);
        }
        return roundings;
    }

    private @Nullable Rounding storedRounding(int variable, byte @Nullable [] grid) {
        Variable described = builder.format().variables().get(variable);
        return grid == null || described.isText()
                ? null
                : Rounding.stored(described.type(), builder.coding().bounds().get(variable), grid);
    }

    private boolean hasAllNodes(Segment segment) {
        List<String> ids = archive.graph().ids();
        return archive.tiles(segment.models()).stream()
                .flatMap(tile -> IntStream.of(tile).mapToObj(ids::get))
                .collect(Collectors.toSet())
                .containsAll(signals.nodes());
    }

    /** Writes again, with the segment's own models, those blocks of the spans of {@code old} that the input changes. */
    private Segment patch(
            LateReadings general, Segment segment, List<BlockRef> old, List<@Nullable Rounding> roundings) {
        Models models = archive.reader().models(segment.models());
        ArchiveAlignment alignment = general.alignment().onto(old, models.tiles());
        LateReadings rules = general.over(alignment);
        int[] all =
                segment.variableNumbers().stream().mapToInt(Integer::intValue).toArray();
        JavaPairRDD<BlockKey, BlockStack> merged = delivery.stacks(alignment.tilesOf(signals), alignment.spans())
                .filter(block -> rules.count(block._1(), block._2()).cells() > 0)
                .mapToPair(block -> new Tuple2<>(block._1(), rules.apply(block._1(), block._2(), all, roundings)));
        changed = true;
        return builder.patch(signals.spark(), new Ancestor(archive, segment), merged);
    }

    /** Writes again the spans of {@code group}, which share their grids, with the input's cells merged in. */
    private void rewrite(LateReadings rules, JavaPairRDD<BlockKey, BlockStack> input, List<Segment> group) {
        ArchiveAlignment alignment = rules.alignment();
        Set<Long> firsts = Segment.blocks(group).stream().map(BlockRef::first).collect(Collectors.toSet());
        Set<Integer> spans = IntStream.range(0, alignment.spans().count())
                .filter(span -> alignment.storedSpans().get(span).stream()
                        .limit(1)
                        .anyMatch(ref -> firsts.contains(ref.first())))
                .boxed()
                .collect(Collectors.toCollection(HashSet::new));
        List<Tuple2<BlockKey, Boolean>> keys = new ArrayList<>();
        for (int span : spans) {
            IntStream.range(0, alignment.tiles().size())
                    .forEach(tile -> keys.add(new Tuple2<>(new BlockKey(span, tile), true)));
        }
        JavaSparkContext context = SparkJobs.context(signals.spark());
        int tasks = Math.min(keys.size(), Math.max(context.defaultParallelism(), keys.size() / 8));
        Map<Integer, byte[]> grids = Segment.grids(group);
        List<@Nullable Rounding> roundings = roundings(input, grids);
        int[] all = grids.keySet().stream().mapToInt(Integer::intValue).toArray();
        JavaPairRDD<BlockKey, BlockStack> merged = context.parallelizePairs(keys, 1)
                .leftOuterJoin(input.filter(block -> spans.contains(block._1().span())), tasks)
                .mapToPair(pair -> new Tuple2<>(
                        pair._1(), rules.apply(pair._1(), pair._2()._2().orNull(), all, roundings)))
                .filter(block -> block._2().steps() > 0);
        try (Signals before = Input.stored(signals.spark(), archive, group);
                Signals after = table(alignment, all, merged)) {
            steps -= before.steps();
            Ancestor ancestor = Ancestor.of(archive, group, after);
            boolean afresh = ancestor != null && after.steps() > before.steps() && ancestor.isOutgrownBy(after);
            add(builder.rewrite(afresh ? null : ancestor, after, grids, boundaries), after);
        }
    }

    /** The roundings of late readings: those of {@code grids}, which gains one from the input for each variable that it lacks. */
    private List<@Nullable Rounding> roundings(JavaPairRDD<BlockKey, BlockStack> input, Map<Integer, byte[]> grids) {
        List<@Nullable Rounding> stored = storedRoundings(grids);
        if (stored != null) {
            return stored;
        }
        int[] variables = delivery.variables();
        StackSurvey survey = input.map(block -> StackSurvey.of(block._2())).reduce(StackSurvey::merge);
        List<@Nullable Rounding> chosen = builder.roundings(variables, survey, newestGrids);
        for (int place = 0; place < variables.length; place++) {
            Rounding rounding = chosen.get(place);
            if (storedRounding(variables[place], grids.get(variables[place])) == null) {
                grids.put(variables[place], rounding == null ? new byte[0] : rounding.gridBytes());
            }
        }
        return Objects.requireNonNull(storedRoundings(grids));
    }

    private Signals table(ArchiveAlignment alignment, int[] variables, JavaPairRDD<BlockKey, BlockStack> stacks) {
        return Input.again(new BlockTable(
                signals.spark(),
                builder.format().select(variables).withLayout(Layout.LONG),
                alignment.ids(),
                alignment.tiles(),
                alignment.spans().count(),
                stacks));
    }
}
