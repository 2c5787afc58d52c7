package org.armagraph.codec.joint.inloop;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.armagraph.codec.Codec;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.bytes.BitCoder;
import org.armagraph.codec.bytes.ByteSink;
import org.armagraph.codec.bytes.ByteSource;
import org.armagraph.codec.joint.JointCodec;
import org.armagraph.codec.joint.model.PredictorStructure;
import org.armagraph.codec.quantize.Quantized;
import org.armagraph.codec.quantize.QuantizerGrid;
import org.jspecify.annotations.Nullable;

/**
 * The joint codec with its quantiser inside the prediction loop. Rounding first leaves noise that costs more than the
 * signal once a reading takes under about a bit; here a reading whose prediction keeps the bound costs almost nothing.
 *
 * <p>Restored values lie on a lattice that is {@code step} times finer than the quantiser, so they suit their type and
 * print short. Coding them again with a bound of 0 gives the same indices. A block that has gained or lost readings or
 * times is coded as an {@link Amendment} of the stored one: the few cells whose predictions change take their exact
 * residual, and the change spreads no further.
 *
 * <pre>
 *  model    the byte {@link #MARK}, the lattice, the step, and a section: the {@link InLoopModel}
 *  payload  a rounding header, the least lattice code (signed), the range, a byte that is 1 if a {@link StepLayout}
 *           follows, and a section: the indices
 * </pre>
 */
public final class InLoopCodec implements Codec {
    /** No model of the rounding mode starts with this byte. */
    private static final int MARK = 0x80;

    /** The most lattice points to a step of the quantiser. */
    public static final int MAX_STEP = 1 << 10;

    private final QuantizerGrid lattice;
    private final int step;
    private final double bound;
    private final InLoopModel model;
    private transient volatile @Nullable NodeHierarchy hierarchy;

    InLoopCodec(QuantizerGrid lattice, int step, double bound, InLoopModel model) {
        this.lattice = lattice;
        this.step = step;
        this.bound = bound;
        this.model = model;
    }

    /** Whether a stored model is of this mode. */
    public static boolean holds(Model model) {
        return model.codec().equals(JointCodec.NAME)
                && model.coefficients().length > 0
                && model.coefficients()[0] == (byte) MARK;
    }

    /** A stored codec. It holds no bound, so it encodes without loss. */
    public static InLoopCodec open(Model model) {
        ByteSource in = new ByteSource(model.coefficients());
        in.readByte();
        QuantizerGrid lattice = QuantizerGrid.read(in);
        int step = in.readCount(MAX_STEP);
        ByteSource.require(step > 0, "the stored step is 0");
        InLoopModel numbers = InLoopModel.read(PredictorStructure.readGraph(model.graph()), in.readSection());
        in.requireEnd();
        return new InLoopCodec(lattice, step, 0, numbers);
    }

    @Override
    public Model model() {
        ByteSink out = lattice.write(new ByteSink().writeByte(MARK))
                .writeUnsigned(step)
                .writeSection(model.toBytes());
        return new Model(JointCodec.NAME, new PredictorStructure(model.edges(), 0, 0).graphBytes(), out.toArray());
    }

    InLoopModel numbers() {
        return model;
    }

    int step() {
        return step;
    }

    /** This codec with other weights. */
    InLoopCodec with(int[][] weights) {
        InLoopCodec other =
                new InLoopCodec(lattice, step, bound, new InLoopModel(model.edges(), model.lengths(), weights));
        other.hierarchy = hierarchy;
        return other;
    }

    NodeHierarchy hierarchy() {
        NodeHierarchy built = hierarchy;
        if (built == null) {
            built = model.hierarchy();
            hierarchy = built;
        }
        return built;
    }

    Targets targets(Block block) {
        if (block.nodes() != model.edges().length) {
            throw new IllegalArgumentException(
                    "a block of " + block.nodes() + " nodes for a model of " + model.edges().length);
        }
        return new Targets(block, lattice, step, bound);
    }
    /** Codes a block into {@code bits}. */
    void write(
            Block block, Targets targets, BitCoder bits, @Nullable Amendment amendment, InLoopPass.Observer observer) {
        new InLoopPass(this, block, targets.range, bits, targets, amendment).run(observer);
    }

