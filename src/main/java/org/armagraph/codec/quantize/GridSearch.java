package org.armagraph.codec.quantize;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Arrays;
import org.armagraph.codec.block.ValueType;
import org.armagraph.codec.bytes.ByteSink;
import org.jspecify.annotations.Nullable;

/**
 * Tries grids on a sample and keeps the cheapest. A reading costs the bits of its distance in steps from the median,
 * plus its {@link Outliers} if the grid fails it.
 *
 * <p>Readings that lie on a lattice of spacing r can use more than twice the bound: 2k + 1 lattice points fit one
 * cell when k r is at most the bound. Whether the outermost ones pass depends on floating-point rounding, which is why
 * the candidates are tried rather than derived.
 */
final class GridSearch {
    /** What an inherited grid may cost above the best, in bits a reading. */
    private static final double INHERITED_SLACK = 0.5;

    /** Tips near-ties towards grids that print short, in bits a reading for each digit of the step. */
    private static final double PER_DIGIT = 0.002;

    /**
     * The head start of a grid that holds a few points of a short decimal lattice in each cell, in bits a reading. Other grids
     * hold uneven numbers of them, which costs more than a sample shows, and they print longer.
     */
    private static final double ALIGNED = 0.05;

    /** Fewer readings than this may lie on a coarse lattice by chance, as those of a calm hour do. */
    private static final int TELLING_SAMPLE = 1024;

    private static final int MAX_OFFSETS = 16;

    private final ValueType type;
    private final double bound;
    private final double[] sample;
    private QuantizerGrid best;
    private double bestCost = Double.POSITIVE_INFINITY;

    /** Prepares a search on a sample in ascending order. */
    GridSearch(ValueType type, double bound, double[] sample) {
        this.type = type;
        this.bound = bound;
        this.sample = sample;
        this.best = QuantizerGrid.unit(type);
    }

    QuantizerGrid best(@Nullable QuantizerGrid inherited) {
        // A change of grid keeps segments from merging, so a small sample never displaces one that serves the bound
        // well.
        if (inherited != null
                && inherited.type().equals(type)
                && sample.length < TELLING_SAMPLE
                && bound > 0
                && inherited.spacing() >= bound
                && trial(inherited).failures == 0) {
            return inherited;
        }
        // Rare outliers are better stored as corrections. So may be common ones, such as a fill value of 1e37.
        double[] sizes = Arrays.stream(sample).map(Math::abs).sorted().toArray();
        double largest = sizes.length == 0 ? 1 : sizes[sizes.length - 1 - sizes.length / 500];
        tryUpTo(largest);
        if (sizes.length > 0 && sizes[sizes.length / 3] < largest / 1e6) {
            tryUpTo(Arrays.stream(sizes)
                    .filter(size -> size < largest / 1e6)
                    .max()
                    .orElseThrow());
        }
        consider(QuantizerGrid.unit(type));
        return inherited != null && inherited.type().equals(type) && trial(inherited).cost <= bestCost + INHERITED_SLACK
                ? inherited
                : best;
    }

    /** Tries the grids that suit readings up to this size. */
    private void tryUpTo(double largest) {
        double ulp = type.kind() == ValueType.Kind.FLOAT ? Math.ulp((float) largest) : Math.ulp(largest);
        for (double room : new double[] {bound, bound - ulp}) {
            if (room > 0) {
                tryBelow(2 * Math.min(room, Double.MAX_VALUE / 4));
            }
        }
        int digits = largest > 0 ? (int) Math.floor(Math.log10(largest)) + 1 : 0;
        tryLattices(10, Math.max(0, digits - 15), Math.max(digits - 15, -QuantizerGrid.MAX_DECIMALS));
        int finest = exponentOf(ulp);
        tryLattices(2, Math.min(1023, finest + 52), finest);
        consider(QuantizerGrid.of(type, 2, finest, 1, 0));
        consider(QuantizerGrid.of(type, 10, digits - 15, 1, 0));
    }

    /** Grids through zero that assume nothing of the readings, with a spacing of at most {@code spacing}. */
    private void tryBelow(double spacing) {
        for (int digits = 1; digits <= 4; digits++) {
            BigDecimal step = BigDecimal.valueOf(spacing).round(new MathContext(digits, RoundingMode.DOWN));
            if (!type.isFloating() && step.scale() > type.scale()) {
                step = step.setScale(type.scale(), RoundingMode.DOWN);
            }
            long units = step.unscaledValue().longValue();
            if (consider(QuantizerGrid.of(type, 10, -step.scale(), units, 0)) > 0 && digits == 4) {
                consider(QuantizerGrid.of(type, 10, -step.scale(), units - 1, 0));
            }
        }
        int exponent = Math.max(exponentOf(spacing) - 10, type.isFloating() ? -1074 : 0);
        consider(QuantizerGrid.of(type, 2, exponent, (long) Math.scalb(spacing, -exponent), 0));
    }

