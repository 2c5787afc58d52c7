package org.armagraph.job;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;
import org.armagraph.BadInputException;
import org.armagraph.Internal;
import org.armagraph.PublicApi;
import org.armagraph.archive.Archive;
import org.armagraph.archive.Commit;
import org.armagraph.archive.FormatVersion;
import org.armagraph.archive.Manifest;
import org.armagraph.archive.Repacking;
import org.armagraph.archive.Segment;
import org.armagraph.archive.StoredFile;
import org.armagraph.job.common.ArchiveAlignment;
import org.armagraph.job.common.Input;
import org.armagraph.job.encode.SegmentBuilder;
import org.armagraph.table.HadoopSettings;
import org.armagraph.table.read.Signals;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Merges an archive's small segments without changing any restored value, and deletes the files that it no longer uses.
 *
 * <pre>{@code
 * Compact.of("sensors.arma").run(spark);
 * }</pre>
 */
@PublicApi
public final class Compact {
    /** A segment this large and this long gains little from merging, so it is never written again. */
    private static final long SETTLED_READINGS = 1 << 24;

    private static final int SETTLED_STEPS = 512;

    /** The share of replaced blocks in a segment's files that makes it worth writing again. */
    private static final double WASTE = 0.1;

    /** This many readings take about as many bytes, if stored one by one, as a segment of their own. */
    private static final int STRAY_READINGS = 256;

    /** With so many readings on a grid for each one off it, the strays cost under half a bit a reading, and the grid stays. */
    private static final int STRAY_RATIO = 128;

    private final String location;
    private boolean keepReplaced;
    private boolean upgrade;
    private @Nullable Duration retention;
    private @Nullable Configuration settings;
    private Consumer<String> notes = LoggerFactory.getLogger(Compact.class)::warn;

    private Compact(String location) {
        this.location = location;
    }

    private Compact with(Consumer<Compact> change) {
        Compact copy = new Compact(location);
        copy.keepReplaced = keepReplaced;
        copy.upgrade = upgrade;
        copy.retention = retention;
        copy.settings = settings;
        copy.notes = notes;
        change.accept(copy);
        return copy;
    }

    /** The archive before and after. */
    public record Result(ArchiveInfo before, ArchiveInfo after) {
        @Internal
        public Result {}
    }

    public static Compact of(String location) {
        return new Compact(location);
    }

    /** Leaves the files of the version being replaced until the next compaction, so that running readers finish. */
    public Compact keepingReplaced() {
        return with(copy -> copy.keepReplaced = true);
    }

    /**
     * Keeps each version for this long after the next has replaced it, for running readers and for time travel. The
     * archive remembers the period. Zero, which an archive starts with, frees the space at once.
     */
    public Compact retaining(Duration period) {
        if (period.isNegative()) {
            throw new BadInputException("--retain is " + period + ". Give a period that is not negative.");
        }
        return with(copy -> copy.retention = period);
    }

    /** Migrates an archive of format 1 to format 2, which release 1 cannot read. No restored value changes. */
    public Compact upgrading() {
        return with(copy -> copy.upgrade = true);
    }

    /** Receives warnings. By default they are logged. */
    public Compact notes(Consumer<String> listener) {
        return with(copy -> copy.notes = listener);
    }

    /** Reaches the archive with these settings in place of the session's. */
    @Internal
    public Compact through(Configuration hadoop) {
        return with(copy -> copy.settings = hadoop);
    }

    /** Refuses whatever can be refused without Spark. */
    @Internal
    public void check(Configuration hadoop) {
        begin(Archive.open(hadoop, location));
    }

    public Result run(SparkSession spark) {
        Configuration hadoop = settings == null ? HadoopSettings.of(spark) : settings;
        return Commit.retrying(() -> attempt(spark, Archive.open(hadoop, location)), notes);
    }

    private Commit begin(Archive archive) {
        Commit commit = Commit.following(archive, Commit.Operation.COMPACT).warning(notes);
        commit = upgrade ? commit.inFormat(FormatVersion.LATEST) : commit;
        commit = keepReplaced ? commit.keepingPredecessor() : commit;
        return retention == null ? commit : commit.retaining(retention);
    }

