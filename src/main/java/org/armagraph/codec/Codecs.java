package org.armagraph.codec;

import org.armagraph.CorruptArchiveException;

/** Opens stored codecs by name. */
public final class Codecs {
    private Codecs() {}

    public static Codec open(Codec.Model model) {
        return switch (model.codec()) {
            case JointCodec.NAME -> JointCodec.open(model);
            case SpectralCodec.NAME -> SpectralCodec.open(model);
            case PredictiveCodec.NAME -> PredictiveCodec.open(model);
            default -> throw new CorruptArchiveException("the codec '" + model.codec() + "' is unknown");
        };
    }
}
