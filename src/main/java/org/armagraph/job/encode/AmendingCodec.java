package org.armagraph.job.encode;

import java.util.List;
import org.armagraph.archive.BlockReader;
import org.armagraph.archive.BlockRef;
import org.armagraph.codec.Codec;
import org.armagraph.codec.WrappingCodec;
import org.armagraph.codec.block.Block;

/**
 * A stored codec that codes each block as an amendment of the stored one of its span.
 *
 * @param blocks the stored blocks of the tile
 * @param variable the archive's number
 */
record AmendingCodec(Codec wrapped, BlockReader archive, List<BlockRef> blocks, int variable) implements WrappingCodec {
    @Override
    public byte[] encode(Block block) {
        BlockReader reader = archive.copy();
        return blocks.stream()
                .filter(ref -> ref.overlaps(block.times()[0], block.times()[block.steps() - 1]))
                .findFirst()
                .map(ref -> wrapped.amend(reader.frame(ref, variable), reader.payload(ref, variable), block))
                .orElseGet(() -> wrapped.encode(block));
    }
}
