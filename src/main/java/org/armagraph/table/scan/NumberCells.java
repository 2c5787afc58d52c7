package org.armagraph.table.scan;

import java.util.regex.Pattern;
import org.armagraph.codec.block.Block;
import org.armagraph.table.ReadOptions.Suffixes;
import org.armagraph.table.infer.CellRefusal;
import org.armagraph.table.infer.ColumnEvidence;
import org.armagraph.table.infer.FormatSniffer;
import org.armagraph.table.infer.NumberParser;
import org.armagraph.table.infer.SignalColumns;
import org.armagraph.table.infer.Suffixed;
import org.armagraph.table.rows.RowBatch;
import org.jspecify.annotations.Nullable;

/**
 * Reads cells as numbers. Where a column must be of numbers, any other cell is refused at once. Where its type is open,
 * such a cell is counted in the column's evidence, which decides when the whole table has been seen.
 */
public final class NumberCells implements CellParser {
    /** Numbers that may as well be a version, a phone number or a hexadecimal code. */
    private static final Pattern RESPELLED = Pattern.compile("\\d+\\.\\d+0|\\+\\d+|\\d+[eEdD]\\d+");

    private final NumberParser numbers;
    private final FormatSniffer sniffer;
    private final RowBatch rows;
    private final Suffixes suffixes;
    private final SignalColumns columns;
    private final @Nullable ColumnEvidence evidence;
    private final boolean hasUnit;

    NumberCells(
            NumberParser numbers,
            FormatSniffer sniffer,
            RowBatch rows,
            Suffixes suffixes,
            SignalColumns columns,
            @Nullable ColumnEvidence evidence,
            boolean hasUnit) {
        this.numbers = numbers;
        this.sniffer = sniffer;
        this.rows = rows;
        this.suffixes = suffixes;
        this.columns = columns;
        this.evidence = evidence;
        this.hasUnit = hasUnit && suffixes != Suffixes.DROP;
    }

    @Override
    public void parse(String cell, boolean quoted, int row, int column) {
        numbers.quoted(quoted);
        parse(cell.toCharArray(), 0, cell.length(), row, column);
        if (quoted
                && evidence != null
                && evidence.respelled == null
                && rows.isFinite(row)
                && RESPELLED.matcher(cell).matches()) {
            evidence.respelled = sniffer.example(cell);
        }
    }

    public void parse(char[] text, int from, int to, int row, int column) {
        if (!numbers.parse(text, from, to, rows, row)) {
            rows.setNull(row);
            parseOther(new String(text, from, to - from).strip(), row, column);
        } else if (evidence != null || hasUnit) {
            see(text, from, to, row, column);
        }
    }

    /** Gathers the evidence of a cell that is a number or a gap. */
    private void see(char[] text, int from, int to, int row, int column) {
        if (rows.states[row] != Block.NULL) {
            if (hasUnit && rows.isFinite(row)) {
                seeUnit(column, "", new String(text, from, to - from));
            }
            if (evidence != null) {
                evidence.numbers++;
                seeNumber(evidence, row);
                evidence.idLike |= numbers.wasIdLike() && !columns.isTimePart(column);
            }
        } else if (evidence != null && evidence.gapWord == null && evidence.numbers == 0 && to > from) {
            String mark = new String(text, from, to - from);
            evidence.gapWord = mark.matches("(?i)none|mm|mq") ? sniffer.example(mark) : null;
        }
    }

    private void seeNumber(ColumnEvidence seen, int row) {
        seen.fraction |= !numbers.wasInteger() && !numbers.wasIdLike();
        seen.large |= Math.abs(rows.values[row]) > Integer.MAX_VALUE;
        if (seen.beyondDouble == null && rows.exact(row) != null) {
            seen.beyondDouble = sniffer.example(String.valueOf(rows.exact(row)));
        }
    }

    private void seeUnit(int column, String unit, String cell) {
        sniffer.remarks.unit(columns.names().get(column), unit, () -> sniffer.example(cell));
    }

    private void parseOther(String cell, int row, int column) {
        Suffixed parts = Suffixed.of(cell);
        if (parts == null
                || !numbers.parse(
                        parts.number().toCharArray(), 0, parts.number().length(), rows, row)) {
            rows.setNull(row);
            parseWord(cell, column);
            return;
        }
        if (evidence != null) {
            seeNumber(evidence, row);
        }
        if (hasUnit && parts.isUnit()) {
            seeUnit(column, parts.mark(), cell);
            if (evidence != null) {
                evidence.numbers++;
            }
            return;
        }
        if (evidence != null && evidence.suffixed++ == 0) {
            evidence.firstSuffixed = sniffer.example(cell);
        }
        pass(cell, parts.mark(), true, column);
        if (suffixes != Suffixes.DROP) {
            rows.setNull(row);
        }
    }

    private void parseWord(String cell, int column) {
        boolean flag = Suffixed.isFlag(cell);
        if (evidence != null) {
            // The example is the first word that is no flag, if --suffixes lets flags pass.
            if (evidence.words++ == 0 || (!flag && !evidence.prose && suffixes != Suffixes.REFUSE)) {
                evidence.firstWord = sniffer.example(cell);
            }
            evidence.prose |= !flag;
            evidence.booleans += TextCells.isBoolean(cell) ? 1 : 0;
        }
        pass(cell, cell, flag, column);
    }

    /** Notes a suffix that {@code --suffixes} deals with, and refuses any other cell of a column of numbers. */
    private void pass(String cell, String mark, boolean isMark, int column) {
        if (isMark && suffixes != Suffixes.REFUSE) {
            sniffer.remarks.mark(mark);
        } else if (evidence == null) {
            throw CellRefusal.of(cell, columns, column);
        }
    }
}