    @Override
    public byte[] encode(Block block) {
        return encode(block, null);
    }

    @Override
    public byte[] amend(Block frame, byte[] payload, Block amended) {
        Amendment stored = read(payload, frame);
        return encode(
                amended,
                new Amendment(stored.layout().amended(frame.times(), amended.times()), stored.means(), stored.least()));
    }

    private byte[] encode(Block block, @Nullable Amendment amendment) {
        Targets targets = targets(block);
        BitCoder bits = BitCoder.writer();
        long[] codes = new long[block.states().length];
        write(block, targets, bits, amendment, new InLoopPass.Observer() {
            @Override
            public void restored(int node, float[] points) {
                for (int step = 0, first = block.cell(node, 0); step < block.steps(); step++) {
                    codes[first + step] = targets.least + (int) points[step];
                }
            }
        });
        ByteSink out = new ByteSink();
        Quantized.checked(block, lattice, bound, codes).writeHeader(out, lattice);
        out.writeSigned(targets.least).writeUnsigned(targets.range).writeByte(amendment == null ? 0 : 1);
        if (amendment != null) {
            amendment.layout().write(out);
        }
        return out.writeSection(bits.finish()).toArray();
    }

    @Override
    public void decode(byte[] payload, Block frame) {
        read(payload, frame);
    }

    /** Sets the readings of {@code frame}, and returns what an amendment of it would keep. */
    private Amendment read(byte[] payload, Block frame) {
        ByteSource.require(frame.nodes() == model.edges().length, "a block and its model differ in their nodes");
        ByteSource in = new ByteSource(payload);
        Quantized quantized = Quantized.readHeader(in, lattice, frame.states().length);
        long least = in.readSigned();
        int range = in.readCount(Targets.MAX_RANGE);
        StepLayout layout = in.readCount(1) == 0 ? null : StepLayout.read(in, frame);
        Amendment amendment = layout == null ? null : new Amendment(layout, new int[0][], least);
        BitCoder bits = BitCoder.reader(in.readSection());
        in.requireEnd();
        double[] values = frame.values();
        long origin = quantized.units(least);
        long perPoint = quantized.units(least + 1) - origin;
        InLoopPass pass = new InLoopPass(this, frame, range, bits, null, amendment);
        pass.run(new InLoopPass.Observer() {
            @Override
            public void restored(int node, float[] points) {
                int first = frame.cell(node, 0);
                for (int step = 0; step < frame.steps(); step++) {
                    // Adding 2²³ leaves a whole float in the low bits, which is quicker than a cast.
                    values[first + step] = (double)
                            (origin + perPoint * (Float.floatToRawIntBits(points[step] + 0x1p23f) & Targets.MAX_RANGE));
                }
                quantized.scale(values, first, first + frame.steps());
            }
        });
        bits.requireEnd();
        quantized.correct(frame);
        return new Amendment(pass.layout, pass.means, least);
    }

    /** The weights of the prediction. An index is the group, which is 4 × the level of time plus the tier of nodes. */
    @Override
    public List<Coefficient> coefficients() {
        List<Coefficient> list = new ArrayList<>();
        for (int group = 0; group < InLoopModel.GROUPS; group++) {
            for (int k = 0; k < InLoopModel.TERMS; k++) {
                list.add(new Coefficient(
                        -1,
                        -1,
                        -1,
                        Interpolator.label(k),
                        group,
                        model.weights()[group][k] / (double) InLoopModel.UNIT));
            }
        }
        return list;
    }

    @Override
    public Trace trace(Block original) {
        Targets targets = targets(original);
        double[] residuals = new double[original.states().length];
        write(original, targets, BitCoder.writer(), null, new InLoopPass.Observer() {
            @Override
            public void predicted(Interpolator run, int group, int node, int cells) {
                for (int j = 0; j < cells; j++) {
                    double predicted =
                            lattice.value(targets.least) + (run.middle[j] + run.detail[j]) * lattice.spacing();
                    int cell = original.cell(node, run.position(j));
                    residuals[cell] = original.value(cell) - predicted;
                }
            }
        });
        Block restored = restored(original, encode(original));
        return new Trace(
                List.of(),
                residuals,
                Arrays.stream(restored.values()).mapToLong(lattice::code).toArray(),
                restored);
    }
}
