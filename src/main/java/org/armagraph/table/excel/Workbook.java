package org.armagraph.table.excel;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.hadoop.conf.Configuration;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.csv.CsvFile;
import org.armagraph.table.csv.FirstLines;
import org.armagraph.table.scan.InputFile;
import org.armagraph.table.scan.NotATable;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** An open xlsx workbook. A zip needs random access, so one on another file system is copied to a local file first. */
public final class Workbook implements Closeable {
    private static final long MAX_UNPACKED = 4L << 30;

    /** Sheets are streamed, but the other parts, such as the table of strings, are held in memory. */
    private static final long MAX_HELD = 128L << 20;

    /** A row is held whole. This also bounds what follows the last row, such as merged cells and links. */
    private static final int MAX_ROW = 16 << 20;

    /** The bytes that end a row's closing tag, {@code row>}. */
    private static final int ROW_END = 0x726F773E;

    private final java.nio.file.Path local;
    private final boolean copied;
    private @Nullable ReadableWorkbook book;

    Workbook(Configuration hadoop, InputFile file) throws IOException {
        file.requireUnchanged(hadoop);
        copied = !"file".equals(file.path().toUri().getScheme());
        local = copied
                ? Files.createTempFile("armagraph", ".xlsx")
                : java.nio.file.Path.of(file.path().toUri().getPath());
        if (copied) {
            try (InputStream in = file.open(hadoop)) {
                Files.copy(in, local, StandardCopyOption.REPLACE_EXISTING);
            } catch (IOException e) {
                close();
                throw e;
            }
        }
    }

    /** The sheet that {@code --sheet} names, or the only one that holds anything, or the only one with such a header. */
    public static CsvFile detect(
            Configuration hadoop, InputFile file, ReadOptions options, Predicate<List<String>> isHeader) {
        List<String> names;
        List<String> all;
        Map<String, MergedCells> merged;
        try (Workbook workbook = new Workbook(hadoop, file)) {
            merged = workbook.bySheet(workbook.requireModest());
            names = workbook.sheets(options.sheet);
            all = workbook.book().getSheets().map(Sheet::getName).toList();
        } catch (BadInputException e) {
            throw new BadInputException(file.name() + ": " + e.getMessage(), e);
        } catch (IOException | RuntimeException e) {
            throw InputFile.unreadable(file.name(), e);
        }
        Map<String, CsvFile> tables = new LinkedHashMap<>();
        for (String name : names) {
            List<String> others =
                    all.stream().filter(other -> !other.equals(name)).toList();
            try {
                FirstLines text = FirstLines.read(
                        hadoop,
                        new SheetText(file, name, others, merged.getOrDefault(name, MergedCells.in(""))),
                        options);
                tables.put(name, CsvFile.detect(text, options, isHeader));
            } catch (NotATable empty) {
                if (names.size() == 1) {
                    throw empty;
                }
            }
        }
        List<CsvFile> known = tables.values().stream()
                .filter(table -> tables.size() == 1 || table.recognized())
                .toList();
        if (known.size() != 1) {
            BadInputException fault = new BadInputException(file.name() + " has the sheets " + Messages.list(names)
                    + ". Choose one with --sheet, or for nodes and edges write FILE.xlsx#SHEET.");
            throw known.isEmpty() ? new NotATable(fault) : fault;
        }
        return known.get(0);
    }

    /** The merged cells of each sheet by its name, given them by the name of its part of the zip. */
    private Map<String, MergedCells> bySheet(Map<String, MergedCells> byPart) throws IOException {
        Map<String, MergedCells> merged = new HashMap<>();
        try (ZipFile zip = new ZipFile(local.toFile())) {
            ZipEntry links = zip.getEntry("xl/_rels/workbook.xml.rels");
            if (links == null || byPart.isEmpty()) {
                return merged;
            }
            String[] elements =
                    new String(zip.getInputStream(links).readAllBytes(), StandardCharsets.UTF_8).split("<", -1);
            book().getSheets()
                    .forEach(sheet -> byPart.forEach((part, cells) -> {
                        if (Stream.of(elements)
                                .anyMatch(link ->
                                        link.contains('"' + sheet.getId() + '"') && link.contains(part + '"'))) {
                            merged.put(sheet.getName(), cells);
                        }
                    }));
        }
        return merged;
    }

