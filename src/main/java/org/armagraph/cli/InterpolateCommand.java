package org.armagraph.cli;

import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.filter.interpolate.Prior;
import org.armagraph.graph.Shift;
import org.armagraph.job.Interpolate;
import org.armagraph.table.Destination;
import org.armagraph.table.Layout;
import org.armagraph.table.Network;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "interpolate",
        description = "Fill the gaps of a table from neighbouring nodes and times.",
        footer = {"", "Example:", "  armagraph interpolate --input signals.csv --nodes nodes.csv --output whole.csv"})
final class InterpolateCommand extends GraphSignalsCommand {
    @Option(
            names = "--prior",
            paramLabel = "NAME",
            order = 1,
            description = "auto (default) takes the better of learned and joint; graph fills each snapshot on its own.")
    private Prior prior = Prior.AUTO;

    @Option(
            names = "--omega",
            paramLabel = "W",
            order = 2,
            description = "The weight of smoothness for --prior graph. Default: 1.")
    private @Nullable Double omega;

    @Option(
            names = "--step",
            paramLabel = "INTERVAL",
            order = 3,
            description = "Create the times that the table lacks, as in 1h.")
    private @Nullable String step;

    @Option(
            names = "--max-gap",
            paramLabel = "INTERVAL",
            order = 4,
            description = "Leave longer gaps unfilled, as in 6h.")
    private @Nullable String maxGap;

    @Option(
            names = "--min",
            paramLabel = "X",
            order = 5,
            description = "The least filled value. Default: the least reading.")
    private @Nullable Double min;

    @Option(
            names = "--max",
            paramLabel = "X",
            order = 6,
            description = "The greatest filled value. Default: the greatest reading.")
    private @Nullable Double max;

    @Option(names = "--uncertainty", order = 7, description = "Add a column stddev, in the long layout.")
    private boolean uncertainty;

    @Option(
            names = "--suspects",
            paramLabel = "TABLE",
            order = 8,
            description = "Take the readings that detect listed for gaps.")
    private @Nullable String suspects;

    @Override
    void run() {
        Destination destination = output.destination(hadoop());
        Shift.Kind kind = shift();
        if (prior != Prior.GRAPH && (omega != null || (kind != null && kind != Shift.Kind.LAPLACIAN))) {
            throw new BadInputException("--prior " + prior + " chooses its own weights. Drop "
                    + (omega != null ? "--omega" : "--shift") + ", or pass --prior graph.");
        }
        Network network = network();
        Interpolate job = (network == null ? Interpolate.create() : Interpolate.on(network))
                .prior(prior)
                .variables(variables.names())
                .reading(input.options())
                .notes(this::note);
        if (prior == Prior.GRAPH) {
            job = job.graphPrior(
                    Objects.requireNonNullElse(kind, Shift.Kind.NORMALIZED_LAPLACIAN), omega == null ? 1 : omega);
        }
        job = step == null ? job : job.step(step);
        job = maxGap == null ? job : job.maxGap(maxGap);
        job = min == null ? job : job.min(min);
        job = max == null ? job : job.max(max);
        job = uncertainty ? job.uncertainty() : job;
        job = suspects == null ? job : job.suspects(suspects);
        Layout layout = output.layout();
        Interpolate.Result result =
                (layout == null ? job : job.layout(layout)).write(spark(), input.location(), destination);
        Double error = result.heldOutError();
        print(
                "%s: %s filled, %,d left%s.",
                destination.location(),
                Messages.count(result.filled(), "gap"),
                result.missing(),
                error == null ? "" : String.format(Locale.ROOT, "; RMSE %.3g on held-out readings", error));
        if (error == null) {
            result.heldOutErrors()
                    .forEach((variable, rmse) -> print("%s: RMSE %.3g on held-out readings", variable, rmse));
        }
        summarize("heldOutErrors", result.heldOutErrors());
        summarize(
                "priors",
                result.priors().entrySet().stream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey, entry -> entry.getValue().toString())));
        summarize("filled", result.filled());
        summarize("missing", result.missing());
        summarize("heldOutError", error);
    }
}
