package org.armagraph.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.armagraph.Messages;
import org.armagraph.job.ArchiveInfo;
import org.armagraph.job.ArchiveInfo.VariableInfo;
import org.armagraph.job.profile.ArchiveProfile;
import org.armagraph.job.profile.ArchiveProfile.Comparison;
import org.armagraph.job.profile.ArchiveProfile.Detail;
import org.armagraph.job.profile.ArchiveProfile.Excerpt;
import org.armagraph.job.profile.ArchiveProfile.Trace;
import org.armagraph.job.profile.NodeMap;
import org.armagraph.report.Plot.Scale;
import org.armagraph.report.Plot.Style;

/** The page of an archive: its variables, its network coloured by cost and error, and excerpts of its series. */
public final class ArchiveReport {
    private final ArchiveProfile profile;
    private final ArchiveInfo info;
    private final Page page;
    private final boolean several;

    private ArchiveReport(String name, ArchiveProfile profile) {
        this.profile = profile;
        this.info = profile.info();
        this.page = new Page("archive", name);
        this.several = info.variables().size() > 1;
    }

    public static String html(String name, ArchiveProfile profile) {
        return new ArchiveReport(name, profile).draw();
    }

    private String draw() {
        facts();
        if (several) {
            page.table(
                    "Variables",
                    "A variable that is predicted from others costs less than it would alone.",
                    variables());
        }
        for (Detail detail : profile.details()) {
            if (several) {
                page.part(detail.name());
            }
            networks(detail);
            detail.excerpts().forEach(this::excerpt);
            if (detail.comparison() != null) {
                histogram(detail.comparison());
            }
            rate(detail.rate());
        }
        if (several) {
            page.part("The archive");
        }
        return page.table("Contents", "As inspect gives them.", contents(info)).html();
    }

    private void facts() {
        page.fact("Readings", Page.number((double) info.values()))
                .fact("Nodes × steps", Page.number(info.nodes()) + " × " + Page.number((double) info.steps()))
                .fact("On disk", Page.number((double) info.bytes()) + " bytes")
                .fact("Bits per reading", Page.number(info.bitsPerValue()))
                .fact(
                        profile.compared()
                                ? "Against the original in Parquet"
                                : "Against the restored table in Parquet",
                        ratio((double) profile.parquetBytes() / (double) info.bytes()));
        if (several) {
            page.fact("Variables", Page.number(info.variables().size()));
            return;
        }
        VariableInfo only = info.variables().get(0);
        page.fact("Bound", bound(only));
        Double largest = largestError(only).orElse(info.largestError());
        if (largest != null) {
            page.fact("Largest error", Page.number(largest));
        }
    }

    private Optional<Double> largestError(VariableInfo variable) {
        return profile.details().stream()
                .filter(detail -> detail.name().equals(variable.name()))
                .flatMap(detail -> Stream.ofNullable(detail.comparison()))
                .map(Comparison::largest)
                .findAny();
    }

    private static String bound(VariableInfo variable) {
        Double absolute = variable.maxError();
        Double relative = variable.maxRelativeError();
        if (relative != null) {
            return (absolute == null ? "" : Page.number(absolute) + " or ") + Page.number(100 * relative)
                    + "% of each value";
        }
        if (absolute == null || absolute == 0) {
            return absolute == null ? "none" : "lossless";
        }
        return variable.boundByNode() ? "by node, up to " + Page.number(absolute) : Page.number(absolute);
    }

