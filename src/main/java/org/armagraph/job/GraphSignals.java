package org.armagraph.job;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.armagraph.BadInputException;
import org.armagraph.Words;
import org.armagraph.codec.Block;
import org.armagraph.codec.BlockKey;
import org.armagraph.codec.ValueType;
import org.armagraph.filter.Snapshots;
import org.armagraph.graph.Graph;
import org.armagraph.table.BlockTable;
import org.armagraph.table.Layout;
import org.armagraph.table.Network;
import org.armagraph.table.Signals;
import org.armagraph.table.Spans;
import org.armagraph.table.TableFormat;
import org.jspecify.annotations.Nullable;

/** A table of signals beside its graph, for the jobs that work on whole snapshots. */
record GraphSignals(Signals signals, Graph graph) {
    static GraphSignals of(Signals signals, Network network, String job, Consumer<String> notes) {
        signals.notes().forEach(notes);
        network.notes().forEach(notes);
        signals.requireAligned(job);
        Network.Aligned aligned = network.align(signals.nodes());
        if (aligned.notInGraph().size() == signals.nodes().size()) {
            throw new BadInputException("the signals and the graph have no node in common: one has "
                    + Words.quote(signals.nodes().get(0)) + ", the other "
                    + Words.quote(network.ids().get(0)) + ". Ids are text, so case and leading zeros count.");
        }
        aligned.warnings().forEach(notes);
        return new GraphSignals(signals, aligned.graph());
    }

    /** A copy of a block's readings. Whatever is not a finite reading is a gap. */
    static Snapshots snapshots(Block block) {
        double[] values = new double[block.values().length];
        Arrays.setAll(values, cell -> block.states()[cell] == Block.VALUE ? block.values()[cell] : Double.NaN);
        return new Snapshots(block.times(), values);
    }

    private List<int[]> tiles() {
        return List.of(IntStream.range(0, graph.size()).toArray());
    }

    /** One block of all nodes for each span. */
    JavaPairRDD<BlockKey, Block> blocks(Spans spans) {
        return signals.blocks(tiles(), spans);
    }

    <T> Broadcast<T> broadcast(T value) {
        return JavaSparkContext.fromSparkContext(signals.spark().sparkContext()).broadcast(value);
    }

    BlockTable table(JavaPairRDD<BlockKey, Block> blocks, Spans spans, ValueType type, @Nullable Layout layout) {
        TableFormat format = signals.format().withValueType(type);
        return new BlockTable(
                signals.spark(),
                layout == null ? format : format.withLayout(layout),
                signals.nodes(),
                tiles(),
                spans.count(),
                blocks);
    }
}
