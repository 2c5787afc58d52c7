package org.armagraph.codec.joint.fit;

import java.util.Arrays;
import java.util.List;
import org.armagraph.codec.Codec;
import org.armagraph.codec.Effort;
import org.armagraph.codec.Fit;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.bytes.ByteSink;
import org.armagraph.codec.joint.JointCodec;
import org.armagraph.codec.joint.Kernels;
import org.armagraph.codec.joint.model.JointModel;
import org.armagraph.codec.joint.model.PredictorStructure;
import org.armagraph.codec.quantize.Palette;
import org.armagraph.codec.quantize.Quantized;
import org.armagraph.codec.quantize.QuantizerGrid;
import org.armagraph.graph.Graph;
import org.jspecify.annotations.Nullable;

/**
 * The first round of fitting the joint codec to a tile. It settles what the predictor reads: the periods, each node's
 * neighbours, and whether codes are places in a {@link Palette}. {@link WeightFit} takes over from there.
 */
public final class JointFit implements Fit {
    /** What a palette must save, in bits a reading, to make up for bending the scale of values. */
    private static final double PALETTE_GAIN = 0.15;

    private static final int MANY_TILES = 8;
    private static final int MANY_SPANS = 24;

    /** Places in the statistics. Then come two sums a node, the autocorrelation and the correlations of nodes. */
    private static final int READINGS = 0;

    private static final int PALETTE_BITS = 1;
    private static final int NODES = 2;

    private final Neighbors neighbors;
    private final int nodes;
    private final QuantizerGrid grid;
    private final double bound;
    private final FitSettings settings;

    JointFit(Graph tile, QuantizerGrid grid, double bound, FitSettings settings) {
        this.neighbors = new Neighbors(tile);
        this.nodes = tile.size();
        this.grid = grid;
        this.bound = bound;
        this.settings = settings;
    }

    /**
     * The first round for one of {@code tiles} tiles, each of {@code spans} blocks. Nodes without edges get neighbours
     * learned from the data. With many tiles and few spans, fitting would far outlast coding, so it gets fewer rounds.
     */
    public static Fit start(Graph tile, QuantizerGrid grid, double bound, Effort effort, int tiles, int spans) {
        if (tile.size() > PredictorStructure.MAX_NODES) {
            throw new IllegalArgumentException(
                    "a tile of " + tile.size() + " nodes is above " + PredictorStructure.MAX_NODES);
        }
        boolean brief = tiles > MANY_TILES && spans < MANY_SPANS;
        FitSettings settings = FitSettings.of(effort);
        return new JointFit(tile, grid, bound, brief ? settings.brief() : settings);
    }

    /** The codec of one block by itself, with neighbours learned from its readings. */
    static JointCodec alone(Block block, QuantizerGrid grid, double bound, FitSettings settings) {
        Graph edgeless = Graph.undirected(block.nodes(), new int[0], new int[0], new double[0]);
        return (JointCodec) new JointFit(edgeless, grid, bound, settings).finish(List.of(block));
    }

    @Override
    public @Nullable Codec codec() {
        return null;
    }

    @Override
    public double[] measure(Block block) {
        double[] statistics = new double[correlations() + neighbors.statistics()];
        Quantized quantized = Quantized.of(block, grid, bound, Kernels.of(block).grid());
        statistics[READINGS] = block.readings();
        Quantized ranked = quantized.ranked(block, bound);
        if (ranked != null) {
            statistics[PALETTE_BITS] = bitsSaved(block, quantized, ranked);
            quantized = wantsPalette(statistics) ? ranked : quantized;
        }

        // Each node's changes, with outliers pulled in, over their mean size.
        int steps = block.steps();
        long[] codes = quantized.codes();
        byte[] states = block.states();
        float[] changes = new float[codes.length];
        for (int node = 0; node < nodes; node++) {
            int first = block.cell(node, 0);
            double total = 0;
            int count = 0;
            for (int cell = first + 1; cell < first + steps; cell++) {
                if (states[cell] == Block.VALUE && states[cell - 1] == Block.VALUE) {
                    changes[cell] = (float) (codes[cell] - codes[cell - 1]);
                    total += Math.abs(changes[cell]);
                    count++;
                }
            }
            statistics[NODES + 2 * node] = count;
            statistics[NODES + 2 * node + 1] = total;
            float inverse = total == 0 ? 0 : (float) (count / total);
            for (int cell = first; cell < first + steps; cell++) {
                float x = changes[cell] * inverse;
                changes[cell] = x / (1 + Math.abs(x) / 4);
            }
        }
        GramKernels kernels = settings.kernels(block);
        if (settings.thorough()) {
            Periods.measure(changes, steps, kernels, statistics, autocorrelation());
        }
        neighbors.measure(changes, steps, kernels, statistics, correlations());
        return statistics;
    }

    /** Estimates what coding by palette saves: the bits of the changes and of the header, before and after. */
    private double bitsSaved(Block block, Quantized plain, Quantized ranked) {
        long saved = 0;
        byte[] states = block.states();
        long[] before = plain.codes();
        long[] after = ranked.codes();
        for (int cell = 1; cell < states.length; cell++) {
            if (states[cell] == Block.VALUE && states[cell - 1] == Block.VALUE) {
                // The bits of a float are close to its logarithm, in units of 2^-23.
                saved += Float.floatToRawIntBits(1 + (float) Math.abs(before[cell] - before[cell - 1]))
                        - Float.floatToRawIntBits(1 + (float) Math.abs(after[cell] - after[cell - 1]));
            }
        }
        ByteSink plainHeader = new ByteSink();
        ByteSink rankedHeader = new ByteSink();
        plain.writeHeader(plainHeader, grid);
        ranked.writeHeader(rankedHeader, grid);
        return saved * 0x1p-23 + 8.0 * (plainHeader.size() - rankedHeader.size());
    }

    private static boolean wantsPalette(double[] statistics) {
        return statistics[PALETTE_BITS] > PALETTE_GAIN * statistics[READINGS];
    }

    @Override
    public Fit next(double[] sum) {
        return WeightFit.start(initial(sum), settings, sum[READINGS] / nodes);
    }

    /** The codec that the weights are fitted from. */
    private JointCodec initial(double[] sum) {
        int[] meanErrors = new int[nodes];
        Arrays.setAll(
                meanErrors,
                node -> JointModel.meanError((sum[NODES + 2 * node + 1] + 1) / (sum[NODES + 2 * node] + 1)));
        int[] periods = Periods.choose(sum, autocorrelation());
        // A short series cannot pay for many neighbours.
        int affordable = (int) Math.sqrt(sum[READINGS] / nodes) / 2;
        PredictorStructure structure = new PredictorStructure(
                neighbors.choose(sum, correlations(), Math.min(settings.neighbors(), affordable)),
                periods[0],
                periods[1]);
        return new JointCodec(grid, bound, wantsPalette(sum), JointModel.initial(structure, meanErrors));
    }

    private int autocorrelation() {
        return NODES + 2 * nodes;
    }

    private int correlations() {
        return autocorrelation() + Periods.STATISTICS;
    }
}
