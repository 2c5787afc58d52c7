package org.armagraph.job;

import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.armagraph.ArmagraphException;
import org.armagraph.BadInputException;
import org.armagraph.Internal;
import org.armagraph.PublicApi;
import org.armagraph.archive.Archive;
import org.armagraph.archive.Codecs;
import org.armagraph.archive.Commit;
import org.armagraph.archive.FormatVersion;
import org.armagraph.archive.Manifest;
import org.armagraph.archive.Selection;
import org.armagraph.archive.StoredGraph;
import org.armagraph.codec.CodecFamily;
import org.armagraph.codec.Effort;
import org.armagraph.codec.QuantizerMode;
import org.armagraph.codec.joint.fit.JointFamily;
import org.armagraph.job.common.Input;
import org.armagraph.job.encode.Append;
import org.armagraph.job.encode.BoundRequest;
import org.armagraph.job.encode.Export;
import org.armagraph.job.encode.Ingestion;
import org.armagraph.table.Destination;
import org.armagraph.table.HadoopSettings;
import org.armagraph.table.Network;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.read.Signals;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Compresses a table into an archive, or adds it to one. The new version appears whole or not at all. Instances are
 * immutable: each option returns a changed copy.
 *
 * <pre>{@code
 * Compress.to("sensors.arma").maxError(0.25).network(Network.ofNodes(stations)).run(readings);
 * }</pre>
 */
@PublicApi
public final class Compress {
    private static final Consumer<String> LOGGED = LoggerFactory.getLogger(Compress.class)::info;

    private final String location;
    private Mode mode = Mode.CREATE;
    private BoundRequest bounds = BoundRequest.NONE;
    private @Nullable String codec;
    private final Map<String, String> options = new TreeMap<>();
    private @Nullable Network network;
    private @Nullable StoredGraph inputGraph;
    private boolean fromFiles;
    private ReadOptions reading = ReadOptions.defaults();
    private @Nullable String export;
    private @Nullable Integer formatVersion;
    private @Nullable StreamBatch batch;
    private @Nullable Function<Archive, Selection> erased;
    private @Nullable Configuration settings;
    private Consumer<String> notes = LOGGED;

    private record StreamBatch(String query, long number) {}

    private enum Mode {
        CREATE,
        OVERWRITE,
        APPEND,
        REPLACE
    }

    /**
     * What a run did.
     *
     * @param added how many more readings the archive holds than before
     * @param replaced how many stored readings gave way to late ones
     * @param committed false if an append found nothing new, and so left the archive as it was
     */
    public record Result(ArchiveInfo archive, long added, long replaced, boolean committed) {
        @Internal
        public Result {}
    }

    private Compress(String location) {
        this.location = location;
    }

    /** Writes to a folder on any Hadoop file system. */
    public static Compress to(String location) {
        return new Compress(location);
    }

    private Compress with(Consumer<Compress> change) {
        Compress copy = new Compress(location);
        copy.mode = mode;
        copy.bounds = bounds;
        copy.fromFiles = fromFiles;
        copy.codec = codec;
        copy.options.putAll(options);
        copy.network = network;
        copy.inputGraph = inputGraph;
        copy.reading = reading;
        copy.export = export;
        copy.formatVersion = formatVersion;
        copy.batch = batch;
        copy.erased = erased;
        copy.settings = settings;
        copy.notes = notes;
        change.accept(copy);
        return copy;
    }

    /**
     * No restored reading will be further than this from its original. Zero is lossless. A table of several measured
     * variables takes only zero, since their units differ.
     */
    public Compress maxError(double bound) {
        return bound(BoundRequest.Flag.ABSOLUTE, null, bound);
    }

    /** The bound of one variable. Those without any bound are lossless. */
    public Compress maxError(String variable, double bound) {
        return bound(BoundRequest.Flag.ABSOLUTE, variable, bound);
    }

    /** Sets each variable's bound to a fraction of the range of the readings with which it is first written. */
    public Compress maxRangeError(double fraction) {
        return bound(BoundRequest.Flag.RANGE, null, fraction);
    }

    public Compress maxRangeError(String variable, double fraction) {
        return bound(BoundRequest.Flag.RANGE, variable, fraction);
    }

    /**
     * Bounds each error by a fraction of its own reading, so that zeros and signs are kept. With an absolute bound too, the
     * looser of the two holds.
     */
    public Compress maxRelativeError(double fraction) {
        return bound(BoundRequest.Flag.RELATIVE, null, fraction);
    }

    public Compress maxRelativeError(String variable, double fraction) {
        return bound(BoundRequest.Flag.RELATIVE, variable, fraction);
    }

    /** Takes a bound for each node from a column of the {@linkplain #network network's} nodes. */
    public Compress maxErrorColumn(String column) {
        return with(copy -> copy.bounds = bounds.with(BoundRequest.Flag.BY_NODE, null, column));
    }

    public Compress maxErrorColumn(String variable, String column) {
        return with(copy -> copy.bounds = bounds.with(BoundRequest.Flag.BY_NODE, variable, column));
    }

