package org.armagraph.codec.joint;

import org.armagraph.codec.Codec;
import org.armagraph.codec.WrappingCodec;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.bytes.ByteSink;
import org.armagraph.codec.bytes.ByteSource;

/**
 * A joint codec of format 2 that takes the {@link CopyRuns} out of each block first. If there are any, the payload is
 * the byte {@link #MARK}, the runs, and a section with the payload of the rest. Otherwise it is just that payload.
 */
public record CopyingCodec(Codec wrapped) implements WrappingCodec {
    /** No rounding header starts with this byte. */
    private static final int MARK = 4;

    @Override
    public byte[] encode(Block block) {
        CopyRuns runs = CopyRuns.of(block);
        byte[] payload = wrapped.encode(runs.without(block));
        return runs.isEmpty()
                ? payload
                : runs.write(new ByteSink().writeByte(MARK), block)
                        .writeSection(payload)
                        .toArray();
    }

    @Override
    public void decode(byte[] payload, Block frame) {
        ByteSource in = new ByteSource(payload);
        if (in.readByte() != MARK) {
            wrapped.decode(payload, frame);
            return;
        }
        CopyRuns runs = CopyRuns.read(in, frame);
        Block others = runs.without(frame);
        wrapped.decode(in.readSection(), others);
        in.requireEnd();
        runs.restore(others, frame);
    }

    @Override
    public Block restored(Block original, byte[] payload) {
        ByteSource in = new ByteSource(payload);
        if (in.readByte() != MARK) {
            return wrapped.restored(original, payload);
        }
        CopyRuns runs = CopyRuns.read(in, original);
        Block restored = original.frame();
        runs.restore(wrapped.restored(runs.without(original), in.readSection()), restored);
        return restored;
    }
}
