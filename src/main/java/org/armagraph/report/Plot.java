package org.armagraph.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Locale;

/** Series on two axes, as the data that {@code report.js} draws. */
final class Plot {
    /** Only the vertical axis can be logarithmic. A time is in milliseconds from 1970, and is shown without a zone. */
    enum Scale {
        LINEAR,
        LOG,
        TIME
    }

    /**
     * The ways to draw a series. A backdrop is broad and pale, a curve has a mark at each point, and halos ring other
     * marks.
     */
    enum Style {
        LINE,
        CURVE,
        BACKDROP,
        BARS,
        DOTS,
        CROSSES,
        RINGS,
        HALOS
    }

    final ObjectNode json = JsonNodeFactory.instance.objectNode();
    private final ArrayNode series = json.putArray("series");
    private final Scale xScale;
    private final Scale yScale;

    Plot(String xLabel, Scale xScale, String yLabel, Scale yScale) {
        this.xScale = xScale;
        this.yScale = yScale;
        json.putObject("x").put("label", xLabel).put("scale", name(xScale));
        json.putObject("y").put("label", yLabel).put("scale", name(yScale));
    }

    /** A plot against dates, or else against the numbers of steps. */
    static Plot overTime(boolean dated, String yLabel) {
        return new Plot(dated ? "" : "step", dated ? Scale.TIME : Scale.LINEAR, yLabel, Scale.LINEAR);
    }

    private static String name(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }

    /** Gives both axes one scale, so that a circle is round. */
    Plot undistorted() {
        json.put("undistorted", true);
        return this;
    }

    /** Adds a slider that narrows the horizontal axis. */
    Plot zoomable() {
        json.put("zoom", true);
        return this;
    }

    Plot add(String name, Style style, double[] x, double[] y) {
        return add(name, style, x, y, List.of());
    }

    /** Adds a series, with a line of detail for each point or for none. A point that an axis cannot show is a break. */
    Plot add(String name, Style style, double[] x, double[] y, List<String> details) {
        ArrayNode points =
                series.addObject().put("name", name).put("style", name(style)).putArray("points");
        for (int i = 0; i < x.length; i++) {
            if (shows(xScale, x[i])) {
                ArrayNode point = points.addArray().add(x[i]).add(shows(yScale, y[i]) ? Double.valueOf(y[i]) : null);
                if (!details.isEmpty()) {
                    point.add(details.get(i));
                }
            }
        }
        return this;
    }

    private static boolean shows(Scale scale, double value) {
        return Double.isFinite(value) && (scale != Scale.LOG || value > 0);
    }
}
