package org.armagraph.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.junit.jupiter.api.Test;

class QrTest {
    @Test
    void agreesWithThePseudoInverseAtEveryShapeAndRank() {
        Random random = new Random(1);
        for (int trial = 0; trial < 200; trial++) {
            int rows = 1 + random.nextInt(12);
            double[][] columns = new double[1 + random.nextInt(8)][];
            for (int j = 0; j < columns.length; j++) {
                columns[j] = j > 0 && random.nextInt(4) == 0
                        ? columns[j - 1].clone()
                        : new ArrayRealVector(random.doubles(rows, -1, 1).toArray())
                                .unitVector()
                                .toArray();
            }
            RealMatrix matrix = MatrixUtils.createRealMatrix(columns).transpose();
            RealVector target = new ArrayRealVector(random.doubles(rows).toArray());
            RealVector expected =
                    new SingularValueDecomposition(matrix).getSolver().solve(target);
            Qr qr = new Qr(columns, 1e-12);
            assertThat(qr.solve(target.toArray())).containsExactly(expected.toArray(), within(1e-8));
            assertThat(new ArrayRealVector(qr.complement(target.toArray())).getNorm())
                    .isCloseTo(matrix.operate(expected).getDistance(target), within(1e-9));
        }
    }

    @Test
    void theScaleOfAColumnDoesNotMakeItDependent() {
        double[][] columns = {{1e100, 1e100}, {1e-100, 0}, {0, 0}};
        double[] solution = new Qr(columns, 1e-12).solve(new double[] {3, 1});
        assertThat(new double[] {solution[0] * 1e100, solution[1] * 1e-100, solution[2]})
                .containsExactly(new double[] {1, 2, 0}, within(1e-14));
    }
}
