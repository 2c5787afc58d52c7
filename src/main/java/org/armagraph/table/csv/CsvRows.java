package org.armagraph.table.csv;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.infer.CellShapes;
import org.armagraph.table.infer.FormatEvidence;
import org.armagraph.table.infer.FormatSniffer;
import org.armagraph.table.infer.SourcePosition;
import org.armagraph.table.infer.TimeParser;
import org.armagraph.table.scan.CellParser;
import org.armagraph.table.scan.IdCache;
import org.armagraph.table.scan.NumberCells;
import org.armagraph.table.scan.Records;
import org.jspecify.annotations.Nullable;

/**
 * The rows of data in one part of a text table. Blank rows, comments, repeats of the header and a footer are passed
 * over. Any other row that is not data is an error, and so is a supposed footer with data after it.
 */
final class CsvRows implements Records {
    private static final Pattern FOOTER = Pattern.compile(
            "(?i)\\(?\\d+ (rows?|records?|lines?)\\b.*|[^\\d]*:( .*)?|©.*|((grand )?totals?|sum|mean|average|count|min"
                    + "|max|m(in|ax)imum|median|avg|std|st[ .]?dev|eof|end|notes?|generated|exported|copyright)( .*)?");

    private final CsvTokenizer cells;

    private final CsvFile csv;
    private final Lines lines;
    private final long part;
    private final long end;
    private final FormatSniffer sniffer;
    private final int key;
    private final boolean generated;
    private long line;
    private long linesInPart;

    /**
     * Reads the rows that start at or after byte {@code from} and before byte {@code to}.
     *
     * @param key a column that holds a time in every row of data, or -1
     */
    CsvRows(Configuration hadoop, CsvFile csv, long from, long to, int key, FormatSniffer sniffer) throws IOException {
        this.csv = csv;
        this.generated = csv.source().origin() != null;
        this.cells = new CsvTokenizer(csv.delimiter());
        this.lines = Lines.from(hadoop, csv.source(), csv.encoding(), csv.start(), from);
        this.part = from;
        this.end = to;
        this.sniffer = sniffer;
        this.key = key;
        lines.count = from == csv.start() ? csv.data().lines() : 0;
        linesInPart = lines.count;
    }

    /** The current row, or the one at fault after an exception. */
    @Override
    public SourcePosition place() {
        return new SourcePosition(csv.file().name(), part, line);
    }

    @Override
    public SourcePosition last() {
        return new SourcePosition(csv.file().name(), part, linesInPart);
    }

    @Override
    public List<String> names() {
        return csv.names();
    }

    @Override
    public String text(int column) {
        return cells.name(column);
    }

    @Override
    public boolean isQuoted(int column) {
        // In a file, quotes mark a cell as text only if some other cell has none.
        return cells.isQuoted(column) && (generated || !cells.isAllQuoted());
    }

    @Override
    public @Nullable BadInputException parseTime(int column, TimeParser parser) {
        return parser.parse(cells.text, cells.start(column), cells.end(column));
    }

    @Override
    public void parseValue(int column, CellParser parser, int row) {
        if (!generated && parser instanceof NumberCells numbers) {
            numbers.parse(cells.text, cells.start(column), cells.end(column), row, column);
        } else {
            Records.super.parseValue(column, parser, row);
        }
    }

    @Override
    public int lookUp(int column, IdCache cache, IntSupplier resolve) {
        return cache.node(cells.text, cells.start(column), cells.end(column), resolve);
    }

    @Override
    public boolean next() throws IOException {
        return next(() -> null);
    }

