package org.armagraph.table.excel;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.LocalTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.armagraph.Messages;
import org.armagraph.table.TimeType;
import org.armagraph.table.csv.TextSource;
import org.armagraph.table.rows.NumberText;
import org.armagraph.table.scan.InputFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.Row;

/**
 * A sheet as comma-separated text, a line for each row, with ISO dates and exact numbers. People lay out a sheet as
 * they do a text file, with titles, units and totals, so the same reader serves.
 *
 * @param others the sheets that are not read
 */
record SheetText(InputFile file, String sheet, List<String> others, MergedCells merged) implements TextSource {
    /** The rows that show which columns the table takes up. */
    private static final int FIRST_ROWS = 300;

    private static final int FIRST_CHARACTERS = 1 << 22;
    private static final int MAX_ROWS = 1 << 24;

    /** Quoted text, escapes, and colours or locales in a number format. */
    private static final Pattern LITERALS = Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+])[^]]*]|general|e[-+]");

    @Override
    public boolean seeks() {
        return false;
    }

    @Override
    public String origin() {
        return "xlsx, sheet " + Messages.quote(sheet)
                + (others.isEmpty() ? "" : " (not " + Messages.list(others) + ")");
    }

    @Override
    public List<String> omitted() {
        return others.isEmpty()
                ? List.of()
                : List.of((others.size() == 1 ? "the sheet " : "the sheets ") + Messages.list(others));
    }

    @Override
    public InputStream open(Configuration hadoop, long offset) throws IOException {
        Workbook workbook = new Workbook(hadoop, file);
        try {
            InputStream text = new Text(workbook);
            text.readNBytes(Math.toIntExact(offset));
            return text;
        } catch (IOException | RuntimeException e) {
            workbook.close();
            throw e instanceof IOException failure ? failure : new IOException(e.getMessage(), e);
        }
    }

    private record Line(int number, List<String> cells) {}

    private final class Text extends InputStream {
        private final Workbook workbook;
        private final boolean from1904;
        private final Iterator<Row> rows;
        private final Deque<Line> ahead = new ArrayDeque<>();
        private final Map<String, String> formats = new HashMap<>();
        private final MergedCells.Filler filler = merged.new Filler();
        private int firstColumn = Integer.MAX_VALUE;
        private int width;
        private int lines;
        private ByteBuffer pending = ByteBuffer.allocate(0);

        Text(Workbook workbook) throws IOException {
            this.workbook = workbook;
            from1904 = workbook.book().isDate1904();
            rows = workbook.book().findSheet(sheet).orElseThrow().openStream().iterator();
            for (long held = 0; ahead.size() < FIRST_ROWS && held < FIRST_CHARACTERS && rows.hasNext(); ) {
                Line line = line(rows.next());
                held += line.cells.stream().mapToInt(String::length).sum();
                ahead.add(line);
                width = Math.max(width, line.cells.size());
                firstColumn = Math.min(firstColumn, line.cells.isEmpty() ? firstColumn : leadingBlanks(line));
            }
            firstColumn = width == 0 ? 0 : firstColumn;
        }

        private int leadingBlanks(Line line) {
            return (int) line.cells.stream().takeWhile(String::isEmpty).count();
        }

        private Line line(Row row) throws IOException {
            List<String> cells = new ArrayList<>();
            int used = 0;
            for (Cell cell : row) {
                String text = cell == null ? "" : text(cell);
                cells.add(text);
                used = text.isEmpty() ? used : cells.size();
            }
            cells.subList(used, cells.size()).clear();
            filler.fill(row.getRowNum(), cells);
            return new Line(row.getRowNum(), cells);
        }

        private String text(Cell cell) throws IOException {
            Object value = cell.getValue();
            if (value instanceof BigDecimal number) {
                return number(number, cell);
            }
            if (value == null && cell.getType() == CellType.FORMULA) {
                throw new IOException("cell " + cell.getAddress() + " holds a formula that was never calculated."
                        + " Open the workbook in a spreadsheet program, and save it");
            }
            String text = value == null
                    ? Objects.toString(cell.getRawValue(), "")
                    : value.toString().strip();
            boolean plain = text.isEmpty() || value instanceof Boolean || cell.getType() == CellType.ERROR;
            return plain ? text : '"' + text.replace("\"", "\"\"") + '"';
        }

        private String number(BigDecimal number, Cell cell) {
            int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
            // These built-in formats are dates in East Asian locales, and are not spelled out in the file.
            boolean localDate = (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
            String format = formats.computeIfAbsent(
                    Objects.toString(cell.getDataFormatString(), localDate ? "d" : ""),
                    code -> LITERALS.matcher(code.toLowerCase(Locale.ROOT)).replaceAll(""));
            double value = number.doubleValue();
            boolean clock = format.contains("h") || format.contains("s");
            boolean date = format.contains("d") || format.contains("y") || (format.contains("m") && !clock);
            if ((!date && !clock) || value < 0 || value >= 3e6 || (!date && value > 1 && format.contains("["))) {
                String text = NumberText.of(value);
                // A format of zeros alone shows the leading zeros of an id.
                boolean padded = format.length() > text.length() && format.matches("0+") && text.matches("\\d+");
                return padded ? format.substring(text.length()) + text : text;
            }
            long millis = Math.round(value * 86_400_000);
            if (!date && value <= 1) {
                return millis == 86_400_000
                        ? "24:00"
                        : LocalTime.ofNanoOfDay(millis * 1_000_000).toString();
            }
            // Serial numbers count a 29 February 1900 that never was.
            long days = from1904 ? 24_107 : value < 60 ? 25_568 : 25_569;
            long micros = (millis - days * 86_400_000) * 1000;
            return !clock && millis % 86_400_000 == 0
                    ? TimeType.DATE.format(micros / 86_400_000_000L)
                    : TimeType.LOCAL.format(micros);
        }

        private boolean advance() throws IOException {
            Line line = !ahead.isEmpty() ? ahead.remove() : rows.hasNext() ? line(rows.next()) : null;
            if (line == null) {
                return false;
            }
            if (line.number > MAX_ROWS || (!line.cells.isEmpty() && leadingBlanks(line) < firstColumn)) {
                throw new IOException("row " + line.number + " has a cell outside the table. Remove it");
            }
            StringBuilder text = new StringBuilder("\n".repeat(Math.max(0, line.number - lines - 1)));
            for (int column = firstColumn; column < Math.max(width, line.cells.size()); column++) {
                text.append(column > firstColumn ? "," : "")
                        .append(column < line.cells.size() ? line.cells.get(column) : "");
            }
            lines = line.number;
            pending = ByteBuffer.wrap(text.append('\n').toString().getBytes(StandardCharsets.UTF_8));
            return true;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public int read(byte[] bytes, int from, int count) throws IOException {
            try {
                if (count > 0 && !pending.hasRemaining() && !advance()) {
                    return -1;
                }
            } catch (RuntimeException e) {
                throw new IOException("the sheet is damaged below row " + lines, e);
            }
            int taken = Math.min(count, pending.remaining());
            pending.get(bytes, from, taken);
            return taken;
        }

        @Override
        public void close() throws IOException {
            workbook.close();
        }
    }
}
