package org.armagraph.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.armagraph.BadInputException;
import org.armagraph.Internal;
import org.armagraph.Messages;
import org.armagraph.PublicApi;
import org.armagraph.graph.Graph;
import org.armagraph.graph.NearestGraph;
import org.armagraph.table.side.EdgeReader;
import org.armagraph.table.side.NodeReader;
import org.armagraph.table.side.SideTable;
import org.jspecify.annotations.Nullable;

/**
 * Nodes with ids, and either their positions or an edge list, from which a {@link Graph} follows. Immutable: each
 * setting returns a copy. With both, the edges make the graph and the node table adds isolated nodes and positions.
 */
@PublicApi
public final class Network implements Serializable {
    private static final int DEFAULT_NEIGHBORS = 6;
    private static final int MAX_NEIGHBORS = 1000;

    /** Keeps the ends of a very long edge joined where its weight would round to zero. */
    private static final double LEAST_WEIGHT = 1e-100;

    private record Edges(
            int[] sources,
            int[] targets,
            double[] weights,
            @Nullable String distanceColumn) implements Serializable {}

    /** @param unplaced why there is no graph, if the nodes have neither positions nor edges */
    private record Tables(
            List<String> ids,
            Map<String, double[]> positions,
            boolean geographic,
            @Nullable Edges edges,
            List<String> notes,
            EdgeReader.Ids matching,
            boolean positionsInOrder,
            @Nullable String unplaced)
            implements Serializable {}

    /**
     * A network fitted to the nodes of some signals.
     *
     * @param builder makes the graph whose node {@code i} is the signals' node {@code i}; those that the network lacks are isolated
     * @param axes x, y and perhaps z, or longitude and latitude, which are NaN where unknown; none without positions
     * @param neighbors how many nearest nodes each was joined to, or 0 if the graph came from an edge list
     */
    @Internal
    public record Aligned(
            Supplier<Graph> builder,
            List<String> notInGraph,
            List<String> notInSignals,
            double[][] axes,
            boolean geographic,
            int neighbors) {
        /** Builds the graph, which takes a while if it is large. */
        public Graph graph() {
            return builder.get();
        }

        /** Lines that name the nodes that are on one side only. */
        public List<String> warnings() {
            List<String> lines = new ArrayList<>();
            if (!notInGraph.isEmpty()) {
                Set<String> unused = notInSignals.stream().map(Aligned::loosely).collect(Collectors.toSet());
                boolean near = notInGraph.stream().map(Aligned::loosely).anyMatch(unused::contains);
                lines.add("in the signals but not the graph (" + notInGraph.size() + "): " + Messages.list(notInGraph)
                        + (near ? ". Ids are text, so case and leading zeros count." : ""));
            }
            if (!notInSignals.isEmpty()) {
                lines.add("in the graph but not the signals (" + notInSignals.size() + "): "
                        + Messages.list(notInSignals));
            }
            return lines;
        }

        private static String loosely(String id) {
            return id.toLowerCase(Locale.ROOT).replaceAll("^0+|\\.0$", "");
        }
    }

    private final Tables tables;
    private final int neighbors;
    private final boolean directed;
    private final boolean distances;

    /** Reads a column of the node table again. It is lost when the network is sent to an executor. */
    private final transient @Nullable Function<String, NodeReader> nodeColumns;

    private Network(
            Tables tables,
            @Nullable Function<String, NodeReader> nodeColumns,
            int neighbors,
            boolean directed,
            boolean distances) {
        this.tables = tables;
        this.nodeColumns = nodeColumns;
        this.neighbors = neighbors;
        this.directed = directed;
        this.distances = distances;
    }

    /** Reads a node file, an edge file or both. The edges may be a list, a square matrix or in the Matrix Market format. */
    public static Network read(
            Configuration hadoop, @Nullable String nodes, @Nullable String edges, ReadOptions options) {
        return readTables(hadoop, nodes, edges, options).requireGraph();
    }

    /** As {@link #read}, but the nodes need no positions, in which case there is no {@link #hasGraph graph}. */
    @Internal
    public static Network readTables(
            Configuration hadoop, @Nullable String nodes, @Nullable String edges, ReadOptions options) {
        ReadOptions shared = options.shared();
        List<String> notes = new ArrayList<>();
        return load(
                nodes == null ? null : NodeReader.files(hadoop, nodes, shared, notes),
                edges == null ? null : EdgeReader.files(hadoop, edges, shared, notes),
                shared,
                notes);
    }

    /** The positions in files of signals that also place their nodes. */
    @Internal
    public static Network ofSignalFiles(Configuration hadoop, List<String> files, ReadOptions options) {
        List<String> notes = new ArrayList<>();
        return load(
                files.stream()
                        .flatMap(file -> NodeReader.files(hadoop, file, options, notes).stream())
                        .toList(),
                null,
                options,
                notes);
    }