    /** Sets bounds from the text of a flag. */
    @Internal
    public Compress bounds(BoundRequest.Flag flag, String text) {
        return with(copy -> copy.bounds = bounds.with(flag, text));
    }

    private Compress bound(BoundRequest.Flag flag, @Nullable String variable, double value) {
        return with(copy -> copy.bounds = bounds.with(flag, variable, Double.toString(value)));
    }

    /** Chooses {@code joint} (the default), {@code spectral} or {@code predictive}. */
    public Compress codec(String name) {
        return with(copy -> copy.codec = name.toLowerCase(Locale.ROOT));
    }

    /** Sets an option of the spectral or predictive codec by the name of its flag, as in {@code option("bits", "7")}. */
    public Compress option(String name, String value) {
        return with(copy -> copy.options.put(name, value));
    }

    /** How the joint codec trades speed for size. */
    public Compress effort(Effort effort) {
        return option(JointFamily.EFFORT, effort.name().toLowerCase(Locale.ROOT));
    }

    /** Where the joint codec may quantise. {@link QuantizerMode#GRID} always rounds first, as format 1 does. */
    public Compress quantizer(QuantizerMode mode) {
        return option(JointFamily.QUANTIZER, mode.name().toLowerCase(Locale.ROOT));
    }

    /** The graph. Without one, the joint codec learns neighbours from the data, and an append uses the stored graph. */
    public Compress network(Network graph) {
        return with(copy -> copy.network = graph);
    }

    /** How to read the input. */
    public Compress reading(ReadOptions readOptions) {
        return with(copy -> copy.reading = readOptions);
    }

    /** Replaces an archive that is already there. Anything that is not an archive is still refused. */
    public Compress overwriting() {
        return with(copy -> copy.mode = Mode.OVERWRITE);
    }

    /** Adds to the archive, or creates it. A reading that contradicts a stored one is refused. */
    public Compress appending() {
        return with(copy -> copy.mode = Mode.APPEND);
    }

    /** Appends, and lets a reading that contradicts a stored one take its place. */
    public Compress replacing() {
        return with(copy -> copy.mode = Mode.REPLACE);
    }

    /** Also writes the tables {@code coefficients}, {@code residuals} and {@code quantized} into a folder. */
    public Compress exportTo(String folder) {
        return with(copy -> copy.export = folder);
    }

    /** Chooses the format of a new archive: 2, the default, or 1, which release 1 reads. */
    public Compress formatVersion(int version) {
        return with(copy -> copy.formatVersion = FormatVersion.checked(version));
    }

    /** Records a batch of a streaming query in the commit, and does nothing if the archive holds that batch already. */
    @Internal
    public Compress asBatch(String query, long number) {
        return with(copy -> copy.batch = new StreamBatch(query, number));
    }

    /** Makes an append first delete what {@code selection} gives for the newest version, in the same commit. */
    @Internal
    public Compress erasing(Function<Archive, Selection> selection) {
        return with(copy -> copy.erased = selection);
    }

    @Internal
    public ReadOptions readOptions() {
        return reading;
    }

    @Internal
    public BoundRequest boundRequest() {
        return bounds;
    }

    /** Reaches the archive with these settings in place of the session's. */
    @Internal
    public Compress through(Configuration hadoop) {
        return with(copy -> copy.settings = hadoop);
    }

    private Configuration hadoop(SparkSession spark) {
        return settings == null ? HadoopSettings.of(spark) : settings;
    }

    /** Receives what was detected in the input, and warnings. By default they are logged. */
    public Compress notes(Consumer<String> listener) {
        return with(copy -> copy.notes = listener);
    }

    public Result run(Dataset<Row> table) {
        return run(table.sparkSession(), read -> Signals.of(table, read));
    }

    /** Compresses a file, folder, glob, archive or {@code table:NAME}. An archive passes on its graph to a new one. */
    public Result run(SparkSession spark, String input) {
        Configuration hadoop = HadoopSettings.of(spark);
        StoredGraph graph =
                network == null && Archive.isAt(hadoop, input) ? Archive.reading(hadoop, input, Archive::graph) : null;
        Compress job = with(copy -> {
            copy.inputGraph = graph;
            copy.fromFiles = true;
        });
        return job.run(spark, read -> Input.read(spark, input, read));
    }

    /** Refuses whatever can be refused without Spark or the input. */
    @Internal
    public void check(Configuration hadoop) {
        Commit.retrying(() -> begin(hadoop, base(hadoop)), note -> {});
    }

    private @Nullable Archive base(Configuration hadoop) {
        return appends() ? Archive.find(hadoop, location) : null;
    }

    private boolean appends() {
        return mode == Mode.APPEND || mode == Mode.REPLACE;
    }

