package org.armagraph.codec.paper.predictive;

import static org.armagraph.linalg.Panels.LANES;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.armagraph.codec.paper.ScaledSignal;
import org.armagraph.codec.paper.UniformQuantizer;
import org.armagraph.codec.paper.predictive.PredictiveFit.Objective;

/**
 * Chooses each snapshot's predictor and quantises its residual, by analysis by synthesis: every candidate is decoded, and
 * the one with the least true error is kept. Quantising the snapshot itself is a candidate too. Under the paper's objective
 * that is only the fallback, for when no predictor can be inverted.
 */
final class PredictiveEncoder {
    /** A coded snapshot. Its residual and squared error are on the scale of {@link ScaledSignal#values}. */
    record Coded(
            ScaledSignal snapshot,
            RationalPredictor predictor,
            double[] residual,
            UniformQuantizer quantized,
            double error) {}

    private final PredictiveCodec codec;
    private final RationalFilter filter;

    PredictiveEncoder(PredictiveCodec codec) {
        this.codec = codec;
        filter = new RationalFilter(codec.shift(), codec.bits());
    }

    List<Coded> code(List<ScaledSignal> snapshots) {
        List<List<RationalPredictor>> candidates = candidates(snapshots);
        List<Coded> coded = new ArrayList<>();
        for (int from = 0; from < snapshots.size(); from += LANES) {
            int to = Math.min(from + LANES, snapshots.size());
            Coded[] best =
                    snapshots.subList(from, to).stream().map(this::unpredicted).toArray(Coded[]::new);
            for (List<RationalPredictor> predictors : candidates) {
                List<Coded> trials = attempt(snapshots.subList(from, to), predictors.subList(from, to));
                Arrays.setAll(best, lane -> trials.get(lane).error < best[lane].error ? trials.get(lane) : best[lane]);
            }
            coded.addAll(Arrays.asList(best));
        }
        return coded;
    }

    /** The predictors to try: entry i of each list is for snapshot i. */
    private List<List<RationalPredictor>> candidates(List<ScaledSignal> snapshots) {
        RationalPredictor shared = codec.shared();
        if (shared != null) {
            return List.of(Collections.nCopies(snapshots.size(), shared));
        }
        if (codec.objective() == Objective.RESIDUAL) {
            return codec.orders()
                    .denominatorOrders()
                    .mapToObj(p -> leastResiduals(p, snapshots))
                    .toList();
        }
        NoiseSearch search = new NoiseSearch(codec.shift());
        return List.of(snapshots.stream()
                .map(snapshot -> search.best(codec.orders(), NoiseSearch.measure(codec.shift(), snapshot.values())))
                .toList());
    }

    private List<RationalPredictor> leastResiduals(int p, List<ScaledSignal> snapshots) {
        List<RationalPredictor> predictors = new ArrayList<>();
        for (int from = 0; from < snapshots.size(); from += LANES) {
            List<double[]> panel = snapshots.subList(from, Math.min(from + LANES, snapshots.size())).stream()
                    .map(ScaledSignal::values)
                    .toList();
            ResidualSearch[] searches = new ResidualSearch[panel.size()];
            Arrays.fill(searches, ResidualSearch.start(p, codec.orders().total() - p));
            for (int round = 0; round < ResidualSearch.ROUNDS; round++) {
                List<double[]> grams = ResidualSearch.measure(codec.shift(), filter, List.of(searches), panel);
                Arrays.setAll(searches, lane -> searches[lane].next(grams.get(lane)));
            }
            Arrays.stream(searches).map(ResidualSearch::best).forEach(predictors::add);
        }
        return predictors;
    }

    private Coded unpredicted(ScaledSignal snapshot) {
        UniformQuantizer quantized = UniformQuantizer.of(snapshot.values(), codec.bits());
        double error =
                codec.objective() == Objective.ERROR ? snapshot.error(quantized.values()) : Double.POSITIVE_INFINITY;
        return new Coded(snapshot, RationalPredictor.NONE, snapshot.values(), quantized, error);
    }

    private List<Coded> attempt(List<ScaledSignal> snapshots, List<RationalPredictor> predictors) {
        List<double[]> residuals = filter.apply(
                predictors.stream().map(RationalPredictor::c).toList(),
                predictors.stream().map(RationalPredictor::a).toList(),
                snapshots.stream().map(ScaledSignal::values).toList());
        List<UniformQuantizer> quantized = residuals.stream()
                .map(residual ->
                        UniformQuantizer.of(isSolved(residual) ? residual : new double[residual.length], codec.bits()))
                .toList();
        List<double[]> restored = PredictiveCodec.synthesize(filter, predictors, quantized);
        return IntStream.range(0, snapshots.size())
                .mapToObj(lane -> {
                    double[] signal = restored.get(lane);
                    Arrays.setAll(
                            signal,
                            node -> Math.scalb(signal[node], quantized.get(lane).exponent()));
                    double error = isSolved(residuals.get(lane))
                            ? snapshots.get(lane).error(signal)
                            : Double.POSITIVE_INFINITY;
                    return new Coded(
                            snapshots.get(lane), predictors.get(lane), residuals.get(lane), quantized.get(lane), error);
                })
                .toList();
    }

    private static boolean isSolved(double[] signal) {
        return Arrays.stream(signal).allMatch(Double::isFinite);
    }
}
