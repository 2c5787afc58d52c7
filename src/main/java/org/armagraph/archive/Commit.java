package org.armagraph.archive;

import java.io.Serializable;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.armagraph.ArmagraphException;
import org.armagraph.BadInputException;
import org.armagraph.CorruptArchiveException;
import org.armagraph.archive.store.Stores;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The writing of one new version. Tables go straight to their final, unique names, and count for nothing until
 * {@link #publish} names them in a manifest. Closing without publishing removes them.
 *
 * <p>Writers are optimistic. One that finds a newer version at the end moves its change onto it ({@link Rebase}), and
 * starts again only if the two conflict. Tasks get a copy of this object, with which they can only {@link #write}.
 */
public final class Commit implements AutoCloseable, Serializable {
    /** Attempts to publish, which are cheap. Each failure means that some other writer was at the same step. */
    private static final int ATTEMPTS = 100;

    /** Runs of a whole job, each of which codes its blocks again. */
    private static final int RUNS = 10;

    private static final Duration FIRST_BACKOFF = Duration.ofMillis(20);
    private static final int DOUBLINGS = 6;

    /** What a commit does. Its name in lower case goes into the {@link Ledger}. */
    public enum Operation {
        COMPRESS,
        OVERWRITE,
        APPEND,
        DELETE,
        /** A delete and an append in one version. */
        REPLACE,
        COMPACT;

        /** Whether it can be moved onto a newer version. A new table depends on the folder being as it was found. */
        private boolean rebases() {
            return this != COMPRESS && this != OVERWRITE;
        }

        /** Whether it frees the space of expired versions and of failed runs. */
        private boolean sweeps() {
            return this == COMPRESS || this == OVERWRITE || this == COMPACT;
        }
    }

    private final Folder folder;
    private final long aim;
    private final String writer = FileName.token();
    private int formatVersion;

    private final transient Operation operation;
    private final transient @Nullable Manifest base;
    private final transient Folder.Listing found;
    private final transient Set<String> orphans;
    private final transient Publisher publisher;
    private final transient Map<String, Long> batches = new HashMap<>();
    private transient @Nullable Duration retention;
    private transient Selection watched = Selection.NONE;
    private transient boolean keepsPredecessor;
    private transient Consumer<String> warnings = LoggerFactory.getLogger(Commit.class)::warn;
    private transient boolean published;

    /**
     * @param base the newest version, or null if there is none that can be read
     * @param aim the version in the names of this run's files
     */
    private Commit(Folder folder, Operation operation, @Nullable Manifest base, long aim, Folder.Listing found) {
        this.folder = folder;
        this.operation = operation;
        this.base = base;
        this.aim = aim;
        this.found = found;
        this.formatVersion = base != null && operation.rebases() ? base.formatVersion() : FormatVersion.LATEST;
        this.orphans = operation.sweeps() ? new Cleanup(folder, Duration.ZERO).orphans(found) : Set.of();
        this.publisher = new Publisher(folder, writer);
    }

    /**
     * Starts a new archive where there is nothing, an empty folder, or only the debris of a failed first run. An
     * overwrite also takes the place of an archive, even a damaged one.
     *
     * @throws ArchiveChangedException if this is an append, and another writer has just made the archive
     */
    public static Commit creating(Configuration hadoop, String location, Operation operation) {
        Folder folder = new Folder(Stores.at(hadoop, location));
        folder.requireRoom();
        Folder.Listing listing = folder.list();
        boolean archive = listing.version() > 0;
        Manifest old = null;
        try {
            old = archive ? folder.manifest() : null;
        } catch (CorruptArchiveException e) {
            archive = listing.own().size() > listing.manifests().size();
        }
        if (!archive && (listing.version() > 0 || !listing.foreign().isEmpty())) {
            throw new BadInputException(location + " already exists and is not an archive, so it is never replaced."
                    + " Choose another output, or remove the folder yourself.");
        }
        long aim = archive
                ? listing.version() + 1
                : listing.own().stream().mapToLong(FileName::version).max().orElse(1);
        if (aim > 1 && operation == Operation.APPEND) {
            throw changed(folder);
        }
        if (aim > 1 && operation == Operation.COMPRESS) {
            throw new BadInputException(
                    location + " already exists. Use --overwrite to replace it, or --append to add to it.");
        }
        return new Commit(folder, operation, old, aim, listing);
    }

    /** Starts the version that follows {@code archive}. */
    public static Commit following(Archive archive, Operation operation) {
        Manifest base = archive.manifest();
        return new Commit(
                archive.folder(),
                operation,
                base,
                base.version() + 1,
                archive.folder().list());
    }

    /** Runs a job that opens the archive and commits, and runs it again whenever another writer's change conflicts. */
    public static <T> T retrying(Supplier<T> job, Consumer<String> notes) {
        for (int run = 1; ; run++) {
            try {
                return job.get();
            } catch (Exception e) { // Spark throws its checked exception undeclared.
                RuntimeException cause = ArmagraphException.unwrap(e);
                if (!(cause instanceof ArchiveChangedException) || run == RUNS) {
                    throw cause;
                }
                notes.accept("another writer changed the archive. Starting again from its version.");
                backOff(run);
            }
        }
    }

    /** The format of the version being written. Unless it is set, an archive keeps its own and a new one is the latest. */
    public int formatVersion() {
        return formatVersion;
    }

    public Commit inFormat(int version) {
        formatVersion = FormatVersion.checked(version);
        return this;
    }

    /** Refuses {@code feature}, such as {@code "--retain"}, if this version is to have format 1. */
    public void requireFormat2(String feature) {
        FormatVersion.requireSecond(formatVersion, folder.toString(), feature);
    }

    /** Sets how long replaced versions stay, for this commit and all later ones. */
    public Commit retaining(Duration period) {
        if (!period.isZero()) {
            requireFormat2("--retain");
        }
        retention = period;
        return this;
    }

    /** Keeps the version that this one replaces until the next sweep. */
    public Commit keepingPredecessor() {
        keepsPredecessor = true;
        return this;
    }

    /** Records that this version holds a batch of a streaming query, and conflicts with any other that does. */
    public Commit recordingBatch(String query, long batch) {
        requireFormat2("a streaming write");
        batches.put(query, batch);
        return this;
    }

    /** Conflicts with any writer that stores a block in these times meanwhile. */
    public Commit watching(Selection times) {
        watched = times;
        return this;
    }

    /** Receives the warning that the store cannot exclude a second writer, and those of a failed cleanup. */
    public Commit warning(Consumer<String> listener) {
        warnings = listener;
        return this;
    }

    /** Whether publishing an unchanged manifest would delete a file, or change the format or the retention period. */
    public boolean hasUpkeep() {
        Ledger ledger = Objects.requireNonNull(base).ledger();
        return !orphans.isEmpty()
                || formatVersion != base.formatVersion()
                || (retention != null && retention.toSeconds() != ledger.retainSeconds())
                || !Cleanup.of(folder, ledger, true).expired(found, aim).isEmpty();
    }

    /** Stores a table, from the driver or from any task. */
    public StoredFile write(String kind, ParquetTable table) {
        return folder.write(FileName.unique(kind, aim, writer), table);
    }

    /** Deletes a table that this run wrote and will not publish. */
    public void discard(StoredFile file) {
        folder.delete(file.name());
    }

    /** An archive of {@code content} as it stands, to build on before anything is published. */
    public Archive draft(Manifest content) {
        return new Archive(folder, content.stamped(formatVersion, aim, Ledger.unknown(aim)));
    }

    /**
     * Makes {@code content}, together with whatever other writers have committed meanwhile, the newest version.
     *
     * @throws ArchiveChangedException if another writer's change conflicts with this one
     */
    public Archive publish(Manifest content) {
        if (content.segments().isEmpty()) {
            requireFormat2("an archive without readings");
        }
        Manifest ours = draft(content).manifest();
        long start = operation.rebases() ? aim - 1 : found.version();
        Manifest next = stamp(ours, aim, base);
        for (int attempt = 1; ; attempt++) {
            long predecessor = next.version() == aim ? start : next.version() - 1;
            if (publisher.tryToPublish(predecessor, next.version(), next.toBytes())) {
                break;
            }
            if (attempt == ATTEMPTS) {
                throw new ArmagraphException("cannot commit to " + folder + ": " + ATTEMPTS
                        + " attempts were declined. Nothing was changed. Run fewer writers at once.");
            }
            backOff(attempt - 1);
            if (folder.list().version() != predecessor) {
                next = rebased(ours, operation.rebases() ? folder.manifest() : null);
            }
        }
        published = true;
        cleanUp(next);
        return new Archive(folder, next);
    }

    private Manifest rebased(Manifest ours, @Nullable Manifest theirs) {
        if (theirs == null
                || theirs.ledger().fence() >= aim
                || batches.entrySet().stream()
                        .anyMatch(batch -> theirs.ledger().holdsBatch(batch.getKey(), batch.getValue()))) {
            throw changed(folder);
        }
        Manifest merged = new Rebase(base, ours, theirs).merged(block -> block.overlaps(watched.from(), watched.to()));
        if (merged == null) {
            throw changed(folder);
        }
        return stamp(merged, theirs.version() + 1, theirs);
    }

    private Manifest stamp(Manifest content, long version, @Nullable Manifest predecessor) {
        Ledger old = predecessor == null ? Ledger.unknown(0) : predecessor.ledger();
        Map<String, Long> streams = new HashMap<>(old.streams());
        streams.putAll(batches);
        // Orphans that have outlasted this whole run are taken for debris. Younger ones cause no fence,
        // so that a writer who is merely running beside this one can still rebase.
        boolean fence = (operation == Operation.OVERWRITE && aim > 1)
                || (!orphans.isEmpty()
                        && !Collections.disjoint(orphans, new Cleanup(folder, Duration.ZERO).orphans(folder.list())));
        return content.stamped(
                content.formatVersion(),
                version,
                new Ledger(
                        Math.max(System.currentTimeMillis(), old.time() + 1),
                        operation.name().toLowerCase(Locale.ROOT),
                        writer,
                        fence ? version : old.fence(),
                        content.formatVersion() == FormatVersion.FIRST
                                ? 0
                                : retention == null ? old.retainSeconds() : retention.toSeconds(),
                        streams));
    }

    /** What is left here is only debris, so a failure is no reason to fail a run that has committed. */
    private void cleanUp(Manifest committed) {
        boolean exclusive = publisher.isExclusive();
        if (!exclusive) {
            warnings.accept(folder + " is on a store that cannot exclude a second writer, so of two commits at the same"
                    + " moment one may be lost. Run one writer at a time. Replaced files stay for at least an hour.");
        }
        try {
            Cleanup cleanup = Cleanup.of(folder, committed.ledger(), exclusive);
            Folder.Listing listing = folder.list();
            deleteOwn(listing, committed.fileNames());
            if (operation.sweeps()) {
                cleanup.sweep(committed, committed.version() - (keepsPredecessor ? 1 : 0), exclusive);
            } else {
                cleanup.trim(listing, committed.version());
            }
        } catch (ArmagraphException e) {
            warnOfDebris(e);
        }
    }

    @Override
    public void close() {
        if (published || publisher.isInDoubt()) {
            return;
        }
        try {
            // Once the drafts are gone no rename can take effect any more, and the manifests say what is in use.
            for (FileName name : folder.list().own()) {
                if (name.is(FileName.DRAFT) && name.writer().equals(writer)) {
                    folder.delete(name.text());
                }
            }
            Folder.Listing listing = folder.list();
            Manifest newest = listing.version() < aim ? null : folder.manifest();
            deleteOwn(listing, newest == null ? Set.of() : newest.fileNames());
            if (!found.exists() && listing.exists() && folder.list().own().isEmpty()) {
                folder.remove();
            }
        } catch (ArmagraphException e) {
            warnOfDebris(e);
        }
    }

    private void deleteOwn(Folder.Listing listing, Set<String> used) {
        for (FileName name : listing.own()) {
            if (name.writer().equals(writer) && !used.contains(name.text())) {
                folder.delete(name.text());
            }
        }
    }

    private void warnOfDebris(ArmagraphException e) {
        warnings.accept(e.getMessage() + " (compact removes the files left over)");
    }

    private static void backOff(int failures) {
        LockSupport.parkNanos(
                ThreadLocalRandom.current().nextLong(FIRST_BACKOFF.toNanos() << Math.min(failures, DOUBLINGS)));
    }

    private static ArchiveChangedException changed(Folder folder) {
        return new ArchiveChangedException("another writer changed " + folder
                + " while this run was working, so this run changed nothing. Run it again.");
    }
}