    private List<List<String>> variables() {
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("variable", "type", "values", "bound", "payload bytes", "bits per value", "% of the payload"));
        for (VariableInfo variable : info.variables()) {
            double bytes = (double) variable.payloadBytes();
            rows.add(List.of(
                    variable.name(),
                    variable.type(),
                    Page.number((double) variable.values()),
                    bound(variable),
                    Page.number(bytes),
                    Page.number(8 * bytes / (double) variable.values()),
                    String.format(Locale.ROOT, "%.1f", 100 * bytes / (double) Math.max(1, info.payloadBytes()))));
        }
        return rows;
    }

    private void networks(Detail detail) {
        NodeMap nodes = profile.nodes();
        String shown =
                (nodes.stride() > 1 ? " Showing " + Page.number(nodes.ids().size()) + " of the nodes." : "")
                        + (nodes.x().length == 0 ? " The archive holds no positions." : "");
        page.plot(
                "Cost by node",
                "An estimate: each block's bytes, shared out by how much its nodes change." + shown,
                network(nodes, detail.bits(), "bits per reading"));
        Comparison comparison = detail.comparison();
        if (comparison != null && comparison.largest() > 0) {
            page.plot(
                    "Error by node",
                    "The root mean square of restored less original." + shown,
                    network(nodes, comparison.byNode(), "RMS error"));
        }
    }

    private void excerpt(Excerpt excerpt) {
        Plot plot = Plot.overTime(profile.dated(), "reading");
        if (excerpt.original().times().length > 0) {
            plot.add(
                    "original",
                    Style.BACKDROP,
                    excerpt.original().times(),
                    excerpt.original().values());
        }
        plot.add(
                "restored",
                Style.LINE,
                excerpt.restored().times(),
                excerpt.restored().values());
        page.plot(
                "Node " + excerpt.node(),
                "The first readings of " + excerpt.role() + ". Drag the slider to zoom.",
                plot.zoomable());
    }

    private void histogram(Comparison comparison) {
        Double bound = comparison.bound();
        if (comparison.largest() == 0 || (bound != null && bound == 0)) {
            return;
        }
        double[] counts = comparison.histogram();
        double total = Arrays.stream(counts).sum();
        double[] centers = new double[counts.length];
        Arrays.setAll(centers, bin -> (bound == null ? 1 : bound) * ((2 * bin + 1.0) / counts.length - 1));
        page.plot(
                "Errors",
                Messages.count((long) total, "compared reading") + ", with a largest error of "
                        + Page.number(comparison.largest()) + "."
                        + (bound != null && comparison.largest() > bound
                                ? " The outer bars also hold those beyond them."
                                : ""),
                new Plot(
                                bound == null ? "(restored − original) / bound" : "restored − original",
                                Scale.LINEAR,
                                "% of readings",
                                Scale.LINEAR)
                        .add(
                                "share",
                                Style.BARS,
                                centers,
                                Arrays.stream(counts)
                                        .map(count -> 100 * count / total)
                                        .toArray()));
    }

    private void rate(Trace rate) {
        if (rate.times().length > 1) {
            page.plot(
                    "Cost over time",
                    "The coded readings of each span.",
                    Plot.overTime(profile.dated(), "bits per reading")
                            .add("payload", Style.CURVE, rate.times(), rate.values()));
        }
    }

    private static String ratio(double smaller) {
        return smaller >= 1 ? Page.number(smaller) + " × smaller" : Page.number(1 / smaller) + " × larger";
    }

    private static List<List<String>> contents(ArchiveInfo info) {
        List<List<String>> rows = new ArrayList<>(List.of(
                List.of("item", "value"),
                List.of("first time", info.firstTime()),
                List.of("last time", info.lastTime()),
                List.of("table", info.layout() + ", " + info.valueType()),
                List.of("graph", info.graph()),
                List.of("codec", info.codec()),
                List.of("payload", Page.number((double) info.payloadBytes()) + " bytes"),
                List.of("blocks", Page.number(info.blocks())),
                List.of("segments", Page.number(info.segments())),
                List.of("version", String.valueOf(info.version()))));
        info.options().forEach((option, value) -> rows.add(List.of(option, value)));
        return rows;
    }

    private static ObjectNode network(NodeMap nodes, double[] values, String unit) {
        ObjectNode json = JsonNodeFactory.instance.objectNode().put("unit", unit);
        ArrayNode list = json.putArray("nodes");
        for (int node = 0; node < values.length; node++) {
            ObjectNode entry = list.addObject().put("id", nodes.ids().get(node));
            if (Double.isFinite(values[node])) {
                entry.put("value", values[node]);
            }
            if (nodes.x().length > 0 && Double.isFinite(nodes.x()[node])) {
                entry.put("x", nodes.x()[node]).put("y", nodes.y()[node]);
            }
        }
        ArrayNode edges = json.putArray("edges");
        nodes.edges().forEach(edge -> edges.addArray().add(edge[0]).add(edge[1]));
        return json;
    }
}
