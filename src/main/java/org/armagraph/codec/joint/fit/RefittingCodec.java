package org.armagraph.codec.joint.fit;

import org.armagraph.codec.WrappingCodec;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.joint.JointCodec;
import org.armagraph.codec.joint.Kernels;
import org.armagraph.codec.joint.model.JointModel;

/**
 * A joint codec for a series whose behaviour changes over time. It fits neighbours and weights to each block, and stores
 * them with the block where that is smaller than the tile's own. Encoding is then only as fast as fitting.
 */
record RefittingCodec(JointCodec wrapped, FitSettings settings) implements WrappingCodec {
    @Override
    public byte[] encode(Block block) {
        JointModel own =
                JointFit.alone(block, wrapped.grid(), wrapped.bound(), settings).joint();
        return wrapped.encode(block, Kernels.of(block), own);
    }
}
