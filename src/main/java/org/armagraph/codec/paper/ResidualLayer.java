package org.armagraph.codec.paper;

import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.ValueType;
import org.armagraph.codec.bytes.ByteSink;
import org.armagraph.codec.bytes.ByteSource;
import org.armagraph.codec.quantize.GridKernels;
import org.armagraph.codec.quantize.GridSurvey;
import org.armagraph.codec.quantize.Quantized;
import org.armagraph.codec.quantize.QuantizerGrid;
import org.armagraph.codec.quantize.ZstdCoder;

/**
 * Brings any approximation x̃ of the readings x inside an error bound, by storing q(x) − q(x̃), where q is the joint codec's
 * quantiser for that bound. The decoder adds q(x̃) and restores q(x), so a poor x̃ costs bits but never breaks the bound.
 */
final class ResidualLayer {
    private static final int ZSTD_LEVEL = 9;

    private ResidualLayer() {}

    /** Codes the readings of {@code original}, given an approximation for each cell that the decoder can repeat. */
    static byte[] encode(Block original, double[] approximation, ValueType type, double bound) {
        QuantizerGrid grid = GridSurvey.of(original).choose(type, bound, null);
        Quantized quantized = Quantized.of(original, grid, bound, new GridKernels());
        long[] differences = quantized.codes().clone();
        for (int cell = 0; cell < differences.length; cell++) {
            differences[cell] = ByteSink.zigzag(differences[cell] - quantized.codeNear(approximation[cell]));
        }
        ByteSink out = new ByteSink();
        quantized.writeHeader(out, null);
        return out.writeSection(ZstdCoder.encode(differences, original.states(), 0, differences.length, ZSTD_LEVEL))
                .toArray();
    }

    /** Sets the readings of {@code frame} from the same approximation, which may be the frame's own values. */
    static void decode(byte[] bytes, double[] approximation, Block frame) {
        ByteSource in = new ByteSource(bytes);
        Quantized quantized = Quantized.readHeader(in, null, approximation.length);
        long[] codes = ZstdCoder.decode(in.readSection(), frame);
        in.requireEnd();
        for (int cell = 0; cell < codes.length; cell++) {
            codes[cell] = ByteSource.unzigzag(codes[cell]) + quantized.codeNear(approximation[cell]);
        }
        quantized.restore(codes, frame);
        quantized.correct(frame);
    }
}
