package org.armagraph.linalg;

import static org.armagraph.linalg.Panels.LANES;

import java.util.Random;
import java.util.stream.IntStream;

/** Random sparse matrices and panels. */
final class PanelFixtures {
    private PanelFixtures() {}

    static SparseMatrix matrix(Random random, int size, int perRow) {
        int count = size * perRow;
        return SparseMatrix.of(
                size,
                random.ints(count, 0, size).toArray(),
                random.ints(count, 0, size).toArray(),
                random.doubles(count, -1, 1).toArray(),
                Double::sum);
    }

    static double[] panel(Random random, int size) {
        return random.doubles((long) size * LANES, -1, 1).toArray();
    }

    static double[] lane(double[] panel, int lane) {
        return IntStream.range(0, panel.length / LANES)
                .mapToDouble(i -> panel[i * LANES + lane])
                .toArray();
    }
}
