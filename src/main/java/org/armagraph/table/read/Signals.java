package org.armagraph.table.read;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.armagraph.ArmagraphException;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.BlockKey;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.linalg.SplitMix;
import org.armagraph.table.Catalog;
import org.armagraph.table.HadoopSettings;
import org.armagraph.table.Interval;
import org.armagraph.table.Network;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.SparkJobs;
import org.armagraph.table.TableFormat;
import org.armagraph.table.TimeType;
import org.armagraph.table.Variable;
import org.armagraph.table.infer.FormatSniffer;
import org.armagraph.table.infer.ParseSettings;
import org.armagraph.table.infer.SignalColumns;
import org.armagraph.table.rows.Spans;
import org.armagraph.table.rows.TimeSet;
import org.armagraph.table.scan.Chunk;
import org.armagraph.table.scan.PartitionReader;
import org.armagraph.table.scan.Summary;
import org.armagraph.table.scan.ValueRange;
import org.armagraph.table.write.BlockTable;
import org.jspecify.annotations.Nullable;

/**
 * A table of signals that has been read once and packed onto the executors' disks. It knows the table's outline and
 * cuts it into blocks on demand, until it is closed.
 */
public final class Signals implements AutoCloseable {
    /** Beyond this many partitions, summaries are merged on the executors first. */
    private static final int MANY_PARTITIONS = 64;

    private static final String FRAME = "the DataFrame";

    private final SparkSession spark;
    private final String name;
    private final JavaRDD<Chunk> spilled;

    /** The same, checked: Spark reads a partition again from the source if its executor is lost. */
    private final JavaRDD<Chunk> chunks;

    private final Summary summary;
    private final TimeSet times;
    private final TableFormat format;
    private final List<String> nodes;
    private final Broadcast<String[]> sharedNodes;
    private final List<String> notes;
    private final DuplicateRows duplicates;
    /** The variables that this view shows, by their numbers in the table that was read. */
    private final int[] chosen;

    /** Shared by all views, and measured when first wanted. */
    private final AtomicReference<@Nullable SamplingGroups> measured;

    private final boolean aligned;
    private Supplier<Optional<Network>> positions = Optional::empty;

    private Signals(
            SparkSession spark,
            String name,
            JavaRDD<Chunk> chunks,
            Summary summary,
            TableFormat format,
            List<String> nodes,
            List<String> notes,
            DuplicateRows duplicates) {
        this.duplicates = duplicates;
        this.spark = spark;
        this.name = name;
        this.spilled = chunks;
        Map<Integer, Long> first = summary.partitions;
        this.chunks = chunks.map(chunk -> chunk.requireAsBefore(first));
        this.summary = summary;
        this.times = summary.times;
        this.format = format;
        this.nodes = nodes;
        this.sharedNodes = SparkJobs.context(spark).broadcast(nodes.toArray(String[]::new));
        this.notes = notes;
        this.chosen = IntStream.range(0, format.variables().size()).toArray();
        this.measured = new AtomicReference<>();
        this.aligned = false;
        summary.nodes.clear();
    }

    private Signals(Signals table, int[] chosen, boolean aligned, TimeType clock) {
        TimeType own = table.format.timeType();
        this.spark = table.spark;
        this.name = table.name;
        this.spilled = table.spilled;
        this.chunks = clock == own ? table.chunks : table.chunks.map(chunk -> chunk.converted(own, clock));
        this.times = clock == own ? table.times : table.times.map(time -> own.convert(time, clock));
        this.summary = table.summary;
        this.format = table.format.withTypes(clock, table.format.nodeType());
        this.nodes = table.nodes;
        this.sharedNodes = table.sharedNodes;
        this.notes = table.notes;
        this.positions = table.positions;
        this.duplicates = table.duplicates;
        this.measured = table.measured;
        this.chosen = chosen;
        this.aligned = aligned;
    }

    /** Reads a file, folder or glob, or {@code table:NAME}. */
    public static Signals read(SparkSession spark, String location, ReadOptions options) {
        String table = Catalog.name(location);
        if (table != null) {
            Dataset<Row> rows = Catalog.open(spark, table);
            return load(
                    spark,
                    location,
                    options,
                    DataFrameRecords.passes(rows, location, Catalog.partitions(spark, table), options));
        }
        SignalFiles files = new SignalFiles(HadoopSettings.of(spark), location, options);
        Signals signals =
                load(spark, location, options, files.guess(), files.findings(), FileTask.passes(spark, files, options));
        signals.positions = files::network;
        return signals;
    }

    public static Signals of(Dataset<Row> table, ReadOptions options) {
        return load(table.sparkSession(), FRAME, options, DataFrameRecords.passes(table, FRAME, Set.of(), options));
    }

