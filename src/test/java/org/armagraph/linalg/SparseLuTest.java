package org.armagraph.linalg;

import static org.armagraph.linalg.PanelFixtures.lane;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.linear.ArrayFieldVector;
import org.apache.commons.math3.linear.FieldLUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.jupiter.api.Test;

class SparseLuTest {
    private static final double NO_LIMIT = Double.POSITIVE_INFINITY;

    @Test
    void agreesWithADenseComplexSolve() {
        Random random = new Random(7);
        for (int trial = 0; trial < 60; trial++) {
            int size = 1 + random.nextInt(40);
            SparseMatrix raw = PanelFixtures.matrix(random, size, 1 + trial % 4);
            int[] order = MinimumDegree.of(raw, NO_LIMIT, NO_LIMIT).order();
            assertThat(order).containsExactlyInAnyOrder(IntStream.range(0, size).toArray());
            SparseMatrix m = raw.select(order);
            Complex pole = new Complex(0.3 + random.nextDouble(), trial % 2 * random.nextGaussian());
            Complex weight = new Complex(random.nextGaussian(), random.nextGaussian());
            double[] x = PanelFixtures.panel(random, size);
            double[] y = Panels.zeros(size);
            SparseLu.of(m, pole, weight, 0, Integer.MAX_VALUE).addTo(x, y, Panels.zeros(size), Panels.zeros(size));

            Complex[][] dense = new Complex[size][size];
            for (int i = 0; i < size; i++) {
                for (int j = 0; j < size; j++) {
                    dense[i][j] = new Complex(m.entry(i, j)).subtract(i == j ? pole : Complex.ZERO);
                }
            }
            Complex[] right =
                    Arrays.stream(lane(x, 3)).mapToObj(weight::multiply).toArray(Complex[]::new);
            Complex[] exact = new FieldLUDecomposition<>(MatrixUtils.createFieldMatrix(dense))
                    .getSolver()
                    .solve(new ArrayFieldVector<>(right))
                    .toArray();
            assertThat(lane(y, 3))
                    .containsExactly(
                            Arrays.stream(exact).mapToDouble(Complex::getReal).toArray(), within(1e-8));
        }
    }

    @Test
    void pivotsPastAZeroDiagonal() {
        Random random = new Random(8);
        int size = 200;
        int[] rows = IntStream.range(0, size).toArray();
        double[] ones = new double[size];
        Arrays.fill(ones, 3);
        SparseMatrix m = SparseMatrix.of(
                        size, rows, Arrays.stream(rows).map(i -> (i + 7) % size).toArray(), ones, Double::sum)
                .combine(PanelFixtures.matrix(random, size, 2), Double::sum);
        double[] x = PanelFixtures.panel(random, size);
        double[] y = Panels.zeros(size);
        SparseLu.of(m, Complex.ZERO, Complex.ONE, 0, Integer.MAX_VALUE).addTo(x, y, Panels.zeros(size), new double[0]);
        assertThat(m.multiply(lane(y, 9))).containsExactly(lane(x, 9), within(1e-9));
        assertThat(SparseLu.of(m, Complex.ZERO, Complex.ONE, 0, 100)).isNull();
    }

    @Test
    void refusesASingularMatrix() {
        SparseMatrix m = SparseMatrix.diagonal(new double[] {1, 2, 3});
        assertThatThrownBy(() -> SparseLu.of(m, new Complex(2), Complex.ONE, 0, 10))
                .isInstanceOf(ArithmeticException.class);
    }

    @Test
    void ordersAGridFarBetterThanItsBandAndGivesUpAtItsLimits() {
        int side = 60;
        int[] from = IntStream.range(0, 2 * side * side).map(e -> e / 2).toArray();
        int[] to = IntStream.range(0, from.length)
                .map(e -> e % 2 == 0 ? Math.max(from[e] - side, from[e] % side) : from[e] - Math.min(1, from[e] % side))
                .toArray();
        SparseMatrix grid = SparseMatrix.of(
                side * side, from, to, new Random(9).doubles(from.length).toArray(), Double::sum);
        MinimumDegree.Elimination elimination = MinimumDegree.of(grid, NO_LIMIT, NO_LIMIT);
        assertThat(elimination.fill()).isLessThan(0.3 * side * side * side);
        SparseMatrix ordered = grid.combine(grid.transpose(), Double::sum).select(elimination.order());
        int predicted = (int) elimination.fill();
        assertThat(SparseLu.of(ordered, new Complex(-9), Complex.ONE, 0, predicted))
                .isNotNull();
        assertThat(SparseLu.of(ordered, new Complex(-9), Complex.ONE, 0, predicted - 1))
                .isNull();
        assertThat(MinimumDegree.of(grid, predicted / 2.0, NO_LIMIT)).isNull();
        assertThat(MinimumDegree.of(grid, NO_LIMIT, elimination.work() / 2)).isNull();
    }
}
