package org.armagraph.table.csv;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.armagraph.BadInputException;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.csv.FirstLines.Line;
import org.armagraph.table.infer.CellShapes;
import org.armagraph.table.infer.ColumnRole;
import org.armagraph.table.infer.TextSample;
import org.armagraph.table.scan.NotATable;
import org.jspecify.annotations.Nullable;

/**
 * Finds the delimiter and the header of a text table. Each row is tried as the header under each delimiter. It scores
 * the number of rows below that fit its width, and much more if it has the names that are looked for.
 */
final class HeaderSearch {
    /** In order of preference, when several fit equally well. */
    private static final String MARKS = "\t;|,";

    private static final int NAMED = 2 * FirstLines.MOST_ROWS;
    private static final int MOST_LEVELS = 4;
    private static final int SAMPLE_ROWS = 8;
    private static final int SAMPLE_COLUMNS = 100;

    /** The widths and types that follow the header in the RDB format, such as {@code 5s 20d 14n}. */
    private static final Pattern TYPE_CODE = Pattern.compile("\\d{0,3}[sdnSDN]");

    private record Guess(char delimiter, List<Line> rows, int header, boolean unnamedIndex, boolean known, int score) {}

    private final FirstLines text;
    private final ReadOptions options;
    private final Predicate<List<String>> known;

    HeaderSearch(FirstLines text, ReadOptions options, Predicate<List<String>> known) {
        this.text = text;
        this.options = options;
        this.known = known;
    }

    private String delimiters() {
        List<String> keys = ColumnRole.keys(options.columns);
        boolean stampIsOneCell =
                !keys.isEmpty() && (ColumnRole.DAY.find(keys) < 0 || ColumnRole.TIME_OF_DAY.find(keys) < 0);
        String spaces = CsvTokenizer.GAPS
                + (stampIsOneCell ? CsvTokenizer.SPACES_AROUND_TIMES + " " : " " + CsvTokenizer.SPACES_AROUND_TIMES);
        if (text.source().origin() != null) {
            return ",";
        }
        return options.delimiter == 0 ? MARKS + spaces : options.delimiter == ' ' ? spaces : "" + options.delimiter;
    }

    CsvFile find() {
        Guess best = null;
        for (char delimiter : delimiters().toCharArray()) {
            List<Line> rows = text.rows(delimiter, options.headerLine);
            Guess guess = options.columns.isEmpty() ? header(delimiter, rows) : firstData(delimiter, rows);
            best = best == null || (guess != null && guess.score > best.score) ? guess : best;
            if (best != null && best.known && best.score > NAMED && !CsvTokenizer.isSpaced(delimiter) && isEven(best)) {
                break;
            }
        }
        if (best == null) {
            throw new NotATable(
                    BadInputException.emptyTable(text.source().file().name()
                            + (options.columns.isEmpty()
                                    ? " has no header row. Put the column names above the data."
                                    : " has no rows of data.")));
        }
        return options.columns.isEmpty() ? headed(best) : headless(best);
    }

    private static boolean isDated(Guess guess) {
        return guess.rows.stream()
                .skip(guess.header + 1L)
                .limit(MOST_LEVELS + 1)
                .flatMap(row -> row.cells().stream().limit(SAMPLE_COLUMNS))
                .anyMatch(CellShapes::isDate);
    }

    /** Whether most rows are below the header and all of those are equally long, so that no other delimiter need be tried. */
    private static boolean isEven(Guess guess) {
        return 2 * (guess.header + 1) < guess.rows.size()
                && guess.rows.stream()
                                .skip(guess.header)
                                .map(Line::count)
                                .distinct()
                                .count()
                        == 1;
    }

