package org.armagraph.source;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.connector.catalog.SupportsDeleteV2;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.SupportsWrite;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.connector.catalog.V2TableWithV1Fallback;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.SupportsOverwriteV2;
import org.apache.spark.sql.connector.write.V1Write;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.armagraph.ArmagraphException;
import org.armagraph.Messages;
import org.armagraph.archive.Archive;
import org.armagraph.archive.Selection;
import org.armagraph.archive.Versions;
import org.armagraph.cli.CompressOptions.Existing;
import org.armagraph.job.Delete;
import org.armagraph.table.Layout;
import org.armagraph.table.SparkTypes;
import org.armagraph.table.TableFormat;
import org.jspecify.annotations.Nullable;

/**
 * An archive as a Spark table. Its columns are fixed when they are first asked for, and each query reads the newest
 * version. A table that was declared with columns is empty until its first write makes the archive.
 */
final class ArchiveTable implements SupportsRead, SupportsWrite, SupportsDeleteV2, V2TableWithV1Fallback {
    private final SourceOptions options;
    private final StructType declared;

    /** What a plain write does with the archive. It appends, unless it is part of a {@link TableCreation}. */
    private final Existing existing;

    private Transform[] partitioning = {};
    private @Nullable CatalogTable entry;
    private @Nullable StructType schema;
    private List<StructField> added = List.of();

    /** Opens nothing, since Spark also asks for a table before it writes to a new path. */
    ArchiveTable(SourceOptions options, StructType declared) {
        this.options = options;
        this.declared = declared;
        this.existing = TableCreation.existing(options);
    }

    static ArchiveTable of(SparkSession spark, CatalogTable entry) {
        ArchiveTable table = new ArchiveTable(CatalogTables.options(spark, entry), entry.schema());
        table.entry = entry;
        return table;
    }

    /**
     * Partitions have no effect on the archive. Spark must still be told of them, or it would take an overwrite of some
     * partitions for one of the whole table.
     */
    ArchiveTable partitionedBy(Transform[] columns) {
        partitioning = columns;
        return this;
    }

    ArchiveTable asOf(String version) {
        return new ArchiveTable(options.with(Map.of(SourceOptions.VERSION, version)), new StructType());
    }

    /** The time is resolved once, so that all actions on a query see one version. */
    ArchiveTable asOf(long micros) {
        Archive then = new Versions(options.open()).at(Instant.EPOCH.plus(micros, ChronoUnit.MICROS));
        return asOf(Long.toString(then.manifest().version()));
    }

    SourceOptions options() {
        return options;
    }

    @Override
    public Transform[] partitioning() {
        return partitioning;
    }

    /** What {@code DESCRIBE EXTENDED} and {@code SHOW CREATE TABLE} print. Settings of Hadoop may hold keys, and stay out. */
    @Override
    public Map<String, String> properties() {
        Map<String, String> shown = new TreeMap<>(
                Map.of(TableCatalog.PROP_PROVIDER, ArchiveProvider.NAME, TableCatalog.PROP_LOCATION, name()));
        options.all().forEach((key, value) -> {
            if (SourceOptions.isForTables(key)) {
                shown.put(TableCatalog.OPTION_PREFIX + key, value);
            }
        });
        return shown;
    }

    /** Through this, {@code writeStream.toTable} reaches the {@link ArchiveSink}. */
    @Override
    public CatalogTable v1Table() {
        return entry == null ? CatalogTables.entry(options) : entry;
    }

    @Override
    public String name() {
        String path = options.get("path");
        return path == null ? "armagraph" : path;
    }

    @Override
    @SuppressWarnings("deprecation") // Table.schema is abstract in Spark 3.5 and 4.0.
    public synchronized StructType schema() {
        if (schema == null) {
            schema = isUnwritten() || (declared.length() > 0 && existing != Existing.APPEND) ? declared : shown();
        }
        return schema;
    }

    private boolean isUnwritten() {
        return declared.length() > 0
                && !options.travels()
                && (options.get("path") == null || Archive.find(options.hadoop(), options.location()) == null);
    }

    /** The archive's columns, and then any that {@code ALTER TABLE} has added and no write has filled yet. */
    private StructType shown() {
        Archive archive = options.open();
        StructType stored = columns(archive, options.format(archive));
        Set<String> names =
                Arrays.stream(stored.fieldNames()).map(ArchiveTable::folded).collect(Collectors.toSet());
        Map<Boolean, List<StructField>> byPresence = Arrays.stream(declared.fields())
                .collect(Collectors.partitioningBy(column -> names.contains(folded(column.name()))));
        if (options.travels() || byPresence.getOrDefault(true, List.of()).size() < names.size()) {
            return stored;
        }
        added = byPresence.getOrDefault(false, List.of());
        return new StructType(
                Stream.concat(Arrays.stream(stored.fields()), added.stream()).toArray(StructField[]::new));
    }

