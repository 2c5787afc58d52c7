package org.armagraph.source;

import java.util.Map;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.armagraph.BadInputException;
import org.armagraph.archive.Archive;

/**
 * A catalog in which an archive's name is its path, as in {@code SELECT * FROM armagraph.`s.arma` VERSION AS OF 3}. It
 * stores nothing. Set {@code spark.sql.catalog.armagraph} to this class.
 */
public final class ArchiveCatalog implements TableCatalog {
    private String name = ArchiveProvider.NAME;

    @Override
    public void initialize(String givenName, CaseInsensitiveStringMap ignored) {
        name = givenName;
    }

    @Override
    public String name() {
        return name;
    }

    private SourceOptions options(Identifier path) {
        if (path.namespace().length > 0) {
            throw new BadInputException("write the path in backticks, as in " + name + ".`" + path + "`.");
        }
        return new SourceOptions(SparkSession.active(), Map.of("path", path.name()));
    }

    @Override
    public boolean tableExists(Identifier path) {
        SourceOptions options = options(path);
        return Archive.isAt(options.hadoop(), options.location());
    }

    @Override
    public Table loadTable(Identifier path) {
        return table(path);
    }

    @Override
    public Table loadTable(Identifier path, String version) {
        return table(path).asOf(version);
    }

    @Override
    public Table loadTable(Identifier path, long micros) {
        return table(path).asOf(micros);
    }

    private ArchiveTable table(Identifier path) {
        return new ArchiveTable(options(path), new StructType());
    }

    @Override
    public Identifier[] listTables(String[] namespace) {
        return new Identifier[0];
    }

    @Override
    @SuppressWarnings("deprecation") // It is abstract in Spark 3.5, and the newer forms lead here.
    public Table createTable(Identifier path, StructType schema, Transform[] partitions, Map<String, String> options) {
        throw onlyRows();
    }

    @Override
    public Table alterTable(Identifier path, TableChange... changes) {
        throw onlyRows();
    }

    @Override
    public boolean dropTable(Identifier path) {
        throw onlyRows();
    }

    @Override
    public void renameTable(Identifier from, Identifier to) {
        throw onlyRows();
    }

    private BadInputException onlyRows() {
        return new BadInputException("the catalog " + name + " only reads and changes the rows of archives that exist."
                + " Make one with save(), or with CREATE TABLE t USING armagraph LOCATION.");
    }
}
