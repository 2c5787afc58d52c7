package org.armagraph.codec;

import java.util.Arrays;
import java.util.List;

/** Codes evenly spaced ticks of a {@link Sweep} in several ways at once, to learn which takes the fewest bytes. */
final class Trials extends Stage implements SweepPart {
    private final ResidualEncoder[] encoders;
    private final Stage[] stages;
    private final int every;
    private int tick;

    /** Tries the tail and the anchor of each of {@code models} on one tick in {@code every}. */
    Trials(List<JointModel> models, Wavefront order, int every, SymbolKernels kernels) {
        int ticks = order.ticks() / every + 1;
        this.encoders = models.stream()
                .map(model -> new ResidualEncoder(model, kernels, order, ticks))
                .toArray(ResidualEncoder[]::new);
        this.stages = Arrays.stream(encoders)
                .flatMap(encoder -> encoder.stages().stream())
                .toArray(Stage[]::new);
        this.every = every;
    }

    @Override
    public List<Stage> stages() {
        return List.of(this);
    }

    @Override
    void run(Lanes lanes, int at) {
        for (int i = 0; tick % every == 0 && i < stages.length; i++) {
            stages[i].run(lanes, at);
        }
    }

    @Override
    public void endTick(Lanes lanes) {
        for (int i = 0; tick % every == 0 && i < encoders.length; i++) {
            encoders[i].endTick(lanes);
        }
        tick++;
    }

    /** The bytes that each way took. */
    double[] finish() {
        return Arrays.stream(encoders)
                .mapToDouble(encoder -> encoder.finish(new ByteSink()).size())
                .toArray();
    }
}
