package org.armagraph.codec.reference;

import java.util.Arrays;

/** The page's table of probabilities for one context. */
final class Table {
    /** The w merged classes from k, the distance, and the n merged fractions from j. */
    record Context(int k, int w, int distance, int j, int n) {
        static Context of(int h, int distance, int fraction) {
            int sizeClass = h < 32 ? h : 28 + h % 4;
            int w = sizeClass < 8 ? 4 : sizeClass < 16 ? 2 : 1;
            int n = sizeClass < 12 ? 1 : sizeClass < 20 ? 3 : sizeClass < 24 ? 5 : 15;
            return new Context(sizeClass / w * w, w, distance, 1 + (fraction - 1) / n * n, n);
        }
    }

    final int[] counts = new int[58];
    final int[] starts = new int[59];
    private final float[] priors = new float[58];
    private final Context context;
    private int due;

    Table(Context context, int tail) {
        this.context = context;
        int nu = new int[] {2, 4, 8, 24}[tail];
        double size = (1 + (context.k % 4 + context.w / 2.0) / 4) * Math.scalb(1.0, Math.min(context.k / 4, 6) - 4);
        double mu = (context.j + (context.n - 1) / 2.0 - 8) / 15;
        double width =
                Math.sqrt(Math.max(size * size - 0.05, 0.2 * size * size)) / new double[] {1.5, 1, 0.88, 0.82}[tail];
        double before = 0;
        for (int rank = 0; rank <= 56; rank++) {
            int zigzag = rank < 32 ? rank : ((5 + rank % 4) << (3 + (rank - 32) / 4)) - 1;
            int most = zigzag / 2;
            int least = -((zigzag + 1) / 2);
            double h =
                    rank == 56 ? 1 : student((most + 0.5 - mu) / width, nu) - student((least - 0.5 - mu) / width, nu);
            priors[rank < 32 ? (int) Bytes.unzigzag(rank) + 16 : rank] =
                    (float) ((1 - 0x1p-12) * Math.max(0, h - before));
            before = h;
        }
        priors[57] = 0x1p-12f;
        build();
    }

    private static double student(double x, int nu) {
        double c = nu / (nu + x * x);
        double sum = 0;
        double term = 1;
        for (int l = 1; l <= nu / 2; l++) {
            sum += term;
            term *= c * (2 * l - 1) / (2 * l);
        }
        return 0.5 * sum * x / Math.sqrt(nu + x * x);
    }

    int symbolAt(int slot) {
        int y = 0;
        while (starts[y + 1] <= slot) {
            y++;
        }
        return y;
    }

    void buildIfDue() {
        if (Arrays.stream(counts).sum() >= due) {
            build();
        }
    }

    private int side(int y) {
        boolean near = context.k < 28 && Math.abs(context.distance) <= 3 && y < 32;
        return y == 57 ? 1 : near ? 1 + Integer.signum(y - 16 + context.distance) : 2;
    }

    private void build() {
        float[] n = new float[3];
        float[] pi = new float[3];
        for (int y = 0; y < 58; y++) {
            n[side(y)] += (float) counts[y];
            pi[side(y)] += priors[y];
        }
        int total = Arrays.stream(counts).sum();
        float f = 32709f / (total + 24);
        float g = 0;
        for (int y = 57; y >= 1; y--) {
            int side = side(y);
            float factor = pi[side] == 0 ? 1 : (n[side] + 24 * pi[side]) / (n[side] + 600 * pi[side]);
            g += (counts[y] + 600 * priors[y]) * factor;
            starts[y] = 32710 + y - (int) (g * f);
        }
        starts[58] = 1 << 15;
        if (total > 16384) {
            Arrays.setAll(counts, y -> counts[y] / 2);
        }
        due = Arrays.stream(counts).sum() + Math.min(16 + total, 8192);
    }
}
