package org.armagraph.codec.joint.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.armagraph.codec.bytes.AdaptiveIntCoder;
import org.armagraph.codec.bytes.ByteSink;
import org.armagraph.codec.bytes.ByteSource;
import org.armagraph.codec.joint.model.PredictorStructure.Term;
import org.armagraph.codec.quantize.PortableMath;
import org.jspecify.annotations.Nullable;

/**
 * The fitted numbers of the joint codec for one tile.
 *
 * @param meanErrors each node's mean absolute error, as the half octaves above {@link #LEAST_ERROR}
 * @param scaleWeights one for each of the structure's scale terms, none negative
 * @param tail an index into {@link #TAILS}
 * @param smooth whether later terms read each level drawn towards its prediction, which takes out rounding noise
 */
public record JointModel(
        PredictorStructure structure,
        Weights weights,
        int[] meanErrors,
        float[] scaleWeights,
        int tail,
        PointMass pointMass,
        boolean smooth)
        implements Serializable {

    /** The degrees of freedom of Student's t that a model can choose among. Even ones need nothing but a square root. */
    public static final List<Integer> TAILS = List.of(2, 4, 8, 24);

    static final int MAX_GROUPS = 64;

    /** A weight is an odd number below 2^20 times a power of two, and below 2^16 in size, so no sum overflows. */
    static final int MAX_MANTISSA = 1 << 20;

    public static final int MIN_EXPONENT = -40;
    public static final float MAX_WEIGHT = 0x1p16f;

    private static final float LEAST_ERROR = 0x1p-5f;
    private static final int MAX_MEAN_ERROR = 112;

    /** The model that fitting starts from: no change is expected, and errors are as large as they lately were. */
    public static JointModel initial(PredictorStructure structure, int[] meanErrors) {
        float[] scaleWeights = new float[structure.scaleTerms().length];
        for (int k = 0; k < scaleWeights.length; k++) {
            Feature feature = structure.scaleTerms()[k].feature();
            scaleWeights[k] = feature == Feature.RECENT_ERROR || feature == Feature.LONG_TERM_ERROR ? 0.5f : 0;
        }
        return new JointModel(
                structure,
                Weights.zeros(structure.nodes(), structure.terms().length),
                meanErrors,
                scaleWeights,
                1,
                PointMass.NONE,
                false);
    }

    /** This model with other choices of how to code. */
    public JointModel with(int otherTail, PointMass otherPointMass, boolean otherSmooth) {
        return new JointModel(structure, weights, meanErrors, scaleWeights, otherTail, otherPointMass, otherSmooth);
    }

    /** The model of the first nodes, which read no others; null if they have fewer terms. */
    public @Nullable JointModel first(int nodes) {
        int[][] neighbors = new int[nodes][];
        Arrays.setAll(neighbors, structure::neighbors);
        PredictorStructure part = new PredictorStructure(neighbors, structure.period(), structure.longPeriod());
        Weights theirs = new Weights(
                weights.groups(), Arrays.copyOf(weights.groupOf(), nodes), Arrays.copyOf(weights.adjustments(), nodes));
        return part.terms().length < structure.terms().length
                ? null
                : new JointModel(part, theirs, Arrays.copyOf(meanErrors, nodes), scaleWeights, tail, pointMass, smooth);
    }

    /** Whether any term that passes a test has a weight. */
    public boolean reads(Predicate<Term> test) {
        Term[] terms = structure.terms();
        Term[] scaleTerms = structure.scaleTerms();
        return IntStream.range(0, scaleTerms.length).anyMatch(k -> scaleWeights[k] != 0 && test.test(scaleTerms[k]))
                || IntStream.range(0, terms.length).anyMatch(k -> test.test(terms[k]) && weights.uses(k));
    }

    public float meanError(int node) {
        return Math.scalb(LEAST_ERROR, meanErrors[node] / 2) * (meanErrors[node] % 2 == 0 ? 1 : 1.5f);
    }

    /** About the bits that a rounded Laplace error of this mean size takes: log₂(1 + 5 e). */
    public static double bits(double meanError) {
        return PortableMath.log2(1 + 5 * meanError);
    }

    /** The mean of {@link #bits} over the nodes. It is too high where errors vary much in time. */
    public double estimatedBits() {
        return IntStream.range(0, meanErrors.length)
                .mapToDouble(node -> bits(meanError(node)))
                .average()
                .orElse(0);
    }

    /** The stored form nearest to a mean absolute error. */
    public static int meanError(double error) {
        return (int) Math.max(0, Math.min(MAX_MEAN_ERROR, Math.rint(2 * PortableMath.log2(error / LEAST_ERROR))));
    }

    public void write(ByteSink out) {
        AdaptiveIntCoder coder = AdaptiveIntCoder.writer(Context.COUNT);
        code(coder);
        out.writeUnsigned(structure.period())
                .writeUnsigned(structure.longPeriod())
                .writeSection(coder.finish());
    }

    public static JointModel read(ByteSource in, int[][] neighbors) {
        int period = in.readCount(PredictorStructure.MAX_PERIOD);
        int longPeriod = in.readCount(PredictorStructure.MAX_PERIOD);
        ByteSource.require(
                period == 0
                        ? longPeriod == 0
                        : period >= PredictorStructure.MIN_PERIOD && (longPeriod == 0 || longPeriod > period),
                "the stored periods are not valid");
        JointModel blank = initial(new PredictorStructure(neighbors, period, longPeriod), new int[neighbors.length]);
        return blank.code(AdaptiveIntCoder.reader(Context.COUNT, in.readSection()));
    }

    /** The contexts of the stored numbers. */
    private static final class Context {
        static final int HEAD = 0;
        static final int GROUP = 1;
        static final int ERROR = 2;

        /** The exponents of each kind of weight, and then the mantissas of each kind for each term. */
        static final int WEIGHTS = 3;

        static final int SHARED = 0;
        static final int ALONE = 1;
        static final int ADJUSTING = 2;
        static final int KINDS = 3;
        static final int COUNT = WEIGHTS + KINDS * (1 + PredictorStructure.MAX_TERMS);
    }

    /** Writes this model, or reads one of the same structure. */
    private JointModel code(AdaptiveIntCoder coder) {
        int tail = coder.bounded(Context.HEAD, this.tail, TAILS.size() - 1);
        PointMass pointMass = PointMass.ALL.get(
                coder.bounded(Context.HEAD, PointMass.ALL.indexOf(this.pointMass), PointMass.ALL.size() - 1));
        boolean smooth = coder.bounded(Context.HEAD, this.smooth ? 1 : 0, 1) == 1;
        float[] scaleWeights = codeWeights(coder, this.scaleWeights, Context.SHARED);
        for (float weight : scaleWeights) {
            ByteSource.require(weight >= 0, "a scale weight is negative");
        }
        float[][] groups = new float[coder.bounded(Context.HEAD, weights.groups().length, MAX_GROUPS)][];
        for (int group = 0; group < groups.length; group++) {
            groups[group] = codeWeights(
                    coder,
                    group < weights.groups().length ? weights.groups()[group] : new float[structure.terms().length],
                    Context.SHARED);
        }
        int[] groupOf = new int[structure.nodes()];
        int[] meanErrors = new int[structure.nodes()];
        float[][] adjustments = new float[structure.nodes()][];
        for (int node = 0; node < structure.nodes(); node++) {
            groupOf[node] = coder.bounded(Context.GROUP, weights.groupOf()[node], groups.length);
            int before = node == 0 ? 0 : meanErrors[node - 1];
            meanErrors[node] = before + (int) coder.signed(Context.ERROR, (long) this.meanErrors[node] - before);
            ByteSource.require(
                    meanErrors[node] >= 0 && meanErrors[node] <= MAX_MEAN_ERROR, "an error size is not valid");
            adjustments[node] = codeWeights(
                    coder, weights.adjustments()[node], groupOf[node] == 0 ? Context.ALONE : Context.ADJUSTING);
        }
        return new JointModel(
                structure,
                new Weights(groups, groupOf, adjustments),
                meanErrors,
                scaleWeights,
                tail,
                pointMass,
                smooth);
    }

    /** Each weight is 0 or the signed rank of its odd mantissa, followed by its exponent. */
    private static float[] codeWeights(AdaptiveIntCoder coder, float[] known, int kind) {
        float[] weights = new float[known.length];
        for (int term = 0; term < known.length; term++) {
            long fixed = (long) Math.scalb((double) known[term], -MIN_EXPONENT);
            int zeros = Long.numberOfTrailingZeros(fixed);
            long odd = fixed >> zeros;
            long rank = coder.signed(
                    Context.WEIGHTS + Context.KINDS * (kind == Context.SHARED ? 1 : 1 + term) + kind,
                    (odd + Long.signum(odd)) / 2);
            if (rank != 0) {
                ByteSource.require(rank > -MAX_MANTISSA && rank < MAX_MANTISSA, "a weight is not valid");
                // The place of the leading bit varies less than that of the last one.
                int length = Long.SIZE - Long.numberOfLeadingZeros(2 * Math.abs(rank) - 1);
                long top = coder.signed(Context.WEIGHTS + kind, zeros + MIN_EXPONENT + length + 2L) - 2;
                ByteSource.require(top - length >= MIN_EXPONENT && top <= 16, "a weight is not valid");
                weights[term] = Math.scalb((float) (2 * rank - Long.signum(rank)), (int) top - length);
            }
        }
        if (coder.isWriting() && !IntStream.range(0, known.length).allMatch(term -> weights[term] == known[term])) {
            throw new IllegalStateException("fitted weights cannot be stored exactly: " + Arrays.toString(known));
        }
        return weights;
    }
}