    /** From the columns {@code node, lat, lon} or {@code node, x, y} and perhaps {@code z}. */
    public static Network ofNodes(Dataset<Row> nodes) {
        return load(SideTable.frame(nodes, "the nodes"), null, ReadOptions.defaults(), new ArrayList<>());
    }

    /** From the columns {@code src, dst} and perhaps {@code weight}. */
    public static Network ofEdges(Dataset<Row> edges) {
        return load(null, SideTable.frame(edges, "the edges"), ReadOptions.defaults(), new ArrayList<>());
    }

    public static Network of(Dataset<Row> nodes, Dataset<Row> edges) {
        return load(
                SideTable.frame(nodes, "the nodes"),
                SideTable.frame(edges, "the edges"),
                ReadOptions.defaults(),
                new ArrayList<>());
    }

    private static Network load(
            @Nullable List<SideTable.Source<NodeReader>> nodes,
            @Nullable List<SideTable.Source<EdgeReader>> edges,
            ReadOptions options,
            List<String> notes) {
        if (nodes == null && edges == null) {
            throw new BadInputException("there is no graph. Pass --nodes FILE or --edges FILE.");
        }
        NodeReader listed = SideTable.read(
                Objects.requireNonNullElse(nodes, List.of()), options, () -> new NodeReader(options, null), notes);
        EdgeReader.Ids matching = listed.inOrder ? EdgeReader.Ids.IN_ORDER : EdgeReader.Ids.NAMED;
        String unplaced = edges == null ? listed.unplaced : null;
        Map<String, double[]> positions = new LinkedHashMap<>(listed.positions);
        positions.values().removeIf(position -> position.length == 0);
        List<String> ids = List.copyOf(positions.keySet());
        Edges list = null;
        if (edges != null) {
            EdgeReader read = SideTable.read(
                    edges,
                    options,
                    () -> new EdgeReader(listed.inOrder ? List.of() : listed.positions.keySet()),
                    notes);
            matching = read.ids;
            ids = List.copyOf(read.indices.keySet());
            int[] sources = read.sources.build().toArray();
            int[] targets = read.targets.build().toArray();
            list = new Edges(sources, targets, read.weights.build().toArray(), read.distanceColumn);
            List<String> looped = IntStream.range(0, sources.length)
                    .filter(edge -> sources[edge] == targets[edge])
                    .map(edge -> sources[edge])
                    .distinct()
                    .mapToObj(ids::get)
                    .toList();
            note(notes, "nodes with an edge to themselves", looped);
            if (nodes != null && !listed.inOrder && matching == EdgeReader.Ids.NAMED) {
                note(notes, "in the edges but not the node table", ids.subList(listed.positions.size(), ids.size()));
            }
        } else if (unplaced != null) {
            ids = List.copyOf(listed.positions.keySet());
        } else {
            ids = listed.inOrder ? List.copyOf(listed.positions.keySet()) : ids;
            note(
                    notes,
                    "nodes without a position",
                    listed.positions.keySet().stream()
                            .filter(id -> !positions.containsKey(id))
                            .toList());
        }
        if (ids.isEmpty()) {
            String name = edges != null
                    ? edges.get(0).name()
                    : Objects.requireNonNull(nodes).get(0).name();
            throw new BadInputException(name + " has no " + (edges == null ? "node with a position." : "edges."));
        }
        if (matching == EdgeReader.Ids.IN_ORDER) {
            notes.add("the " + ids.size()
                    + " nodes of the graph have no ids, and are taken in the order of the signals'");
        }
        Tables tables = new Tables(
                ids, positions, listed.geographic, list, List.copyOf(notes), matching, listed.inOrder, unplaced);
        Function<String, NodeReader> columns = nodes == null
                ? null
                : name -> SideTable.read(nodes, options, () -> new NodeReader(options, name), new ArrayList<>());
        return new Network(tables, columns, DEFAULT_NEIGHBORS, false, false);
    }

    /** False if there is only a table of nodes, without their positions. */
    @Internal
    public boolean hasGraph() {
        return tables.unplaced == null;
    }

    /** This network as a mere table of nodes, which gives {@link #column columns} but no graph. */
    @Internal
    public Network withoutGraph() {
        Tables bare =
                new Tables(tables.ids, Map.of(), false, null, List.of(), tables.matching, false, "there is no graph.");
        return new Network(bare, nodeColumns, neighbors, false, false);
    }

    private Network requireGraph() {
        if (tables.unplaced != null) {
            throw new BadInputException(tables.unplaced);
        }
        return this;
    }

    /** A column of numbers in the node table, by id. Nodes whose cells are empty are left out. */
    @Internal
    public Map<String, Double> column(String name) {
        if (nodeColumns == null) {
            throw new BadInputException(
                    "column " + Messages.quote(name) + " is to come from a table of nodes. Pass --nodes FILE.");
        }
        return nodeColumns.apply(name).numbers;
    }

