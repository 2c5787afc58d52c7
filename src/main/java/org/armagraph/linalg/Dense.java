package org.armagraph.linalg;

import java.util.Arrays;
import org.armagraph.ArmagraphException;
import org.jspecify.annotations.Nullable;
import org.netlib.lapack.Dgeev;
import org.netlib.lapack.Dgetrf;
import org.netlib.lapack.Dgetri;
import org.netlib.lapack.Dlamch;
import org.netlib.lapack.Dsyevd;
import org.netlib.lapack.Slamch;
import org.netlib.util.intW;

/**
 * Factorisations of dense square matrices, given by row. They use the pure-Java LAPACK that MLlib ships, whose results,
 * unlike a native library's, are the same in every run.
 */
public final class Dense {
    static {
        // The machine constants are set on first use, which is not thread-safe; class initialisation is.
        Dlamch.dlamch("E");
        Slamch.slamch("E");
    }

    private Dense() {}

    /**
     * Eigenvalues and unit right eigenvectors. Conjugates are adjacent, the positive imaginary part first, and their two
     * {@code vectors} are the real and imaginary parts of the first one's eigenvector.
     */
    public record Eigen(double[] real, double[] imaginary, double[][] vectors) {}

    /** The eigenvalues alone, with no vectors. */
    public static Eigen eigenvalues(double[][] matrix) {
        return decompose(matrix, "N");
    }

    /** One thread at a time, as this LAPACK finds the vectors of an unsymmetric matrix in static work space. */
    public static synchronized Eigen eigen(double[][] matrix) {
        return decompose(matrix, "V");
    }

    /** The transpose of a square matrix. */
    public static double[][] transposed(double[][] matrix) {
        double[][] transposed = new double[matrix.length][matrix.length];
        for (int row = 0; row < matrix.length; row++) {
            for (int column = 0; column < matrix.length; column++) {
                transposed[column][row] = matrix[row][column];
            }
        }
        return transposed;
    }

    /** The inverse, or null if the matrix is exactly singular. */
    public static double @Nullable [][] inverse(double[][] matrix) {
        int n = matrix.length;
        double[] entries = byColumn(matrix);
        int[] pivots = new int[n];
        intW status = new intW(0);
        Dgetrf.dgetrf(n, n, entries, 0, n, pivots, 0, status);
        if (status.val != 0) {
            return null;
        }
        Dgetri.dgetri(n, entries, 0, n, pivots, 0, new double[64 * n], 0, 64 * n, status);
        double[][] inverse = new double[n][n];
        for (int i = 0; i < entries.length; i++) {
            inverse[i % n][i / n] = entries[i];
        }
        return inverse;
    }

    private static Eigen decompose(double[][] matrix, String job) {
        int n = matrix.length;
        double[] entries = byColumn(matrix);
        double[] real = new double[n];
        double[] imaginary = new double[n];
        int wanted = job.equals("V") ? n : 0;
        double[] vectors = entries;
        intW status = new intW(0);
        if (isSymmetric(matrix)) {
            double[] work = new double[1 + 40 * n + 2 * n * wanted];
            int[] indices = new int[3 + 5 * n];
            Dsyevd.dsyevd(
                    job,
                    "L",
                    n,
                    entries,
                    0,
                    Math.max(1, n),
                    real,
                    0,
                    work,
                    0,
                    work.length,
                    indices,
                    0,
                    indices.length,
                    status);
        } else {
            vectors = new double[n * n];
            double[] work = new double[40 * n];
            Dgeev.dgeev(
                    "N",
                    job,
                    n,
                    entries,
                    0,
                    n,
                    real,
                    0,
                    imaginary,
                    0,
                    new double[n],
                    0,
                    1,
                    vectors,
                    0,
                    n,
                    work,
                    0,
                    work.length,
                    status);
        }
        if (status.val != 0) {
            throw new ArmagraphException("the eigenvalues of a matrix of order " + n + " did not converge.");
        }
        double[][] split = new double[wanted][];
        for (int j = 0; j < wanted; j++) {
            split[j] = Arrays.copyOfRange(vectors, j * n, (j + 1) * n);
        }
        return new Eigen(real, imaginary, split);
    }

    private static boolean isSymmetric(double[][] matrix) {
        for (int i = 0; i < matrix.length; i++) {
            for (int j = 0; j < i; j++) {
                if (matrix[i][j] != matrix[j][i]) {
                    return false;
                }
            }
        }
        return true;
    }

    private static double[] byColumn(double[][] matrix) {
        int n = matrix.length;
        double[] entries = new double[n * n];
        Arrays.setAll(entries, i -> matrix[i % n][i / n]);
        // LAPACK's balancing never returns from a NaN.
        if (!Arrays.stream(entries).allMatch(Double::isFinite)) {
            throw new ArmagraphException("a matrix of order " + n + " has entries that are not finite.");
        }
        return entries;
    }
}