    /** The roles that the columns of a DataFrame would get. No row is read. */
    public static SignalColumns columns(StructType schema, ReadOptions options) {
        return DataFrameRecords.columns(schema.fields(), FRAME, Set.of(), options);
    }

    /** Reads blocks again, to cut them anew. Of the options, only the marks of gaps and the resampling apply. */
    public static Signals of(BlockTable table, String name, List<String> findings, ReadOptions options) {
        return load(
                table.spark(),
                name,
                options,
                new FormatSniffer().settings(options),
                findings,
                settings -> BlockScan.chunks(table, name, options, settings));
    }

    private static Signals load(
            SparkSession spark, String name, ReadOptions options, Function<ParseSettings, JavaRDD<Chunk>> pass) {
        return load(spark, name, options, new FormatSniffer().settings(options), List.of(), pass);
    }

    private static Signals load(
            SparkSession spark,
            String name,
            ReadOptions options,
            ParseSettings guess,
            List<String> findings,
            Function<ParseSettings, JavaRDD<Chunk>> pass) {
        if (options.resample == null && options.resampleZone != null) {
            throw new BadInputException("--resample-zone says where intervals start. Pass --resample too, or drop it.");
        }
        Deque<JavaRDD<Chunk>> spilled = new ArrayDeque<>();
        try {
            Summary summary = PartitionReader.settle(guess, options, settings -> {
                spilled.forEach(stale -> stale.unpersist(true));
                spilled.push(pass.apply(settings));
                return summarize(spark, spilled.getFirst(), "reading " + name);
            });
            TableFormat format = summary.conclude(name, options);
            List<String> nodes = summary.nodeList(format.layout());
            List<String> notes = summary.notes(name, findings, format, options);
            DuplicateRows duplicates = DuplicateRows.of(options, summary.sniffer.remarks.duplicateCause(format));
            Signals signals = new Signals(
                    spark, name, spilled.getFirst(), summary, duplicates.settled(format), nodes, notes, duplicates);
            if (options.resample == null) {
                return signals;
            }
            return signals.resample(options.resample, options, spilled);
        } catch (Exception e) {
            spilled.forEach(stale -> stale.unpersist(true));
            throw ArmagraphException.unwrap(e);
        }
    }

    private static Summary summarize(SparkSession spark, JavaRDD<Chunk> chunks, String description) {
        JavaRDD<Summary> summaries = chunks.persist(StorageLevel.DISK_ONLY())
                .filter(chunk -> chunk.summary != null)
                .map(chunk -> Objects.requireNonNull(chunk.summary));
        int partitions = chunks.getNumPartitions();
        return partitions == 0
                ? new Summary()
                : SparkJobs.described(
                        spark,
                        description,
                        () -> partitions > MANY_PARTITIONS
                                ? summaries.treeReduce(Summary::merge)
                                : summaries.reduce(Summary::merge));
    }

    private Signals resample(Interval interval, ReadOptions options, Deque<JavaRDD<Chunk>> spilled) {
        Bins bins = Bins.of(interval, format.timeType(), options.resampleZone);
        Spans spans = Resampler.spans(spans(Resampler.SPAN_STEPS), bins);
        List<int[]> tiles = IntStream.range(0, nodes.size())
                .mapToObj(node -> new int[] {node})
                .toList();
        TableFormat means = Resampler.format(format);
        spilled.push(Resampler.average(
                select(Resampler.kept(format)).stacks(tiles, spans), means.variables(), sharedNodes, bins));
        Summary averaged = summarize(spark, spilled.getFirst(), "resampling " + name);
        averaged.requireNoProblem();
        close();
        String note = name + ": averaged over " + interval.text() + bins.clock(options.zone) + " into "
                + Messages.count(averaged.times.size(), "step")
                + (means.variables().stream().allMatch(Variable::isNumber)
                        ? ""
                        : "; what is no number keeps its first value")
                + (format.timeParts().isEmpty()
                        ? ""
                        : "; one time column replaces " + Messages.list(format.timeParts()));

        return new Signals(
                spark,
                name,
                spilled.getFirst(),
                averaged,
                means,
                nodes,
                Stream.concat(notes.stream(), Stream.of(note)).toList(),
                duplicates);
    }

    public SparkSession spark() {
        return spark;
    }

    public TableFormat format() {
        return format.select(chosen);
    }

    /** A view of some variables, in the order given. Closing it closes this table. */
    public Signals select(int... variables) {
        return new Signals(
                this, Arrays.stream(variables).map(variable -> chosen[variable]).toArray(), aligned, format.timeType());
    }

