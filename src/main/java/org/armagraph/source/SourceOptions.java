package org.armagraph.source;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAccessor;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.util.CaseInsensitiveMap;
import org.armagraph.BadInputException;
import org.armagraph.Choices;
import org.armagraph.Messages;
import org.armagraph.archive.Archive;
import org.armagraph.archive.Versions;
import org.armagraph.cli.CompressOptions;
import org.armagraph.table.HadoopSettings;
import org.armagraph.table.Layout;
import org.armagraph.table.Locations;
import org.armagraph.table.TableFormat;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The options of a table, a read or a write. Keys match in any case, with or without {@code -} and {@code _}. */
record SourceOptions(SparkSession spark, Map<String, String> all) {
    static final String LAYOUT = "layout";
    static final String VARIABLES = "variables";
    static final String VERSION = "versionAsOf";
    static final String TIMESTAMP = "timestampAsOf";
    static final String HISTORY = "history";
    static final String RETAIN = "retain";
    static final String AUTO_COMPACT = "autoCompact";
    static final String REPLACE_WHERE = "replaceWhere";

    /** The option in which Spark passes on the columns of {@code partitionBy}. */
    private static final String PARTITION_BY = "__partition_columns";

    /** What Spark and its catalogs put among a source's options. */
    private static final Set<String> SPARKS_OWN = Set.of(
            "path",
            "location",
            "provider",
            "owner",
            "comment",
            "external",
            "ismanagedlocation",
            "transientlastddltime",
            "checkpointlocation",
            "queryname");

    private static final Pattern HADOOPS_OWN =
            Pattern.compile("(fs|dfs|hadoop|io|ipc|spark|option|serialization)\\..*");

    static SourceOptions of(SparkSession spark, scala.collection.immutable.Map<String, String> parameters) {
        Map<String, String> options = new HashMap<>();
        (parameters instanceof CaseInsensitiveMap<String> wrapped ? wrapped.originalMap() : parameters)
                .foreach(option -> options.put(option._1(), option._2()));
        return new SourceOptions(spark, options);
    }

    /** These options with those of one statement on top. */
    SourceOptions with(Map<String, String> more) {
        Map<String, String> merged = new HashMap<>(all);
        merged.keySet().removeIf(key -> more.keySet().stream().anyMatch(other -> same(key, other)));
        merged.putAll(more);
        return new SourceOptions(spark, merged);
    }

    /** The options that {@code wanted} accepts, with the settings of Hadoop. */
    SourceOptions only(Predicate<String> wanted) {
        Map<String, String> some = new HashMap<>(all);
        some.keySet().removeIf(key -> !wanted.test(key) && !key.contains("."));
        return new SourceOptions(spark, some);
    }

    private static boolean same(String key, String other) {
        return CompressOptions.normal(key).equals(CompressOptions.normal(other));
    }

    @Nullable
    String get(String name) {
        return all.entrySet().stream()
                .filter(option -> same(option.getKey(), name) && option.getValue() != null)
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(null);
    }

    boolean isOn(String name, boolean byDefault) {
        String value = get(name);
        return value == null ? byDefault : CompressOptions.isOn(name, value);
    }

    String location() {
        String path = get("path");
        if (path == null) {
            throw new BadInputException(
                    "the armagraph source takes one archive. Give its path to load() or save(), or as LOCATION.");
        }
        return path;
    }

    /** Whether the archive is at a location, however the two are spelled. */
    boolean isAt(String other) {
        return get("path") != null
                && !other.isEmpty()
                && Locations.qualified(hadoop(), location()).equals(Locations.qualified(hadoop(), other));
    }

    /** The same for a location in a statement. If that is relative, Spark puts a folder of its choice before it. */
    boolean mayBeAt(String other) {
        return isAt(other)
                || (get("path") != null
                        && location()
                                .endsWith("/" + Locations.path(other).toString().replaceFirst("^(\\.\\./)+", "")));
    }

    boolean isPartitioned() {
        return get(PARTITION_BY) != null;
    }

