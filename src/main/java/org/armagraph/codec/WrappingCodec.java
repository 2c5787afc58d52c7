package org.armagraph.codec;

import java.util.List;
import org.armagraph.codec.block.Block;

/** A codec that changes how blocks are encoded, and leaves the stored model and all else to another. */
public interface WrappingCodec extends Codec {
    Codec wrapped();

    @Override
    default Model model() {
        return wrapped().model();
    }

    @Override
    default void decode(byte[] payload, Block frame) {
        wrapped().decode(payload, frame);
    }

    @Override
    default Block restored(Block original, byte[] payload) {
        return wrapped().restored(original, payload);
    }

    @Override
    default List<Coefficient> coefficients() {
        return wrapped().coefficients();
    }

    @Override
    default Trace trace(Block original) {
        return wrapped().trace(original);
    }
}
