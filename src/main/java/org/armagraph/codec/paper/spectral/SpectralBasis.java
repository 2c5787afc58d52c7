package org.armagraph.codec.paper.spectral;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.armagraph.ArmagraphException;
import org.armagraph.codec.Codec;
import org.armagraph.codec.bytes.ByteSink;
import org.armagraph.codec.bytes.ByteSource;
import org.armagraph.codec.paper.FloatByteSplit;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.graph.Spectrum;
import org.armagraph.linalg.Dense;
import org.armagraph.linalg.PackedComplex;
import org.armagraph.linalg.Qr;
import org.jspecify.annotations.Nullable;

/**
 * The graph Fourier basis as an archive holds it: x = Σ x̂ᵢ uᵢ, for the modes (eigenvectors) uᵢ. Vectors over the frequencies
 * are laid out as in {@link PackedComplex}: complex conjugate pairs first, as real and imaginary part, and then real values.
 *
 * <p>A filter can only fit a smooth spectrum, and the sign, phase and scale of a mode are free. So each mode's phase is chosen
 * to make the mean of x̂ᵢ over the snapshots real and positive, and its gain gᵢ is the root mean square of x̂ᵢ, relative to the
 * largest. The filters fit x̂ᵢ / gᵢ.
 */
final class SpectralBasis implements Serializable {
    /** Above the limit of {@link Spectrum}. */
    private static final int MOST_NODES = 4096;

    /** A mode that the sampled snapshots lack keeps this share of the largest gain. */
    private static final double LEAST_GAIN = 1e-6;

    /** The number of leading entries that belong to conjugate pairs. */
    final int paired;

    /** The eigenvalues, moved and scaled into the unit disc. */
    final double[] frequencies;

    /** gᵢ, which both entries of a pair have. */
    final double[] gains;

    /** Whether the modes are orthonormal, to the precision at which they are stored. */
    final boolean orthogonal;

    private final double[][] modes;
    /** The matrix of the Fourier transform, which is the inverse of that of the modes. */
    private double @Nullable [][] analysis;

    private SpectralBasis(int paired, double[] frequencies, double[] gains, boolean orthogonal, double[][] modes) {
        this.paired = paired;
        this.frequencies = frequencies;
        this.gains = gains;
        this.orthogonal = orthogonal;
        this.modes = modes;
    }

    /** From Σ x̂ᵢ and Σ x̂ᵢ² over the snapshots. */
    static SpectralBasis of(Spectrum spectrum, FrequencyDomain domain, double[] sums, double[] squares) {
        double[] real = spectrum.real();
        double[] imaginary = spectrum.imaginary();
        int n = real.length;
        int[] order = IntStream.concat(
                        IntStream.range(0, n).filter(i -> imaginary[i] != 0),
                        IntStream.range(0, n).filter(i -> imaginary[i] == 0))
                .toArray();
        int paired = (int) Arrays.stream(imaginary).filter(y -> y != 0).count();
        double[] frequencies = new double[n];
        double[] gains = new double[n];
        double[][] modes = new double[n][];
        for (int place = 0; place < n; place += place < paired ? 2 : 1) {
            int i = order[place];
            frequencies[place] = (real[i] - domain.center()) / domain.radius();
            if (place < paired) {
                frequencies[place + 1] = imaginary[i] / domain.radius();
                double[][] pair = {spectrum.mode(i), spectrum.mode(i + 1)};
                double phase = StrictMath.atan2(sums[i + 1], sums[i]);
                double cos = StrictMath.cos(phase) / Math.sqrt(2);
                double sin = StrictMath.sin(phase) / Math.sqrt(2);
                modes[place] = toFloat32(PackedComplex.combine(pair, new double[] {cos, sin}));
                modes[place + 1] = toFloat32(PackedComplex.combine(pair, new double[] {-sin, cos}));
                Arrays.fill(gains, place, place + 2, Math.sqrt(2 * (squares[i] + squares[i + 1])));
            } else {
                modes[place] = toFloat32(
                        PackedComplex.combine(new double[][] {spectrum.mode(i)}, new double[] {sums[i] < 0 ? -1 : 1}));
                gains[place] = Math.sqrt(squares[i]);
            }
        }
        double largest = Arrays.stream(gains).max().orElse(0);
        Arrays.setAll(gains, i -> largest > 0 ? Math.max(gains[i] / largest, LEAST_GAIN) : 1);
        SpectralBasis basis = new SpectralBasis(paired, frequencies, toFloat32(gains), !domain.isDisc(), modes);
        // Inverted once here, so that no task has to.
        basis.analysis = basis.analysis();
        return basis;
    }

    private static double[] toFloat32(double[] values) {
        return Arrays.stream(values).map(value -> (float) value).toArray();
    }

    int size() {
        return modes.length;
    }

    private synchronized double[][] analysis() {
        if (analysis == null) {
            double[][] inverse = orthogonal ? modes : Dense.inverse(Dense.transposed(modes));
            if (inverse == null) {
                throw new ArmagraphException(
                        "the stored eigenbasis is singular. Use --codec joint or --codec predictive.");
            }
            analysis = inverse;
        }
        return analysis;
    }

    double[] transform(double[] signal) {
        return Arrays.stream(analysis())
                .mapToDouble(row -> Qr.dot(row, signal, 0))
                .toArray();
    }

    double[] inverse(double[] transform) {
        return PackedComplex.combine(modes, transform);
    }

    List<Codec.Coefficient> coefficients() {
        List<Codec.Coefficient> rows = new ArrayList<>();
        for (int i = 0; i < size(); i++) {
            int first = i < paired ? i & ~1 : i;
            double imaginary = i < paired ? frequencies[first + 1] * (i == first ? 1 : -1) : 0;
            rows.add(new Codec.Coefficient(-1, -1, -1, "frequency_real", i, frequencies[first]));
            rows.add(new Codec.Coefficient(-1, -1, -1, "frequency_imaginary", i, imaginary));
            for (int node = 0; node < size(); node++) {
                rows.add(new Codec.Coefficient(-1, node, -1, "mode", i, gains[i] * modes[i][node]));
            }
        }
        return rows;
    }

    void write(ByteSink out) {
        out.writeUnsigned(size()).writeUnsigned(paired / 2).writeByte(orthogonal ? 1 : 0);
        out.writePlanes(
                Arrays.stream(frequencies).mapToLong(Double::doubleToLongBits).toArray(), 3);
        FloatByteSplit.write(out, gains);
        FloatByteSplit.write(
                out, Arrays.stream(modes).flatMapToDouble(Arrays::stream).toArray());
    }

    static SpectralBasis read(ByteSource in) {
        int n = in.readCount(MOST_NODES);
        ByteSource.require(
                n > 0 && (long) n * n <= (long) in.remaining() << 15, "the stored basis is too short for its size");
        int paired = 2 * in.readCount(n / 2);
        boolean orthogonal = in.readCount(1) == 1;
        double[] frequencies = Arrays.stream(in.readPlanes(n))
                .mapToDouble(Double::longBitsToDouble)
                .toArray();
        double[] gains = FloatByteSplit.read(in, n);
        double[] entries = FloatByteSplit.read(in, n * n);
        double[][] modes = new double[n][];
        Arrays.setAll(modes, i -> Arrays.copyOfRange(entries, i * n, (i + 1) * n));
        return new SpectralBasis(paired, frequencies, gains, orthogonal, modes);
    }
}