    private @Nullable Guess header(char delimiter, List<Line> rows) {
        Guess best = null;
        int data = 0;
        for (int h = 0; h < rows.size() && data < 40; h++) {
            Line header = rows.get(h);
            if (options.headerLine > 0 && header.start().lines() + 1 != options.headerLine) {
                continue;
            }
            List<String> cells = header.cells();
            int width = cells.size();
            List<Line> below = withoutComments(rows.subList(h + 1, rows.size()));
            int fits = fitting(below, width);
            // R and pandas print row labels under no name.
            boolean index = (CsvTokenizer.isSpaced(delimiter) || delimiter == '\t')
                    && fits == 0
                    && !below.isEmpty()
                    && below.get(0).cells().get(0).matches("[01]")
                    && fitting(below, width + 1) == below.size();
            fits = index ? below.size() : fits;
            // Rows that start with a date are surer data than a list of properties, or cells split at decimal commas.
            int dated = fitting(
                    below.stream()
                            .limit(SAMPLE_ROWS)
                            .filter(row -> CellShapes.isDate(row.cells().get(0)))
                            .toList(),
                    width);
            boolean numeric = CellShapes.isNumeric(cells.get(0));
            data += numeric ? 1 : 0;
            boolean named = !numeric && cells.stream().noneMatch(CellShapes::isDate) && known.test(cells);
            long filled = cells.stream().filter(cell -> !cell.isEmpty()).count();
            int score = width < 2 || (header.comment() && !named) || (2 * filled < width && !named)
                    ? (named ? 1 : 0)
                    : 2 + fits + dated + (named && 2 * fits >= below.size() ? NAMED : named ? 1 : 0);
            if (best == null || score > best.score) {
                best = new Guess(delimiter, rows, h, index, named, score);
            }
            // Rows of data come after the header, never before it.
            if (numeric && width > 1 && 2 * fits > below.size() && !header.comment() && !describesSite(rows, h)) {
                break;
            }
        }
        return best;
    }

    /** Whether a row of numbers is a small table of its own, such as the site's position, with the true header below. */
    private boolean describesSite(List<Line> rows, int index) {
        return index > 0
                && index + 1 < rows.size()
                && rows.get(index).cells().stream().noneMatch(CellShapes::isAnyDate)
                && rows.get(index + 1).cells().stream().noneMatch(CellShapes::isNumeric)
                && known.test(rows.get(index + 1).cells());
    }

    private static List<Line> withoutComments(List<Line> rows) {
        return rows.stream().filter(row -> !row.comment()).toList();
    }

    private int fitting(List<Line> rows, int width) {
        return (int) rows.stream()
                .filter(row -> (row.count() >= width || (options.padsRows && row.count() > 1))
                        && row.cells().size() <= width)
                .count();
    }

    /** For a table whose names are given: its first row with a number or a date, after the header if one is named. */
    private @Nullable Guess firstData(char delimiter, List<Line> rows) {
        for (int first = options.headerLine > 0 ? 1 : 0; first < rows.size(); first++) {
            Line row = rows.get(first);
            if (!row.comment()
                    && !row.cells().get(0).startsWith("#")
                    && row.cells().stream().anyMatch(CellShapes::isNumeric)) {
                List<Line> data = withoutComments(rows.subList(first, rows.size()));
                long wide = data.stream()
                        .filter(line -> line.count() >= (options.padsRows ? 2 : options.columns.size()))
                        .count();
                return new Guess(delimiter, rows, first, false, true, wide == 0 ? 0 : NAMED + (int) wide);
            }
        }
        return null;
    }

    private CsvFile headless(Guess guess) {
        List<Line> data = withoutComments(guess.rows.subList(guess.header, guess.rows.size()));
        List<String> names = new ArrayList<>(options.columns);
        names.addAll(Collections.nCopies(Math.max(0, data.get(0).count() - names.size()), ""));
        return file(
                guess,
                names,
                options.columns.size(),
                data,
                data.get(0).start(),
                data.get(0).start());
    }

    private CsvFile headed(Guess guess) {
        Line header = guess.rows.get(guess.header);
        int levels = options.headerLine > 0 ? 0 : levels(guess.rows);
        List<String> names = levels > 0 ? joinLevels(guess.rows, levels) : new ArrayList<>(header.cells());
        if (guess.unnamedIndex) {
            names.add(0, "");
        }
        int first = levels > 0 ? levels + 1 : guess.header + 1;
        for (int most = first + MOST_LEVELS;
                first < most && (guess.known || levels > 0 || isDated(guess)) && isAnnotation(guess.rows, first); ) {
            first++;
        }
        List<Line> data = withoutComments(guess.rows.subList(first, guess.rows.size())).stream()
                .filter(row -> !row.cells().get(0).startsWith("#")
                        || row.cells().get(0).matches("#\\d+"))
                .toList();
        CsvFile.Start start = levels > 0 ? guess.rows.get(0).start() : header.start();
        return file(
                guess,
                names,
                names.size(),
                data,
                start,
                guess.rows.get(first - 1).next());
    }

