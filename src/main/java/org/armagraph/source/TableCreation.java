package org.armagraph.source;

import java.util.Map;
import org.apache.spark.sql.catalyst.TableIdentifier;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.catalyst.catalog.CatalogTableType;
import org.apache.spark.sql.catalyst.plans.logical.CreateTableAsSelect;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.ReplaceTableAsSelect;
import org.apache.spark.sql.catalyst.plans.logical.TableSpec;
import org.armagraph.BadInputException;
import org.armagraph.archive.Archive;
import org.armagraph.cli.CompressOptions.Existing;
import scala.Option;

/**
 * Guards an archive against {@code CREATE TABLE AS} and {@code REPLACE TABLE AS}, which {@code saveAsTable} runs too. The
 * catalog of Spark 4 carries them out in steps: it drops any old table, creates the new one and appends to it. That would
 * mix old readings with new ones at a location that holds an archive, and lose a managed table to a write that is then
 * refused. Spark loads the table before each step, and the plan of the running statement tells what it is about.
 */
final class TableCreation {
    private TableCreation() {}

    /** What a write to a table that is being loaded must do with its archive. */
    static Existing existing(SourceOptions table) {
        LogicalPlan statement = Plans.running(table.spark());
        if (statement instanceof CreateTableAsSelect create && create.tableSpec() instanceof TableSpec spec) {
            return isAt(spec, table) && exists(table) ? Existing.REFUSE : Existing.APPEND;
        }
        if (statement instanceof ReplaceTableAsSelect replace
                && replace.tableSpec() instanceof TableSpec spec
                && spec.provider().exists(ArchiveProvider::isNamed)
                && exists(table)) {
            CatalogTable old = CatalogTables.find(table.spark(), name(replace));
            boolean dropped = old != null && table.isAt(CatalogTables.location(old));
            if (dropped || isAt(spec, table)) {
                check(
                        replace,
                        spec,
                        table,
                        old != null && dropped && old.tableType().equals(CatalogTableType.MANAGED()));
            }
            return isAt(spec, table) ? Existing.OVERWRITE : Existing.APPEND;
        }
        return Existing.APPEND;
    }

    private static boolean exists(SourceOptions table) {
        return table.get("path") != null && Archive.isAt(table.hadoop(), table.location());
    }

    /** A relative location is resolved against the database's, so only its end is known here. */
    private static boolean isAt(TableSpec spec, SourceOptions table) {
        return spec.location().exists(table::mayBeAt);
    }

    private static TableIdentifier name(ReplaceTableAsSelect replace) {
        return new TableIdentifier(
                replace.tableName().name(),
                Option.apply(String.join(".", replace.tableName().namespace())));
    }

    /** Refuses, while the old table is still there, a write that could only fail. */
    private static void check(ReplaceTableAsSelect replace, TableSpec spec, SourceOptions table, boolean losesFiles) {
        if (losesFiles
                && Plans.within(replace.query(), ArchiveTable.class).stream()
                        .anyMatch(source -> source.options().isAt(table.location()))) {
            throw new BadInputException("the query reads " + replace.tableName()
                    + ", which Spark would drop first. Use INSERT OVERWRITE, or insertInto in the overwrite mode.");
        }
        SourceOptions options = SourceOptions.of(table.spark(), spec.properties())
                .with(SourceOptions.of(table.spark(), spec.options()).all())
                .with(SourceOptions.of(table.spark(), replace.writeOptions()).all())
                .with(Map.of("path", table.location()));
        new ArchiveWrite(options, Existing.OVERWRITE).check(replace.query().schema());
    }
}
