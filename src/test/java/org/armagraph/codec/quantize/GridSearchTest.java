package org.armagraph.codec.quantize;

import static org.assertj.core.api.Assertions.assertThat;

import org.armagraph.codec.block.ValueType;
import org.junit.jupiter.api.Test;

class GridSearchTest {
    @Test
    void aFewReadingsDisplaceOnlyAGridThatIsTooFineOrFailsThem() {
        double[] whole = {0, 1, 2, 3, 5, 8, 13};
        QuantizerGrid suited = QuantizerGrid.of(ValueType.DOUBLE, 10, -1, 3, 0);
        QuantizerGrid fine = QuantizerGrid.of(ValueType.DOUBLE, 10, -3, 1, 0);
        QuantizerGrid coarse = QuantizerGrid.of(ValueType.DOUBLE, 10, 0, 4, 0);

        assertThat(new GridSearch(ValueType.DOUBLE, 0.2, whole).best(suited)).isSameAs(suited);
        assertThat(new GridSearch(ValueType.DOUBLE, 0.2, whole).best(fine).spacing())
                .isOne();
        assertThat(new GridSearch(ValueType.DOUBLE, 0.2, whole).best(coarse).spacing())
                .isOne();
    }
}