    /** Whether an overwrite is meant to replace only the partitions that its rows fall into. */
    boolean overwritesDynamically() {
        String mode = get("partitionOverwriteMode");
        return (mode == null ? spark.conf().get("spark.sql.sources.partitionOverwriteMode") : mode)
                .equalsIgnoreCase("dynamic");
    }

    /** The session's settings with the options on top, as Spark's own sources have it. */
    Configuration hadoop() {
        Configuration hadoop = HadoopSettings.of(spark);
        all.forEach((key, value) -> {
            if (key.contains(".") && value != null) {
                hadoop.set(key, value);
            }
        });
        return hadoop;
    }

    boolean travels() {
        return get(VERSION) != null || get(TIMESTAMP) != null;
    }

    /** The version that is asked for, and by default the newest. */
    Archive open() {
        String version = get(VERSION);
        String timestamp = get(TIMESTAMP);
        if (version != null && timestamp != null) {
            throw new BadInputException(VERSION + " and " + TIMESTAMP + " both choose the version. Keep one.");
        }
        Archive newest = Archive.open(hadoop(), location());
        if (version != null) {
            if (!version.strip().matches("\\d{1,18}")) {
                throw new BadInputException(VERSION + " is " + Messages.quote(version) + ". Give a version's number.");
            }
            return new Versions(newest).numbered(Long.parseLong(version.strip()));
        }
        return timestamp == null ? newest : new Versions(newest).at(moment(timestamp));
    }

    /** A time without an offset is in the session's zone, and a bare date is the start of its day, as in Spark SQL. */
    private Instant moment(String text) {
        ZoneId zone = ZoneId.of(spark.conf().get("spark.sql.session.timeZone"), ZoneId.SHORT_IDS);
        String iso = text.strip().replaceFirst(" ", "T");
        try {
            if (!iso.contains("T")) {
                return LocalDate.parse(iso).atStartOfDay(zone).toInstant();
            }
            TemporalAccessor time =
                    DateTimeFormatter.ISO_DATE_TIME.parseBest(iso, ZonedDateTime::from, LocalDateTime::from);
            return (time instanceof LocalDateTime local ? local.atZone(zone) : ZonedDateTime.from(time)).toInstant();
        } catch (DateTimeException e) {
            throw new BadInputException(
                    TIMESTAMP + " is " + Messages.quote(text) + ". Give a time such as 2024-03-01 12:00:00.", e);
        }
    }

    /** The columns in which a version is shown. */
    TableFormat format(Archive archive) {
        String layout = get(LAYOUT);
        String variables = get(VARIABLES);
        TableFormat stored = archive.manifest().format();
        TableFormat shown = variables == null ? stored : stored.select(stored.find(VARIABLES, List.of(variables)));
        return layout == null ? shown : shown.withLayout(Choices.parse(Layout.values(), LAYOUT, layout));
    }

    static boolean isForReads(String key) {
        return isAny(key, LAYOUT, VARIABLES, VERSION, TIMESTAMP, HISTORY);
    }

    static boolean isForWrites(String key) {
        return CompressOptions.has(key) || same(key, REPLACE_WHERE);
    }

    static boolean isForStreams(String key) {
        return isForWrites(key) || isAny(key, RETAIN, AUTO_COMPACT);
    }

    /** A table's options serve all of its reads and writes. */
    static boolean isForTables(String key) {
        return isForReads(key) || isForStreams(key);
    }

    private static boolean isAny(String key, String... names) {
        return Set.of(names).stream().anyMatch(name -> same(key, name));
    }

    /** Warns of each option that will have no effect on {@code use}, such as "a read". */
    void warnOfOthers(Predicate<String> known, String use) {
        for (String key : new TreeMap<>(all).keySet()) {
            if (!known.test(key)
                    && !SPARKS_OWN.contains(CompressOptions.normal(key))
                    && !HADOOPS_OWN.matcher(key).matches()) {
                warn(
                        key.equals(PARTITION_BY)
                                ? "partitionBy is ignored: an archive is always cut by time and by node."
                                : "the option " + Messages.quote(key) + " is ignored: armagraph does not know it for "
                                        + use + ".");
            }
        }
    }

    static void warn(String message) {
        LoggerFactory.getLogger(ArchiveProvider.class).warn(message);
    }
}
