package org.armagraph.linalg;

import static org.armagraph.linalg.PanelFixtures.lane;
import static org.armagraph.linalg.PanelFixtures.panel;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PanelsTest {
    private static final int SIZE = 37;

    /** Every array after each kernel has run once on the same random data. */
    private static double[][] exercise(PanelKernels kernels) {
        Random random = new Random(1);
        SparseMatrix m = PanelFixtures.matrix(random, SIZE, 4);
        SparseMatrix below = m.map((row, column, value) -> column < row ? value : 0);
        SparseMatrix above = below.transpose();
        double[] x = panel(random, SIZE);
        double[] y = panel(random, SIZE);
        double[] z = panel(random, SIZE);
        double[] w = panel(random, SIZE);
        EisenstatPreconditioner split = EisenstatPreconditioner.of(below.combine(above, Double::sum)
                .combine(SparseMatrix.diagonal(random.doubles(SIZE, 5, 9).toArray()), Double::sum));
        double[] a = panel(random, 1);
        double[] b = panel(random, 1);
        double[] dots = panel(random, 1);
        List<double[]> states = new ArrayList<>();
        for (Runnable kernel : List.<Runnable>of(
                () -> kernels.multiply(m, x, y, dots),
                () -> kernels.recur(m, 2, x, -1, y, a, z),
                () -> kernels.combine(a, x, b, y, dots),
                () -> kernels.advance(a, x, y, b, z, dots),
                () -> kernels.dot(x, z, dots),
                () -> kernels.splitBackward(split, b, x, y, z, dots),
                () -> kernels.splitForward(split, a, y, z, x, w, dots),
                () -> kernels.sweep(above.transpose(), 1, x, y),
                () -> kernels.sweep(above, random.doubles(above.nonzeros()).toArray(), -1, y, z),
                () -> kernels.scatter(
                        ReverseCuthillMcKee.order(m), random.doubles(SIZE).toArray(), z, x))) {
            kernel.run();
            states.addAll(List.of(x.clone(), y.clone(), z.clone(), w.clone(), dots.clone()));
        }
        return states.toArray(double[][]::new);
    }

    @Test
    void vectorAndPlainKernelsGiveTheSameBits() {
        assertThat(Panels.KERNELS instanceof ScalarPanels).isNotEqualTo(Simd.available());
        assertThat(exercise(Panels.KERNELS)).isDeepEqualTo(exercise(new ScalarPanels()));
    }

    @Test
    void eachLaneIsAPlainProduct() {
        Random random = new Random(2);
        SparseMatrix m = PanelFixtures.matrix(random, SIZE, 4);
        double[] x = panel(random, SIZE);
        double[] y = Panels.zeros(SIZE);
        Krylov.Operator.of(m).apply(x, y);
        for (int lane = 0; lane < Panels.LANES; lane++) {
            assertThat(lane(y, lane)).containsExactly(m.multiply(lane(x, lane)));
        }
    }
}
