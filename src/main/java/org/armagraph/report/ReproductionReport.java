package org.armagraph.report;

import com.univocity.parsers.common.TextParsingException;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import java.io.StringReader;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.armagraph.BadInputException;
import org.armagraph.report.Plot.Scale;
import org.armagraph.report.Plot.Style;

/** The page of the paper's experiments: one plot for each, from the table that {@code reproduce} writes. */
public final class ReproductionReport {
    private static final List<String> HEADER =
            List.of("experiment", "title", "x_label", "y_label", "series", "x", "y", "detail");

    private record Point(
            String experiment,
            String title,
            String xLabel,
            String yLabel,
            String series,
            double x,
            double y,
            String detail) {}

    private ReproductionReport() {}

    /** The page for the table's text, whose source has the given name. */
    public static String html(String name, String csv) {
        Map<String, List<Point>> experiments = group(points(name, csv), Point::experiment);
        Page page = new Page("reproduction", "Filter Design for Autoregressive Moving Average Graph Filters")
                .fact("Paper", "Liu, Isufi and Leus")
                .fact("Experiments", String.valueOf(experiments.size()))
                .fact("Results", name);
        for (List<Point> experiment : experiments.values()) {
            Point first = experiment.get(0);
            Plot plot = new Plot(
                    first.xLabel, Scale.LINEAR, first.yLabel, first.yLabel.equals("RNMSE") ? Scale.LOG : Scale.LINEAR);
            group(experiment, Point::series)
                    .forEach((series, points) -> plot.add(
                            series,
                            style(first.yLabel, series),
                            points.stream().mapToDouble(Point::x).toArray(),
                            points.stream().mapToDouble(Point::y).toArray(),
                            points.stream().map(Point::detail).toList()));
            page.plot(first.title, first.experiment, plot);
        }
        return page.html();
    }

    private static Style style(String quantity, String series) {
        return switch (quantity) {
            case "response" -> series.equals("wanted") ? Style.BACKDROP : Style.LINE;
            case "magnitude" -> series.equals("wanted") ? Style.RINGS : Style.DOTS;
            case "percent" -> Style.BARS;
            default -> Style.CURVE;
        };
    }

    private static Map<String, List<Point>> group(List<Point> points, Function<Point, String> key) {
        return points.stream().collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()));
    }

    private static List<Point> points(String name, String csv) {
        CsvParserSettings settings = new CsvParserSettings();
        settings.setLineSeparatorDetectionEnabled(true);
        settings.setNullValue("");
        settings.setEmptyValue("");
        String refusal = name + " is not as reproduce wrote it, with the columns " + String.join(",", HEADER)
                + ". Give what compress, design, sweep or reproduce wrote.";
        try {
            List<String[]> rows = new CsvParser(settings).parseAll(new StringReader(csv));
            if (rows.size() < 2
                    || !List.of(rows.get(0)).equals(HEADER)
                    || rows.stream().anyMatch(row -> row.length != HEADER.size())) {
                throw new BadInputException(refusal);
            }
            return rows.stream()
                    .skip(1)
                    .map(row -> new Point(
                            row[0],
                            row[1],
                            row[2],
                            row[3],
                            row[4],
                            Double.parseDouble(row[5]),
                            Double.parseDouble(row[6]),
                            row[7]))
                    .toList();
        } catch (TextParsingException | NumberFormatException e) {
            throw new BadInputException(refusal, e);
        }
    }
}
