package org.armagraph.linalg;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;

/**
 * An immutable square matrix in compressed sparse rows. Row {@code i} holds the entries from {@code rowStarts()[i]} up
 * to {@code rowStarts()[i + 1]}, in increasing column order. The arrays are shared with callers, who must not write them.
 */
public final class SparseMatrix implements Serializable {
    private final int[] rowStarts;
    private final int[] columns;
    private final double[] values;

    /** Takes over arrays that are already in compressed form. */
    public SparseMatrix(int[] rowStarts, int[] columns, double[] values) {
        if (columns.length != values.length || rowStarts[rowStarts.length - 1] != values.length) {
            throw new IllegalArgumentException("the row starts, columns and values disagree in length");
        }
        this.rowStarts = rowStarts;
        this.columns = columns;
        this.values = values;
    }

    /** The new value of one entry. */
    public interface EntryMap {
        double apply(int row, int column, double value);
    }

    /** A matrix from entries in any order. Repeated entries are merged in that order, and zeros are dropped. */
    public static SparseMatrix of(int size, int[] rows, int[] columns, double[] values, DoubleBinaryOperator merge) {
        int[] starts = new int[size + 1];
        for (int row : rows) {
            starts[row + 1]++;
        }
        for (int row = 0; row < size; row++) {
            starts[row + 1] += starts[row];
        }
        int[] next = starts.clone();
        long[] keys = new long[rows.length];
        for (int e = 0; e < rows.length; e++) {
            keys[next[rows[e]]++] = ((long) columns[e] << 32) | e;
        }
        int[] keptColumns = new int[keys.length];
        double[] kept = new double[keys.length];
        int count = 0;
        for (int row = 0, e = 0; row < size; row++) {
            int end = next[row];
            Arrays.sort(keys, e, end);
            while (e < end) {
                int column = (int) (keys[e] >>> 32);
                double value = values[(int) keys[e++]];
                while (e < end && (int) (keys[e] >>> 32) == column) {
                    value = merge.applyAsDouble(value, values[(int) keys[e++]]);
                }
                if (value != 0) {
                    keptColumns[count] = column;
                    kept[count++] = value;
                }
            }
            starts[row + 1] = count;
        }
        return new SparseMatrix(starts, Arrays.copyOf(keptColumns, count), Arrays.copyOf(kept, count));
    }

    public static SparseMatrix diagonal(double[] values) {
        int[] starts = new int[values.length + 1];
        Arrays.setAll(starts, i -> i);
        return new SparseMatrix(starts, Arrays.copyOf(starts, values.length), values.clone());
    }

    public int size() {
        return rowStarts.length - 1;
    }

    public int nonzeros() {
        return values.length;
    }

    public int[] rowStarts() {
        return rowStarts;
    }

    public int[] columns() {
        return columns;
    }

    public double[] values() {
        return values;
    }

    /** The row of each entry, newly computed. */
    public int[] rows() {
        int[] rows = new int[values.length];
        for (int row = 0; row < size(); row++) {
            Arrays.fill(rows, rowStarts[row], rowStarts[row + 1], row);
        }
        return rows;
    }

    public double entry(int row, int column) {
        int at = Arrays.binarySearch(columns, rowStarts[row], rowStarts[row + 1], column);
        return at < 0 ? 0 : values[at];
    }

    /** Sets {@code y} to this matrix times {@code x}, adding each row's terms in column order. */
    public void multiply(double[] x, double[] y) {
        for (int row = 0; row < rowStarts.length - 1; row++) {
            double sum = 0;
            for (int e = rowStarts[row]; e < rowStarts[row + 1]; e++) {
                sum += values[e] * x[columns[e]];
            }
            y[row] = sum;
        }
    }

    public double[] multiply(double[] x) {
        double[] y = new double[size()];
        multiply(x, y);
        return y;
    }

    public double[] rowSums() {
        double[] ones = new double[size()];
        Arrays.fill(ones, 1);
        return multiply(ones);
    }

    /** The same pattern with new values. */
    public SparseMatrix map(EntryMap map) {
        double[] mapped = new double[values.length];
        for (int row = 0; row < size(); row++) {
            for (int e = rowStarts[row]; e < rowStarts[row + 1]; e++) {
                mapped[e] = map.apply(row, columns[e], values[e]);
            }
        }
        return new SparseMatrix(rowStarts, columns, mapped);
    }

    /** Applies {@code operator} to the entries of both matrices, with 0 where one has none. Zeros are dropped. */
    public SparseMatrix combine(SparseMatrix other, DoubleBinaryOperator operator) {
        int[] starts = new int[rowStarts.length];
        int[] keptColumns = new int[Math.addExact(nonzeros(), other.nonzeros())];
        double[] kept = new double[keptColumns.length];
        int count = 0;
        for (int row = 0, e = 0, f = 0; row < size(); row++) {
            while (e < rowStarts[row + 1] || f < other.rowStarts[row + 1]) {
                int left = e < rowStarts[row + 1] ? columns[e] : Integer.MAX_VALUE;
                int right = f < other.rowStarts[row + 1] ? other.columns[f] : Integer.MAX_VALUE;
                double value =
                        operator.applyAsDouble(left <= right ? values[e++] : 0, right <= left ? other.values[f++] : 0);
                if (value != 0) {
                    keptColumns[count] = Math.min(left, right);
                    kept[count++] = value;
                }
            }
            starts[row + 1] = count;
        }
        return new SparseMatrix(starts, Arrays.copyOf(keptColumns, count), Arrays.copyOf(kept, count));
    }

    public SparseMatrix transpose() {
        return of(size(), columns, rows(), values, Double::sum);
    }

    /** The matrix whose row and column {@code i} are those at {@code indices[i]} here, or empty where that is -1. */
    public SparseMatrix select(int[] indices) {
        int[] place = new int[size()];
        Arrays.fill(place, -1);
        for (int i = 0; i < indices.length; i++) {
            if (indices[i] >= 0) {
                if (place[indices[i]] >= 0) {
                    throw new IllegalArgumentException("index " + indices[i] + " is selected twice");
                }
                place[indices[i]] = i;
            }
        }
        int count = 0;
        for (int row : indices) {
            count += row < 0 ? 0 : rowStarts[row + 1] - rowStarts[row];
        }
        int[] keptRows = new int[count];
        int[] keptColumns = new int[count];
        double[] kept = new double[count];
        for (int i = 0, at = 0; i < indices.length; i++) {
            if (indices[i] >= 0) {
                for (int e = rowStarts[indices[i]]; e < rowStarts[indices[i] + 1]; e++, at++) {
                    keptRows[at] = i;
                    keptColumns[at] = Math.max(0, place[columns[e]]);
                    kept[at] = place[columns[e]] < 0 ? 0 : values[e];
                }
            }
        }
        return of(indices.length, keptRows, keptColumns, kept, Double::sum);
    }

    public boolean isSymmetric() {
        for (int row = 0; row < size(); row++) {
            for (int e = rowStarts[row]; e < rowStarts[row + 1]; e++) {
                if (entry(columns[e], row) != values[e]) {
                    return false;
                }
            }
        }
        return true;
    }

    /** All entries, by row and column. */
    public double[][] toDense() {
        double[][] dense = new double[size()][size()];
        for (int row = 0; row < size(); row++) {
            for (int e = rowStarts[row]; e < rowStarts[row + 1]; e++) {
                dense[row][columns[e]] = values[e];
            }
        }
        return dense;
    }
}