    private static void note(List<String> notes, String what, List<String> ids) {
        if (!ids.isEmpty()) {
            notes.add(what + " (" + ids.size() + "): " + Messages.list(ids));
        }
    }

    /** Joins each node to this many nearest ones. The default is 6. */
    public Network neighbors(int count) {
        if (count < 1 || count > MAX_NEIGHBORS) {
            throw new BadInputException("--neighbors is " + count + ". Use a number from 1 to " + MAX_NEIGHBORS + ".");
        }
        if (tables.edges != null) {
            throw new BadInputException("--neighbors does not apply to an edge list. Drop it, or drop --edges.");
        }
        return new Network(tables, nodeColumns, count, directed, distances);
    }

    /** Keeps the direction of edges: a row sets A[dst, src], and a node reads its nearest neighbours. */
    public Network directed() {
        return new Network(tables, nodeColumns, neighbors, true, distances);
    }

    /** Takes the edge weights as distances d, which become exp(−(d / mean d)²). Self-loops are dropped. */
    public Network distances() {
        if (tables.edges == null) {
            throw new BadInputException("--distances describes the weights of an edge list. Pass --edges, or drop it.");
        }
        return new Network(tables, nodeColumns, neighbors, directed, true);
    }

    /** The ids of the nodes of {@link #graph}. */
    public List<String> ids() {
        return tables.ids;
    }

    public boolean isDirected() {
        return directed;
    }

    public Graph graph() {
        return align(tables.ids).graph();
    }

    /** Lines that tell the user what was detected or left out. */
    public List<String> notes() {
        return tables.notes;
    }

    /** Fits the network to some signals. Nearest neighbours are chosen among the nodes that have signals. */
    @Internal
    public Aligned align(List<String> signalNodes) {
        requireGraph();
        Map<String, Integer> indices = new HashMap<>();
        List<String> ids = idsAmong(signalNodes);
        ids.forEach(id -> indices.put(id, indices.size()));
        Set<String> inSignals = new HashSet<>(signalNodes);
        int dimensions = tables.positions.values().stream()
                .findFirst()
                .map(position -> position.length)
                .orElse(0);
        double[] unknown = {Double.NaN, Double.NaN, Double.NaN};
        double[][] axes = new double[dimensions][];
        Arrays.setAll(
                axes,
                axis -> IntStream.range(0, signalNodes.size())
                        .mapToObj(node -> tables.positionsInOrder ? Integer.toString(node) : signalNodes.get(node))
                        .mapToDouble(id -> tables.positions.getOrDefault(id, unknown)[axis])
                        .toArray());
        Edges edges = tables.edges;
        return new Aligned(
                () -> edges == null
                        ? NearestGraph.of(axes, tables.geographic, neighbors, directed)
                        : listed(edges)
                                .select(signalNodes.stream()
                                        .mapToInt(id -> indices.getOrDefault(id, -1))
                                        .toArray()),
                signalNodes.stream().filter(id -> !indices.containsKey(id)).toList(),
                ids.stream().filter(id -> !inSignals.contains(id)).toList(),
                axes,
                tables.geographic,
                edges == null ? neighbors : 0);
    }

    /** The ids of the graph's nodes, which are those of the signals if the graph only numbers its own. */
    private List<String> idsAmong(List<String> signalNodes) {
        if (tables.matching == EdgeReader.Ids.NAMED
                || (tables.matching == EdgeReader.Ids.NUMBERED && new HashSet<>(tables.ids).containsAll(signalNodes))) {
            return tables.ids;
        }
        if (signalNodes.size() != tables.ids.size()) {
            throw new BadInputException("the graph has " + Messages.count(tables.ids.size(), "node")
                    + " without ids, but" + " the signals have " + signalNodes.size()
                    + ". Give the graph the signals' ids, or the same nodes.");
        }
        return signalNodes;
    }

    private Graph listed(Edges edges) {
        if (edges.distanceColumn != null && !distances) {
            throw new BadInputException(edges.distanceColumn + " seems to hold distances, but a larger weight means a"
                    + " closer tie. Pass --distances, or name the column weight.");
        }
        double[] weights = edges.weights.clone();
        if (distances) {
            IntPredicate loop = edge -> edges.sources[edge] == edges.targets[edge];
            double mean = IntStream.range(0, weights.length)
                    .filter(loop.negate())
                    .mapToDouble(edge -> edges.weights[edge])
                    .sorted()
                    .average()
                    .orElse(0);
            Arrays.setAll(weights, edge -> {
                double ratio = mean > 0 ? edges.weights[edge] / mean : 0;
                return loop.test(edge) ? 0 : Math.max(LEAST_WEIGHT, StrictMath.exp(-ratio * ratio));
            });
        }
        Graph graph = Graph.directed(tables.ids.size(), edges.sources, edges.targets, weights);
        return directed ? graph : graph.symmetrized();
    }
}