    /**
     * Unpacks every part that will be parsed, since the sizes that a zip declares need not be true.
     *
     * @return the merged cells of the parts that have any, which the library does not report
     */
    private Map<String, MergedCells> requireModest() throws IOException {
        Map<String, MergedCells> merged = new HashMap<>();
        try (ZipFile zip = new ZipFile(local.toFile())) {
            List<? extends ZipEntry> parts = zip.stream()
                    .filter(part -> part.getName().matches("(?is).*\\.(xml|rels)"))
                    .toList();
            long total = 0;
            for (ZipEntry part : parts) {
                total += Math.min(part.getSize(), MAX_UNPACKED + 1);
                boolean streamed = part.getName().matches("(?is).*(worksheets/[^/]*|calcChain\\.xml|pivotCache.*)");
                if (total > MAX_UNPACKED || (!streamed && part.getSize() > MAX_HELD)) {
                    throw new BadInputException("the workbook unpacks to more than the limit of 4 GiB, or of 128 MiB"
                            + " of strings. Save the sheet as CSV.");
                }
            }
            byte[] buffer = new byte[1 << 16];
            for (ZipEntry part : parts) {
                try (InputStream in = zip.getInputStream(part)) {
                    long left = part.getSize();
                    boolean sheet = part.getName().contains("worksheets/");
                    ByteArrayOutputStream afterRows = new ByteArrayOutputStream();
                    for (int read, row = 0, last = 0; (read = in.read(buffer)) >= 0; ) {
                        left -= read;
                        for (int at = 0; at < read; at++) {
                            last = (last << 8) | (buffer[at] & 0xFF);
                            row = last == ROW_END || !sheet ? 0 : row + 1;
                        }
                        if (left < 0 || row > MAX_ROW) {
                            throw new BadInputException(
                                    "the workbook is damaged, or has a row beyond the limit of 16 MiB. Save it again.");
                        }
                        if (row < read) {
                            afterRows.reset();
                        }
                        afterRows.write(buffer, Math.max(0, read - row), Math.min(row, read));
                    }
                    MergedCells cells = MergedCells.in(afterRows.toString(StandardCharsets.ISO_8859_1));
                    if (!cells.lastRows().isEmpty()) {
                        merged.put(part.getName().substring(part.getName().indexOf("worksheets/")), cells);
                    }
                }
            }
        }
        return merged;
    }

    ReadableWorkbook book() throws IOException {
        if (book == null) {
            book = new ReadableWorkbook(local.toFile(), new ReadingOptions(true, false));
        }
        return book;
    }

    private List<String> sheets(@Nullable String wanted) throws IOException {
        List<String> all = book().getSheets().map(Sheet::getName).toList();
        if (wanted == null) {
            return book().getSheets()
                    .filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE)
                    .map(Sheet::getName)
                    .toList();
        }
        int number = wanted.matches("\\d{1,4}") ? Integer.parseInt(wanted) : 0;
        return List.of(all.stream()
                .filter(wanted::equalsIgnoreCase)
                .findFirst()
                .or(() -> number > 0 && number <= all.size() ? Optional.of(all.get(number - 1)) : Optional.empty())
                .orElseThrow(() -> new BadInputException("there is no sheet " + Messages.quote(wanted)
                        + ". Set --sheet to one of " + Messages.list(all) + ".")));
    }

    @Override
    public void close() throws IOException {
        try {
            if (book != null) {
                book.close();
            }
        } finally {
            if (copied) {
                Files.deleteIfExists(local);
            }
        }
    }
}
