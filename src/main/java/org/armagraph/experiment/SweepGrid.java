package org.armagraph.experiment;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.armagraph.BadInputException;
import org.armagraph.archive.Codecs;
import org.armagraph.codec.CodecFamily;
import org.armagraph.job.Compress;
import org.armagraph.table.Network;
import org.jspecify.annotations.Nullable;

/**
 * The settings that a sweep combines. Each codec gets every combination of those that apply to it.
 *
 * @param graphs each graph by its label. The graph is null for {@link Sweep#NO_GRAPH}
 * @param options the values to try for each option of {@link Compress#option}
 */
public record SweepGrid(
        List<String> codecs,
        Map<String, @Nullable Network> graphs,
        List<SweepBound> bounds,
        Map<String, List<String>> options) {
    private static final int MAX_RUNS = 10_000;

    record Run(String codec, String graph, @Nullable Network network, SweepBound bound, Map<String, String> options) {
        String settings() {
            return options.entrySet().stream().map(Object::toString).collect(Collectors.joining(" "));
        }

        Compress job(String location) {
            Compress job = Compress.to(location).codec(codec);
            Network nodes = network != null ? network : bound.nodes();
            job = nodes == null ? job : job.network(nodes);
            String text = bound.text();
            job = text == null ? job : job.bounds(bound.flag(), text);
            for (Map.Entry<String, String> option : options.entrySet()) {
                job = job.option(option.getKey(), option.getValue());
            }
            return job;
        }
    }

    /** The runs, codec by codec in the order of their names. */
    List<Run> runs() {
        List<Run> runs = new ArrayList<>();
        for (String codec : codecs.stream().distinct().sorted().toList()) {
            CodecFamily family = Codecs.family(codec);
            boolean rounds = family.roundsToGrid();
            int before = runs.size();
            graphs.forEach((label, network) -> {
                for (Map<String, String> settings : combinations(family.options())) {
                    for (SweepBound bound : bounds.isEmpty() ? List.of(SweepBound.NONE) : bounds) {
                        if (rounds ? bound.text() != null : network != null) {
                            runs.add(new Run(codec, label, network, bound, settings));
                            requireFew(runs.size());
                        }
                    }
                }
            });
            if (runs.size() == before) {
                throw new BadInputException("the " + codec + " codec needs "
                        + (rounds ? "a bound. Set max-error, with 0 for lossless." : "a graph. Set nodes or edges."));
            }
        }
        for (String option : options.keySet()) {
            if (runs.stream().noneMatch(run -> run.options.containsKey(option))) {
                throw new BadInputException(option + " applies to none of the codecs. Drop it, or add one to codec.");
            }
        }
        return runs;
    }

    /** {@code order} and {@code orders} are two ways to give one setting, so their values add up instead of combining. */
    private List<Map<String, String>> combinations(List<String> applicable) {
        Map<String, List<Map.Entry<String, String>>> axes = new TreeMap<>();
        new TreeMap<>(options).forEach((name, values) -> {
            if (applicable.contains(name)) {
                List<Map.Entry<String, String>> axis =
                        axes.computeIfAbsent(name.equals("orders") ? "order" : name, key -> new ArrayList<>());
                values.forEach(value -> axis.add(Map.entry(name, value)));
            }
        });
        List<Map<String, String>> all = List.of(Map.of());
        for (List<Map.Entry<String, String>> axis : axes.values()) {
            requireFew((long) all.size() * axis.size());
            all = all.stream()
                    .flatMap(earlier -> axis.stream().map(choice -> {
                        Map<String, String> longer = new TreeMap<>(earlier);
                        longer.put(choice.getKey(), choice.getValue());
                        return longer;
                    }))
                    .toList();
        }
        return all;
    }

    private static void requireFew(long runs) {
        if (runs > MAX_RUNS) {
            throw new BadInputException("the grid has more than the limit of 10,000 runs. List fewer values.");
        }
    }
}
