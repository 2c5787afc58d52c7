package org.armagraph.codec.paper.predictive;

import java.io.Serializable;
import java.util.Arrays;
import org.armagraph.codec.bytes.ByteSink;
import org.armagraph.codec.bytes.ByteSource;
import org.armagraph.codec.paper.FloatByteSplit;
import org.armagraph.graph.Shift;
import org.armagraph.linalg.SparseMatrix;

/**
 * A shift as the predictive codec holds it: divided by 2^{@code exponent} and rounded to single precision, with its
 * eigenvalues on the interval or disc from {@code lower} to {@code upper}.
 */
record StoredShift(SparseMatrix matrix, boolean symmetric, int exponent, double lower, double upper)
        implements Serializable {
    static StoredShift of(Shift shift) {
        int exponent = Math.getExponent(shift.upper());
        return new StoredShift(
                shift.matrix().map((row, column, value) ->
                        (float) Math.max(-1e30, Math.min(1e30, Math.scalb(value, -exponent)))),
                shift.isSymmetric(),
                exponent,
                (float) Math.scalb(shift.lower(), -exponent),
                (float) Math.scalb(shift.upper(), -exponent));
    }

    double center() {
        return (upper + lower) / 2;
    }

    double radius() {
        return (upper - lower) / 2;
    }

    int size() {
        return matrix.size();
    }

    /** The sparsity pattern comes first: for each row its length, and its columns as differences, the first from the diagonal. */
    byte[] toBytes() {
        ByteSink pattern = new ByteSink().writeUnsigned(size());
        for (int row = 0; row < size(); row++) {
            pattern.writeUnsigned(matrix.rowStarts()[row + 1] - matrix.rowStarts()[row]);
            for (int e = matrix.rowStarts()[row], last = row;
                    e < matrix.rowStarts()[row + 1];
                    last = matrix.columns()[e++]) {
                pattern.writeSigned(matrix.columns()[e] - last);
            }
        }
        ByteSink out = new ByteSink()
                .writePacked(pattern.toArray())
                .writeByte(symmetric ? 1 : 0)
                .writeSigned(exponent);
        FloatByteSplit.write(out, new double[] {lower, upper});
        FloatByteSplit.write(out, matrix.values());
        return out.toArray();
    }

    static StoredShift fromBytes(byte[] bytes) {
        ByteSource in = new ByteSource(bytes);
        ByteSource pattern = new ByteSource(in.readPacked(Integer.MAX_VALUE));
        int size = pattern.readCount(pattern.remaining());
        int[] starts = new int[size + 1];
        int[] columns = new int[pattern.remaining()];
        for (int row = 0; row < size; row++) {
            starts[row + 1] = starts[row] + pattern.readCount(Math.min(size, pattern.remaining() - 1));
            long column = row;
            for (int e = starts[row]; e < starts[row + 1]; e++) {
                column += pattern.readSigned();
                ByteSource.require(
                        column >= (e == starts[row] ? 0 : columns[e - 1] + 1) && column < size,
                        "a stored edge is out of order");
                columns[e] = (int) column;
            }
        }
        pattern.requireEnd();
        boolean symmetric = in.readCount(1) == 1;
        int exponent = (int) in.readSigned();
        double[] ends = FloatByteSplit.read(in, 2);
        double[] values = FloatByteSplit.read(in, starts[size]);
        in.requireEnd();
        return new StoredShift(
                new SparseMatrix(starts, Arrays.copyOf(columns, values.length), values),
                symmetric,
                exponent,
                ends[0],
                ends[1]);
    }
}
