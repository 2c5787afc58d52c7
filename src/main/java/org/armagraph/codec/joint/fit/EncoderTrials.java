package org.armagraph.codec.joint.fit;

import org.armagraph.codec.Codec;
import org.armagraph.codec.Effort;
import org.armagraph.codec.Fit;
import org.armagraph.codec.Fits;
import org.armagraph.codec.Fitted;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.joint.CopyRuns;
import org.armagraph.codec.joint.CopyingCodec;
import org.armagraph.codec.joint.JointCodec;
import org.armagraph.codec.joint.JointPayload;
import org.armagraph.codec.joint.Kernels;
import org.armagraph.codec.joint.model.JointModel;
import org.armagraph.codec.quantize.ZstdCoder;

/**
 * The last round of a fit in format 2, which decides whether context mixing and a model for each block are worth their
 * time. {@link Effort#FAST} takes neither. The default takes each where a trial shows a large gain, and
 * {@link Effort#MAX} for any gain.
 */
final class EncoderTrials {
    /** Mixing takes a fixed time for each reading, so it must save a fixed number of bits on each. */
    private static final double MIXING_BITS = 0.25;

    /** How many times the predictor's bits zstd must take for mixing not to be tried. */
    private static final double SMOOTH_LEAD = 1.4;

    /** The share of the bytes that models of single blocks must save. */
    private static final double REFITTING_GAIN = 0.02;

    /** The trial of mixing sees this many cells of a block, and none of a block that is not several times as large. */
    private static final int TRIAL_CELLS = 1 << 14;

    private static final int TRIAL_STEPS = 1 << 11;

    /** The trial of a block's own model sees its first nodes: about this many cells, and at least this many nodes. */
    private static final int REFITTED_CELLS = 1 << 17;

    private static final int REFITTED_NODES = 24;

    /** Places in the statistics. */
    private static final int MIXED_READINGS = 0;

    private static final int MIXED_SAVING = 1;
    private static final int SHARED_BYTES = 2;
    private static final int OWN_BYTES = 3;

    private EncoderTrials() {}

    /** What follows the fit of {@code codec} to a tile of {@code spans} blocks. */
    static Fit after(JointCodec codec, Effort effort, int spans) {
        if (effort == Effort.FAST) {
            return new Fitted(encoder(codec.trying(false, false)));
        }
        boolean max = effort == Effort.MAX;
        return Fits.round(
                block -> measure(codec, CopyRuns.of(block).without(block), !max, spans > 1),
                sum -> new Fitted(encoder(codec.trying(
                        max || 8 * sum[MIXED_SAVING] > MIXING_BITS * sum[MIXED_READINGS],
                        sum[OWN_BYTES] < (1 - (max ? 0 : REFITTING_GAIN)) * sum[SHARED_BYTES]))));
    }

    /** The codec that acts on all of the stored choices. */
    static Codec encoder(JointCodec codec) {
        Codec rest = codec.choices().refitted() ? new RefittingCodec(codec, FitSettings.of(Effort.DEFAULT)) : codec;
        return codec.choices().copying() ? new CopyingCodec(rest) : rest;
    }

    private static double[] measure(JointCodec codec, Block block, boolean mixing, boolean refitting) {
        double[] statistics = new double[OWN_BYTES + 1];

        Block sample = mixing && block.readings() >= 4 * TRIAL_CELLS ? sample(block) : null;
        if (sample != null) {
            statistics[MIXED_READINGS] = sample.readings();
            statistics[MIXED_SAVING] = isSmooth(codec, sample) ? 0 : mixingSaving(codec, sample, Kernels.of(block));
        }
        if (refitting) {
            int nodes = Math.max(REFITTED_NODES, REFITTED_CELLS / block.steps());
            JointModel first = nodes < block.nodes() ? codec.joint().first(nodes) : null;
            JointCodec shared = first == null ? codec : codec.with(first);
            Block part = first == null ? block : block.firstNodes(nodes);
            JointModel own = JointFit.alone(part, codec.grid(), codec.bound(), FitSettings.ofTrial())
                    .joint();
            Kernels kernels = Kernels.of(block);
            statistics[SHARED_BYTES] = shared.encode(part, kernels, null).length;
            statistics[OWN_BYTES] = Math.min(
                    statistics[SHARED_BYTES],
                    new JointPayload(own, true, kernels)
                            .predicted(shared.quantize(part, kernels), codec.grid(), part)
                            .length);
        }
        return statistics;
    }

    /** Whether the predictor is so far ahead of zstd that the readings must be a smooth function of their surroundings. */
    private static boolean isSmooth(JointCodec codec, Block sample) {

        long[] codes = codec.quantize(sample, Kernels.PLAIN).codes();
        return 8.0 * ZstdCoder.encode(codes, sample.states(), 0, codes.length, 3).length
                > SMOOTH_LEAD * codec.joint().estimatedBits() * sample.readings();
    }

    private static int mixingSaving(JointCodec codec, Block sample, Kernels kernels) {
        JointCodec own = JointFit.alone(sample, codec.grid(), codec.bound(), FitSettings.ofTrial());
        byte[] mixed =
                new JointPayload(own.joint(), false, kernels).mixed(own.quantize(sample, kernels), own.grid(), sample);
        return mixed == null ? 0 : Math.max(0, own.encode(sample, kernels, null).length - mixed.length);
    }

    /** The middle steps of evenly spaced nodes. */
    private static Block sample(Block block) {
        int nodes = Math.min(block.nodes(), TRIAL_CELLS / Math.min(block.steps(), TRIAL_STEPS));
        return block.sample(nodes, Math.min(block.steps(), TRIAL_CELLS / nodes), node ->
                (int) ((2L * node + 1) * block.nodes() / (2L * nodes)));
    }
}
