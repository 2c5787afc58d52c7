package org.armagraph.job;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.armagraph.BadInputException;
import org.armagraph.Internal;
import org.armagraph.Messages;
import org.armagraph.PublicApi;
import org.armagraph.archive.StoredGraph;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.filter.interpolate.Prior;
import org.armagraph.graph.Shift;
import org.armagraph.job.common.Input;
import org.armagraph.job.fill.FillSettings;
import org.armagraph.job.fill.GapFilling;
import org.armagraph.job.fill.GraphSignals;
import org.armagraph.job.fill.SuspectList;
import org.armagraph.job.fill.TableFilling;
import org.armagraph.job.fill.Timeline;
import org.armagraph.table.Destination;
import org.armagraph.table.Interval;
import org.armagraph.table.Layout;
import org.armagraph.table.Network;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.TableFormat;
import org.armagraph.table.Variable;
import org.armagraph.table.read.Signals;
import org.armagraph.table.write.BlockTable;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Fills the gaps of a table: absent rows, nulls, NaN and infinities. Readings and types stay as they are, and the long
 * layout gains a column {@code filled}, or {@code NAME_filled} for each of several variables. A value that no reading bears on stays missing. Instances are immutable: each
 * option returns a changed copy.
 *
 * <pre>{@code
 * Dataset<Row> whole = Interpolate.on(Network.ofNodes(stations)).run(readings);
 * }</pre>
 */
@PublicApi
public final class Interpolate {
    private final @Nullable Network network;
    private FillSettings settings = new FillSettings();
    private ReadOptions reading = ReadOptions.defaults();
    private List<String> variables = List.of();
    private @Nullable String suspectLocation;
    private @Nullable Dataset<Row> suspectRows;
    private @Nullable Layout layout;
    private Consumer<String> notes = LoggerFactory.getLogger(Interpolate.class)::info;

    /**
     * What a run did.
     *
     * @param missing the gaps that are left
     * @param heldOutError the only entry of {@code heldOutErrors}, if one variable was chosen and it has one
     * @param heldOutErrors by variable, the root mean square error of the filled values, as estimated from readings that
     *     were hidden in the shapes of the gaps
     * @param priors by variable, the prior that filled it
     */
    public record Result(
            long filled,
            long missing,
            @Nullable Double heldOutError,
            Map<String, Double> heldOutErrors,
            Map<String, Prior> priors) {
        @Internal
        public Result {}
    }

    private Interpolate(@Nullable Network network) {
        this.network = network;
    }

    /**
     * Fills from neighbouring nodes and times, under the prior that does best on held-out readings. Direction is
     * ignored.
     */
    public static Interpolate on(Network network) {
        return new Interpolate(network);
    }

    /** Uses an archive's own graph, and learns the neighbours of any other table. */
    public static Interpolate create() {
        return new Interpolate(null);
    }

    private Interpolate with(Consumer<Interpolate> change) {
        Interpolate copy = new Interpolate(network);
        copy.settings = settings.copy();
        copy.variables = variables;
        copy.suspectLocation = suspectLocation;
        copy.suspectRows = suspectRows;
        copy.reading = reading;
        copy.layout = layout;
        copy.notes = notes;
        change.accept(copy);
        return copy;
    }

    /** The default is {@link Prior#AUTO}. */
    public Interpolate prior(Prior chosen) {
        return with(copy -> copy.settings.prior = chosen);
    }

    /** Fills only these variables, and carries the others through. The default is all that hold numbers. */
    public Interpolate variables(String... names) {
        return with(copy -> copy.variables = List.of(names));
    }

    /**
     * Adds a column {@code stddev}, which is 0 at readings, and so makes the layout long. Nine in ten filled values are
     * meant to lie within 1.645 times it of the truth.
     */
    public Interpolate uncertainty() {
        return with(copy -> copy.settings.uncertainty = true);
    }

    /** Takes the readings that {@link Detect} listed at a location for gaps. */
    public Interpolate suspects(String location) {
        return with(copy -> {
            copy.suspectLocation = location;
            copy.suspectRows = null;
        });
    }

    /** Takes the readings in these rows of {@link Detect#run} for gaps. */
    public Interpolate suspects(Dataset<Row> rows) {
        return with(copy -> copy.suspectRows = rows);
    }

    /** Fills each snapshot on its own instead, from (T + ω L)⁻¹ x′, where L is one of the two Laplacians. */
    public Interpolate graphPrior(Shift.Kind kind, double weight) {
        if (kind != Shift.Kind.LAPLACIAN && kind != Shift.Kind.NORMALIZED_LAPLACIAN) {
            throw new BadInputException(
                    "the graph prior needs a symmetric Laplacian. Use --shift laplacian or normalized-laplacian.");
        }
        if (!(weight > 0) || Double.isInfinite(weight)) {
            throw new BadInputException("--omega is " + weight + ". Give a finite number above 0.");
        }
        return with(copy -> {
            copy.settings.prior = Prior.GRAPH;
            copy.settings.laplacian = kind;
            copy.settings.omega = weight;
        });
    }

    /** Creates the times that the table lacks, every {@code interval} (such as {@code 1h}) from its first. */
    public Interpolate step(String interval) {
        return with(copy -> copy.settings.step = Interval.parse("--step", interval));
    }

    /** Leaves the gaps that last longer than {@code interval}. Three missing hourly readings last {@code 3h}. */
    public Interpolate maxGap(String interval) {
        return with(copy -> copy.settings.maxGap = Interval.parse("--max-gap", interval));
    }

    /** The least filled value. The default is the least reading, and none for the graph prior. */
    public Interpolate min(double least) {
        return with(copy -> copy.settings.min = least).checkLimits();
    }

