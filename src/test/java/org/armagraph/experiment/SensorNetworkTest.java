package org.armagraph.experiment;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.armagraph.BadInputException;
import org.armagraph.table.Layout;
import org.junit.jupiter.api.Test;

class SensorNetworkTest {
    @Test
    void hoursWhoseSumOverflowsAreRefused() {
        assertThatThrownBy(() -> new SensorNetwork(1, 0, 0).table(null, Long.MAX_VALUE, 1, Layout.WIDE))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("--start");
    }
}
