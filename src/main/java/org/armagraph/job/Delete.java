package org.armagraph.job;

import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;
import org.armagraph.BadInputException;
import org.armagraph.Internal;
import org.armagraph.PublicApi;
import org.armagraph.archive.Archive;
import org.armagraph.archive.Commit;
import org.armagraph.archive.Manifest;
import org.armagraph.archive.Segment;
import org.armagraph.archive.Selection;
import org.armagraph.archive.Subset;
import org.armagraph.job.encode.Erasure;
import org.armagraph.table.HadoopSettings;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Removes some times and nodes from an archive in one commit. No other reading changes. Earlier versions still hold the
 * readings, until {@link Compact} has removed those versions. Instances are immutable.
 *
 * <pre>{@code
 * Delete.of("sensors.arma").to("2019-12-31").run(spark);
 * }</pre>
 */
@PublicApi
public final class Delete {
    private final String location;
    private @Nullable String from;
    private @Nullable String to;
    private @Nullable List<String> nodes;
    private Consumer<String> notes = LoggerFactory.getLogger(Delete.class)::warn;

    /**
     * What a run did.
     *
     * @param deleted how many fewer readings the archive holds
     * @param committed false if nothing was selected, so that the archive is as it was
     */
    public record Result(ArchiveInfo archive, long deleted, boolean committed) {
        @Internal
        public Result {}
    }

    private Delete(String location) {
        this.location = location;
    }

    public static Delete of(String location) {
        return new Delete(location);
    }

    private Delete with(Consumer<Delete> change) {
        Delete copy = new Delete(location);
        copy.from = from;
        copy.to = to;
        copy.nodes = nodes;
        copy.notes = notes;
        change.accept(copy);
        return copy;
    }

    /** The first time to delete, written as an ISO time, a date or a step. */
    public Delete from(String time) {
        return with(copy -> copy.from = time);
    }

    /** The last time to delete. A bare date includes its whole day. */
    public Delete to(String time) {
        return with(copy -> copy.to = time);
    }

    /** The nodes whose readings to delete. The default is all. */
    public Delete select(Collection<String> ids) {
        return with(copy -> copy.nodes = List.copyOf(ids));
    }

    /** Receives warnings. By default they are logged. */
    public Delete notes(Consumer<String> listener) {
        return with(copy -> copy.notes = listener);
    }

    /** What this job selects in a version. It refuses a job without any limit, a bad time and an unknown node. */
    @Internal
    public Selection selection(Archive archive) {
        if (from == null && to == null && nodes == null) {
            throw new BadInputException("nothing says what to delete. Give --from, --to or --select.");
        }
        Subset subset = Subset.of(archive, from, to, nodes);
        Selection times = new Selection(subset.first(), subset.last(), null);
        return nodes == null ? times : times.and(Selection.ofNodes(subset.nodes()));
    }

    public Result run(SparkSession spark) {
        return run(spark, HadoopSettings.of(spark), this::selection);
    }

    /** Deletes what {@code selection} gives for the newest version. */
    @Internal
    public Result run(SparkSession spark, Configuration hadoop, Function<Archive, Selection> selection) {
        return Commit.retrying(
                () -> {
                    Archive archive = Archive.open(hadoop, location);
                    return attempt(spark, archive, selection.apply(archive));
                },
                notes);
    }

    private Result attempt(SparkSession spark, Archive archive, Selection gone) {
        try (Commit commit = Commit.following(archive, Commit.Operation.DELETE).warning(notes)) {
            Archive kept = draft(spark, archive, gone, commit);
            if (kept.equals(archive)) {
                return new Result(ArchiveInfo.of(archive), 0, false);
            }
            Archive after = commit.publish(kept.manifest());
            return new Result(ArchiveInfo.of(after), readings(archive.manifest()) - readings(kept.manifest()), true);
        }
    }

    /** What is left of {@code archive}, written but not published. It is the same object if nothing is selected. */
    static Archive draft(SparkSession spark, Archive archive, Selection gone, Commit commit) {
        Manifest old = archive.manifest();
        // Deleting everything reads no block, so it also clears an archive whose blocks are damaged.
        Manifest left = gone.equals(Selection.ALL) && !old.segments().isEmpty()
                ? Manifest.of(old.format(), old.coding(), 0, old.graph(), List.of())
                : new Erasure(spark, archive, gone, commit).run();
        commit.watching(gone);
        return left == null ? archive : commit.draft(left);
    }

    private static long readings(Manifest manifest) {
        return manifest.segments().stream().mapToLong(Segment::readings).sum();
    }
}
