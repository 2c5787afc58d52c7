package org.armagraph.job;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.StorageLevel;
import org.armagraph.BadInputException;
import org.armagraph.Internal;
import org.armagraph.Messages;
import org.armagraph.PublicApi;
import org.armagraph.archive.StoredGraph;
import org.armagraph.codec.block.BlockKey;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.codec.block.ValueType;
import org.armagraph.design.ArmaFilter;
import org.armagraph.design.FilterBank;
import org.armagraph.design.Response;
import org.armagraph.filter.Planner;
import org.armagraph.filter.SnapshotOperator;
import org.armagraph.filter.Solver;
import org.armagraph.graph.Shift;
import org.armagraph.job.common.Input;
import org.armagraph.job.fill.FillSettings;
import org.armagraph.job.fill.GraphSignals;
import org.armagraph.job.fill.TableFilling;
import org.armagraph.job.fill.Timeline;
import org.armagraph.job.filter.FilterColumns;
import org.armagraph.job.filter.FilterRecipe;
import org.armagraph.job.filter.StackFilter;
import org.armagraph.table.Destination;
import org.armagraph.table.HadoopSettings;
import org.armagraph.table.Layout;
import org.armagraph.table.Locations;
import org.armagraph.table.Network;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.SparkJobs;
import org.armagraph.table.TableFormat;
import org.armagraph.table.read.Signals;
import org.armagraph.table.write.BlockTable;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import scala.Tuple2;

/**
 * Applies a graph filter to every snapshot of a table. Floats stay floats, and other values become doubles. Instances
 * are immutable: each option returns a changed copy.
 *
 * <pre>{@code
 * Dataset<Row> smooth = Filter.of(Response.parse("tikhonov:2"), Network.ofNodes(stations)).run(readings);
 * }</pre>
 */
@PublicApi
public final class Filter {
    /** The share of the readings' range by which a filter may move their level without a warning. */
    private static final double NOTICEABLE = 0.02;

    private FilterRecipe recipe;
    private final @Nullable Network network;
    private List<String> variables = List.of();
    private Shift.@Nullable Kind shift;
    private Solver solver = Solver.AUTO;
    private @Nullable Double tolerance;
    private int maxIterations = Planner.MAX_ITERATIONS;
    private boolean filling;
    private @Nullable Destination diagnostics;
    private ReadOptions reading = ReadOptions.defaults();
    private @Nullable Layout layout;
    private Consumer<String> notes = LoggerFactory.getLogger(Filter.class)::info;

    /**
     * What a run did.
     *
     * @param solver the one that was used, which is never {@link Solver#AUTO}
     * @param filled the gaps that were filled first
     */
    public record Result(int nodes, long steps, Solver solver, long filled) {
        @Internal
        public Result {}
    }

    private Filter(FilterRecipe recipe, @Nullable Network network) {
        this.recipe = recipe;
        this.network = network;
    }

    public static Filter of(ArmaFilter filter, Network network) {
        return new Filter(new FilterRecipe.Designed(filter), network);
    }

    /**
     * Applies a response itself if it is smooth or the graph is small. On a large undirected graph, a band is followed
     * closely outside a transition band, which is 10% of its cut-off unless the response has its own. Anything else
     * gets a designed filter of order 16. The notes say what was done.
     */
    public static Filter of(Response response, Network network) {
        return new Filter(new FilterRecipe.Desired(response), network);
    }

    /**
     * Splits a variable into {@code band0}, {@code band1} and so on, or one of several into {@code NAME_band0} and so
     * on.
     */
    public static Filter of(FilterBank bank, Network network) {
        return new Filter(new FilterRecipe.Bank(bank, false), network);
    }

    /** For an archive, on its own graph. */
    public static Filter of(ArmaFilter filter) {
        return new Filter(new FilterRecipe.Designed(filter), null);
    }

    /** For an archive, on its own graph. */
    public static Filter of(Response response) {
        return new Filter(new FilterRecipe.Desired(response), null);
    }

    /** For an archive, on its own graph. */
    public static Filter of(FilterBank bank) {
        return new Filter(new FilterRecipe.Bank(bank, false), null);
    }

    private Filter with(Consumer<Filter> change) {
        Filter copy = new Filter(recipe, network);
        copy.variables = variables;
        copy.shift = shift;
        copy.solver = solver;
        copy.tolerance = tolerance;
        copy.maxIterations = maxIterations;
        copy.filling = filling;
        copy.diagnostics = diagnostics;
        copy.reading = reading;
        copy.layout = layout;
        copy.notes = notes;
        change.accept(copy);
        return copy;
    }

