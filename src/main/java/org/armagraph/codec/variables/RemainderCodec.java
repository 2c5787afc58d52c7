package org.armagraph.codec.variables;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.armagraph.codec.Codec;
import org.armagraph.codec.CodecFamily;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.bound.Quantizer;
import org.armagraph.codec.bytes.ByteSink;
import org.armagraph.codec.bytes.ByteSource;
import org.armagraph.codec.exact.Literals;

/**
 * Codes rounded values without loss as their {@link Remainders}, through a codec of integers. It serves a variable that
 * is predicted from others, and one whose quantizer is not uniform.
 *
 * @param restored the blocks of its sources, once it is {@link #given} them
 */
public record RemainderCodec(Quantizer quantizer, CrossPredictor predictor, Codec integers, List<Block> restored)
        implements Codec {
    public static final String NAME = "remainder";

    /** The quantizer, the predictor, and the name and coefficients of the codec of integers, whose graph this shares. */
    @Override
    public Model model() {
        ByteSink out = new ByteSink();
        quantizer.write(out);
        predictor.write(out);
        Model inner = integers.model();
        return new Model(
                NAME,
                inner.graph(),
                new Model(inner.codec(), new byte[0], inner.coefficients())
                        .write(out)
                        .toArray());
    }

    public static Codec open(CodecFamily family, Model model) {
        ByteSource in = new ByteSource(model.coefficients());
        Quantizer quantizer = Quantizer.read(in);
        CrossPredictor predictor = CrossPredictor.read(in);
        Model inner = Model.read(in);
        in.requireEnd();
        return new RemainderCodec(
                quantizer,
                predictor,
                family.open(new Model(inner.codec(), model.graph(), inner.coefficients())),
                List.of());
    }

    @Override
    public int[] sources() {
        return predictor.sources();
    }

    @Override
    public Codec given(List<Block> sources) {
        return new RemainderCodec(quantizer, predictor, integers, sources);
    }

    private long[] predict(Block block) {
        return predictor.predict(restored, block.states().length);
    }

    /** The hole; the integers; the count of exceptions, and if there are any, the cells between them and their values. */
    @Override
    public byte[] encode(Block block) {
        Remainders remainders = Remainders.of(block, quantizer, predict(block));
        int[] cells = remainders.exceptions();
        ByteSink out = new ByteSink()
                .writeUnsigned(remainders.hole())
                .writeSection(integers.encode(remainders.integers()))
                .writeUnsigned(cells.length);
        if (cells.length > 0) {
            Literals.writeNumbers(out.writeCells(cells), block, cells);
        }
        return out.toArray();
    }

    @Override
    public void decode(byte[] payload, Block frame) {
        ByteSource in = new ByteSource(payload);
        Remainders remainders = new Remainders(frame.frame(), in.readUnsigned(), new int[0]);
        integers.decode(in.readSection(), remainders.integers());
        long[] predicted = predict(frame);
        for (int cell = 0; cell < predicted.length; cell++) {
            if (frame.states()[cell] == Block.VALUE) {
                frame.values()[cell] = quantizer.value(remainders.code(cell, predicted));
            }
        }
        int count = in.readCount(predicted.length);
        if (count > 0) {
            int[] cells = in.readCells(count, predicted.length);
            ByteSource.require(
                    Arrays.stream(cells).allMatch(cell -> frame.states()[cell] == Block.VALUE),
                    "an exception lies in a gap");
            Literals.readNumbers(in, frame, cells, quantizer.type());
        }
        in.requireEnd();
    }

    @Override
    public Block restored(Block original, byte[] payload) {
        return original;
    }

    /** A term that reads another variable is named for what it reads, and its index is that variable's place in the stack. */
    @Override
    public List<Coefficient> coefficients() {
        return Stream.concat(
                        predictor.weights().stream()
                                .map(weight -> new Coefficient(
                                        -1,
                                        -1,
                                        -1,
                                        "variable_" + weight.term().name().toLowerCase(Locale.ROOT),
                                        weight.source(),
                                        weight.value())),
                        integers.coefficients().stream())
                .toList();
    }

    @Override
    public Trace trace(Block original) {
        long[] predicted = predict(original);
        Remainders remainders = Remainders.of(original, quantizer, predicted);
        double[] residuals = integers.trace(remainders.integers()).residuals();
        long[] codes = new long[predicted.length];
        Arrays.setAll(codes, cell -> remainders.code(cell, predicted));
        // A residual in codes becomes one in the readings' unit through the step of the quantizer at that code.
        Arrays.setAll(
                residuals, cell -> residuals[cell] * (quantizer.value(codes[cell] + 1) - quantizer.value(codes[cell])));
        return new Trace(List.of(), residuals, codes, original);
    }
}
