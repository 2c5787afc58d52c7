package org.armagraph.table.side;

import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.csv.CsvFile;
import org.armagraph.table.csv.FirstLines;
import org.armagraph.table.csv.Lines;
import org.armagraph.table.infer.CellShapes;
import org.armagraph.table.infer.NumberParser;
import org.armagraph.table.infer.SourcePosition;
import org.armagraph.table.rows.NumberText;
import org.armagraph.table.scan.Summary;
import org.jspecify.annotations.Nullable;

/**
 * A graph as a square matrix, in which the entry of row i and column j weighs the edge from i to j. The file is in the
 * Matrix Market format, or a table of numbers with or without labels.
 */
final class MatrixFile {
    private static final Pattern BANNER = Pattern.compile(
            "(?i)%%MatrixMarket\\s+matrix\\s+(coordinate|array)\\s+(real|double|integer|pattern)\\s+(general|symmetric)\\s*");

    private MatrixFile() {}

    static boolean isMatrixMarket(FirstLines text) {
        return text.opening().matches("(?is)[^\\r\\n]*MatrixMarket.*");
    }

    /** Whether a table whose header names no ends of edges is a matrix. Throws if it may as well be a list. */
    static boolean isMatrix(CsvFile csv, List<String> notes) {
        List<String> first = csv.names();
        int size = first.size();
        if (csv.sample().isEmpty() || !csv.sample().get(0).stream().skip(1).allMatch(MatrixFile::isEntry)) {
            return false;
        }
        if (size > 3 || first.get(0).isEmpty()) {
            return true;
        }
        List<List<String>> rows =
                Stream.concat(Stream.of(first), csv.sample().stream()).toList();
        if (rows.size() != size
                || !rows.stream()
                        .allMatch(row -> row.size() == size && row.stream().allMatch(CellShapes::isNumeric))) {
            return false;
        }
        boolean symmetric = IntStream.range(0, size * size)
                .allMatch(cell -> rows.get(cell / size)
                        .get(cell % size)
                        .equals(rows.get(cell % size).get(cell / size)));
        boolean hollow =
                IntStream.range(0, size).allMatch(i -> rows.get(i).get(i).matches("0([.,]0*)?(e\\+0+)?"));
        String shape = csv.file().name() + " is " + size + " rows of " + size + " numbers";
        if (size == 3 && symmetric && hollow) {
            throw new BadInputException(shape + ", so it may be an adjacency matrix or a list of edges. Pass"
                    + " --edge-format matrix or --edge-format list.");
        }
        notes.add("warning: " + shape
                + ", and is read as a list of edges. If it is a matrix, pass --edge-format matrix.");
        return false;
    }

    /** Whether the first cell is the corner above a column of labels, and not a gap on the diagonal. */
    private static boolean hasCorner(List<String> first) {
        List<String> labels = first.subList(1, first.size());
        return !CellShapes.isNumeric(first.get(0))
                && Set.copyOf(labels).size() == labels.size()
                && labels.stream().noneMatch(label -> label.matches("\\d*[.,]\\d+"));
    }

    private static boolean isEntry(String cell) {
        return cell.matches("(?i)|nan?") || CellShapes.isNumeric(cell);
    }

    /** A table of n by n numbers. It may have a header of n labels, and if so a first column of the same labels. */
    record Square(Configuration hadoop, CsvFile csv) implements SideTable.Source<EdgeReader> {
        @Override
        public String name() {
            return csv.file().name();
        }

        @Override
        public void read(SideTable table, EdgeReader edges) throws IOException {
            List<String> first = csv.names();
            CsvFile whole = csv.headless(IntStream.rangeClosed(1, first.size())
                    .mapToObj(i -> "column " + i)
                    .toList());
            long[] rows = {0};
            table.visit(hadoop, whole, 1, names -> () -> rows[0]++);
            boolean rowLabels = rows[0] == first.size() && hasCorner(first);
            boolean header = rowLabels || rows[0] == first.size() + 1;
            int size = first.size() - (rowLabels ? 1 : 0);
            if (rows[0] != size + (header ? 1 : 0)) {
                throw new BadInputException("a matrix of " + size + " columns needs as many rows, but there are "
                        + rows[0] + ". If this is a list of edges, name its columns src,dst,weight.");
            }
            List<String> ids = header
                    ? first.subList(first.size() - size, first.size())
                    : IntStream.range(0, size).mapToObj(Integer::toString).toList();
            edges.startMatrix(ids, header ? EdgeReader.Ids.NAMED : EdgeReader.Ids.IN_ORDER);
            Set<String> unread = new LinkedHashSet<>(ids);
            table.visit(hadoop, header ? csv : whole, 1, names -> () -> {
                String source = rowLabels ? table.text(0) : unread.iterator().next();
                if (!unread.remove(source)) {
                    throw new BadInputException("the row " + Messages.quote(source)
                            + " is repeated, or has no column of that name. Label rows and columns alike.");
                }
                for (int target = 0, column = rowLabels ? 1 : 0; target < size; target++, column++) {
                    double weight = table.isMissing(column) ? 0 : table.number(column);
                    if (weight != 0) {
                        edges.add(source, ids.get(target), weight);
                    }
                }
            });
        }
    }

