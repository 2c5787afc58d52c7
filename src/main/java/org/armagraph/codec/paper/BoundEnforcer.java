package org.armagraph.codec.paper;

import java.io.Serializable;
import java.util.function.Function;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.ValueType;
import org.armagraph.codec.bytes.ByteSink;
import org.armagraph.codec.bytes.ByteSource;
import org.armagraph.codec.quantize.QuantizerGrid;
import org.jspecify.annotations.Nullable;

/**
 * The last stage of the spectral and predictive codecs. Their synthesis gives an approximation x̃ of the readings x. With a
 * bound ε, a {@link ResidualLayer} of corrections then ensures |restored − x| ≤ ε. Without one, x̃ is rounded to the
 * readings' type. A payload is two sections: the codec's own body, and the corrections, which may be empty.
 *
 * @param bound ε, or null
 */
public record BoundEnforcer(ValueType type, @Nullable Double bound) implements Serializable {
    /** The payload for a body. {@code synthesis} is the decoder, which turns a body into an approximation of every cell. */
    public byte[] encode(Block block, byte[] body, Function<ByteSource, double[]> synthesis) {
        byte[] corrections =
                bound == null ? new byte[0] : ResidualLayer.encode(block, approximate(body, synthesis), type, bound);
        return new ByteSink().writeSection(body).writeSection(corrections).toArray();
    }

    public void decode(byte[] payload, Block frame, Function<ByteSource, double[]> synthesis) {
        ByteSource in = new ByteSource(payload);
        byte[] body = in.readSection();
        byte[] corrections = in.readSection();
        in.requireEnd();
        double[] approximation = approximate(body, synthesis);
        if (bound != null) {
            ResidualLayer.decode(corrections, approximation, frame);
            return;
        }
        ByteSource.require(corrections.length == 0, "a block has corrections, but its model has no bound");
        for (int cell = 0; cell < approximation.length; cell++) {
            if (frame.states()[cell] == Block.VALUE) {
                frame.set(cell, type.nearest(approximation[cell]));
            }
        }
    }

    /** The block that a reader would restore from this body and its corrections. */
    public Block restore(Block original, byte[] body, Function<ByteSource, double[]> synthesis) {
        Block restored = original.frame();
        decode(encode(original, body, synthesis), restored, synthesis);
        return restored;
    }

    /** The synthesis with every value made finite, so that it can be quantised. */
    private static double[] approximate(byte[] body, Function<ByteSource, double[]> synthesis) {
        ByteSource in = new ByteSource(body);
        double[] cells = synthesis.apply(in);
        in.requireEnd();
        for (int cell = 0; cell < cells.length; cell++) {
            double value = cells[cell];
            cells[cell] =
                    Double.isNaN(value) ? 0 : Math.max(-Double.MAX_VALUE, Math.min(Double.MAX_VALUE, value)) + 0.0;
        }
        return cells;
    }

    /** The type, and then 0 for no bound or else 1 + the bits of its double. */
    public void write(ByteSink out) {
        QuantizerGrid.writeType(out, type);
        out.writeUnsigned(bound == null ? 0 : Double.doubleToLongBits(bound + 0.0) + 1);
    }

    public static BoundEnforcer read(ByteSource in) {
        ValueType type = QuantizerGrid.readType(in);
        long stored = in.readUnsigned();
        double bound = Double.longBitsToDouble(stored - 1);
        ByteSource.require(stored == 0 || bound >= 0, "the stored bound is not valid");
        return new BoundEnforcer(type, stored == 0 ? null : bound);
    }
}
