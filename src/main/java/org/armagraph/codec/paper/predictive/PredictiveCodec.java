package org.armagraph.codec.paper.predictive;

import static org.armagraph.linalg.Panels.LANES;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.armagraph.codec.Codec;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.bytes.ByteSink;
import org.armagraph.codec.bytes.ByteSource;
import org.armagraph.codec.paper.BoundEnforcer;
import org.armagraph.codec.paper.FloatByteSplit;
import org.armagraph.codec.paper.Orders;
import org.armagraph.codec.paper.ScaledSignal;
import org.armagraph.codec.paper.UniformQuantizer;
import org.armagraph.codec.paper.predictive.PredictiveEncoder.Coded;
import org.armagraph.codec.paper.predictive.PredictiveFit.Objective;
import org.jspecify.annotations.Nullable;

/**
 * Section V-D of Liu, Isufi and Leus. A snapshot x is stored as its residual r = f(S) x, quantised to a few bits, and is
 * restored as f(S)⁻¹ r. S is the shift, and f the analysis filter of a {@link RationalPredictor}. The inverse amplifies the
 * quantisation noise, so only the {@link BoundEnforcer} bounds the error.
 *
 * <p>A block's body has three parts:
 *
 * <ol>
 *   <li>for each snapshot its choice (0 for no predictor, else 1 + P) and its quantiser's scale, compressed;
 *   <li>the weights of the snapshots' own predictors, if none is shared;
 *   <li>the byte planes of the codes, node by node. Gaps have codes too.
 * </ol>
 *
 * @param shared the predictor of all snapshots, or null if each has its own
 */
