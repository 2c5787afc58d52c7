package org.armagraph.table.scan;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.armagraph.Messages;
import org.armagraph.table.infer.ColumnEvidence;
import org.armagraph.table.infer.FormatSniffer;
import org.armagraph.table.infer.NumberParser;
import org.armagraph.table.infer.Remarks;
import org.armagraph.table.infer.SignalColumns;
import org.armagraph.table.rows.RowBatch;

/** Reads cells as text or as booleans. It gathers the same evidence as reading numbers would, so that passes agree. */
final class TextCells implements CellParser {
    /** What R, databases and spreadsheets write for a gap in text. Words such as None are values here. */
    private static final Set<String> GAPS = Set.of("NA", "<NA>", "#N/A", "NULL", "\\N");

    private static final int MOST_WORDS = 1 << 12;

    private final RowBatch rows;
    private final boolean booleans;
    /** Whether {@code --text-column} names the column, so that NA in it is text. */
    private final boolean verbatim;

    private boolean gapNoted;
    private final Remarks remarks;
    private final List<String> names;
    private final List<String> missing;
    private final ColumnEvidence evidence;
    private final RowBatch scratch = new RowBatch(1);
    private final NumberCells judge;

    /** Words that have been judged. All rows with the same word share one string. */
    private final Map<String, String> words = new HashMap<>();

    TextCells(
            PartitionReader reader,
            SignalColumns columns,
            ColumnEvidence evidence,
            boolean booleans,
            boolean verbatim) {
        this.verbatim = verbatim;
        this.remarks = reader.sniffer.remarks;
        this.names = columns.names();
        this.rows = reader.rows;
        this.booleans = booleans;
        this.missing = reader.options.missing.stream().map(String::strip).toList();
        this.evidence = evidence;
        // Text says nothing of the table's decimal mark.
        FormatSniffer aside = reader.sniffer.detached();
        NumberParser numbers = reader.numbers.exact(aside);
        judge = new NumberCells(numbers, aside, scratch, reader.options.suffixes, columns, evidence, false);
    }

    static boolean isBoolean(String cell) {
        return cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false");
    }

    @Override
    public void parse(String cell, boolean quoted, int row, int column) {
        String text = words.get(cell);
        if (text != null) {
            evidence.words++;
            evidence.booleans += isBoolean(text) ? 1 : 0;
        } else {
            text = cell;
            long before = evidence.words;
            scratch.clear();
            judge.parse(cell, quoted, scratch.add(0, 0), column);
            if (evidence.words > before && words.size() < MOST_WORDS) {
                words.put(cell, cell);
            }
        }
        if ((text.isEmpty() && !quoted) || missing.contains(text)) {
            return;
        }
        if (!booleans && (quoted || verbatim || !GAPS.contains(text))) {
            rows.setText(row, text);
        } else if (isBoolean(text)) {
            rows.set(row, text.equalsIgnoreCase("true") ? 1 : 0);
        } else if (!booleans && !gapNoted && text.equals("NA")) {
            // The one mark that is also a code, as for Namibia or North America.
            remarks.phrase("NA in " + Messages.quote(names.get(column)) + " read as a gap");
            gapNoted = true;
        }
    }
}
