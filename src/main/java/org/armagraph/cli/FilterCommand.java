package org.armagraph.cli;

import java.util.Objects;
import java.util.stream.Stream;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.design.ArmaFilter;
import org.armagraph.design.FilterBank;
import org.armagraph.design.Response;
import org.armagraph.filter.Planner;
import org.armagraph.filter.Solver;
import org.armagraph.graph.Shift;
import org.armagraph.job.Filter;
import org.armagraph.table.Destination;
import org.armagraph.table.Layout;
import org.armagraph.table.Network;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "filter",
        description = "Apply a graph filter to every snapshot of a table.",
        footer = {
            "",
            "Example:",
            "  armagraph filter --input s.arma --response tikhonov:2 --shift random-walk --output smooth.csv"
        })
final class FilterCommand extends GraphSignalsCommand {
    @Option(
            names = "--filter",
            paramLabel = "FILE",
            order = 1,
            description = "A filter that the design command wrote, or its JSON. Its own shift is the default.")
    private @Nullable String filter;

    @Option(
            names = "--response",
            paramLabel = "R",
            order = 2,
            description =
                    "Instead of --filter: lowpass:1, highpass:1, bandpass:0.5,1.2, heat:5, tikhonov:100, mexican-hat:2, or a CSV file.")
    private @Nullable String response;

    @Option(
            names = "--transition",
            paramLabel = "WIDTH",
            order = 2,
            description =
                    "The band around each cut-off of --response that need not be sharp. Default: 10%% of it, on a large graph.")
    private @Nullable Double transition;

    @Option(
            names = "--bank",
            paramLabel = "B",
            order = 2,
            description = "Instead of --filter: split into bands, by meyer:4, itersine:6 or mexican-hat:4.")
    private @Nullable String bank;

    @Option(names = "--synthesize", order = 2, description = "Join the bands that --bank wrote.")
    private boolean synthesize;

    @Option(
            names = "--solver",
            paramLabel = "NAME",
            order = 3,
            description = "auto (default), cg, krylov, chebyshev, direct or dense.")
    private String solver = Solver.AUTO.toString();

    @Option(
            names = "--tolerance",
            paramLabel = "E",
            order = 4,
            description = "The relative error allowed in each snapshot. Default: 1e-6.")
    private @Nullable Double tolerance;

    @Option(
            names = "--max-iterations",
            paramLabel = "N",
            order = 5,
            description = "Fail if cg or krylov needs more. Default: 10000.")
    private int maxIterations = Planner.MAX_ITERATIONS;

    @Option(names = "--fill-gaps", order = 6, description = "Interpolate gaps first, instead of refusing them.")
    private boolean fillGaps;

    @Option(
            names = "--diagnostics",
            paramLabel = "TABLE",
            order = 7,
            description = "Also write each snapshot's iterations and residual.")
    private @Nullable String diagnostics;

    @Override
    void run() {
        Destination destination = output.destination(hadoop());
        Filter job = job(network())
                .solver(Solver.parse(solver))
                .variables(variables.names())
                .maxIterations(maxIterations)
                .reading(input.options())
                .notes(this::note);
        Shift.Kind shift = shift();
        Layout layout = output.layout();
        job = shift == null ? job : job.shift(shift);
        job = layout == null ? job : job.layout(layout);
        job = tolerance == null ? job : job.tolerance(tolerance);
        job = synthesize ? job.synthesize() : job;
        job = fillGaps ? job.fillingGaps() : job;
        if (diagnostics != null) {
            Destination table = Destination.of(diagnostics);
            job = job.diagnostics(output.overwrites() ? table.overwriting() : table);
        }
        Filter.Result result = job.write(spark(), input.location(), destination);
        print(
                "%s: %s of %s, filtered by the %s solver%s.",
                destination.location(),
                Messages.count(result.steps(), "snapshot"),
                Messages.count(result.nodes(), "node"),
                result.solver(),
                fillGaps ? " after filling " + Messages.count(result.filled(), "gap") : "");
        summarize("nodes", result.nodes());
        summarize("steps", result.steps());
        summarize("solver", result.solver().toString());
        summarize("filled", result.filled());
    }

    private Filter job(@Nullable Network network) {
        if (Stream.of(filter, response, bank).filter(Objects::nonNull).count() != 1) {
            throw new BadInputException(
                    "give one of --filter FILE, --response R and --bank B, such as --response tikhonov:2.");
        }
        if (transition != null && response == null) {
            throw new BadInputException("--transition applies only to --response. Drop it.");
        }
        if (filter != null) {
            ArmaFilter designed = filter.stripLeading().startsWith("{")
                    ? ArmaFilter.fromJson(filter, "--filter")
                    : ArmaFilter.fromJson(TextInput.read(filter, "filter file"), filter);
            return network == null ? Filter.of(designed) : Filter.of(designed, network);
        }
        if (response == null) {
            FilterBank bands = FilterBank.parse(Objects.requireNonNull(bank));
            return network == null ? Filter.of(bands) : Filter.of(bands, network);
        }
        if (response.endsWith(".json")) {
            throw new BadInputException(response + " looks like a designed filter. Pass it as --filter.");
        }
        Response wanted = DesignCommand.response(hadoop(), response, input.options());
        wanted = transition == null ? wanted : wanted.transition(transition);
        return network == null ? Filter.of(wanted) : Filter.of(wanted, network);
    }
}