    /** A view in an archive's unit of time, if the two differ only in that. Closing it closes this table. */
    public Signals inUnitOf(TimeType archive) {
        return format.timeType().differsInUnitOnly(archive) ? new Signals(this, chosen, aligned, archive) : this;
    }

    /** The range of a variable's finite readings, with each duplicate counted. */
    public ValueRange range(int variable) {
        return summary.range(format, chosen[variable]);
    }

    /** The node ids: in the order of a wide table's columns, or in natural order for a long one. */
    public List<String> nodes() {
        return nodes;
    }

    /** The nodes' positions, if the files give them beside the signals, as NetCDF does. */
    public Optional<Network> network() {
        return positions.get();
    }

    /** The number of distinct times. */
    public long steps() {
        return times.size();
    }

    public long firstTime() {
        return times.first();
    }

    public long lastTime() {
        return times.last();
    }

    /** The number of cells of any state, with each duplicate counted. */
    public long rows() {
        return summary.rows / format.variables().size() * chosen.length;
    }

    /** The number of finite readings, with each duplicate counted. */
    public long readings() {
        return IntStream.range(0, chosen.length)
                .mapToLong(variable -> range(variable).readings())
                .sum();
    }

    /** The least finite reading of the first variable, or 0 if there is none. */
    public double min() {
        return range(0).min();
    }

    /** The greatest finite reading of the first variable, or 0 if there is none. */
    public double max() {
        return range(0).max();
    }

    /** A number that changes with the table's ids, times and readings, and not with the order of its rows. */
    public long fingerprint() {
        return summary.checksum + SplitMix.mix(31 * rows() + nodes.hashCode());
    }

    /** Lines that tell the user what was detected. */
    public List<String> notes() {
        return notes;
    }

    /**
     * The groups of nodes that share a clock, of which there is usually one. A tile that mixes groups is mostly empty.
     * A sparse table takes one more Spark job to answer.
     */
    public List<int[]> clocks() {
        return measuredClocks().groups();
    }

    private SamplingGroups measuredClocks() {
        SamplingGroups groups = aligned ? SamplingGroups.one(nodes.size(), steps()) : measured.get();
        if (groups == null) {
            groups = SparkJobs.described(
                    spark,
                    "comparing clocks",
                    () -> SamplingGroups.of(
                            chunks, sharedNodes, format.variableNames(), nodes.size(), steps(), summary.rows));
            measured.set(groups);
        }
        return groups;
    }

    /**
     * A view with all nodes on one clock, for a job that needs whole snapshots. It is refused if the snapshots would be
     * mostly empty.
     */
    public Signals aligned(String job) {
        if (!measuredClocks().gridded()) {
            throw new BadInputException(job + " needs all nodes on one clock, but the " + nodes.size() + " nodes of "
                    + name + " are on " + clocks().size() + ". Align them with --resample, such as --resample 10m.");
        }
        return new Signals(this, chosen, true, format.timeType());
    }

    /** Balanced spans of at most {@code maxSteps} times; on unaligned clocks, about that many of the busiest node's. */
    public Spans spans(int maxSteps) {
        long parts = (measuredClocks().steps() - 1) / maxSteps + 1;
        return Spans.startingAt(times.divide(Math.toIntExact(parts)));
    }

    /**
     * The stacks of the wanted spans, in order of their keys within and across partitions. A block holds the times at
     * which some node of its tile has a row, and is left out if there are none. Node {@code i} of a block is {@code
     * tile[i]} of {@link #nodes}, or has no rows if that is -1. A node may be in one tile at most.
     *
     * <p>Computing them throws {@link BadInputException} for two rows that differ only in their value.
     */
    public JavaPairRDD<BlockKey, BlockStack> stacks(List<int[]> tiles, Spans spans) {
        long[] steps = times.counts(spans);
        double density = (double) rows() / steps() / nodes.size();
        return new BlockShuffle(format, duplicates, chosen, sharedNodes, nodes.size(), tiles, spans, steps)
                .blocks(chunks, density, spark.sparkContext().defaultParallelism());
    }

    /** The {@link #stacks} of a table of one variable. */
    public JavaPairRDD<BlockKey, Block> blocks(List<int[]> tiles, Spans spans) {
        if (chosen.length > 1) {
            throw new BadInputException(
                    "this works on one variable of " + name + ". Choose it with --value-column. " + format().listing());
        }
        return stacks(tiles, spans).mapValues(stack -> stack.get(0));
    }

    @Override
    public void close() {
        // Waiting keeps the removal from racing a session that stops next.
        spilled.unpersist(true);
    }
}
