package org.armagraph.codec.variables;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.armagraph.archive.Codecs;
import org.armagraph.codec.Codec;
import org.armagraph.codec.ErrorBound;
import org.armagraph.codec.Fit;
import org.armagraph.codec.TileSettings;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.codec.block.ValueType;
import org.armagraph.codec.bound.Rounding;
import org.armagraph.codec.quantize.GridSurvey;

/** A stack that was planned, fitted, coded and decoded from its stored form, as the jobs do it but without Spark. */
record CodedStack(List<Rounding> roundings, List<Codec.Model> models, byte[][] payloads, BlockStack restored) {
    /** A null type stands for text. */
    static CodedStack of(BlockStack stack, List<ValueType> types, List<ErrorBound> bounds) {
        List<Rounding> roundings = IntStream.range(0, stack.variables())
                .mapToObj(v -> types.get(v) == null
                        ? null
                        : Rounding.choose(types.get(v), bounds.get(v), GridSurvey.of(stack.get(v)), null))
                .toList();
        return of(stack, stack, roundings, false);
    }

    static CodedStack of(BlockStack sample, BlockStack stack, List<Rounding> roundings, boolean restored) {
        StackPlan plan =
                StackPlan.of(Codecs.DEFAULT, sample, roundings, restored, Collections.nCopies(roundings.size(), null));
        List<Fit> fits = plan.start(TileSettings.ofBlock(stack.nodes(), Remainders.GRID, ErrorBound.LOSSLESS));
        StackCodec codec = plan.finish(IntStream.range(0, fits.size())
                .mapToObj(v -> fits.get(v).finish(List.of(plan.toFit(v, sample))))
                .toList());
        List<Codec.Model> models = codec.codecs().stream().map(Codec::model).toList();
        byte[][] payloads = codec.encode(stack);
        return new CodedStack(roundings, models, payloads, decode(models, payloads, stack));
    }

    static BlockStack decode(List<Codec.Model> models, byte[][] payloads, BlockStack frames) {
        StackDecoder decoder = new StackDecoder(
                payloads.length,
                v -> Codecs.open(models.get(v)),
                v -> frames.get(v).frame(),
                v -> payloads[v]);
        return BlockStack.of(payloads.length, decoder::get);
    }

    int bytes(int variable) {
        return payloads[variable].length + models.get(variable).coefficients().length;
    }

    int[] sources(int variable) {
        return Codecs.open(models.get(variable)).sources();
    }
}