public record PredictiveCodec(
        StoredShift shift,
        Orders orders,
        int bits,
        Objective objective,
        @Nullable RationalPredictor shared,
        BoundEnforcer enforcer)
        implements Codec {
    public static final String NAME = "predictive";
    static final int HIGHEST_ORDER = 12;
    static final int MOST_BITS = 32;

    private static final int ZSTD_LEVEL = 9;

    public static PredictiveCodec open(Model model) {
        StoredShift shift = StoredShift.fromBytes(model.graph());
        ByteSource in = new ByteSource(model.coefficients());
        Orders orders = Orders.read(in, HIGHEST_ORDER);
        int bits = in.readCount(MOST_BITS);
        ByteSource.require(
                bits >= 2 && orders.highestP() < orders.total(), "the stored predictor's settings are not valid");
        Objective objective = in.readCount(1) == 0 ? Objective.ERROR : Objective.RESIDUAL;
        RationalPredictor shared = null;
        if (in.readCount(1) == 1) {
            int count = in.readCount(orders.total());
            shared = new RationalPredictor(in.readCount(count), FloatByteSplit.read(in, count));
        }
        BoundEnforcer enforcer = BoundEnforcer.read(in);
        in.requireEnd();
        return new PredictiveCodec(shift, orders, bits, objective, shared, enforcer);
    }

    PredictiveCodec sharing(RationalPredictor predictor) {
        return new PredictiveCodec(shift, orders, bits, objective, predictor, enforcer);
    }

    @Override
    public Model model() {
        ByteSink out = new ByteSink();
        orders.write(out);
        out.writeByte(bits).writeByte(objective == Objective.ERROR ? 0 : 1).writeByte(shared == null ? 0 : 1);
        if (shared != null) {
            FloatByteSplit.write(out.writeByte(shared.weights().length).writeByte(shared.p()), shared.weights());
        }
        enforcer.write(out);
        return new Model(NAME, shift.toBytes(), out.toArray());
    }

    @Override
    public byte[] encode(Block block) {
        return enforcer.encode(
                block, body(new PredictiveEncoder(this).code(ScaledSignal.of(block))), in -> synthesize(in, block));
    }

    @Override
    public void decode(byte[] payload, Block frame) {
        ByteSource.require(frame.nodes() == shift.size(), "a block and the stored graph differ in their nodes");
        enforcer.decode(payload, frame, in -> synthesize(in, frame));
    }

    @Override
    public List<Coefficient> coefficients() {
        return shared == null ? List.of() : shared.coefficients(-1, shift.exponent());
    }

    @Override
    public Trace trace(Block original) {
        List<Coded> snapshots = new PredictiveEncoder(this).code(ScaledSignal.of(original));
        List<Coefficient> coefficients = new ArrayList<>();
        double[] residuals = new double[original.states().length];
        long[] codes = new long[residuals.length];
        for (Coded coded : snapshots) {
            int step = coded.snapshot().step();
            if (shared == null || coded.predictor().weights().length != shared.weights().length) {
                coefficients.addAll(coded.predictor().coefficients(step, shift.exponent()));
            }
            ScaledSignal.store(coded.residual(), coded.snapshot().exponent(), step, residuals);
            for (int node = 0; node < shift.size(); node++) {
                codes[original.cell(node, step)] = coded.quantized().codes()[node];
            }
        }
        return new Trace(
                coefficients,
                residuals,
                codes,
                enforcer.restore(original, body(snapshots), in -> synthesize(in, original)));
    }

    private byte[] body(List<Coded> snapshots) {
        ByteSink headers = new ByteSink();
        int count = snapshots.size();
        long[] codes = new long[count * shift.size()];
        for (int i = 0; i < count; i++) {
            Coded coded = snapshots.get(i);
            headers.writeByte(
                    coded.predictor().weights().length == 0
                            ? 0
                            : 1 + coded.predictor().p());
            headers.writeSigned(
                    coded.quantized().scaled(coded.snapshot().exponent()).scale());
            for (int node = 0; node < shift.size(); node++) {
                codes[node * count + i] = ByteSink.zigzag(coded.quantized().codes()[node]);
            }
        }
        ByteSink out = new ByteSink().writePacked(headers.toArray());
        if (shared == null) {
            FloatByteSplit.write(
                    out,
                    snapshots.stream()
                            .flatMapToDouble(
                                    coded -> Arrays.stream(coded.predictor().weights()))
                            .toArray());
        }
        return out.writePlanes(codes, ZSTD_LEVEL).toArray();
    }

    private double[] synthesize(ByteSource in, Block frame) {
        int[] steps = ScaledSignal.steps(frame);
        int count = steps.length;
        ByteSource headers = new ByteSource(in.readPacked(8L * count));
        int[] choices = new int[count];
        long[] scales = new long[count];
        for (int i = 0; i < count; i++) {
            choices[i] = headers.readCount(orders.highestP() + 1);
            scales[i] = headers.readSigned();
        }
        headers.requireEnd();
        List<RationalPredictor> predictors = predictors(in, choices);
        long[] codes = in.readPlanes(count * shift.size());
        RationalFilter filter = new RationalFilter(shift, bits);
        double[] cells = new double[frame.states().length];
        for (int from = 0; from < count; from += LANES) {
            List<UniformQuantizer> panel = new ArrayList<>();
            for (int i = from; i < Math.min(from + LANES, count); i++) {
                long[] own = new long[shift.size()];
                for (int node = 0; node < own.length; node++) {
                    own[node] = ByteSource.unzigzag(codes[node * count + i]);
                }
                panel.add(UniformQuantizer.read(own, scales[i]));
            }
            List<double[]> signals = synthesize(filter, predictors.subList(from, from + panel.size()), panel);
            for (int lane = 0; lane < panel.size(); lane++) {
                ByteSource.require(!Double.isNaN(signals.get(lane)[0]), "a stored predictor cannot be inverted");
                ScaledSignal.store(signals.get(lane), panel.get(lane).exponent(), steps[from + lane], cells);
            }
        }
        return cells;
    }

    /** (a / c)(S) r for each residual r, divided by 2^{@link UniformQuantizer#exponent} of that residual. */
    static List<double[]> synthesize(
            RationalFilter filter, List<RationalPredictor> predictors, List<UniformQuantizer> residuals) {
        return filter.apply(
                predictors.stream().map(RationalPredictor::a).toList(),
                predictors.stream().map(RationalPredictor::c).toList(),
                residuals.stream().map(UniformQuantizer::mantissas).toList());
    }

    private List<RationalPredictor> predictors(ByteSource in, int[] choices) {
        int total = orders.total();
        double[] weights = shared == null
                ? FloatByteSplit.read(
                        in,
                        total
                                * (int) Arrays.stream(choices)
                                        .filter(choice -> choice > 0)
                                        .count())
                : new double[0];
        List<RationalPredictor> predictors = new ArrayList<>();
        int at = 0;
        for (int choice : choices) {
            if (choice == 0) {
                predictors.add(RationalPredictor.NONE);
            } else if (shared != null) {
                predictors.add(shared);
            } else {
                predictors.add(new RationalPredictor(choice - 1, Arrays.copyOfRange(weights, at, at + total)));
                at += total;
            }
        }
        return predictors;
    }
}
