package org.armagraph.table.excel;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.armagraph.table.infer.NumberParser;
import org.dhatim.fastexcel.reader.CellAddress;

/**
 * The cells of a sheet that span several rows. Only the top one holds the value. pandas and people write an id or a date
 * that way for all the rows that share it.
 *
 * @param lastRows for each top cell's address, such as A2, the number of its last row
 */
record MergedCells(Map<String, Integer> lastRows) implements Serializable {
    private static final Pattern RANGE =
            Pattern.compile("mergeCell\\s+ref=[\"']([A-Z]{1,3})(\\d{1,7}):\\1(\\d{1,7})[\"']");

    /** Those listed in the XML that follows a sheet's last row. */
    static MergedCells in(String xml) {
        return new MergedCells(RANGE.matcher(xml)
                .results()
                .collect(Collectors.toMap(
                        range -> range.group(1) + range.group(2),
                        range -> Integer.parseInt(range.group(3)),
                        Math::max)));
    }

    /** Repeats merged cells in the rows below them, which it must see in order. */
    final class Filler {
        private record Label(String text, int lastRow) {}

        /** The latest merged cell of each column. */
        private final Map<Integer, Label> labels = new HashMap<>();

        /** @param cells those of the row up to its last own one. A merged cell beyond that lengthens the list */
        void fill(int row, List<String> cells) {
            labels.forEach((column, above) -> {
                // A row without a cell of its own stays empty, so that it is passed over.
                while (above.lastRow >= row && !cells.isEmpty() && cells.size() <= column) {
                    cells.add("");
                }
            });
            for (int column = 0; column < cells.size() && !lastRows.isEmpty(); column++) {
                Label above = labels.get(column);
                Integer last = lastRows.get(new CellAddress(row - 1, column).toString());
                // A number that spans rows is one reading, such as a daily total, unless it is the row's id.
                if (last != null && (column == 0 || !NumberParser.isPlain(cells.get(column)))) {
                    labels.put(column, new Label(cells.get(column), last));
                } else if (cells.get(column).isEmpty() && above != null && above.lastRow >= row) {
                    cells.set(column, above.text);
                }
            }
        }
    }
}
