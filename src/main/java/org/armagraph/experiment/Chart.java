package org.armagraph.experiment;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The result of one of the paper's experiments: named series of errors. */
public final class Chart {
    /** An error, and what reached it. */
    record Reading(double error, String detail) {}

    private record Point(int x, Reading reading) {}

    private final String id;
    private final String title;
    private final String xLabel;
    private final Map<String, List<Point>> series = new LinkedHashMap<>();

    Chart(String id, String title, String xLabel) {
        this.id = id;
        this.title = title;
        this.xLabel = xLabel;
    }

    public String id() {
        return id;
    }

    /** Adds a series, whose points are computed in parallel. Errors that are not finite are left out. */
    Chart add(String name, int[] xs, IntFunction<Reading> measure) {
        series.put(
                name,
                IntStream.of(xs)
                        .parallel()
                        .mapToObj(x -> new Point(x, measure.apply(x)))
                        .filter(point -> Double.isFinite(point.reading.error))
                        .toList());
        return this;
    }

    Chart addErrors(String name, int[] xs, IntToDoubleFunction error) {
        return add(name, xs, x -> new Reading(error.applyAsDouble(x), ""));
    }

    /** One tidy table of all points. */
    public static String toCsv(List<Chart> charts) {
        StringBuilder csv = new StringBuilder("experiment,title,x_label,y_label,series,x,y,detail\n");
        for (Chart chart : charts) {
            chart.series.forEach((name, points) -> points.forEach(point -> csv.append(String.format(
                    Locale.ROOT,
                    "%s,\"%s\",\"%s\",RNMSE,\"%s\",%d,%s,\"%s\"\n",
                    chart.id,
                    chart.title,
                    chart.xLabel,
                    name,
                    point.x,
                    Math.max(point.reading.error, 1e-16),
                    point.reading.detail))));
        }
        return csv.toString();
    }

    /** The title, and the least error of each series. */
    @Override
    public String toString() {
        List<String> lines = new ArrayList<>(List.of(title + " (least RNMSE, by " + xLabel + ")"));
        series.forEach((name, points) -> points.stream()
                .min(Comparator.comparingDouble(point -> point.reading.error))
                .ifPresent(best -> lines.add(String.format(
                                Locale.ROOT,
                                "  %-44s %.2e at %d %s",
                                name,
                                best.reading.error,
                                best.x,
                                best.reading.detail)
                        .stripTrailing())));
        return String.join(System.lineSeparator(), lines);
    }
}
