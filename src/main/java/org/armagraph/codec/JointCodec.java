package org.armagraph.codec;

import java.util.List;

/** Rounds to a grid and codes the integers without loss. */
final class JointCodec implements Codec {
    static final String NAME = "joint";

    private final Grid grid;
    private final double bound;

    JointCodec(Grid grid, double bound) {
        this.grid = grid;
        this.bound = bound;
    }

    static JointCodec open(Model model) {
        return new JointCodec(Grid.fromBytes(model.coefficients()), 0);
    }

    @Override
    public Model model() {
        return new Model(NAME, new byte[0], grid.toBytes());
    }

    @Override
    public byte[] encode(Block block) {
        Quantized quantized = Quantized.of(block, grid, bound);
        ByteSink out = new ByteSink();
        quantized.writeHeader(out, grid);
        return out.writeSection(PlainCoder.encode(quantized.codes(), block.states(), 0, block.states().length, 3))
                .toArray();
    }

    @Override
    public void decode(byte[] payload, Block frame) {
        ByteSource in = new ByteSource(payload);
        Quantized quantized = Quantized.readHeader(in, grid, frame.states().length);
        PlainCoder.decode(in.readSection(), frame, quantized.codes());
        quantized.restore(frame);
    }

    @Override
    public List<Coefficient> coefficients() {
        return List.of();
    }

    @Override
    public Trace trace(Block original) {
        return new Trace(
                List.of(),
                original.values(),
                Quantized.of(original, grid, bound).codes(),
                grid.round(original, bound));
    }
}
