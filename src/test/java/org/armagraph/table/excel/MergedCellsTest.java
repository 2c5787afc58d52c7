package org.armagraph.table.excel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class MergedCellsTest {
    private final MergedCells.Filler filler =
            MergedCells.in("<mergeCell ref=\"A2:A4\"/><mergeCell ref=\"C2:C4\"/><mergeCell ref=\"D2:D4\"/>")
            .new Filler();

    private List<String> filled(int row, String... cells) {
        List<String> line = new ArrayList<>(List.of(cells));
        filler.fill(row, line);
        return line;
    }

    @Test
    void aMergedLabelCountsInEachOfItsRowsWhicheverColumnItIsIn() {
        assertThat(filled(2, "7", "1.5", "40", "dry")).containsExactly("7", "1.5", "40", "dry");
        assertThat(filled(3)).isEmpty();
        assertThat(filled(4, "", "2.5")).containsExactly("7", "2.5", "", "dry");
        assertThat(filled(5, "", "3.5")).containsExactly("", "3.5");
    }
}