    /** Checks the options, and starts the commit, which so far has written nothing. */
    private Commit begin(Configuration hadoop, @Nullable Archive base) {
        bounds.check(base == null ? null : base.manifest(), location);
        if (export != null) {
            for (Destination table : Export.destinations(export)) {
                Archive.requireApart(hadoop, location, table.location());
                (mode == Mode.OVERWRITE ? table.overwriting() : table).check(hadoop);
            }
        }
        if (base != null) {
            options(base);
            if (formatVersion != null && formatVersion != base.manifest().formatVersion()) {
                throw new BadInputException(
                        location + " has format " + base.manifest().formatVersion()
                                + ", and an append cannot change that. Drop --format-version; compact --upgrade migrates.");
            }
            return configured(
                    Commit.following(base, erased == null ? Commit.Operation.APPEND : Commit.Operation.REPLACE));
        }
        CodecFamily family = family();
        Codecs.check(family, options);
        if (family.roundsToGrid() && bounds.isEmpty()) {
            throw new BadInputException(
                    "the " + family.name()
                            + " codec needs a bound. Give --max-error, with 0 for lossless, --max-range-error or --max-relative-error.");
        }
        if (!family.roundsToGrid() && network == null) {
            throw new BadInputException("the " + family.name() + " codec needs a graph. Give --nodes or --edges.");
        }
        Commit.Operation operation = switch (mode) {
            case CREATE -> Commit.Operation.COMPRESS;
            case OVERWRITE -> Commit.Operation.OVERWRITE;
            case APPEND, REPLACE -> Commit.Operation.APPEND;
        };
        return configured(Commit.creating(hadoop, location, operation)
                .inFormat(Objects.requireNonNullElse(formatVersion, FormatVersion.LATEST)));
    }

    private Commit configured(Commit commit) {
        bounds.nonUniform().ifPresent(flag -> Ingestion.requireGeneral(commit, family(), flag.toString()));
        // Left to itself, a commit logs at the level of warnings, which is what its messages are.
        Commit heard = notes.equals(LOGGED) ? commit : commit.warning(notes);
        return batch == null ? heard : heard.recordingBatch(batch.query, batch.number);
    }

    private CodecFamily family() {
        return codec == null ? Codecs.DEFAULT : Codecs.family(codec);
    }

    /** The archive's options, with this run's on top. The codec cannot change. */
    private Map<String, String> options(Archive base) {
        Manifest.Coding stored = base.manifest().coding();
        if (codec != null && !codec.equals(stored.codec())) {
            throw new BadInputException(location + " uses the " + stored.codec() + " codec, and an append cannot"
                    + " change it to " + codec + ". Drop --codec, or start a new archive.");
        }
        Map<String, String> merged = stored.family().override(stored.options(), options);
        Codecs.check(stored.family(), merged);
        return merged;
    }

    private Result run(SparkSession spark, Function<ReadOptions, Signals> input) {
        Configuration hadoop = hadoop(spark);
        check(hadoop);
        Archive base = base(hadoop);
        Signals table;
        try {
            table = input.apply(
                    base == null ? reading : Input.optionsFor(base.manifest().format(), reading));
        } catch (BadInputException e) {
            if (!appends() || !e.isEmptyTable()) {
                throw e;
            }
            notes.accept(e.getMessage() + " There is nothing to append.");
            if (base != null && erased != null) {
                Delete.Result deleted = Delete.of(location).notes(notes).run(spark, hadoop, erased);
                return new Result(deleted.archive(), 0, 0, deleted.committed());
            }
            return new Result(base == null ? ArchiveInfo.NONE : ArchiveInfo.of(base), 0, 0, false);
        }
        try (table) {
            table.notes().forEach(notes);
            return run(table);
        }
    }

    /** Compresses a table that has been read already, and leaves it open. */
    @Internal
    public Result run(Signals signals) {
        return appends() ? Commit.retrying(() -> attempt(signals), notes) : attempt(signals);
    }

    private Result attempt(Signals signals) {
        Configuration hadoop = hadoop(signals.spark());
        Archive base = base(hadoop);
        if (base != null && batch != null && base.manifest().ledger().holdsBatch(batch.query, batch.number)) {
            return new Result(ArchiveInfo.of(base), 0, 0, false);
        }
        try (Commit commit = begin(hadoop, base);
                Export exporter = export == null ? null : new Export(signals.spark(), export)) {
            Ingestion ingestion = new Ingestion(commit, location, bounds, network, exporter, notes);
            Append.Conflicts conflicts = mode == Mode.REPLACE ? Append.Conflicts.REPLACE : Append.Conflicts.REFUSE;
            Archive kept = base == null || erased == null
                    ? base
                    : Delete.draft(signals.spark(), base, erased.apply(base), commit);
            Ingestion.Ingested done = kept == null
                    ? ingestion.create(signals, family(), options, inputGraph)
                    : ingestion.append(kept, signals, options(kept), conflicts, fromFiles);
            if (!done.committed() && !Objects.equals(kept, base)) {
                return new Result(ArchiveInfo.of(commit.publish(done.archive().manifest())), 0, 0, true);
            }
            if (exporter != null && done.committed()) {
                exporter.publish();
            }
            return new Result(ArchiveInfo.of(done.archive()), done.added(), done.replaced(), done.committed());
        } catch (Exception e) { // Spark throws its checked exception undeclared.
            throw ArmagraphException.unwrap(e);
        }
    }
}
