package org.armagraph.source;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.sql.connector.expressions.Expression;
import org.apache.spark.sql.connector.expressions.aggregate.AggregateFunc;
import org.apache.spark.sql.connector.expressions.aggregate.Aggregation;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.connector.read.SupportsPushDownAggregates;
import org.apache.spark.sql.connector.read.SupportsPushDownRequiredColumns;
import org.apache.spark.sql.connector.read.SupportsPushDownV2Filters;
import org.apache.spark.sql.types.StructType;
import org.armagraph.archive.Archive;
import org.armagraph.archive.BlockRef;
import org.armagraph.archive.Selection;
import org.armagraph.table.TableFormat;
import org.jspecify.annotations.Nullable;

/** Takes from a query over one version whatever the archive can do better than Spark: predicates, columns, aggregates. */
final class ArchiveScanBuilder
        implements SupportsPushDownV2Filters, SupportsPushDownRequiredColumns, SupportsPushDownAggregates {
    private final Archive archive;
    private final int cores;
    private final Pruning pruning;
    private TableFormat format;
    private StructType columns;
    private Predicate[] pushed = {};
    private Selection selection = Selection.ALL;
    private @Nullable AggregateScan aggregated;

    ArchiveScanBuilder(Archive archive, TableFormat format, StructType columns, int cores) {
        this.archive = archive;
        this.format = format;
        this.columns = columns;
        this.cores = cores;
        this.pruning = new Pruning(archive, format);
    }

    /** Returns the predicates that Spark must still apply. Only if there are none does it offer its aggregates. */
    @Override
    public Predicate[] pushPredicates(Predicate[] predicates) {
        List<Predicate> useful = new ArrayList<>();
        List<Predicate> left = new ArrayList<>();
        for (Predicate predicate : predicates) {
            Set<String> names = pruning.variables(predicate);
            if (names != null) {
                useful.add(predicate);
                keepVariables(names);
                continue;
            }
            Pruning.Bounds bounds = pruning.select(predicate);
            if (!bounds.selection().equals(Selection.ALL)) {
                useful.add(predicate);
                selection = selection.and(bounds.selection());
            }
            if (!bounds.exact()) {
                left.add(predicate);
            }
        }
        pushed = useful.toArray(Predicate[]::new);
        return left.toArray(Predicate[]::new);
    }

    /** The other variables of a stacked table are then never decoded. */
    private void keepVariables(Set<String> names) {
        List<String> all = format.variableNames();
        int[] kept = IntStream.range(0, all.size())
                .filter(i -> names.contains(all.get(i)))
                .toArray();
        if (kept.length == 0) {
            selection = Selection.NONE;
        } else {
            format = format.select(kept);
        }
    }

    @Override
    public Predicate[] pushedPredicates() {
        return pushed;
    }

    @Override
    public void pruneColumns(StructType required) {
        columns = required;
    }

    @Override
    public boolean pushAggregation(Aggregation aggregation) {
        Map<String, Integer> roles = ArchiveScan.roles(archive, format);
        List<Integer> groups = new ArrayList<>();
        for (Expression group : aggregation.groupByExpressions()) {
            int role = roles.getOrDefault(Pruning.name(group), TableFormat.TIME);
            if (role != TableFormat.NODE && role != TableFormat.VARIABLE_NAME) {
                return false;
            }
            groups.add(role);
        }
        int[] variables = archive.manifest().format().numbersOf(format);
        List<BlockRef> blocks = archive.blocks(selection);
        List<Aggregate> aggregates = new ArrayList<>();
        for (AggregateFunc function : aggregation.aggregateExpressions()) {
            Aggregate aggregate = Aggregate.of(function, format, roles, variables, blocks);
            if (aggregate == null) {
                return false;
            }
            aggregates.add(aggregate);
        }
        List<String> ids = groups.contains(TableFormat.NODE) ? archive.graph().ids() : List.of();
        AggregateQuery query =
                new AggregateQuery(archive.reader(), format, variables, selection, aggregates, groups, ids);
        aggregated = new AggregateScan(archive, query, blocks, cores);
        return true;
    }

    @Override
    public Scan build() {
        return aggregated != null ? aggregated : rows();
    }

    ArchiveScan rows() {
        ArchiveScan scan = new ArchiveScan(archive, format, columns, selection, cores);
        scan.filter(pushed);
        return scan;
    }
}
