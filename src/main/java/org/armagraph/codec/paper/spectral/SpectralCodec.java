package org.armagraph.codec.paper.spectral;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.armagraph.codec.Codec;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.bytes.ByteSink;
import org.armagraph.codec.bytes.ByteSource;
import org.armagraph.codec.paper.BoundEnforcer;
import org.armagraph.codec.paper.Orders;
import org.armagraph.codec.paper.ScaledSignal;
import org.armagraph.codec.paper.UniformQuantizer;

/**
 * Section V-C of Liu, Isufi and Leus: each snapshot is stored as the P + Q + 1 coefficients of an ARMA filter that fits
 * its graph spectrum. Nothing bounds the error unless corrections are added, and the basis takes N² numbers.
 *
 * <p>A block's body is a compressed section with each snapshot's P, {@linkplain SpectralFilters.Stored pivot} and
 * quantiser scale, and then the byte planes of all codes.
 */
public final class SpectralCodec implements Codec {
    public static final String NAME = "spectral";
    static final int HIGHEST_ORDER = 200;

    private final SpectralBasis basis;
    private final Orders orders;
    private final int bits;
    private final BoundEnforcer enforcer;

    SpectralCodec(SpectralBasis basis, Orders orders, int bits, BoundEnforcer enforcer) {
        this.basis = basis;
        this.orders = orders;
        this.bits = bits;
        this.enforcer = enforcer;
    }

    public static SpectralCodec open(Model model) {
        ByteSource in = new ByteSource(model.coefficients());
        SpectralBasis basis = SpectralBasis.read(in);
        Orders orders = Orders.read(in, Math.min(HIGHEST_ORDER, basis.size() - 1));
        int bits = in.readCount(Long.SIZE);
        ByteSource.require(bits >= 2, "the stored width of a coefficient is too small");
        BoundEnforcer enforcer = BoundEnforcer.read(in);
        in.requireEnd();
        return new SpectralCodec(basis, orders, bits, enforcer);
    }

    @Override
    public Model model() {
        ByteSink out = new ByteSink();
        basis.write(out);
        orders.write(out);
        enforcer.write(out.writeByte(bits));
        return new Model(NAME, new byte[0], out.toArray());
    }

    @Override
    public byte[] encode(Block block) {
        return enforcer.encode(block, body(block), in -> synthesize(in, block));
    }

    @Override
    public void decode(byte[] payload, Block frame) {
        ByteSource.require(frame.nodes() == basis.size(), "a block and the stored basis differ in their nodes");
        enforcer.decode(payload, frame, in -> synthesize(in, frame));
    }

    @Override
    public List<Coefficient> coefficients() {
        return basis.coefficients();
    }

    @Override
    public Trace trace(Block original) {
        byte[] body = body(original);
        SpectralFilters filters = new SpectralFilters(basis, orders, bits);
        List<Coefficient> coefficients = new ArrayList<>();
        int[] steps = ScaledSignal.steps(original);
        List<SpectralFilters.Stored> stored = read(new ByteSource(body), steps.length);
        for (int i = 0; i < steps.length; i++) {
            coefficients.addAll(filters.coefficients(steps[i], stored.get(i)));
        }
        double[] residuals = synthesize(new ByteSource(body), original);
        Arrays.setAll(residuals, cell -> original.values()[cell] - residuals[cell]);
        return new Trace(
                coefficients, residuals, new long[0], enforcer.restore(original, body, in -> synthesize(in, original)));
    }

    private byte[] body(Block block) {
        SpectralFilters filters = new SpectralFilters(basis, orders, bits);
        List<ScaledSignal> snapshots = ScaledSignal.of(block);
        ByteSink headers = new ByteSink();
        long[] codes = new long[snapshots.size() * (orders.total() + 1)];
        int at = 0;
        for (ScaledSignal snapshot : snapshots) {
            SpectralFilters.Stored stored = filters.fit(snapshot);
            headers.writeByte(stored.a().length)
                    .writeByte(stored.pivot())
                    .writeSigned(stored.b().scale());
            for (long[] part : List.of(stored.a(), stored.b().codes())) {
                for (long code : part) {
                    codes[at++] = ByteSink.zigzag(code);
                }
            }
        }
        return new ByteSink()
                .writePacked(headers.toArray())
                .writePlanes(codes, 3)
                .toArray();
    }

    private List<SpectralFilters.Stored> read(ByteSource in, int count) {
        int width = orders.total() + 1;
        ByteSource headers = new ByteSource(in.readPacked(8L * count));
        long[] codes = Arrays.stream(in.readPlanes(count * width))
                .map(ByteSource::unzigzag)
                .toArray();
        List<SpectralFilters.Stored> stored = new ArrayList<>();
        for (int at = 0; at < codes.length; at += width) {
            int p = headers.readByte();
            int pivot = headers.readByte();
            ByteSource.require(p <= orders.highestP() && pivot <= p, "a snapshot's order is out of range");
            UniformQuantizer b =
                    UniformQuantizer.read(Arrays.copyOfRange(codes, at + p, at + width), headers.readSigned());
            stored.add(new SpectralFilters.Stored(Arrays.copyOfRange(codes, at, at + p), pivot, b));
        }
        headers.requireEnd();
        return stored;
    }

    private double[] synthesize(ByteSource in, Block frame) {
        SpectralFilters filters = new SpectralFilters(basis, orders, bits);
        int[] steps = ScaledSignal.steps(frame);
        List<SpectralFilters.Stored> stored = read(in, steps.length);
        double[] cells = new double[frame.states().length];
        for (int i = 0; i < steps.length; i++) {
            ScaledSignal.store(
                    filters.synthesize(stored.get(i)), stored.get(i).b().exponent(), steps[i], cells);
        }
        return cells;
    }
}
