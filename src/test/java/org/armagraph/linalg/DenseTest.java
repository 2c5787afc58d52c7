package org.armagraph.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DenseTest {
    @Test
    void threadsDoNotDisturbEachOthersEigenvectors() {
        Random random = new Random(1);
        double[][] matrix = new double[24][];
        Arrays.setAll(matrix, row -> random.doubles(24, -1, 1).toArray());
        double[][] alone = Dense.eigen(matrix).vectors();
        assertThat(IntStream.range(0, 400)
                        .parallel()
                        .filter(run -> !Arrays.deepEquals(Dense.eigen(matrix).vectors(), alone)))
                .isEmpty();
    }
}