    @Override
    public boolean next(Supplier<@Nullable BadInputException> objection) throws IOException {
        long footerLine = 0;
        BadInputException footerFault = null;
        while (lines.offset() < end || footerFault != null) {
            boolean inPart = lines.offset() < end;
            line = lines.count + 1;
            if (!cells.read(lines)) {
                break;
            }
            linesInPart = inPart ? lines.count : linesInPart;
            if (cells.multiline) {
                sniffer.see(FormatEvidence.NEEDS_WHOLE_FILE, "");
            }
            if (cells.used > 0 && cells.comment && !isHeader()) {
                sniffer.see(FormatEvidence.COMMENT, "");
            }
            if (cells.used == 0 || cells.comment || isHeader()) {
                continue;
            }
            int width = csv.names().size();
            boolean fits = cells.count >= csv.leastCells() && cells.used <= width;
            if (cells.count < width) {
                cells.pad(width);
            }
            BadInputException fault = fits ? objection.get() : misfit(width);
            if (fault == null && footerFault == null) {
                return true;
            }
            if (fault != null && (isComment() || csv.preamble().contains(cells.names()))) {
                sniffer.see(FormatEvidence.COMMENT, "");
                continue;
            }
            if (fault != null && startsAsHeader()) {
                throw new BadInputException("another header starts here. Give each table a file of its own, or if their"
                        + " columns mean the same, pick the rows of data with --where.");
            }
            if (fault == null || !isFooter(fits)) {
                line = footerFault == null ? line : footerLine;
                if (footerFault == null && cells.count < csv.leastCells() && nextIsAsShort()) {
                    throw Objects.requireNonNull(fault).withRemedy("--pad-rows");
                }

                throw Objects.requireNonNull(footerFault == null ? fault : footerFault);
            }
            if (footerFault == null) {
                footerLine = line;
                footerFault = fault;
                sniffer.see(FormatEvidence.FOOTER, String.join(" ", cells.names()));
            }
        }
        return false;
    }

    /** A row that starts with a hash, but not with an id such as #12 or a spreadsheet's error such as #REF!. */
    private boolean isComment() {
        return cells.get(0).startsWith("#") && !cells.get(0).matches("#(#+|[A-Z/0]+[!?]?|\\d+)");
    }

    private boolean startsAsHeader() {
        return key >= 0
                && !csv.header().equals(csv.data())
                && cells.get(key).equals(csv.names().get(key))
                && !cells.isEmpty(key);
    }

    /** Two rows of one length are the writer's habit, and one is damage. Between spaces, any cell may be the one left out. */
    private boolean nextIsAsShort() throws IOException {
        int count = cells.count;
        return !CsvTokenizer.isSpaced(csv.delimiter()) && cells.read(lines) && cells.count == count;
    }

    private boolean isHeader() {
        List<String> names = csv.names();
        int last = names.size() - 1;
        return cells.used == names.size()
                && cells.end(last) - cells.start(last) == names.get(last).length()
                && cells.end(0) == names.get(0).length()
                && cells.names().equals(names);
    }

    private BadInputException misfit(int width) {
        String wayOut = CsvTokenizer.isSpaced(csv.delimiter())
                ? "Between spaces, write a missing value as NA and put names with spaces in quotes. If only the last cells are left out, name all columns with --header-line and --columns, and pass --pad-rows."
                : cells.count < csv.leastCells()
                        ? "Is the row cut short? If rows leave out their last cells, pass --pad-rows."
                        : "Quote cells that hold the delimiter, or pass --delimiter, or name all columns with --header-line and --columns.";
        int found = cells.count < csv.leastCells() ? cells.count : cells.used;
        return new BadInputException(
                "the row has " + Messages.count(found, "cell") + ", but the header has " + width + ". " + wayOut);
    }

    private boolean isFooter(boolean fits) {
        List<String> filled =
                cells.names().stream().filter(cell -> !cell.isEmpty()).toList();
        boolean startsAsTime = key >= 0 && cells.get(key).matches("(?s)[-+]?\\d.*");
        String whole = CsvTokenizer.isSpaced(csv.delimiter()) ? String.join(" ", filled) : filled.get(0);
        String opening = whole.substring(0, Math.min(whole.length(), 200));
        if (cells.get(0).equalsIgnoreCase("total")
                || (FOOTER.matcher(opening).matches() && !(key > 0 && startsAsTime))) {
            return true;
        }
        boolean wordsOnly = filled.stream().noneMatch(CellShapes::isNumeric);
        boolean prose = opening.matches("(?s)\\P{N}*\\p{L}\\S* \\p{L}.*");
        if (key < 0) {
            return wordsOnly && filled.size() == 1 && (prose || opening.matches("\\p{Punct}+"));
        }
        return !startsAsTime && (wordsOnly || (prose && !fits && key == 0));
    }

    @Override
    public void close() throws IOException {
        lines.close();
    }
}
