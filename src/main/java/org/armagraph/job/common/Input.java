package org.armagraph.job.common;

import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;
import org.armagraph.Messages;
import org.armagraph.archive.Archive;
import org.armagraph.archive.Manifest;
import org.armagraph.archive.Segment;
import org.armagraph.archive.Selection;
import org.armagraph.archive.spark.BlockTasks;
import org.armagraph.codec.ErrorBound;
import org.armagraph.table.HadoopSettings;
import org.armagraph.table.Layout;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.TableFormat;
import org.armagraph.table.Variable;
import org.armagraph.table.read.Signals;
import org.armagraph.table.write.BlockTable;

/** Opens whatever a job's input names. */
public final class Input {
    private Input() {}

    /** Reads a file, folder, glob, {@code table:NAME} or archive. */
    public static Signals read(SparkSession spark, String location, ReadOptions options) {
        Configuration hadoop = HadoopSettings.of(spark);
        if (!Archive.isAt(hadoop, location)) {
            return Signals.read(spark, location, options);
        }
        return Archive.reading(hadoop, location, archive -> {
            Manifest manifest = archive.manifest();
            TableFormat all = manifest.format();
            // The only variable of an archive needs no name.
            boolean chooses = all.variables().size() > 1
                    && !options.valueColumns.isEmpty()
                    && !options.valueColumns.equals(List.of("all"));
            TableFormat format = chooses ? all.select(all.find("--value-column", options.valueColumns)) : all;
            List<ErrorBound> lossy = Arrays.stream(all.numbersOf(format))
                    .mapToObj(manifest::tolerance)
                    .filter(bound -> !bound.isLossless())
                    .toList();
            BlockTable table = BlockTasks.table(spark, archive, format, manifest.blocks());
            String finding = lossy.isEmpty()
                    ? "a lossless archive"
                    : "an archive with errors "
                            + (format.variables().size() == 1
                                    ? "of up to " + lossy.get(0)
                                    : "in " + Messages.count(lossy.size(), "variable"));
            return Signals.of(table, location, List.of(finding), options);
        });
    }

    /** The blocks of some segments as a table to be written again. It has the variables that any of them has. */
    public static Signals stored(SparkSession spark, Archive archive, List<Segment> segments) {
        return stored(spark, archive, segments, Selection.NONE);
    }

    /** The same, less the rows that {@code gone} selects. */
    public static Signals stored(SparkSession spark, Archive archive, List<Segment> segments, Selection gone) {
        int[] variables = Segment.grids(segments).keySet().stream()
                .mapToInt(Integer::intValue)
                .toArray();
        return again(BlockTasks.tableWithout(
                spark,
                archive,
                archive.manifest().format().select(variables).withLayout(Layout.LONG),
                Segment.blocks(segments),
                gone));
    }

    /** The options with which to read a table that is to meet an archive: what they leave open follows the archive. */
    public static ReadOptions optionsFor(TableFormat archive, ReadOptions given) {
        TableFormat.Stacking stacking = archive.stacking();
        if (archive.isSimple()) {
            return given;
        }
        ReadOptions typed = given.storedTexts(archive.variables().stream()
                .filter(Variable::isText)
                .map(variable -> stacking == null ? variable.name() : stacking.valueColumn())
                .distinct()
                .toList());
        return !given.valueColumns.isEmpty() || given.variableColumn != null || given.layout == Layout.WIDE
                ? typed
                : stacking == null ? typed.valueColumn("all") : typed.variableColumn(stacking.variableColumn());
    }

    /** Blocks as an input, to be cut into other tiles and spans. They are read as a long table, so nodes without a cell drop out. */
    public static Signals again(BlockTable table) {
        return Signals.of(table, "the blocks to be written", List.of(), ReadOptions.defaults());
    }
}
