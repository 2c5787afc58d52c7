package org.armagraph.job.encode;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.archive.Archive;
import org.armagraph.archive.Codecs;
import org.armagraph.archive.Commit;
import org.armagraph.archive.Manifest;
import org.armagraph.archive.Segment;
import org.armagraph.archive.StoredGraph;
import org.armagraph.codec.CodecFamily;
import org.armagraph.table.Network;
import org.armagraph.table.TableFormat;
import org.armagraph.table.read.Signals;
import org.armagraph.table.scan.ValueRange;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to store a table as the next version of an archive: settles its graph, format and bounds, writes its
 * segments and commits.
 *
 * @param network the graph or the table of nodes that the user gave
 */
public record Ingestion(
        Commit commit,
        String location,
        BoundRequest bounds,
        @Nullable Network network,
        @Nullable Export exporter,
        Consumer<String> notes) {

    /** The archive afterwards, and how many readings it gained and had replaced. */
    public record Ingested(Archive archive, long added, long replaced, boolean committed) {}

    /** Refuses what only format 2 and a codec that rounds can store. */
    public static void requireGeneral(Commit commit, CodecFamily family, String feature) {
        if (!family.roundsToGrid()) {
            throw new BadInputException(
                    "the " + family.name() + " codec takes one column of numbers and one absolute bound, but not "
                            + feature + ". Use the " + Codecs.DEFAULT.name() + " codec.");
        }
        commit.requireFormat2(feature);
    }

    /** Makes a new archive. {@code inputGraph} is that of the input, if it is itself an archive. */
    public Ingested create(
            Signals signals, CodecFamily family, Map<String, String> options, @Nullable StoredGraph inputGraph) {
        StoredGraph graph = graph(
                signals, inputGraph == null ? StoredGraph.of(signals.nodes()) : inputGraph.including(signals.nodes()));
        Manifest.Coding coding =
                coding(new Manifest.Coding(family.name(), List.of(), options), signals.format(), signals, graph);
        SegmentBuilder builder = new SegmentBuilder(commit, signals.format(), coding, graph, exporter);
        Segment segment = builder.write(signals, Map.of(), new long[0]);
        Archive archive = publish(builder, null, signals.steps(), List.of(segment));
        return new Ingested(archive, segment.readings(), 0, true);
    }

    /** {@code known} with a bound for each variable of {@code format} and each node of {@code graph}. */
    private Manifest.Coding coding(Manifest.Coding known, TableFormat format, Signals signals, StoredGraph graph) {
        if (!format.isSimple()) {
            requireGeneral(commit, known.family(), "a table of " + Messages.list(format.variableNames()));
        }
        IntFunction<ValueRange> range = variable -> signals.range(Math.max(
                0,
                signals.format()
                        .variableNames()
                        .indexOf(format.variables().get(variable).name())));
        Function<String, Map<String, Double>> byNode = column -> {
            if (network == null) {
                throw new BadInputException(
                        BoundRequest.Flag.BY_NODE + " names a column of the nodes. Give --nodes too.");
            }
            return network.column(column);
        };
        return new Manifest.Coding(
                known.codec(),
                bounds.resolve(format, known.bounds(), range, byNode, graph.ids(), location, notes),
                known.options());
    }

    /**
     * Adds to {@code base}.
     *
     * @param options the codec's, for the new segments and all later ones
     * @param typesGuessed whether the table's types come from the values in a file, so that the archive's may widen
     */
    public Ingested append(
            Archive base,
            Signals delivered,
            Map<String, String> options,
            Append.Conflicts conflicts,
            boolean typesGuessed) {
        Signals signals = delivered.inUnitOf(base.manifest().format().timeType());
        Manifest.Coding stored = base.manifest().coding();
        StoredGraph graph = graph(signals, base.graph().including(signals.nodes()));
        List<String> newNodes =
                graph.ids().subList(base.graph().ids().size(), graph.ids().size());
        if (!newNodes.isEmpty()) {
            notes.accept(Messages.count(newNodes.size(), "new node") + ": " + Messages.list(newNodes));
        }
        TableFormat format = SchemaEvolution.after(
                base.manifest(),
                signals,
                typesGuessed,
                bounds.names(signals.format().variables().get(0).name()),
                notes);
        Manifest.Coding coding =
                coding(new Manifest.Coding(stored.codec(), stored.bounds(), options), format, signals, graph);
        SegmentBuilder builder = new SegmentBuilder(commit, format, coding, graph, exporter);
        Append.Outcome outcome = new Append(base, signals, builder).run(conflicts);
        if (outcome == null) {
            return new Ingested(base, 0, 0, false);
        }
        Archive after = publish(builder, base, outcome.steps(), outcome.segments());
        // The version may also hold what other writers have added meanwhile.
        long added = readings(outcome.segments()) - readings(base.manifest().segments());
        return new Ingested(after, added, outcome.replaced(), true);
    }

    private static long readings(List<Segment> segments) {
        return segments.stream().mapToLong(Segment::readings).sum();
    }

    private static Archive publish(SegmentBuilder builder, @Nullable Archive base, long steps, List<Segment> segments) {
        Manifest.GraphFiles graph = builder.graph().write(builder.commit(), base);
        return builder.commit().publish(Manifest.of(builder.format(), builder.coding(), steps, graph, segments));
    }

    /** The graph to store on the nodes of {@code known}: this run's if it has one, or else that of the input's positions. */
    private StoredGraph graph(Signals signals, StoredGraph known) {
        // A table of nodes may be there only for its bounds.
        boolean onlyBounds = network != null && !network.hasGraph() && bounds.uses(BoundRequest.Flag.BY_NODE);
        Network given = network == null || onlyBounds ? signals.network().orElse(null) : network;
        if (given == null) {
            return known;
        }
        given.notes().forEach(notes);
        Network.Aligned aligned = given.align(known.ids());
        aligned.warnings().forEach(notes);
        return new StoredGraph(
                        known.ids(),
                        StoredGraph.named(aligned.axes(), aligned.geographic()),
                        aligned.neighbors() == 0 ? aligned.graph() : null,
                        aligned.neighbors(),
                        given.isDirected())
                .over(known);
    }
}
