package org.armagraph.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.armagraph.BadInputException;
import org.armagraph.archive.Codecs;
import org.armagraph.cli.flags.FlagGroups;
import org.armagraph.cli.flags.InputFlags;
import org.armagraph.experiment.Recommendation;
import org.armagraph.experiment.Sweep;
import org.armagraph.experiment.SweepBound;
import org.armagraph.experiment.SweepGrid;
import org.armagraph.experiment.SweepResult;
import org.armagraph.job.common.Input;
import org.armagraph.job.encode.BoundRequest;
import org.armagraph.table.Network;
import org.armagraph.table.read.Signals;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "sweep",
        description = {
            "Compare codecs and their settings on one data set, and write a Parquet table of size, error and time.",
            "A LIST is values separated by commas or spaces. An interrupted sweep resumes when it is run again."
        },
        footer = {
            "",
            "Examples:",
            "  armagraph sweep --config jobs/sweep.conf",
            "  armagraph sweep --input signals.csv --nodes nodes.csv --max-error 0.05,0.25 --output sweep"
        })
final class SweepCommand extends SparkCommand {
    private static final String LIST = "[,\\s]+";
    private static final Pattern GRAPH = Pattern.compile("(edges|knn:(\\d{1,9}))(:directed)?");

    @Option(names = "--output", required = true, paramLabel = "DIR", description = "The folder for results.parquet.")
    private String output = "";

    @Option(names = "--overwrite", description = "Start again instead of resuming.")
    private boolean overwrite;

    @Option(
            names = "--codec",
            paramLabel = "LIST",
            order = FlagGroups.CODEC,
            description = "Of joint (the default), spectral and predictive.")
    private String codecs = Codecs.DEFAULT.name();

    @Option(
            names = "--max-error",
            paramLabel = "LIST",
            order = FlagGroups.BOUNDS,
            description =
                    "Error bounds, such as '0.1 0.5', or 'T=0.1,P=1 T=0.5,P=5' for several variables. 'none' runs the spectral and predictive codecs without one.")
    private String bounds = "";

    @Option(
            names = "--max-range-error",
            paramLabel = "LIST",
            order = FlagGroups.BOUNDS + 1,
            description = "Bounds as fractions of each variable's range.")
    private String fractions = "";

    @Option(
            names = "--max-relative-error",
            paramLabel = "LIST",
            order = FlagGroups.BOUNDS + 2,
            description = "Bounds as fractions of each reading.")
    private String relative = "";

    @Option(
            names = "--max-error-column",
            paramLabel = "LIST",
            order = FlagGroups.BOUNDS + 3,
            description = "Columns of --nodes that hold a bound for each node.")
    private String boundColumns = "";

    @Option(
            names = "--graph",
            paramLabel = "LIST",
            order = FlagGroups.GRAPH,
            description =
                    "Of none, knn:K, knn:K:directed, edges and edges:directed. Default: edges, else knn:6, else none.")
    private String graphs = "";

    @Option(
            names = "--nodes",
            paramLabel = "FILE",
            order = FlagGroups.GRAPH + 1,
            description = "Positions, for knn graphs.")
    private @Nullable String nodes;

    @Option(
            names = "--edges",
            paramLabel = "FILE",
            order = FlagGroups.GRAPH + 2,
            description = "An edge list, for the edges graphs.")
    private @Nullable String edges;

    @Option(
            names = "--distances",
            order = FlagGroups.GRAPH + 3,
            description = "The edge weights are distances, not similarities.")
    private boolean distances;

    @Mixin
    private InputFlags input;

    private final Map<String, List<String>> options = new TreeMap<>();

    @Option(
            names = "--effort",
            paramLabel = "LIST",
            order = FlagGroups.CODEC + 1,
            description = "Joint: of fast, default and max.")
    void effort(String values) {
        options.put("effort", list(values));
    }

    @Option(
            names = "--quantizer",
            paramLabel = "LIST",
            order = FlagGroups.CODEC + 2,
            description = "Joint: of auto and grid.")
    void quantizer(String values) {
        options.put("quantizer", list(values));
    }

    @Option(
            names = "--order",
            paramLabel = "LIST",
            order = FlagGroups.PAPER,
            description = "Spectral and predictive: values of P + Q.")
    void order(String values) {
        options.put("order", list(values));
    }

    @Option(
            names = "--orders",
            paramLabel = "'P,Q P,Q'",
            order = FlagGroups.PAPER + 1,
            description = "Spectral and predictive: pairs of orders.")
    void orders(String values) {
        List<String> numbers = list(values);
        if (numbers.size() % 2 != 0) {
            throw new BadInputException("--orders is '" + values + "'. Give pairs, such as '1,2 0,3'.");
        }
        options.put(
                "orders",
                IntStream.range(0, numbers.size() / 2)
                        .mapToObj(i -> numbers.get(2 * i) + "," + numbers.get(2 * i + 1))
                        .toList());
    }