    private static String folded(String name) {
        return name.toLowerCase(Locale.ROOT);
    }

    static StructType columns(Archive archive, TableFormat format) {
        return SparkTypes.schema(
                format, format.layout() == Layout.WIDE ? archive.graph().ids() : List.of());
    }

    /** With {@code BATCH_WRITE}, Spark would refuse the save modes that create a table. */
    @Override
    public Set<TableCapability> capabilities() {
        return Set.of(
                TableCapability.BATCH_READ,
                TableCapability.V1_BATCH_WRITE,
                TableCapability.TRUNCATE,
                TableCapability.OVERWRITE_BY_FILTER);
    }

    @Override
    public ScanBuilder newScanBuilder(CaseInsensitiveStringMap ofQuery) {
        SourceOptions all = statement(ofQuery, false);
        // A query names the path only if the table is no catalog's. Then the archive has to exist.
        boolean byPath = ofQuery.containsKey("path");
        if (byPath && declared.length() > 0 && !declared.catalogString().equals(schema().catalogString())) {
            SourceOptions.warn("the given schema is ignored: " + name() + " has its own.");
        }
        if (!byPath && isUnwritten()) {
            return () -> new KnownRows(schema(), new InternalRow[0], "no archive yet");
        }
        Archive archive = all.open();
        Map<String, DataType> stored = Arrays.stream(
                        columns(archive, all.format(archive)).fields())
                .collect(Collectors.toMap(StructField::name, StructField::dataType));
        for (StructField column : schema().fields()) {
            boolean unfilled = added.contains(column) && !stored.containsKey(column.name());
            if (!unfilled && !column.dataType().equals(stored.get(column.name()))) {
                throw new ArmagraphException(
                        options.location() + " has no " + column.dataType().simpleString()
                                + " column " + Messages.quote(column.name())
                                + " any more. Load it again, or run REFRESH TABLE.");
            }
        }
        return new ArchiveScanBuilder(
                archive,
                all.format(archive),
                schema(),
                options.spark().sparkContext().defaultParallelism());
    }

    /** The table's options with a statement's on top. Those of a path are given twice, as both. */
    private SourceOptions statement(CaseInsensitiveStringMap given, boolean writes) {
        new SourceOptions(options.spark(), given.asCaseSensitiveMap())
                .warnOfOthers(
                        writes ? SourceOptions::isForWrites : SourceOptions::isForReads, writes ? "a write" : "a read");
        options.warnOfOthers(key -> given.containsKey(key) || SourceOptions.isForTables(key), "a table");
        return options.with(given.asCaseSensitiveMap());
    }

    /** With {@code replaced}, the rows take the place of those that meet all of these predicates. */
    void insert(Dataset<Row> rows, CaseInsensitiveStringMap ofStatement, Predicate @Nullable [] replaced) {
        SourceOptions all = statement(ofStatement, true);
        (replaced == null || existing != Existing.APPEND
                        ? new ArchiveWrite(all, existing)
                        : ArchiveWrite.replacing(all, replaced))
                .run(rows);
    }

    /** Spark's own refusal would not say what can be deleted, so this throws ours. */
    @Override
    public boolean canDeleteWhere(Predicate[] predicates) {
        if (!isUnwritten()) {
            selection(options.open(), predicates);
        }
        return !options.travels();
    }

    @Override
    public void deleteWhere(Predicate[] predicates) {
        if (!isUnwritten()) {
            Delete.of(options.location())
                    .notes(SourceOptions::warn)
                    .run(options.spark(), options.hadoop(), archive -> selection(archive, predicates));
        }
    }

    private Selection selection(Archive archive, Predicate[] predicates) {
        return new Pruning(archive, options.format(archive)).exactly(predicates);
    }

    @Override
    public WriteBuilder newWriteBuilder(LogicalWriteInfo info) {
        return new Insertion(info.options(), null);
    }

    private final class Insertion implements SupportsOverwriteV2 {
        private final CaseInsensitiveStringMap ofStatement;
        private final Predicate @Nullable [] replaced;

        Insertion(CaseInsensitiveStringMap ofStatement, Predicate @Nullable [] replaced) {
            this.ofStatement = ofStatement;
            this.replaced = replaced;
        }

        @Override
        public WriteBuilder overwrite(Predicate[] predicates) {
            return new Insertion(ofStatement, predicates);
        }

        @Override
        public V1Write build() {
            return () -> (rows, alwaysFalse) -> insert(rows, ofStatement, replaced);
        }
    }
}
