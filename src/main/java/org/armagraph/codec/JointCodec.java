package org.armagraph.codec;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.armagraph.codec.Wiring.Term;

/**
 * The default codec: readings are rounded to a grid, and the integers are coded without loss under a graph-time ARMA
 * predictor (the joint filter of Liu, Isufi and Leus, Remark 3). Rounding comes first, so errors cannot add up along
 * time or edges, and coding restored values again adds none. A block that zstd codes smaller is stored that way.
 */
final class JointCodec implements Codec {
    static final String NAME = "joint";

    private static final int PREDICTED = 0;
    private static final int PLAIN = 1;

    private final Grid grid;
    private final double bound;
    private final boolean ranked;
    private final JointModel predictor;

    /** With {@code ranked}, blocks are coded by {@link Palette} where they have one. */
    JointCodec(Grid grid, double bound, boolean ranked, JointModel predictor) {
        this.grid = grid;
        this.bound = bound;
        this.ranked = ranked;
        this.predictor = predictor;
    }

    /** A stored codec. It holds no bound, so it encodes without loss. */
    static JointCodec open(Model model) {
        ByteSource in = new ByteSource(model.coefficients());
        Grid grid = Grid.read(in);
        boolean ranked = in.readCount(1) == 1;
        JointModel predictor = JointModel.read(in, Wiring.readGraph(model.graph()));
        in.requireEnd();
        return new JointCodec(grid, 0, ranked, predictor);
    }

    @Override
    public Model model() {
        ByteSink out = grid.write(new ByteSink()).writeByte(ranked ? 1 : 0);
        predictor.write(out);
        return new Model(NAME, predictor.wiring().graphBytes(), out.toArray());
    }

    JointModel predictor() {
        return predictor;
    }

    JointCodec with(JointModel better) {
        return new JointCodec(grid, bound, ranked, better);
    }

    Quantized quantize(Block block) {
        if (block.nodes() != predictor.wiring().nodes()) {
            throw new IllegalArgumentException("a block of " + block.nodes() + " nodes for a model of "
                    + predictor.wiring().nodes());
        }
        Quantized quantized = Quantized.of(block, grid, bound);
        Quantized byPalette = ranked ? quantized.ranked(block, bound) : null;
        return byPalette == null ? quantized : byPalette;
    }

    @Override
    public byte[] encode(Block block) {
        return encode(block, RowKernels.create());
    }

    byte[] encode(Block block, RowKernels kernels) {
        Quantized quantized = quantize(block);
        NodeUnits units = NodeUnits.of(block, quantized.codes());
        ResidualEncoder encoder = new ResidualEncoder(predictor.tail(), block.states().length);
        Sweep sweep = new Sweep(predictor, units, block, quantized, kernels);
        while (sweep.advance(null)) {
            encoder.encode(sweep, predictor.anchor());
        }
        ByteSink out = new ByteSink();
        quantized.writeHeader(out, grid);
        int header = out.size();
        encoder.finish(out.writeByte(PREDICTED).writeSection(units.toBytes(predictor.wiring())));

        byte[] plain = PlainCoder.encodeWithin(quantized.codes(), block.states(), out.size() - header);
        if (plain != null) {
            out.truncate(header).writeByte(PLAIN).writeSection(plain);
        }
        return out.toArray();
    }

    @Override
    public void decode(byte[] payload, Block frame) {
        decode(payload, frame, RowKernels.create());
    }

    void decode(byte[] payload, Block frame, RowKernels kernels) {
        ByteSource.require(frame.nodes() == predictor.wiring().nodes(), "a block and its model differ in their nodes");
        ByteSource in = new ByteSource(payload);
        Quantized quantized = Quantized.readHeader(in, grid, frame.states().length);
        if (in.readCount(PLAIN) == PLAIN) {
            quantized.restore(PlainCoder.decode(in.readSection(), frame), frame, 0);
        } else {
            decodePredicted(in, quantized, frame, kernels);
        }
        in.requireEnd();
        quantized.correct(frame);
    }

    private void decodePredicted(ByteSource in, Quantized quantized, Block frame, RowKernels kernels) {
        NodeUnits units = NodeUnits.read(in.readSection(), predictor.wiring());
        ResidualDecoder decoder = new ResidualDecoder(predictor.tail(), in);
        Sweep sweep = new Sweep(predictor, units, frame, quantized, kernels);
        long[] levels = sweep.levels();
        long[] codes = new long[levels.length];
        for (int node = 0; node < frame.nodes(); node++) {
            long center = units.centers()[node];
            long pitch = units.pitches()[node];
            if (pitch != 0) {
                sweep.advance(decoder);
            }
            for (int t = 0; t < codes.length; t++) {
                codes[t] = center + pitch * levels[t];
            }
            quantized.restore(codes, frame, frame.cell(node, 0));
        }
        decoder.finish();
    }

    @Override
    public List<Coefficient> coefficients() {
        List<Coefficient> list = new ArrayList<>();
        Wiring wiring = predictor.wiring();
        for (int node = 0; node < wiring.nodes(); node++) {
            int[] neighbors = wiring.neighbors(node);
            float[] weights = predictor.weights(node, new float[wiring.terms().length]);
            for (int k = 0; k < wiring.terms().length; k++) {
                Term term = wiring.terms()[k];
                double weight = weights[k];
                if (weight == 0 || term.source() >= neighbors.length) {
                    continue;
                }
                int source = term.source() == Wiring.SELF ? node : term.source() < 0 ? -1 : neighbors[term.source()];
                String name = term.source() == Wiring.CONSTANT
                        ? "constant"
                        : (source < 0 ? "mean_" : "") + term.row().label();
                list.add(new Coefficient(-1, node, source, name, term.lag(), weight));
            }
        }
        return list;
    }

    @Override
    public Trace trace(Block original) {
        Quantized quantized = quantize(original);
        Block restored = original.frame();
        decode(encode(original), restored);
        NodeUnits units = NodeUnits.of(original, quantized.codes());
        double[] predicted = new double[original.states().length];
        Arrays.setAll(predicted, cell -> (double) units.centers()[cell / original.steps()]);
        Sweep sweep = new Sweep(predictor, units, original, quantized, RowKernels.create());
        while (sweep.advance(null)) {
            for (int t = 0; t < original.steps(); t++) {
                double before = t == 0 ? 0 : (double) sweep.levels()[t - 1];
                double change = sweep.rows().data()[sweep.rows().own(Row.PREDICTION) + t];
                predicted[sweep.firstCell() + t] += sweep.pitch() * (before + change);
            }
        }
        double[] residuals = new double[predicted.length];
        Arrays.setAll(residuals, cell -> original.value(cell) - quantized.interpolate(predicted[cell]));
        return new Trace(List.of(), residuals, quantized.codes(), restored);
    }
}