    private CsvFile file(
            Guess guess, List<String> names, int least, List<Line> data, CsvFile.Start header, CsvFile.Start start) {
        List<List<String>> sample = data.stream()
                .limit(SAMPLE_ROWS)
                .map(Line::cells)
                .map(cells -> cells.stream().limit(SAMPLE_COLUMNS).anyMatch(TextSample::hasUnit)
                        ? cells
                        : List.copyOf(cells.subList(0, Math.min(SAMPLE_COLUMNS, cells.size()))))
                .toList();
        Set<List<String>> preamble = guess.rows.stream()
                .filter(row -> row.start().offset() < start.offset() && !row.comment())
                .map(Line::cells)
                .filter(cells -> !cells.equals(names))
                .collect(Collectors.toSet());
        return new CsvFile(
                text.source(),
                text.encoding(),
                guess.delimiter,
                names,
                guess.rows.get(guess.header).count(),
                options.padsRows ? 1 : least,
                guess.known,
                sample,
                preamble,
                header,
                start,
                null);
    }

    /**
     * The number of header rows, if pandas wrote columns with several levels. It gives each level a row, and then the
     * name of the index a row that is otherwise empty. For any other table this is 0.
     */
    private int levels(List<Line> rows) {
        for (int level = 0; level <= MOST_LEVELS && level + 1 < rows.size(); level++) {
            Line row = rows.get(level);
            if (row.count() != rows.get(0).count()
                    || row.comment()
                    || CellShapes.isNumeric(row.cells().get(0))) {
                return 0;
            }
            if (row.cells().size() == 1 && row.count() > 1) {
                boolean indexName =
                        CellShapes.isNumeric(rows.get(level + 1).cells().get(0));
                // Unless its corner is empty, a first row that names the time is an ordinary header.
                boolean plain = !rows.get(0).cells().get(0).isEmpty()
                        && known.test(rows.get(0).cells());
                return indexName
                                && level > 1
                                && !plain
                                && rows.get(level - 1).cells().size() == row.count()
                        ? level
                        : 0;
            }
        }
        return 0;
    }

    /** A column's name is made of the levels that differ between columns. */
    private static List<String> joinLevels(List<Line> rows, int levels) {
        List<List<String>> varying = rows.stream()
                .limit(levels)
                .map(HeaderSearch::unmerged)
                .filter(cells -> cells.stream().skip(1).distinct().count() > 1)
                .toList();
        List<List<String>> used = varying.isEmpty() ? List.of(unmerged(rows.get(0))) : varying;
        List<String> names = new ArrayList<>(rows.get(levels).cells());
        for (int column = 1; column < rows.get(0).count(); column++) {
            int place = column;
            names.add(used.stream().map(cells -> cells.get(place)).collect(Collectors.joining("-")));
        }
        return names;
    }

    /** In a workbook, a name that spans several columns stands in the first of them only. */
    private static List<String> unmerged(Line level) {
        List<String> cells = new ArrayList<>();
        for (int column = 0; column < level.count(); column++) {
            String cell = column < level.cells().size() ? level.cells().get(column) : "";
            cells.add(cell.isEmpty() && column > 1 ? cells.get(column - 1) : cell);
        }
        return cells;
    }

    /** Whether a row under the header gives units or types, or rules the header off, as opposed to being data. */
    private boolean isAnnotation(List<Line> rows, int index) {
        if (index + 1 >= rows.size()) {
            return false;
        }
        List<String> cells = rows.get(index).cells();
        if (String.join("", cells).matches("[-=+:| ]{3,}")
                || (cells.size() > 1
                        && cells.stream()
                                .allMatch(cell -> TYPE_CODE.matcher(cell).matches()))) {
            return true;
        }
        if (cells.stream().anyMatch(cell -> CellShapes.isNumeric(cell) || cell.matches("(?s).*\\d{4}.*"))) {
            return false;
        }
        for (Line below : rows.subList(index + 1, Math.min(rows.size(), index + 1 + MOST_LEVELS))) {
            List<String> data = below.cells();
            int date = IntStream.range(0, data.size())
                    .filter(column -> CellShapes.isDate(data.get(column)))
                    .findFirst()
                    .orElse(-1);
            if (date >= 0) {
                return date >= cells.size() || !cells.get(date).matches("(?s)\\d.*");
            }
            if (CellShapes.isNumeric(data.get(0))
                    && 3 * data.stream().filter(CellShapes::isNumeric).count() > 2L * data.size()
                    && cells.size() > 1) {
                return !cells.get(0).matches("(?s)\\d.*|NA|NaN");
            }
        }
        return cells.get(0).matches("|-|[(\\[#].*");
    }
}
