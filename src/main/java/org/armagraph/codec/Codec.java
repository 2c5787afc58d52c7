package org.armagraph.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Serializable;
import java.util.List;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.TimeAndMaskCoder;
import org.armagraph.codec.bytes.ByteSink;
import org.armagraph.codec.bytes.ByteSource;

/**
 * A model fitted to one tile of nodes, which codes the finite readings of that tile's blocks. Times and cell states
 * are not its concern: {@link TimeAndMaskCoder} stores those. Implementations are immutable and thread-safe, and decode
 * to the same bits on every machine.
 */
public interface Codec extends Serializable {
    /** All that {@link CodecFamily#open} needs to rebuild this codec. */
    Model model();

    /** Codes the block's {@link Block#VALUE} cells. */
    byte[] encode(Block block);

    /**
     * Codes a stored block again after it has gained or lost readings or times. A codec whose size depends on how the block
     * was coded at first looks that up.
     *
     * @param frame the times and states of the stored block, whose values this may set
     */
    default byte[] amend(Block frame, byte[] payload, Block amended) {
        return encode(amended);
    }

    /**
     * Sets the {@link Block#VALUE} cells of {@code frame}, which has the times and states of the encoded block.
     *
     * @throws org.armagraph.CorruptArchiveException if the payload is malformed
     */
    void decode(byte[] payload, Block frame);

    /**
     * What {@link #decode} makes of the payload that {@link #encode} gave for {@code original}. A codec that can tell
     * without decoding should.
     */
    default Block restored(Block original, byte[] payload) {
        Block restored = original.frame();
        decode(payload, restored);
        return restored;
    }

    /** The variables of the same stack whose restored values this codec reads. */
    default int[] sources() {
        return new int[0];
    }

    /** This codec for one stack, given the restored blocks of its {@link #sources}. */
    default Codec given(List<Block> sources) {
        return this;
    }

    /** The coefficients shared by all snapshots, for export. */
    List<Coefficient> coefficients();

    /** The stages of coding {@code original}, for export. */
    Trace trace(Block original);

    /**
     * A codec in stored form.
     *
     * @param codec the name by which it is opened
     * @param graph the edges that the codec filters along, which do not count as payload
     * @param coefficients everything else, which does
     */
    record Model(String codec, byte[] graph, byte[] coefficients) implements Serializable {
        /** Writes this model inside another codec's bytes. */
        public ByteSink write(ByteSink out) {
            return out.writeSection(codec.getBytes(UTF_8)).writeSection(graph).writeSection(coefficients);
        }

        public static Model read(ByteSource in) {
            return new Model(new String(in.readSection(), UTF_8), in.readSection(), in.readSection());
        }
    }

    /**
     * One weight of a filter. Fields that do not apply are -1.
     *
     * @param step the snapshot of the block that owns it
     * @param node the node of the tile that it predicts
     * @param source the node of the tile that it reads
     * @param term what it multiplies, such as {@code a}, {@code b} or {@code change}
     * @param index the term's lag or degree
     */
    record Coefficient(int step, int node, int source, String term, int index, double value) implements Serializable {}

    /**
     * What became of each {@link Block#VALUE} cell, indexed as the block is.
     *
     * @param coefficients those that belong to single snapshots
     * @param residuals the reading less its prediction or fit, in the readings' unit
     * @param codes the stored integers, or an empty array if the codec stores none per reading
     */
    record Trace(List<Coefficient> coefficients, double[] residuals, long[] codes, Block restored) {}
}
