package org.armagraph.codec.variables;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import org.armagraph.codec.Codec;
import org.armagraph.codec.CodecFamily;
import org.armagraph.codec.ErrorBound;
import org.armagraph.codec.Fit;
import org.armagraph.codec.Fitted;
import org.armagraph.codec.TileSettings;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.bound.Quantizer;
import org.armagraph.codec.bound.Rounding;
import org.armagraph.codec.bound.RoundingCodec;
import org.jspecify.annotations.Nullable;

/**
 * How one variable of a tile is coded. Its codec is given, as an exact one is, or else one of the family is fitted: to the readings
 * themselves, to their rounded values if the bound is not uniform, or to their {@link Remainders}.
 *
 * @param rounding null for text, and for a family that does not round
 * @param restored whether the readings have been rounded before, and so must not move again
 */
record VariablePlan(
        @Nullable Rounding rounding,
        boolean restored,
        @Nullable Codec given,
        CrossPredictor predictor) implements Serializable {
    VariablePlan predictedBy(CrossPredictor other) {
        return new VariablePlan(rounding, restored, given, other);
    }

    /** The quantizer, if the family codes remainders. */
    private @Nullable Quantizer remainders() {
        return rounding != null
                        && (rounding.bound().relative() > 0
                                || !predictor.weights().isEmpty())
                ? rounding.quantizer()
                : null;
    }

    /** Whether the readings are rounded before the family sees them. */
    private boolean roundsFirst() {
        return rounding != null
                && !restored
                && (!rounding.bound().isUniform() || !predictor.weights().isEmpty());
    }

    Block round(Block block) {
        return rounding == null || restored ? block : rounding.round(block);
    }

    /** The block that the family's codec is fitted to. {@code rounded} gives the rounded block of any variable. */
    Block toFit(Block block, IntFunction<Block> rounded) {
        Block values = roundsFirst() ? round(block) : block;
        Quantizer quantizer = remainders();
        if (quantizer == null) {
            return values;
        }
        List<Block> sources =
                Arrays.stream(predictor.sources()).mapToObj(rounded).toList();
        return Remainders.of(values, quantizer, predictor.predict(sources, values.states().length))
                .integers();
    }

    /** The first round of the fit. The bound and the grid of {@code tile} count only if this plan has no rounding. */
    Fit start(CodecFamily family, TileSettings tile) {
        if (given != null) {
            return new Fitted(given);
        }
        if (rounding == null) {
            return family.start(tile);
        }
        return family.start(
                remainders() != null
                        ? tile.on(Remainders.GRID, ErrorBound.LOSSLESS)
                        : tile.on(
                                Objects.requireNonNull(rounding.grid()),
                                restored || roundsFirst() ? ErrorBound.LOSSLESS : rounding.bound()));
    }

    /** The variable's codec, around the one that the fit gave. */
    Codec finish(Codec fitted) {
        if (given != null || rounding == null) {
            return fitted;
        }
        Quantizer quantizer = remainders();
        Codec lossless = quantizer == null ? fitted : new RemainderCodec(quantizer, predictor, fitted, List.of());
        return roundsFirst() ? new RoundingCodec(rounding, lossless) : lossless;
    }
}
