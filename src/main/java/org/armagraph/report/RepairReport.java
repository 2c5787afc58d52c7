package org.armagraph.report;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.armagraph.filter.interpolate.ErrorModel;
import org.armagraph.job.profile.RepairProfile;

/** The page of a table that was filled or checked: excerpts with the filled values, their band, and the suspects. */
public final class RepairReport {
    private RepairReport() {}

    public static String html(String name, RepairProfile profile) {
        Page page = new Page("repair", name)
                .fact("Values", Page.number((double) profile.values()))
                .fact("Filled", share(profile.filled(), profile.values()))
                .fact("Suspects", share(profile.suspects(), profile.values()));
        for (RepairProfile.Stretch stretch : profile.stretches()) {
            Plot plot = Plot.overTime(profile.dated(), "value");
            // The zoom slider previews the first series.
            plot.add("readings", Plot.Style.LINE, stretch.times, stretch.readings);
            if (any(stretch.deviations)) {
                addBand(plot, stretch);
            }
            if (any(stretch.filled)) {
                plot.add("filled", Plot.Style.LINE, stretch.times, joined(stretch));
            }
            if (any(stretch.suspects)) {
                int[] steps = IntStream.range(0, stretch.times.length)
                        .filter(step -> Double.isFinite(stretch.suspects[step]))
                        .toArray();
                plot.add(
                        "suspects",
                        Plot.Style.RINGS,
                        Arrays.stream(steps)
                                .mapToDouble(step -> stretch.times[step])
                                .toArray(),
                        Arrays.stream(steps)
                                .mapToDouble(step -> stretch.suspects[step])
                                .toArray());
            }
            page.plot(
                    stretch.title,
                    "One of the stretches with the most suspects and filled values. Drag the slider to zoom.",
                    plot.zoomable());
        }
        return page.html();
    }

    private static String share(long count, long all) {
        return Page.number((double) count)
                + (count == 0 ? "" : " (" + Page.number(100.0 * (double) count / (double) all) + "%)");
    }

    private static boolean any(double[] values) {
        return Arrays.stream(values).anyMatch(Double::isFinite);
    }

    /** A pale upright bar at each filled value: its two ends, and a break. */
    private static void addBand(Plot plot, RepairProfile.Stretch stretch) {
        int[] steps = IntStream.range(0, stretch.times.length)
                .filter(step -> Double.isFinite(stretch.deviations[step]))
                .toArray();
        plot.add(
                "90% band",
                Plot.Style.BACKDROP,
                Arrays.stream(steps)
                        .mapToDouble(step -> stretch.times[step])
                        .flatMap(time -> DoubleStream.of(time, time, time))
                        .toArray(),
                Arrays.stream(steps)
                        .boxed()
                        .flatMapToDouble(step -> DoubleStream.of(-1, 1, Double.NaN)
                                .map(side ->
                                        stretch.filled[step] + side * ErrorModel.INTERVAL * stretch.deviations[step]))
                        .toArray());
    }

    /** The filled values, and the reading on either side of each run, so that their line meets the readings'. */
    private static double[] joined(RepairProfile.Stretch stretch) {
        double[] line = stretch.filled.clone();
        for (int step = 0; step < line.length; step++) {
            if (Double.isNaN(line[step])
                    && any(Arrays.copyOfRange(
                            stretch.filled, Math.max(0, step - 1), Math.min(line.length, step + 2)))) {
                line[step] = stretch.readings[step];
            }
        }
        return line;
    }
}
