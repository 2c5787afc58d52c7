package org.armagraph.source;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.TableIdentifier;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalog;
import org.apache.spark.sql.catalyst.catalog.SessionCatalog;
import org.armagraph.BadInputException;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** Converts between a table's options and its entry in the session's catalog. */
final class CatalogTables {
    private CatalogTables() {}

    static @Nullable CatalogTable find(SparkSession spark, TableIdentifier name) {
        SessionCatalog catalog = spark.sessionState().catalog();
        return catalog.tableExists(name) ? catalog.getTempViewOrPermanentTableMetadata(name) : null;
    }

    /** It is empty for a view. */
    static String location(CatalogTable table) {
        return table.storage().locationUri().isEmpty() ? "" : new Path(table.location()).toString();
    }

    static SourceOptions options(SparkSession spark, CatalogTable table) {
        return SourceOptions.of(spark, table.properties())
                .with(SourceOptions.of(spark, table.storage().properties()).all())
                .with(Map.of("path", location(table)));
    }

    /**
     * The entry that a table was loaded from. Spark 4 tells a source only its options, so this searches the databases, the
     * current one first.
     */
    static CatalogTable entry(SourceOptions table) {
        SessionCatalog catalog = table.spark().sessionState().catalog();
        ExternalCatalog stored = catalog.externalCatalog();
        Set<String> databases = new LinkedHashSet<>(List.of(catalog.getCurrentDatabase()));
        stored.listDatabases().foreach(databases::add);
        for (String database : databases) {
            Option<CatalogTable> found = stored.getTablesByName(database, stored.listTables(database))
                    .find(entry -> entry.provider().exists(ArchiveProvider::isNamed)
                            && location(entry).equals(table.location())
                            && options(table.spark(), entry).only(SourceOptions::isForTables).all().entrySet().stream()
                                    .allMatch(option -> option.getValue().equals(table.get(option.getKey()))));
            if (found.isDefined()) {
                return found.get();
            }
        }
        throw new BadInputException(table.location() + " is no table of Spark's catalog. Give its path to start().");
    }
}