    /** The greatest filled value. The default is the greatest reading, and none for the graph prior. */
    public Interpolate max(double greatest) {
        return with(copy -> copy.settings.max = greatest).checkLimits();
    }

    private Interpolate checkLimits() {
        double least = Objects.requireNonNullElse(settings.min, Double.NEGATIVE_INFINITY);
        double greatest = Objects.requireNonNullElse(settings.max, Double.POSITIVE_INFINITY);
        if (!(least <= greatest) || least == Double.POSITIVE_INFINITY || greatest == Double.NEGATIVE_INFINITY) {
            throw new BadInputException("no value lies between --min " + least + " and --max " + greatest
                    + ". Give a lower and a higher number.");
        }
        return this;
    }

    /** How to read the input. */
    public Interpolate reading(ReadOptions options) {
        return with(copy -> copy.reading = options);
    }

    public Interpolate layout(Layout wanted) {
        return with(copy -> copy.layout = wanted);
    }

    /** Receives what was detected in the input, the chosen weights, and warnings. By default they are logged. */
    public Interpolate notes(Consumer<String> listener) {
        return with(copy -> copy.notes = listener);
    }

    /** Reads the table and fits the prior now. The filling itself is lazy. */
    public Dataset<Row> run(Dataset<Row> table) {
        return start(Signals.of(table, reading), null, suspectList(table.sparkSession()))
                .table
                .toDataFrame();
    }

    /** Fills a file, folder, glob, archive or {@code table:NAME}. */
    public Result write(SparkSession spark, String input, Destination output) {
        output.check(spark);
        try (Signals signals = Input.read(spark, input, reading);
                SuspectList suspects = suspectList(spark)) {
            Run run = start(signals, network == null ? GraphSignals.storedGraph(spark, input) : null, suspects);
            run.table.write(output);
            return run.result;
        }
    }

    private @Nullable SuspectList suspectList(SparkSession spark) {
        Dataset<Row> rows = suspectRows;
        String location = suspectLocation;
        if (rows != null) {
            return new SuspectList(options -> Signals.of(rows, options));
        }
        return location == null ? null : new SuspectList(options -> Signals.read(spark, location, options));
    }

    private record Run(BlockTable table, Result result) {}

    private Run start(Signals signals, @Nullable StoredGraph stored, @Nullable SuspectList suspects) {
        if (settings.prior == Prior.GRAPH && network == null && stored == null) {
            throw new BadInputException("the graph prior needs a graph. Pass --nodes FILE or --edges FILE.");
        }
        GraphSignals input = GraphSignals.of(signals, network, stored, "interpolate", notes);
        int[] chosen = input.chosen(variables);
        TableFormat format = format(input, chosen);
        Arrays.stream(chosen)
                .forEach(variable -> warnOfOffset(signals.select(variable), input.notesOn(variable, notes)));
        Timeline timeline = settings.timeline(signals);
        TableFilling table = TableFilling.of(input, timeline, chosen, settings, suspects, notes);

        long missing = 0;
        Map<String, Double> errors = new LinkedHashMap<>();
        Map<String, Prior> priors = new LinkedHashMap<>();
        for (int variable : chosen) {
            GapFilling filling = Objects.requireNonNull(table.fillings().get(input.name(variable)));
            missing += filling.undetermined() + filling.tooLong();
            if (filling.undetermined() > 0) {
                input.notesOn(variable, notes)
                        .accept("warning: no reading bears on " + Messages.count(filling.undetermined(), "gap")
                                + (filling.prior() == Prior.GRAPH
                                        ? ", whose part of the graph has none in that snapshot."
                                        : ". These nodes have none, and no path to one: "
                                                + Messages.list(filling.unfilled()) + "."));
            }
            if (filling.prior() != null) {
                priors.put(input.name(variable), filling.prior());
            }
            if (Double.isFinite(filling.heldOutError())) {
                errors.put(input.name(variable), filling.heldOutError());
            }
        }
        int columns = format.variables().size();
        return new Run(
                input.table(
                        format,
                        table.stacks().mapValues(stack -> BlockStack.of(columns, stack::get)),
                        timeline.spans()),
                new Result(
                        table.filled(),
                        missing,
                        chosen.length == 1 ? errors.get(input.name(chosen[0])) : null,
                        errors,
                        priors));
    }

    /**
     * The input's format. If it is long it gains the flags, loses any stacking, and spells its time in one column too.
     */
    private TableFormat format(GraphSignals input, int[] chosen) {
        TableFormat format = input.signals().format();
        Layout wanted = layout != null ? layout : settings.uncertainty ? Layout.LONG : format.layout();
        if (wanted == Layout.WIDE) {
            if (settings.uncertainty) {
                throw new BadInputException("--uncertainty adds a column to the long layout. Drop --layout wide.");
            }
            return format.withLayout(wanted);
        }
        List<Variable> columns = new ArrayList<>(format.variables());
        for (int variable : chosen) {
            columns.add(Variable.of(input.nameFor(variable, "filled"), Variable.Domain.BOOLEAN));
            if (settings.uncertainty) {
                columns.add(Variable.of(input.nameFor(variable, "stddev"), Variable.Domain.NUMBER));
            }
        }
        return format.withLayout(wanted).withVariables(columns);
    }

    private void warnOfOffset(Signals variable, Consumer<String> listener) {
        if (settings.prior == Prior.GRAPH
                && settings.laplacian == Shift.Kind.NORMALIZED_LAPLACIAN
                && Math.max(variable.min(), -variable.max()) > variable.max() - variable.min()) {
            listener.accept(
                    "warning: the readings lie far from zero, and the normalised Laplacian does not keep an offset, so the"
                            + " filled values will be biased. Use --shift laplacian, or --prior joint.");
        }
    }
}
