package org.armagraph.experiment;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * The run of a sweep to use at one bound: the smallest on disk, unless another is within 1% of it and over twice as fast.
 *
 * <p>Runs without a bound differ in error too. They are ranked by B + log₂ RNMSE, where B is the bits per value, because
 * halving a quantiser's error costs one bit.
 *
 * @param saving the size of the lossless Parquet table over that of the run, or NaN if the sweep lacks that baseline
 */
public record Recommendation(SweepResult run, double saving) {
    /** A run is hardly larger if the difference is at most this share of the smallest run's bits. */
    private static final double HARDLY_LARGER = 0.01;

    private static final double MUCH_QUICKER = 2;

    /**
     * A recommendation for each bound, from the tightest. The best run without a bound follows, unless one of those is
     * both smaller and as accurate. The baselines are never recommended.
     */
    public static List<Recommendation> of(List<SweepResult> runs) {
        List<SweepResult> done =
                runs.stream().filter(run -> run.failure() == null).toList();
        double parquet = done.stream()
                .filter(run -> run.codec().equals(SweepBaselines.PARQUET))
                .mapToDouble(run -> run.measured().bytes())
                .findFirst()
                .orElse(Double.NaN);
        Map<String, List<SweepResult>> byBound = done.stream()
                .filter(run -> !run.isBaseline())
                .sorted(Comparator.comparing(
                                (SweepResult run) -> run.boundLabel().isEmpty())
                        .thenComparingDouble(run -> Objects.requireNonNullElse(
                                run.maxError(), run.measured().rnmse())))
                .collect(Collectors.groupingBy(SweepResult::boundLabel, LinkedHashMap::new, Collectors.toList()));
        List<SweepResult> winners =
                byBound.values().stream().map(Recommendation::best).toList();
        return winners.stream()
                .filter(run ->
                        !run.boundLabel().isEmpty() || winners.stream().noneMatch(other -> dominates(other, run)))
                .map(run -> new Recommendation(
                        run, parquet / (double) run.measured().bytes()))
                .toList();
    }

    private static boolean dominates(SweepResult one, SweepResult other) {
        return one.measured().bytes() < other.measured().bytes()
                && one.measured().rnmse() <= other.measured().rnmse();
    }

    private static SweepResult best(List<SweepResult> runs) {
        SweepResult smallest = runs.stream()
                .min(Comparator.comparingDouble(Recommendation::size))
                .orElseThrow();
        return runs.stream()
                .filter(run -> size(run)
                        <= size(smallest) + HARDLY_LARGER * smallest.measured().bitsPerValue())
                .filter(run -> MUCH_QUICKER * run.measured().seconds()
                        < smallest.measured().seconds())
                .min(Comparator.comparingDouble(Recommendation::size))
                .orElse(smallest);
    }

    private static double size(SweepResult run) {
        double bits = run.measured().bitsPerValue();
        return !run.boundLabel().isEmpty()
                ? bits
                : bits + Math.log(Math.max(Math.ulp(1.0), run.measured().rnmse())) / Math.log(2);
    }

    /** The setting that is recommended at the most bounds, and at the tightest of them in a tie. */
    public static Optional<String> overall(List<Recommendation> byBound) {
        List<String> settings = byBound.stream().map(Recommendation::flags).toList();
        return settings.stream()
                .max(Comparator.comparingLong(
                        flags -> settings.stream().filter(flags::equals).count()));
    }

    /** The flags of {@code compress} that repeat the run, less its bound. */
    public String flags() {
        List<String> flags = new ArrayList<>(List.of("--codec " + run.codec()));
        String[] graph = run.graph().split(":", -1);
        if (!run.graph().equals(Sweep.NO_GRAPH)) {
            flags.add(
                    graph[0].equals("knn") && graph.length > 1
                            ? "--nodes FILE --neighbors " + graph[1]
                            : "--edges FILE");
        }
        if (run.graph().endsWith(":directed")) {
            flags.add("--directed");
        }
        if (!run.settings().isEmpty()) {
            flags.add(run.settings().replaceAll("([\\w-]+)=(\\S+)", "--$1 $2"));
        }
        return String.join(" ", flags);
    }
}