    @Option(
            names = "--bits",
            paramLabel = "LIST",
            order = FlagGroups.PAPER + 2,
            description = "Bits of each residual (predictive) or coefficient (spectral).")
    void bits(String values) {
        options.put("bits", list(values));
    }

    @Option(
            names = "--shift",
            paramLabel = "LIST",
            order = FlagGroups.PAPER + 3,
            description = "Spectral and predictive: shift operators.")
    void shift(String values) {
        options.put("shift", list(values));
    }

    @Option(
            names = "--predictor",
            paramLabel = "LIST",
            order = FlagGroups.PAPER + 4,
            description = "Predictive: of shared and per-snapshot.")
    void predictor(String values) {
        options.put("predictor", list(values));
    }

    @Option(
            names = "--objective",
            paramLabel = "LIST",
            order = FlagGroups.PAPER + 5,
            description = "Predictive: what the design minimises.")
    void objective(String values) {
        options.put("objective", list(values));
    }

    private static List<String> list(String values) {
        return Pattern.compile(LIST)
                .splitAsStream(values.toLowerCase(Locale.ROOT))
                .filter(value -> !value.isEmpty())
                .toList();
    }

    @Override
    void run() throws IOException {
        Configuration hadoop = hadoop();
        List<SweepBound> allBounds = new ArrayList<>(SweepBound.parse(BoundRequest.Flag.ABSOLUTE, bounds));
        allBounds.addAll(SweepBound.parse(BoundRequest.Flag.RANGE, fractions));
        allBounds.addAll(SweepBound.parse(BoundRequest.Flag.RELATIVE, relative));
        boolean placed = nodes != null;
        if (!boundColumns.isBlank()) {
            if (nodes == null) {
                throw new BadInputException("--max-error-column names columns of the nodes. Give --nodes too.");
            }
            Network table = Network.readTables(hadoop, nodes, null, input.options());
            placed = table.hasGraph();
            allBounds.addAll(SweepBound.byNode(boundColumns, table.withoutGraph()));
        }
        options.values().removeIf(List::isEmpty);
        Sweep sweep =
                new Sweep(hadoop, output, new SweepGrid(list(codecs), graphs(hadoop, placed), allBounds, options));
        if (!overwrite) {
            sweep.resume();
        }
        List<SweepResult> results;
        try (Signals signals = Input.read(spark(), input.location(), input.options())) {
            signals.notes().forEach(this::note);
            results = sweep.run(signals, this::note);
        }
        print("%10s %10s %13s %8s  %s", "bits/value", "RNMSE", "largest error", "seconds", "run");
        for (SweepResult result : results) {
            SweepResult.Figures figures = result.figures();
            if (figures == null) {
                print("%44s  %s: %s", "failed", result.label(), result.failure());
            } else {
                print(
                        "%10.3f %10.3g %13.4g %8.2f  %s",
                        figures.bitsPerValue(),
                        figures.rnmse(),
                        figures.largestError(),
                        figures.seconds(),
                        result.label());
            }
        }
        Recommendation.overall(Recommendation.of(results)).ifPresent(flags -> {
            print("Recommended: compress %s", flags);
            summarize("recommended", flags);
        });
        summarize("runs", results.size());
        summarize(
                "failed",
                results.stream().filter(result -> result.failure() != null).count());
    }

    /** @param placed whether there are nodes with positions */
    private Map<String, @Nullable Network> graphs(Configuration hadoop, boolean placed) {
        String usual = edges != null ? "edges" : placed ? "knn:6" : Sweep.NO_GRAPH;
        Map<String, @Nullable Network> networks = new LinkedHashMap<>();
        Map<Boolean, Network> files = new HashMap<>();
        for (String label : list(graphs).isEmpty() ? List.of(usual) : list(graphs)) {
            Matcher parts = GRAPH.matcher(label);
            if (label.equals(Sweep.NO_GRAPH)) {
                networks.put(label, null);
                continue;
            }
            if (!parts.matches()) {
                throw new BadInputException(
                        "--graph has '" + label + "'. Use none, knn:K, knn:K:directed, edges or edges:directed.");
            }
            boolean listed = parts.group(2) == null;
            if ((listed ? edges : nodes) == null) {
                throw new BadInputException("the graph " + label + " needs " + (listed ? "--edges." : "--nodes."));
            }
            Network network = files.computeIfAbsent(
                    listed, key -> Network.read(hadoop, nodes, listed ? edges : null, input.options()));
            network = !listed
                    ? network.neighbors(Integer.parseInt(parts.group(2)))
                    : distances ? network.distances() : network;
            networks.put(label, parts.group(3) == null ? network : network.directed());
        }
        return networks;
    }
}
