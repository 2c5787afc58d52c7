package org.armagraph.experiment;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The data of one figure of the paper: named series of points. Unless the y axis is labelled otherwise, they are root
 * normalised mean square errors, RNMSE = ‖estimate − truth‖ / ‖truth‖.
 */
public final class Chart {
    private static final String ERROR = "RNMSE";

    /** An RNMSE, with a note on the filter that reached it or on its spread. */
    record Score(double error, String detail) {}

    private record Point(double x, double y, String detail) {
        String xText() {
            return BigDecimal.valueOf(x).stripTrailingZeros().toPlainString();
        }
    }

    private final String id;
    private final String title;
    private final String xLabel;
    private final String yLabel;
    private final Map<String, List<Point>> series = new LinkedHashMap<>();

    Chart(String id, String title, String xLabel) {
        this(id, title, xLabel, ERROR);
    }

    Chart(String id, String title, String xLabel, String yLabel) {
        this.id = id;
        this.title = title;
        this.xLabel = xLabel;
        this.yLabel = yLabel;
    }

    public String id() {
        return id;
    }

    /** Adds a series, whose points are computed in parallel. Errors that are not finite are left out. */
    Chart add(String name, int[] xs, IntFunction<Score> measure) {
        series.put(
                name,
                IntStream.of(xs)
                        .parallel()
                        .mapToObj(x -> {
                            Score score = measure.apply(x);
                            return new Point(x, Math.max(score.error, 1e-16), score.detail);
                        })
                        .filter(point -> Double.isFinite(point.y))
                        .toList());
        return this;
    }

    Chart addErrors(String name, int[] xs, IntToDoubleFunction error) {
        return add(name, xs, x -> new Score(error.applyAsDouble(x), ""));
    }

    /** Adds a series of something other than errors, with y by the index of x. */
    Chart addPoints(String name, double[] xs, IntToDoubleFunction y) {
        series.put(
                name,
                IntStream.range(0, xs.length)
                        .mapToObj(i -> new Point(xs[i], y.applyAsDouble(i), ""))
                        .toList());
        return this;
    }

    /** One tidy table of all points. */
    public static String toCsv(List<Chart> charts) {
        StringBuilder csv = new StringBuilder("experiment,title,x_label,y_label,series,x,y,detail\n");
        for (Chart chart : charts) {
            chart.series.forEach((name, points) -> points.forEach(point -> csv.append(String.format(
                    Locale.ROOT,
                    "%s,\"%s\",\"%s\",\"%s\",\"%s\",%s,%s,\"%s\"\n",
                    chart.id,
                    chart.title,
                    chart.xLabel,
                    chart.yLabel,
                    name,
                    point.xText(),
                    point.y,
                    point.detail))));
        }
        return csv.toString();
    }

    /** The title, and the least error of each series. */
    @Override
    public String toString() {
        if (!yLabel.equals(ERROR)) {
            return title + " (drawn by report)";
        }
        List<String> lines = new ArrayList<>(List.of(title + " (least RNMSE, by " + xLabel + ")"));
        series.forEach((name, points) -> points.stream()
                .min(Comparator.comparingDouble(Point::y))
                .ifPresent(best -> lines.add(
                        String.format(Locale.ROOT, "  %-44s %.2e at %s %s", name, best.y, best.xText(), best.detail)
                                .stripTrailing())));
        return String.join(System.lineSeparator(), lines);
    }
}
