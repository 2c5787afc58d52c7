package org.armagraph.source;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.plans.logical.LeafNode;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.connector.expressions.filter.AlwaysFalse;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.types.StructType;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.archive.Archive;
import org.armagraph.archive.Selection;
import org.armagraph.cli.CompressOptions;
import org.armagraph.cli.CompressOptions.Existing;
import org.armagraph.job.Compress;
import org.jspecify.annotations.Nullable;

/**
 * A write of the data source: {@link Compress}, with its options, warnings and errors in the source's words.
 *
 * @param erased the rows that an append takes the place of
 */
record ArchiveWrite(
        SourceOptions options, Existing existing, @Nullable Function<Archive, Selection> erased) {
    ArchiveWrite(SourceOptions options, Existing existing) {
        this(options, existing, null);
    }

    /** A write in place of the rows that meet all predicates. The archive keeps its columns, bounds and graph. */
    static ArchiveWrite replacing(SourceOptions options, Predicate... predicates) {
        return new ArchiveWrite(options, Existing.APPEND, archive -> {
            Selection rows = new Pruning(archive, options.format(archive)).exactly(predicates);
            return rows.and(replaceWhere(options, archive));
        });
    }

    static BadInputException noPartitions() {
        return new BadInputException("an archive has no partitions, so a dynamic overwrite would replace all of it. Say"
                + " which rows to replace in " + SourceOptions.REPLACE_WHERE
                + ", or set partitionOverwriteMode to static.");
    }

    /** Spark parses the option, in a query whose scan then knows the predicates. */
    private static Selection replaceWhere(SourceOptions options, Archive archive) {
        String condition = options.get(SourceOptions.REPLACE_WHERE);
        if (condition == null) {
            return Selection.ALL;
        }
        LogicalPlan query = options.spark()
                .read()
                .format(ArchiveProvider.NAME)
                .options(options.only(SourceOptions::isForReads).all())
                .load(options.location())
                .where(condition)
                .queryExecution()
                .analyzed();
        LogicalPlan plan = options.spark().sessionState().optimizer().execute(query);
        // A filter or a join that is left would pick fewer rows than the scan does.
        if (!Plans.within(plan, LogicalPlan.class).stream()
                .allMatch(node -> node instanceof Project || node instanceof LeafNode)) {
            throw Pruning.tooFine(SourceOptions.REPLACE_WHERE + " " + Messages.quote(condition));
        }
        Predicate[] predicates = Plans.within(plan, ArchiveScan.class).stream()
                .map(ArchiveScan::predicates)
                .findFirst()
                .orElse(new Predicate[] {new AlwaysFalse()});
        return new Pruning(archive, options.format(archive)).exactly(predicates);
    }

    /** Refuses whatever can be refused without the rows or their columns. */
    void check(UnaryOperator<Compress> change) {
        inOptions(() -> {
            Configuration hadoop = options.hadoop();
            Compress job = change.apply(job(hadoop));
            job.check(hadoop);
            return job;
        });
    }

    /** Refuses whatever can be refused without the rows. */
    void check(StructType columns) {
        check(fit(columns, options.hadoop())::apply);
    }

    void run(Dataset<Row> rows) {
        run(rows, job -> job);
    }

    void run(Dataset<Row> rows, UnaryOperator<Compress> change) {
        Configuration hadoop = options.hadoop();
        SchemaFit fit = fit(rows.schema(), hadoop);
        Dataset<Row> named = Arrays.equals(fit.names(), rows.columns()) ? rows : rows.toDF(fit.names());
        inOptions(() -> change.apply(fit.apply(job(hadoop))).run(named));
    }

    private SchemaFit fit(StructType columns, Configuration hadoop) {
        Archive base = existing == Existing.APPEND ? Archive.find(hadoop, options.location()) : null;
        return new SchemaFit(columns, base, options);
    }

    private Compress job(Configuration hadoop) {
        if (options.travels()) {
            throw new BadInputException("an earlier version cannot be written to. Drop " + SourceOptions.VERSION
                    + " and " + SourceOptions.TIMESTAMP + ".");
        }
        if (erased == null && options.get(SourceOptions.REPLACE_WHERE) != null) {
            throw new BadInputException(
                    SourceOptions.REPLACE_WHERE + " works only with save or insertInto, in the overwrite mode.");
        }
        Compress job = CompressOptions.job(options.location(), existing, options.all(), hadoop)
                .through(hadoop)
                .notes(note -> SourceOptions.warn(CompressOptions.inOptions(note)));
        return erased == null ? job : job.erasing(erased);
    }

    private static <T> T inOptions(Supplier<T> work) {
        try {
            return work.get();
        } catch (BadInputException e) {
            throw new BadInputException(CompressOptions.inOptions(String.valueOf(e.getMessage())), e.getCause());
        }
    }
}
