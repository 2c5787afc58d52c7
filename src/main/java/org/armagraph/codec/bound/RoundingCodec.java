package org.armagraph.codec.bound;

import java.util.Arrays;
import java.util.List;
import org.armagraph.codec.Codec;
import org.armagraph.codec.WrappingCodec;
import org.armagraph.codec.block.Block;

/** Rounds a block before a lossless codec codes it. The stored model is that codec's alone. */
public record RoundingCodec(Rounding rounding, Codec wrapped) implements WrappingCodec {

    @Override
    public byte[] encode(Block block) {
        return wrapped.encode(rounding.round(block));
    }

    @Override
    public Block restored(Block original, byte[] payload) {
        return rounding.round(original);
    }

    @Override
    public int[] sources() {
        return wrapped.sources();
    }

    @Override
    public Codec given(List<Block> sources) {
        return new RoundingCodec(rounding, wrapped.given(sources));
    }

    @Override
    public Trace trace(Block original) {
        Trace trace = wrapped.trace(rounding.round(original));
        double[] residuals = trace.residuals();
        Arrays.setAll(
                residuals,
                cell -> residuals[cell]
                        + original.value(cell)
                        - trace.restored().value(cell));
        return trace;
    }
}
