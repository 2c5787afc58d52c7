package org.armagraph.source;

import java.util.Map;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.NoSuchNamespaceException;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.catalyst.analysis.TableAlreadyExistsException;
import org.apache.spark.sql.connector.catalog.Column;
import org.apache.spark.sql.connector.catalog.DelegatingCatalogExtension;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.V1Table;
import org.apache.spark.sql.connector.expressions.Transform;

/**
 * Adds to Spark's own catalog what it denies to archives: time travel by a table's name, and on Spark 3.5 also {@code
 * DELETE} and the push-downs. Other tables pass through. Set {@code spark.sql.catalog.spark_catalog} to this class.
 */
public final class ArchiveSessionCatalog extends DelegatingCatalogExtension {
    @Override
    public Table loadTable(Identifier name) throws NoSuchTableException {
        return asArchive(super.loadTable(name));
    }

    /** Spark 3.5 writes to the table that this returns. Spark 4 gets null, and loads the table. */
    @Override
    public Table createTable(Identifier name, Column[] columns, Transform[] partitions, Map<String, String> properties)
            throws TableAlreadyExistsException, NoSuchNamespaceException {
        return asArchive(super.createTable(name, columns, partitions, properties));
    }

    private static Table asArchive(Table table) {
        if (table instanceof V1Table first && first.v1Table().provider().exists(ArchiveProvider::isNamed)) {
            return ArchiveTable.of(SparkSession.active(), first.v1Table()).partitionedBy(table.partitioning());
        }
        return table;
    }

    @Override
    public Table loadTable(Identifier name, String version) throws NoSuchTableException {
        return loadTable(name) instanceof ArchiveTable table ? table.asOf(version) : super.loadTable(name, version);
    }

    @Override
    public Table loadTable(Identifier name, long micros) throws NoSuchTableException {
        return loadTable(name) instanceof ArchiveTable table ? table.asOf(micros) : super.loadTable(name, micros);
    }
}