    /** Looks for lattices among the powers of {@code radix}, from coarse to fine. */
    private void tryLattices(int radix, int coarsest, int finest) {
        int covered = sample.length / 2;
        for (int exponent = coarsest; exponent >= finest && covered < sample.length; exponent--) {
            QuantizerGrid units = QuantizerGrid.of(type, radix, exponent, 1, 0);
            if (units == null) {
                continue;
            }
            int count = 0;
            long divisor = 0;
            long middle = 0;
            for (int i = 0; i < sample.length && i - count < sample.length - covered; i++) {
                long code = units.code(sample[i]);
                if (code != QuantizerGrid.NONE && units.value(code) == sample[i]) {
                    divisor =
                            count++ == 0 || divisor == 1 ? divisor : PortableMath.gcd(divisor, Math.abs(code - middle));
                    middle = count == 1 || Math.abs(code) < Math.abs(middle) ? code : middle;
                }
            }
            if (count > covered) {
                covered = count;
                // A few readings share a divisor by chance.
                tryLattice(units, exponent, sample.length < 16 ? 1 : Math.max(1, divisor), middle);
            }
        }
    }

    /** Tries whole numbers of lattice points a cell, where the lattice is {@code origin} plus multiples of a spacing. */
    private void tryLattice(QuantizerGrid units, int exponent, long spacing, long origin) {
        int radix = units.radix();
        double reach = Math.floor(bound / (spacing * units.spacing()) * (1 + 1e-9));
        if (reach * spacing > 0x1p40) {
            return;
        }
        long even = 2 * (long) reach;
        double bonus = radix == 10 && exponent >= -4 && reach < 50 ? ALIGNED : 0;
        long anchor = Math.floorMod(origin, spacing);
        for (long shift = 0; shift <= Math.min(even, MAX_OFFSETS); shift++) {
            int failures = consider(
                    QuantizerGrid.of(type, radix, exponent, (even + 1) * spacing, anchor + shift * spacing), bonus);
            // Zero stays a grid value if it is common, as in counts and rainfall.
            if (failures == 0 || failures > sample.length / 50 || zeros() > sample.length / 20) {
                break;
            }
        }
        if (even > 0) {
            consider(
                    QuantizerGrid.of(
                            type, radix, exponent - 1, even * spacing * radix, anchor * radix + spacing * radix / 2),
                    bonus);
            consider(QuantizerGrid.of(type, radix, exponent, (even - 1) * spacing, anchor), bonus);
        }
    }

    private int zeros() {
        int zeros = 0;
        for (double reading : sample) {
            zeros += reading == 0 ? 1 : 0;
        }
        return zeros;
    }

    /** Keeps the grid if it is the best so far, and returns how many readings it fails. */
    private int consider(@Nullable QuantizerGrid grid) {
        return consider(grid, 0);
    }

    private int consider(@Nullable QuantizerGrid grid, double bonus) {
        if (grid == null) {
            return 0;
        }
        Trial trial = trial(grid);
        if (trial.cost - bonus < bestCost) {
            best = grid;
            bestCost = trial.cost - bonus;
        }
        return trial.failures;
    }

    private Trial trial(QuantizerGrid grid) {
        int failures = 0;
        double bits = 0;
        long middle = sample.length == 0 ? 0 : grid.code(sample[sample.length / 2]);
        for (double reading : sample) {
            long code = grid.code(reading);
            if (code == QuantizerGrid.NONE) {
                failures++;
                bits += Long.SIZE;
                continue;
            }
            // The bits of a double are close to its logarithm, in units of 2^-52.
            double steps = 1 + (double) Math.abs(code - (middle == QuantizerGrid.NONE ? 0 : middle));
            bits += (Double.doubleToRawLongBits(steps) - Double.doubleToRawLongBits(1)) * 0x1p-52;
            if (!QuantizerGrid.within(grid.value(code), reading, bound)) {
                failures++;
                long distance = Outliers.rank(reading, type) - Outliers.rank(grid.value(code), type);
                bits += Long.SIZE - Long.numberOfLeadingZeros(ByteSink.zigzag(distance));
            }
        }
        bits += failures == 0 ? 0 : failures * (2 + PortableMath.log2((double) sample.length / failures));
        double digits = grid.radix() == 2 ? 8 : Math.log10((double) grid.step());
        return new Trial(failures, bits / Math.max(1, sample.length) + PER_DIGIT * digits);
    }

    /** How many readings a grid fails, and what a reading costs on it. */
    private record Trial(int failures, double cost) {}

    /** The exponent of the leading bit, subnormal numbers included. */
    private static int exponentOf(double x) {
        return x < Double.MIN_NORMAL ? Math.getExponent(x * 0x1p60) - 60 : Math.getExponent(x);
    }
}
