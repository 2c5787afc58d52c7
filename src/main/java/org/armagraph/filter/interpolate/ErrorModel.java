package org.armagraph.filter.interpolate;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.armagraph.filter.interpolate.HeldOutTrial.Gap;
import org.armagraph.linalg.Qr;
import org.armagraph.linalg.Quantiles;

/**
 * The size of the error e of a filled value, learned from a {@link HeldOutTrial}:
 *
 * <pre>E|e| = ρ exp(βᵀ f)</pre>
 *
 * where ρ is the {@link Moments#roughness} of the node, and f holds the {@link GapFeatures}. β is fitted by gamma
 * regression with a log link and a ridge penalty. Hidden readings lie among more gaps than the real gaps do, and not on
 * quite the same nodes, so their errors are not reported as they are: the model carries them over to the real gaps.
 */
public final class ErrorModel implements Serializable {
    /** The 90% interval of a normal variable reaches this many standard deviations to either side. */
    public static final double INTERVAL = 1.645;

    private static final int ITERATIONS = 25;
    private static final double RIDGE = 10;

    /** An error counts in the fit as at most this many times its expected size, so that one wild one cannot steer it. */
    private static final double CLIP = 20;

    private static final int STRATA = 4;

    /** Fewer hidden readings than this give no percentile and no mean square. */
    private static final int LEAST_READINGS = 20;

    private final double[] beta = new double[GapFeatures.COUNT];

    /** The standard deviation over E|e|. Errors are not normal, so it is set to make 90% intervals true. */
    private final double calibration;

    private final double rootMeanSquare;
    private final int size;

    /** For one of the priors of a trial that hid some readings. */
    public ErrorModel(HeldOutTrial trial, int prior) {
        size = trial.size();
        fit(trial.hidden, prior);
        double[] ratios = trial.hidden.stream()
                .mapToDouble(gap -> gap.errors[prior] / relative(gap.features))
                .toArray();
        calibration = Quantiles.of(ratios, 0.9)[0] / INTERVAL;
        rootMeanSquare = rootMeanSquare(trial.hidden, trial.real.isEmpty() ? trial.hidden : trial.real, prior);
    }

    /** Fisher scoring with half steps. For this family and link the information matrix FᵀF does not depend on β. */
    private void fit(List<Gap> hidden, int prior) {
        int count = GapFeatures.COUNT;
        double[][] information = new double[count][count];
        for (Gap gap : hidden) {
            for (int i = 0; i < count; i++) {
                for (int j = 0; j < count; j++) {
                    information[i][j] += gap.features[i] * gap.features[j];
                }
            }
        }
        for (int i = 1; i < count; i++) {
            information[i][i] += RIDGE;
        }
        Qr factors = new Qr(information, 1e-14);
        beta[0] = Math.log(
                1e-9 + hidden.stream().mapToDouble(gap -> gap.errors[prior]).sum() / size);
        for (int iteration = 0; iteration < ITERATIONS; iteration++) {
            double[] gradient = new double[count];
            Arrays.setAll(gradient, i -> i == 0 ? 0 : -RIDGE * beta[i]);
            for (Gap gap : hidden) {
                double excess = Math.min(CLIP, gap.errors[prior] / relative(gap.features)) - 1;
                for (int i = 0; i < count; i++) {
                    gradient[i] += excess * gap.features[i];
                }
            }
            double[] step = factors.solve(gradient);
            Arrays.setAll(beta, i -> beta[i] + step[i] / 2);
        }
    }

    /**
     * A post-stratified ratio estimate of the mean of e² over the real gaps. With m = (E|e|)², those are sorted into
     * strata that hold equal shares of Σ m. A stratum's Σ m is multiplied by Σ e² / Σ m over the hidden readings in the
     * same range of m. So hidden readings that are unlike any real gap do not count.
     */
    private double rootMeanSquare(List<Gap> hidden, List<Gap> real, int prior) {
        double unit = hidden.stream().mapToDouble(gap -> gap.roughness).max().orElseThrow();
        double[] atHidden = expectedSquares(hidden, unit);
        double[] squares = hidden.stream()
                .mapToDouble(gap -> Math.pow(gap.errors[prior] * (gap.roughness / unit), 2))
                .toArray();
        double[] atGaps = expectedSquares(real, unit);
        Arrays.sort(atGaps);
        double share = Arrays.stream(atGaps).sum() / STRATA;
        double ratio = ratio(squares, atHidden, 0, Double.POSITIVE_INFINITY, 1);
        double total = 0;
        for (int from = 0, to = 0; from < atGaps.length; from = to) {
            double sum = 0;
            while (to < atGaps.length && sum <= share) {
                sum += atGaps[to++];
            }
            // A stratum with too few hidden readings takes the ratio of the one below.
            double own = ratio(squares, atHidden, atGaps[from], atGaps[to - 1], 10 * LEAST_READINGS);
            ratio = Double.isNaN(own) ? ratio : own;
            total += ratio * sum;
        }
        return unit * Math.sqrt(total / atGaps.length);
    }

    private double[] expectedSquares(List<Gap> gaps, double unit) {
        return gaps.stream()
                .mapToDouble(gap -> Math.pow(relative(gap.features) * (gap.roughness / unit), 2))
                .toArray();
    }

    /** Σ actual / Σ expected over the entries whose expected value lies in a range, or NaN if there are too few. */
    private static double ratio(double[] actual, double[] expected, double low, double high, int least) {
        double actualSum = 0;
        double expectedSum = 0;
        int count = 0;
        for (int k = 0; k < actual.length; k++) {
            if (expected[k] >= low && expected[k] <= high) {
                actualSum += actual[k];
                expectedSum += expected[k];
                count++;
            }
        }
        return count < least ? Double.NaN : actualSum / expectedSum;
    }

    /** E|e| / ρ. */
    private double relative(double[] features) {
        return Math.exp(Qr.dot(beta, features, 0));
    }

    /** Whether enough readings were hidden to place their 90th percentile, on which {@link #deviation} rests. */
    public boolean isCalibrated() {
        return size >= LEAST_READINGS;
    }

    /** The standard deviation of the value filled into a gap. Nine errors in ten lie within 1.645 times it. */
    public double deviation(double[] features, double roughness) {
        return calibration * relative(features) * roughness;
    }

    /** The root mean square error to expect over the real gaps. */
    public double rootMeanSquare() {
        return rootMeanSquare;
    }
}