    /**
     * The default is the shift that the filter was designed for. If there is none, it is the adjacency for a directed
     * graph, and the normalised Laplacian for an undirected one.
     */
    public Filter shift(Shift.Kind kind) {
        return with(copy -> copy.shift = kind);
    }

    /** Filters only these variables, and carries the others through. The default is all that hold numbers. */
    public Filter variables(String... names) {
        return with(copy -> copy.variables = List.of(names));
    }

    /**
     * Joins the bands that a bank wrote, into the signals that they came from. Use the same graph, shift and tolerance.
     */
    public Filter synthesize() {
        if (!(recipe instanceof FilterRecipe.Bank bank)) {
            throw new BadInputException("--synthesize joins the bands of a bank. Name it with --bank.");
        }
        return with(copy -> copy.recipe = new FilterRecipe.Bank(bank.bank(), true));
    }

    public Filter solver(Solver chosen) {
        return with(copy -> copy.solver = chosen);
    }

    /** The norm of each snapshot's error, over that of its exact result. The default is 10⁻⁶. It is also how closely a
     * response with corners is followed, where the default is 5 × 10⁻⁵. */
    public Filter tolerance(double relative) {
        return with(copy -> copy.tolerance = Planner.checkTolerance(relative));
    }

    /** A snapshot that an iterative solver has not finished by then fails the job. The default is 10,000. */
    public Filter maxIterations(int limit) {
        return with(copy -> copy.maxIterations = Planner.checkIterations(limit));
    }

    /** Fills gaps first, as {@link Interpolate} does by default, instead of refusing them. */
    public Filter fillingGaps() {
        return with(copy -> copy.filling = true);
    }

    /** Also writes a table of each snapshot's time, {@code iterations} and {@code residual}. */
    public Filter diagnostics(Destination destination) {
        return with(copy -> copy.diagnostics = destination);
    }

    /** How to read the input. */
    public Filter reading(ReadOptions options) {
        return with(copy -> copy.reading = options);
    }

    public Filter layout(Layout wanted) {
        return with(copy -> copy.layout = wanted);
    }

    /** Receives what was detected in the input, the choice of solver, and warnings. By default they are logged. */
    public Filter notes(Consumer<String> listener) {
        return with(copy -> copy.notes = listener);
    }

    /** Reads the table and plans the filter now. The filtering itself is lazy, unless diagnostics are asked for. */
    public Dataset<Row> run(Dataset<Row> table) {
        requireGraph(null);
        Run run = start(Signals.of(table, reading), null);
        writeDiagnostics(run);
        return run.table.toDataFrame();
    }

    /** Filters a file, folder, glob, archive or {@code table:NAME}. */
    public Result write(SparkSession spark, String input, Destination output) {
        output.check(spark);
        if (diagnostics != null) {
            diagnostics.check(spark);
            Configuration hadoop = HadoopSettings.of(spark);
            if (Locations.holds(hadoop, output.location(), diagnostics.location())
                    || Locations.holds(hadoop, diagnostics.location(), output.location())) {
                throw new BadInputException(
                        "the diagnostics would overlap the output " + output.location() + ". Give them another place.");
            }
        }
        StoredGraph stored = network == null ? GraphSignals.storedGraph(spark, input) : null;
        requireGraph(stored);
        try (Signals signals = Input.read(spark, input, reading)) {
            Run run = start(signals, stored);
            try {
                run.table.write(output);
                writeDiagnostics(run);
            } finally {
                run.filtered.unpersist(false);
            }
            return run.result;
        }
    }

    private void requireGraph(@Nullable StoredGraph stored) {
        if (network == null && stored == null) {
            throw new BadInputException(
                    "there is no graph. Pass --nodes FILE or --edges FILE, or an archive that was written with one.");
        }
    }

    /** Each span's result beside its diagnostics. */
    private record Run(
            Signals signals, int spans, JavaPairRDD<Integer, BlockStack[]> filtered, BlockTable table, Result result) {}

