package org.armagraph.cli;

import java.util.Locale;
import java.util.stream.Collectors;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.job.Detect;
import org.armagraph.table.Destination;
import org.armagraph.table.Layout;
import org.armagraph.table.Network;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "detect",
        description = "List suspect readings: spikes, stuck sensors, level shifts and drift.",
        footer = {"", "Example:", "  armagraph detect --input signals.csv --nodes nodes.csv --output suspects.csv"})
final class DetectCommand extends GraphSignalsCommand {
    @Option(
            names = "--min-score",
            paramLabel = "S",
            order = 1,
            description = "List readings from this score up. Default: 1.")
    private double minScore = 1;

    @Override
    void run() {
        if (shift() != null || output.layout() == Layout.WIDE) {
            throw new BadInputException(
                    "detect uses no shift, and its list is long. Drop " + (shift() != null ? "--shift." : "--layout."));
        }
        Destination destination = output.destination(hadoop());
        Network network = network();
        Detect.Result result = (network == null ? Detect.create() : Detect.on(network))
                .variables(variables.names())
                .minScore(minScore)
                .reading(input.options())
                .notes(this::note)
                .write(spark(), input.location(), destination);
        print(
                "%s: %s among %s%s.",
                destination.location(),
                Messages.count(result.suspects(), "suspect"),
                Messages.count(result.readings(), "reading"),
                result.kinds().entrySet().stream()
                        .filter(kind -> kind.getValue() > 0)
                        .map(kind -> String.format(Locale.ROOT, "; %s %,d", kind.getKey(), kind.getValue()))
                        .collect(Collectors.joining()));
        summarize("readings", result.readings());
        summarize("suspects", result.suspects());
        summarize("kinds", result.kinds());
    }
}