    /** A banner, comments, a line of sizes, and then the entries. A symmetric matrix lists its lower half. */
    record Market(Configuration hadoop, FirstLines text) implements SideTable.Source<EdgeReader> {
        @Override
        public String name() {
            return text.source().file().name();
        }

        @Override
        public void read(SideTable table, EdgeReader edges) throws IOException {
            try (Lines lines = text.lines(hadoop, 0)) {
                table.locateWith(() -> new SourcePosition(name(), 0, lines.count()));
                Matcher banner = BANNER.matcher(Objects.toString(lines.nextText(), ""));
                if (!banner.matches()) {
                    throw new BadInputException("this kind of Matrix Market file is no graph. Use a real, integer or"
                            + " pattern matrix that is general or symmetric.");
                }
                boolean array = banner.group(1).equalsIgnoreCase("array");
                boolean symmetric = banner.group(3).equalsIgnoreCase("symmetric");
                double[] sizes = numbers(lines, array ? 2 : 3);
                int size = index(sizes[0], Integer.MAX_VALUE);
                Summary.requireFewNodes(size);
                if (sizes[1] != size) {
                    throw new BadInputException("the matrix is not square. Give it a row and a column for each node.");
                }
                List<String> ids = IntStream.rangeClosed(1, size)
                        .mapToObj(Integer::toString)
                        .toList();
                edges.startMatrix(ids, EdgeReader.Ids.NUMBERED);
                long entries = !array ? (long) sizes[2] : symmetric ? size * (size + 1L) / 2 : (long) size * size;
                int cells = array ? 1 : banner.group(2).equalsIgnoreCase("pattern") ? 2 : 3;
                for (int row = 1, column = 1; entries-- > 0; row++) {
                    double[] entry = numbers(lines, cells);
                    if (!array) {
                        row = index(entry[0], size);
                        column = index(entry[1], size);
                    } else if (row > size) {
                        column++;
                        row = symmetric ? column : 1;
                    }
                    double weight = cells == 2 ? 1 : entry[cells - 1];
                    if (weight != 0) {
                        edges.add(ids.get(row - 1), ids.get(column - 1), weight);
                    }
                    if (weight != 0 && symmetric && row != column) {
                        edges.add(ids.get(column - 1), ids.get(row - 1), weight);
                    }
                }
                if (content(lines) != null) {
                    throw new BadInputException(
                            "there are more entries than the line of sizes says. Correct that line.");
                }
            }
        }

        private static @Nullable String content(Lines lines) throws IOException {
            String line = lines.nextText();
            while (line != null && (line.isBlank() || line.startsWith("%"))) {
                line = lines.nextText();
            }
            return line;
        }

        private static double[] numbers(Lines lines, int count) throws IOException {
            String line = content(lines);
            if (line == null) {
                throw new BadInputException(
                        "there are fewer entries than the line of sizes says. Is the file cut short?");
            }
            double[] numbers = Stream.of(line.strip().split("\\s+", count + 1))
                    .mapToDouble(cell -> NumberParser.isPlain(cell) ? Double.parseDouble(cell) : Double.NaN)
                    .toArray();
            if (numbers.length != count || !DoubleStream.of(numbers).allMatch(Double::isFinite)) {
                throw new BadInputException(
                        "expected " + Messages.count(count, "number") + ", but found " + Messages.quote(line) + ".");
            }
            return numbers;
        }

        private static int index(double number, int size) {
            if (number < 1 || number > size || number != Math.rint(number)) {
                throw new BadInputException(
                        NumberText.of(number) + " is no row or column of the matrix. They count from 1.");
            }
            return (int) number;
        }
    }
}
