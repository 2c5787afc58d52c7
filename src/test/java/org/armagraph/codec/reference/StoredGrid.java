package org.armagraph.codec.reference;

import java.util.function.Consumer;

/** The page's grids and corrections: how codes become values of a type from {@code min} to {@code max}. */
record StoredGrid(boolean single, double min, double max, int radix, int exponent, long step, long offset) {
    static StoredGrid read(Bytes in) {
        int type = in.next();
        double max = switch (type) {
            case 0 -> Double.MAX_VALUE;
            case 1 -> Float.MAX_VALUE;
            case 2 -> Byte.MAX_VALUE;
            case 3 -> Short.MAX_VALUE;
            case 4 -> Integer.MAX_VALUE;
            case 5 -> Math.nextDown(0x1p63);
            default -> largestDecimal(in.next(), in.next());
        };
        double min = type == 5 ? -0x1p63 : type >= 2 && type <= 4 ? -max - 1 : -max;
        return new StoredGrid(type == 1, min, max, in.next(), (int) in.signed(), in.number(), in.number());
    }

    private static double largestDecimal(int precision, int scale) {
        int nines = Math.min(15, precision);
        return Double.parseDouble("9".repeat(nines) + "e" + (precision - nines - scale));
    }

    double value(long code) {
        double u = (double) (code * step + offset);
        double power = radix == 2 ? Math.scalb(1.0, exponent) : Double.parseDouble("1e" + Math.abs(exponent));
        double value = Math.max(min, Math.min(max, radix == 10 && exponent < 0 ? u / power : u * power));
        return single ? (float) value : value;
    }

    /** Reads corrections, to be applied once the values are known. Their rests are passed over. */
    Consumer<double[]> corrections(Bytes in) {
        int count = in.count();
        if (count == 0) {
            return values -> {};
        }
        long[] skips = in.planes(count);
        long[] distances = in.planes(count);
        in.packed();
        return values -> {
            int cell = -1;
            for (int i = 0; i < count; i++) {
                cell += 1 + (int) skips[i];
                values[cell] = moved(values[cell], Bytes.unzigzag(distances[i]));
            }
        };
    }

    private double moved(double value, long distance) {
        if (single) {
            long rank = flip(Float.floatToRawIntBits((float) value), Integer.MAX_VALUE) + distance;
            return Float.intBitsToFloat((int) flip(rank, Integer.MAX_VALUE));
        }
        long rank = flip(Double.doubleToRawLongBits(value), Long.MAX_VALUE) + distance;
        return Double.longBitsToDouble(flip(rank, Long.MAX_VALUE));
    }

    private static long flip(long bits, long allButSign) {
        return bits < 0 ? bits ^ allButSign : bits;
    }
}
