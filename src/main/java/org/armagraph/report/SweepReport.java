package org.armagraph.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.armagraph.experiment.Sweep;
import org.armagraph.experiment.SweepResult;
import org.armagraph.experiment.SweepResult.Figures;
import org.armagraph.report.Plot.Scale;
import org.armagraph.report.Plot.Style;

/** The page of a sweep: rate against distortion and time, and every run in a table. */
public final class SweepReport {
    /** A run with no more error than this has only rounded the last digits of doubles. */
    private static final double LOSSLESS = 1e-14;

    private record Axis(String label, ToDoubleFunction<Figures> figure) {}

    private SweepReport() {}

    public static String html(String name, List<SweepResult> runs) {
        List<SweepResult> done = runs.stream()
                .filter(run -> run.failure() == null)
                .sorted(Comparator.comparingDouble(run -> value(run, Figures::bitsPerValue)))
                .toList();
        Page page = new Page("sweep", name)
                .fact("Runs", String.valueOf(runs.size()))
                .fact("Failed", String.valueOf(runs.size() - done.size()));
        Map<String, List<SweepResult>> curves = new LinkedHashMap<>();
        runs.forEach(run -> curves.putIfAbsent(curve(run), new ArrayList<>()));
        done.forEach(run ->
                curves.computeIfAbsent(curve(run), unused -> new ArrayList<>()).add(run));
        done.stream()
                .filter(run -> value(run, Figures::rnmse) <= LOSSLESS)
                .collect(Collectors.toMap(
                        SweepResult::codec, run -> run, (smallest, other) -> smallest, LinkedHashMap::new))
                .forEach((codec, run) ->
                        page.fact("Lossless " + codec, Page.number(value(run, Figures::bitsPerValue)) + " bits"));
        Map<String, List<SweepResult>> lossy = new LinkedHashMap<>(curves);
        lossy.replaceAll((curve, all) -> all.stream()
                .filter(run -> value(run, Figures::rnmse) > LOSSLESS)
                .toList());
        Axis rate = new Axis("bits per value", Figures::bitsPerValue);
        Axis distortion = new Axis("RNMSE", Figures::rnmse);
        page.plot(
                        "Rate against distortion",
                        "Everything on disk is counted. Lower left is better.",
                        plot(lossy, rate, distortion))
                .plot(
                        "Payload against distortion",
                        "Without ids, times, the graph and framing, which long series dwarf.",
                        plot(lossy, new Axis("payload bits per value", Figures::payloadBitsPerValue), distortion))
                .plot(
                        "Rate against the largest error",
                        "Lossless runs are listed at the top of the page.",
                        plot(lossy, rate, new Axis("largest error", Figures::largestError)))
                .plot(
                        "Rate against time",
                        "Each run, on the machine that ran the sweep.",
                        plot(curves, rate, new Axis("seconds", Figures::seconds)));
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of(
                "codec",
                "graph",
                "settings",
                "bound",
                "bits per value",
                "payload bits",
                "RNMSE",
                "largest error",
                "seconds",
                "failure"));
        runs.forEach(run -> rows.add(List.of(
                run.codec(),
                run.graph(),
                run.settings(),
                Page.number(Objects.requireNonNullElse(run.maxError(), Double.NaN)),
                Page.number(value(run, Figures::bitsPerValue)),
                Page.number(value(run, Figures::payloadBitsPerValue)),
                Page.number(value(run, Figures::rnmse)),
                Page.number(value(run, Figures::largestError)),
                Page.number(value(run, Figures::seconds)),
                Objects.requireNonNullElse(run.failure(), ""))));
        return page.table("Runs", "In the order of the sweep.", rows).html();
    }

    private static String curve(SweepResult run) {
        return run.graph().equals(Sweep.NO_GRAPH) ? run.codec() : run.codec() + ", " + run.graph();
    }

    private static double value(SweepResult run, ToDoubleFunction<Figures> figure) {
        Figures figures = run.figures();
        return figures == null ? Double.NaN : figure.applyAsDouble(figures);
    }

    /** Runs that differ only in their bound are joined by a line. */
    private static Plot plot(Map<String, List<SweepResult>> curves, Axis x, Axis y) {
        Plot plot = new Plot(x.label, Scale.LINEAR, y.label, Scale.LOG);
        curves.forEach((name, runs) -> plot.add(
                name,
                runs.stream().map(SweepResult::settings).distinct().count() == 1 ? Style.CURVE : Style.DOTS,
                runs.stream().mapToDouble(run -> value(run, x.figure)).toArray(),
                runs.stream().mapToDouble(run -> value(run, y.figure)).toArray(),
                runs.stream()
                        .map(run ->
                                (run.settings() + (run.maxError() == null ? "" : " bound=" + run.maxError())).strip())
                        .toList()));
        return plot;
    }
}
