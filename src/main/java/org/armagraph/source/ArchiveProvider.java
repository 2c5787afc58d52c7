package org.armagraph.source;

import java.lang.StackWalker.StackFrame;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableProvider;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.execution.streaming.Sink;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.CreatableRelationProvider;
import org.apache.spark.sql.sources.DataSourceRegister;
import org.apache.spark.sql.sources.RelationProvider;
import org.apache.spark.sql.sources.SchemaRelationProvider;
import org.apache.spark.sql.sources.StreamSinkProvider;
import org.apache.spark.sql.streaming.OutputMode;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.armagraph.BadInputException;
import org.armagraph.archive.Archive;
import org.armagraph.cli.CompressOptions.Existing;

/**
 * The entry point of {@code format("armagraph")} and {@code USING armagraph}.
 *
 * <p>Reads use Spark's second source API, for its columnar batches and push-downs. Writes use the first, because they
 * take several Spark jobs led by the driver, and a writer of the second gets only one pass over the rows.
 */
public class ArchiveProvider
        implements DataSourceRegister,
                TableProvider,
                RelationProvider,
                SchemaRelationProvider,
                CreatableRelationProvider,
                StreamSinkProvider {
    static final String NAME = "armagraph";

    private static final String SESSION_CATALOG = "spark.sql.catalog.spark_catalog";

    /** Whether a catalog's entry or a statement names this source, by its short name or by a class. */
    static boolean isNamed(String provider) {
        return provider.equalsIgnoreCase(NAME) || provider.startsWith("org.armagraph.");
    }

    @Override
    public String shortName() {
        return isAskedByCatalogOfSpark3() ? "parquet" : NAME;
    }

    /**
     * Whether the catalog of Spark 3.5 is asking which source API to create a table through. It would choose the second,
     * and then fail to write to the table, since it hands out only tables of the first. It chooses the first for the names
     * in {@code spark.sql.sources.useV1SourceList}, so the source then answers with one that is on that list by default.
     * The question has no argument, so only its caller tells. Spark 4 and the {@link ArchiveSessionCatalog} need none of this.
     */
    private static boolean isAskedByCatalogOfSpark3() {
        if (!org.apache.spark.package$.MODULE$.SPARK_VERSION().startsWith("3.")
                || SQLConf.get().getConfString(SESSION_CATALOG, "").equals(ArchiveSessionCatalog.class.getName())) {
            return false;
        }
        List<StackFrame> callers = StackWalker.getInstance()
                .walk(frames -> frames.dropWhile(frame -> frame.getClassName().startsWith("org.armagraph."))
                        .limit(4)
                        .toList());
        return !callers.isEmpty()
                && callers.get(0).getMethodName().equals("lookupDataSourceV2")
                && callers.stream()
                        .anyMatch(frame -> frame.getMethodName().equals("saveAsTable")
                                || frame.getClassName().endsWith(".ResolveSessionCatalog"));
    }

    @Override
    public boolean supportsExternalMetadata() {
        return true;
    }

    @Override
    public StructType inferSchema(CaseInsensitiveStringMap options) {
        SourceOptions given = new SourceOptions(SparkSession.active(), options.asCaseSensitiveMap());
        return given.isOn(SourceOptions.HISTORY, false)
                ? HistoryTable.SCHEMA
                : new ArchiveTable(given, new StructType()).schema();
    }

    @Override
    public Table getTable(StructType schema, Transform[] partitioning, Map<String, String> properties) {
        SourceOptions options = new SourceOptions(SparkSession.active(), properties);
        return options.isOn(SourceOptions.HISTORY, false)
                ? new HistoryTable(options)
                : new ArchiveTable(options, schema).partitionedBy(partitioning);
    }

    @Override
    public BaseRelation createRelation(SQLContext context, scala.collection.immutable.Map<String, String> parameters) {
        return createRelation(context, parameters, new StructType());
    }

    @Override
    public BaseRelation createRelation(
            SQLContext context, scala.collection.immutable.Map<String, String> parameters, StructType schema) {
        SourceOptions options = SourceOptions.of(context.sparkSession(), parameters);
        if (options.travels()) {
            // Spark would keep this relation for later queries of the table, which would then see the old version.
            throw new BadInputException(
                    "this Spark's catalog cannot read an earlier version of a table. Give its path to load().");
        }
        return new ArchiveRelation(context, new ArchiveTable(options, schema));
    }

    @Override
    public BaseRelation createRelation(
            SQLContext context,
            SaveMode mode,
            scala.collection.immutable.Map<String, String> parameters,
            Dataset<Row> rows) {
        SourceOptions options = SourceOptions.of(context.sparkSession(), parameters);
        options.warnOfOthers(SourceOptions::isForWrites, "a write");
        if (mode == SaveMode.Overwrite && options.get(SourceOptions.REPLACE_WHERE) != null) {
            ArchiveWrite.replacing(options).run(rows);
        } else if (mode == SaveMode.Overwrite && options.isPartitioned() && options.overwritesDynamically()) {
            throw ArchiveWrite.noPartitions();
        } else if (mode != SaveMode.Ignore || !Archive.isAt(options.hadoop(), options.location())) {
            Existing existing = switch (mode) {
                case Append -> Existing.APPEND;
                case Overwrite -> Existing.OVERWRITE;
                case ErrorIfExists, Ignore -> Existing.REFUSE;
            };
            new ArchiveWrite(options, existing).run(rows);
        }
        return new ArchiveRelation(context, new ArchiveTable(options, rows.schema()));
    }

    @Override
    public Sink createSink(
            SQLContext context,
            scala.collection.immutable.Map<String, String> parameters,
            scala.collection.immutable.Seq<String> partitionColumns,
            OutputMode mode) {
        return new ArchiveSink(SourceOptions.of(context.sparkSession(), parameters), mode);
    }

    /**
     * The same under the signature that it has in Scala 2.12, where {@code Seq} means another type. One jar serves both.
     */
    public Sink createSink(
            SQLContext context,
            scala.collection.immutable.Map<String, String> parameters,
            scala.collection.Seq<String> partitionColumns,
            OutputMode mode) {
        return new ArchiveSink(SourceOptions.of(context.sparkSession(), parameters), mode);
    }
}