    private Run start(Signals signals, @Nullable StoredGraph stored) {
        GraphSignals input = GraphSignals.of(signals, network, stored, "filter", notes);
        FilterColumns columns = FilterColumns.of(input, recipe, variables);
        if (variables.isEmpty() && columns.groups().size() > 1) {
            notes.accept("filtering "
                    + Messages.list(Arrays.stream(columns.inputs())
                            .mapToObj(input::name)
                            .toList()) + ". --variables chooses fewer.");
        }
        TableFormat format = columns.format(signals.format(), layout, filling);
        StackFilter task = new StackFilter(
                columns,
                signals.format().variableNames(),
                input.broadcast(signals.nodes().toArray(String[]::new)),
                signals.format().timeType());
        Timeline timeline = filling ? Timeline.overlapping(signals, null) : Timeline.ofSnapshots(signals, null);
        TableFilling filled = filling ? fill(input, timeline, columns.inputs()) : null;
        JavaPairRDD<Integer, BlockStack> stacks = filled == null ? input.stacks(timeline.spans()) : filled.stacks();
        long cells = signals.steps() * signals.nodes().size();
        if (filled == null
                && Arrays.stream(columns.inputs())
                        .anyMatch(variable -> signals.select(variable).readings() < cells)) {
            throw new BadInputException(SparkJobs.described(
                    signals.spark(),
                    "finding the first gap",
                    () -> stacks.values()
                            .map(task::firstGap)
                            .filter(message -> !message.isEmpty())
                            .first()));
        }

        Shift operator = Shift.of(input.graph(), shift == null ? recipe.shiftOn(input.graph()) : shift);
        FilterRecipe.Demands demands = new FilterRecipe.Demands(
                solver,
                tolerance,
                maxIterations,
                signals.steps() * columns.groups().size());
        SnapshotOperator plan = recipe.plan(operator, demands, notes);
        notes.accept("solver: " + plan + ".");
        if (shift == null && operator.kind() != Shift.Kind.LAPLACIAN && operator.kind() != Shift.Kind.RANDOM_WALK) {
            warnIfLevelsMove(input, columns.inputs(), operator.kind(), plan.levelError(), demands.relative());
        }
        Broadcast<SnapshotOperator> shared = input.broadcast(plan);
        JavaPairRDD<Integer, BlockStack[]> filtered = stacks.mapValues(stack -> task.apply(stack, shared.value()));
        if (diagnostics != null) {
            filtered.persist(StorageLevel.DISK_ONLY());
        }
        return new Run(
                signals,
                timeline.spans().count(),
                filtered,
                input.table(format, filtered.mapValues(both -> both[0]), timeline.spans()),
                new Result(operator.size(), signals.steps(), plan.solver(), filled == null ? 0 : filled.filled()));
    }

    private TableFilling fill(GraphSignals input, Timeline timeline, int[] chosen) {
        TableFilling filled = TableFilling.of(input, timeline, chosen, new FillSettings(), null, notes);
        filled.fillings().forEach((name, variable) -> {
            if (variable.undetermined() > 0) {
                throw new BadInputException(
                        "some nodes have no reading" + (input.hasManyVariables() ? " of " + Messages.quote(name) : "")
                                + " and no path to one: " + Messages.list(variable.unfilled())
                                + ". Their gaps cannot be filled, so drop them from the input or add them to the graph.");
            }
        });
        return filled;
    }

    /** A constant is an eigenvector of neither default shift, so a filter turns a common level into a pattern. */
    private void warnIfLevelsMove(
            GraphSignals input, int[] chosen, Shift.Kind kind, double levelError, double relative) {
        for (int variable : chosen) {
            Signals signals = input.signals().select(variable);
            double level = signals.min() / 2 + signals.max() / 2;
            double moved = Math.abs(level) * levelError;
            if (levelError > 10 * relative && moved > NOTICEABLE * (signals.max() - signals.min())) {
                input.notesOn(variable, notes)
                        .accept(String.format(
                                Locale.ROOT,
                                "warning: the %s shift does not keep constants, so this filter moves a level of %.4g by up to %.3g. --shift random-walk keeps it.",
                                kind,
                                level,
                                moved));
            }
        }
    }

    private void writeDiagnostics(Run run) {
        if (diagnostics != null) {
            TableFormat format =
                    TableFormat.of(Layout.WIDE, run.signals.format().timeType(), ValueType.DOUBLE);
            new BlockTable(
                            run.signals.spark(),
                            format,
                            List.of("iterations", "residual"),
                            List.of(new int[] {0, 1}),
                            run.spans,
                            run.filtered.mapToPair(entry -> new Tuple2<>(new BlockKey(entry._1(), 0), entry._2()[1])))
                    .write(diagnostics);
        }
    }
}
