package org.armagraph.job.fill;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.archive.Archive;
import org.armagraph.archive.StoredGraph;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.BlockKey;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.filter.interpolate.Moments;
import org.armagraph.filter.interpolate.SignalWindow;
import org.armagraph.graph.Graph;
import org.armagraph.job.common.OrderedReduce;
import org.armagraph.table.HadoopSettings;
import org.armagraph.table.Network;
import org.armagraph.table.SparkJobs;
import org.armagraph.table.TableFormat;
import org.armagraph.table.read.Signals;
import org.armagraph.table.rows.Spans;
import org.armagraph.table.write.BlockTable;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** A table of signals and its graph, for the jobs that work on whole snapshots. */
public record GraphSignals(Signals signals, Graph graph) {
    /** The graph that is stored at a location, if that is an archive and has one. */
    public static @Nullable StoredGraph storedGraph(SparkSession spark, String location) {
        Configuration hadoop = HadoopSettings.of(spark);
        StoredGraph stored = Archive.isAt(hadoop, location) ? Archive.reading(hadoop, location, Archive::graph) : null;
        return stored == null || (stored.edges() == null && stored.neighbors() == 0) ? null : stored;
    }

    /** On the network if there is one, else on the stored graph. Without either, every node is isolated. */
    public static GraphSignals of(
            Signals signals,
            @Nullable Network network,
            @Nullable StoredGraph stored,
            String job,
            Consumer<String> notes) {
        signals.notes().forEach(notes);
        if (network != null) {
            network.notes().forEach(notes);
        }
        Signals snapshots = signals.aligned(job);
        if (network == null) {
            StoredGraph known = (stored == null ? StoredGraph.of(List.of()) : stored).including(signals.nodes());
            if (stored != null) {
                notes.accept("graph: the archive's own.");
            }
            Map<String, Integer> numbers = known.numbers();
            return new GraphSignals(
                    snapshots,
                    known.graph(signals.nodes().stream()
                            .mapToInt(id -> numbers.getOrDefault(id, -1))
                            .toArray()));
        }
        Network.Aligned aligned = network.align(signals.nodes());
        if (aligned.notInGraph().size() == signals.nodes().size()) {
            throw new BadInputException("the signals and the graph have no node in common: one has "
                    + Messages.quote(signals.nodes().get(0)) + ", the other "
                    + Messages.quote(network.ids().get(0)) + ". Ids are text, so case and leading zeros count.");
        }
        aligned.warnings().forEach(notes);
        return new GraphSignals(snapshots, aligned.graph());
    }

    /** The variables that the lists name, in the table's order, or with no list all that are measurements. */
    public int[] chosen(List<String> lists) {
        TableFormat format = signals.format();
        int[] chosen = lists.isEmpty()
                ? IntStream.range(0, format.variables().size())
                        .filter(format::isMeasured)
                        .toArray()
                : Arrays.stream(format.find("--variables", lists)).sorted().toArray();
        for (int variable : chosen) {
            if (!format.isMeasured(variable)) {
                throw new BadInputException("--variables names " + Messages.quote(name(variable))
                        + ", which holds no measured numbers. Leave it out.");
            }
        }
        if (chosen.length == 0) {
            throw new BadInputException("the table has no column of numbers. " + format.listing());
        }
        return chosen;
    }

    public String name(int variable) {
        return signals.format().variables().get(variable).name();
    }

    public boolean hasManyVariables() {
        return signals.format().variables().size() > 1;
    }

    /** The name of a column that belongs to a variable. It starts with the variable's name if the table has several. */
    public String nameFor(int variable, String column) {
        return hasManyVariables() ? name(variable) + "_" + column : column;
    }

    /** A listener that says which variable a note is about, if the table has several. */
    public Consumer<String> notesOn(int variable, Consumer<String> notes) {
        return hasManyVariables()
                ? note -> notes.accept(
                        note.replaceFirst("^(warning: )?", "$1" + Matcher.quoteReplacement(name(variable)) + ": "))
                : notes;
    }

    public GraphSignals variable(int variable) {
        return new GraphSignals(signals.select(variable), graph);
    }

    /** A copy of a block's readings. Whatever is not a finite reading is a gap. */
    public static SignalWindow snapshots(Block block) {
        double[] values = new double[block.values().length];
        Arrays.setAll(values, cell -> block.states()[cell] == Block.VALUE ? block.values()[cell] : Double.NaN);
        return new SignalWindow(block.times(), values);
    }

    private List<int[]> tiles() {
        return List.of(IntStream.range(0, graph.size()).toArray());
    }

    /** One stack of all nodes for each span that has a row, by the span's number. */
    public JavaPairRDD<Integer, BlockStack> stacks(Spans spans) {
        return signals.stacks(tiles(), spans)
                .mapToPair(entry -> new Tuple2<>(entry._1().span(), entry._2()));
    }

    /** One pass over the blocks of a table of one variable. */
    public Moments moments(JavaPairRDD<Integer, Block> blocks) {
        int nodes = graph.size();
        double magnitude = Math.max(-signals.min(), signals.max());
        return SparkJobs.described(
                signals.spark(),
                "measuring the nodes",
                () -> OrderedReduce.inOrder(
                        blocks.values().map(block -> new Moments(nodes, magnitude).add(snapshots(block))),
                        Moments::merge));
    }

    public <T> Broadcast<T> broadcast(T value) {
        return SparkJobs.context(signals.spark()).broadcast(value);
    }

    /** Stacks of all nodes, by span, as a table. */
    public BlockTable table(TableFormat format, JavaPairRDD<Integer, BlockStack> stacks, Spans spans) {
        return new BlockTable(
                signals.spark(),
                format,
                signals.nodes(),
                tiles(),
                spans.count(),
                stacks.mapToPair(entry -> new Tuple2<>(new BlockKey(entry._1(), 0), entry._2())));
    }
}