    private Result attempt(SparkSession spark, Archive archive) {
        ArchiveInfo before = ArchiveInfo.of(archive);
        Manifest old = archive.manifest();
        List<List<Segment>> groups = groups(archive);
        // Even with nothing to merge, a new version is what makes it safe to delete another writer's files.
        try (Commit commit = begin(archive)) {
            List<Segment> repacked = old.segments().stream()
                    .filter(segment -> isWasteful(segment) && !archive.mergesWell(segment))
                    .toList();
            if (groups.isEmpty() && repacked.isEmpty() && !commit.hasUpkeep()) {
                return new Result(before, before);
            }
            SegmentBuilder encoder =
                    new SegmentBuilder(commit, old.format(), old.coding(), archive.graph(), null).lossless();
            List<Segment> segments = new ArrayList<>(old.segments());
            segments.replaceAll(
                    segment -> repacked.contains(segment) ? Repacking.of(archive, segment, commit) : segment);
            for (List<Segment> group : groups) {
                segments.removeAll(group);
                long[] boundaries = ArchiveAlignment.boundaries(Segment.blocks(segments));
                try (Signals signals = Input.stored(spark, archive, group)) {
                    segments.add(encoder.write(signals, Segment.grids(group), boundaries));
                }
            }
            Archive after = commit.publish(Manifest.of(old.format(), old.coding(), old.steps(), old.graph(), segments));
            return new Result(before, ArchiveInfo.of(after));
        }
    }

    /** The sets of segments to merge. Readings rounded to different grids code badly together, so they stay apart. */
    private static List<List<Segment>> groups(Archive archive) {
        Manifest manifest = archive.manifest();
        if (!manifest.coding().family().roundsToGrid()) {
            return List.of();
        }
        List<Segment> unsettled = manifest.segments().stream()
                .filter(segment ->
                        isWasteful(segment) || segment.readings() < SETTLED_READINGS || segment.steps() < SETTLED_STEPS)
                .filter(archive::mergesWell)
                .toList();
        return withoutStrays(Segment.byGrid(unsettled, manifest.coding()::isLossy), manifest.coding()).stream()
                .filter(group -> group.size() > 1 || group.stream().anyMatch(Compact::isWasteful))
                .toList();
    }

    /** Adds to the newest group those with only a few readings on other grids, as a stream's first batches may have. */
    private static List<List<Segment>> withoutStrays(List<List<Segment>> groups, Manifest.Coding coding) {
        List<Segment> newest = groups.stream()
                .max(Comparator.comparingLong(
                        group -> group.stream().mapToLong(Segment::last).max().orElseThrow()))
                .orElse(List.of());
        Map<Integer, byte[]> grids = Segment.grids(newest);
        Map<Boolean, List<List<Segment>>> byJoining = groups.stream().collect(Collectors.partitioningBy(group -> {
            Map<Integer, byte[]> own = Segment.grids(group);
            return own.keySet().stream()
                    .filter(variable ->
                            coding.isLossy(variable) && !Arrays.equals(own.get(variable), grids.get(variable)))
                    // Under the other kinds of bound, a value off the grid would be rounded again.
                    .allMatch(variable -> coding.bounds().get(variable).isUniform()
                            && readings(group, variable)
                                    <= Math.min(STRAY_READINGS, readings(newest, variable) / STRAY_RATIO));
        }));
        List<List<Segment>> merged = new ArrayList<>(byJoining.getOrDefault(false, List.of()));
        merged.add(byJoining.getOrDefault(true, List.of()).stream()
                .flatMap(List::stream)
                .toList());
        return merged;
    }

    private static long readings(List<Segment> segments, int variable) {
        return Segment.blocks(segments).stream()
                .mapToLong(block -> block.size(variable).readings())
                .sum();
    }

    /** The bytes that merging would save, if each set of segments then coded as well as its largest does. */
    @Internal
    public static double saving(Archive archive) {
        double saving = 0;
        for (List<Segment> group : groups(archive)) {
            Segment largest = Collections.max(group, Comparator.comparingLong(Segment::readings));
            double rate = (double) largest.bytes() / Math.max(1, largest.readings());
            saving += group.stream()
                    .mapToDouble(segment -> segment.bytes() - rate * segment.readings())
                    .sum();
        }
        return saving;
    }

    private static boolean isWasteful(Segment segment) {
        long rows = segment.files().stream().mapToLong(StoredFile::rows).sum();
        return segment.blocks().mapToLong(block -> block.entry().rows()).sum() < (1 - WASTE) * rows;
    }
}
