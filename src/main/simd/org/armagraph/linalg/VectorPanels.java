package org.armagraph.linalg;

import static org.armagraph.linalg.Panels.LANES;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * Panel kernels on the Vector API. Each does the operations of {@link ScalarPanels} in the same order.
 *
 * <p>They work on tiles of a few rows and two vectors' lanes, so that factors and sums stay in registers at any vector
 * width. The loop over a row is written out in each kernel, because a vector that crosses a call which the compiler
 * does not inline is boxed on the heap. For the same reason a long kernel is several short stages over one tile.
 */
public final class VectorPanels implements PanelKernels {
    private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED.length() > LANES / 2
            ? DoubleVector.SPECIES_512
            : DoubleVector.SPECIES_PREFERRED;

    private static final int WIDTH = SPECIES.length();

    /** Few enough to stay in the first-level cache from one pair of vectors to the next. */
    private static final int TILE_ROWS = 32;

    /** Stages take turns this often, so that one's loads from memory overlap with the next one's arithmetic. */
    private static final int STAGE_ROWS = 8;

    private interface Tile {
        void run(int from, int to, int lane);
    }

    private static void tiles(int size, int step, Tile... stages) {
        int rows = stages.length > 1 ? STAGE_ROWS : TILE_ROWS;
        for (int done = 0; done < size; done += rows) {
            int count = Math.min(rows, size - done);
            int from = step > 0 ? done : size - done - count;
            for (int lane = 0; lane < LANES; lane += 2 * WIDTH) {
                for (Tile stage : stages) {
                    stage.run(from, from + count, lane);
                }
            }
        }
    }

    private static DoubleVector load(double[] array, int at) {
        return DoubleVector.fromArray(SPECIES, array, at);
    }

    private static DoubleVector all(double value) {
        return DoubleVector.broadcast(SPECIES, value);
    }

    @Override
    public void multiply(SparseMatrix m, double[] x, double[] y, double[] dots) {
        int[] starts = m.rowStarts();
        int[] columns = m.columns();
        double[] values = m.values();
        Arrays.fill(dots, 0);
        tiles(m.size(), 1, (from, to, lane) -> {
            DoubleVector dotLow = load(dots, lane);
            DoubleVector dotHigh = load(dots, lane + WIDTH);
            for (int i = from; i < to; i++) {
                DoubleVector low = all(0);
                DoubleVector high = low;
                for (int e = starts[i], end = starts[i + 1]; e < end; e++) {
                    DoubleVector value = all(values[e]);
                    low = low.add(load(x, columns[e] * LANES + lane).mul(value));
                    high = high.add(load(x, columns[e] * LANES + lane + WIDTH).mul(value));
                }
                int at = i * LANES + lane;
                dotLow = dotLow.add(load(x, at).mul(low));
                dotHigh = dotHigh.add(load(x, at + WIDTH).mul(high));
                low.intoArray(y, at);
                high.intoArray(y, at + WIDTH);
            }
            dotLow.intoArray(dots, lane);
            dotHigh.intoArray(dots, lane + WIDTH);
        });
    }

    @Override
    public void recur(SparseMatrix m, double scale, double[] x, double keep, double[] y, double[] a, double[] sum) {
        int[] starts = m.rowStarts();
        int[] columns = m.columns();
        double[] values = m.values();
        tiles(m.size(), 1, (from, to, lane) -> {
            DoubleVector scales = all(scale);
            DoubleVector keeps = all(keep);
            DoubleVector aLow = load(a, lane);
            DoubleVector aHigh = load(a, lane + WIDTH);
            for (int i = from; i < to; i++) {
                DoubleVector low = all(0);
                DoubleVector high = low;
                for (int e = starts[i], end = starts[i + 1]; e < end; e++) {
                    DoubleVector value = all(values[e]);
                    low = low.add(load(x, columns[e] * LANES + lane).mul(value));
                    high = high.add(load(x, columns[e] * LANES + lane + WIDTH).mul(value));
                }
                int at = i * LANES + lane;
                low = low.mul(scales).add(load(y, at).mul(keeps));
                high = high.mul(scales).add(load(y, at + WIDTH).mul(keeps));
                DoubleVector sumLow = load(sum, at).add(low.mul(aLow));
                DoubleVector sumHigh = load(sum, at + WIDTH).add(high.mul(aHigh));
                low.intoArray(y, at);
                high.intoArray(y, at + WIDTH);
                sumLow.intoArray(sum, at);
                sumHigh.intoArray(sum, at + WIDTH);
            }
        });
    }

    @Override
    public void combine(double[] a, double[] x, double[] b, double[] y, double[] squares) {
        Arrays.fill(squares, 0);
        tiles(y.length / LANES, 1, (from, to, pair) -> {
            for (int lane = pair; lane < pair + 2 * WIDTH; lane += WIDTH) {
                DoubleVector ofX = load(a, lane);
                DoubleVector ofY = load(b, lane);
                DoubleVector sum = load(squares, lane);
                for (int at = from * LANES + lane; at < to * LANES; at += LANES) {
                    DoubleVector next = load(x, at).mul(ofX).add(load(y, at).mul(ofY));
                    next.intoArray(y, at);
                    sum = sum.add(next.mul(next));
                }
                sum.intoArray(squares, lane);
            }
        });
    }

    @Override
    public void advance(double[] a, double[] p, double[] x, double[] b, double[] r, double[] squares) {
        Arrays.fill(squares, 0);
        tiles(x.length / LANES, 1, (from, to, pair) -> {
            for (int lane = pair; lane < pair + 2 * WIDTH; lane += WIDTH) {
                DoubleVector stride = load(a, lane);
                DoubleVector keep = load(b, lane);
                DoubleVector sum = load(squares, lane);
                for (int at = from * LANES + lane; at < to * LANES; at += LANES) {
                    DoubleVector direction = load(p, at);
                    DoubleVector next = load(x, at).add(direction.mul(stride));
                    load(r, at).add(direction.mul(keep)).intoArray(p, at);
                    next.intoArray(x, at);
                    sum = sum.add(next.mul(next));
                }
                sum.intoArray(squares, lane);
            }
        });
    }

    @Override
    public void dot(double[] x, double[] y, double[] dots) {
        Arrays.fill(dots, 0);
        tiles(x.length / LANES, 1, (from, to, lane) -> {
            DoubleVector low = load(dots, lane);
            DoubleVector high = load(dots, lane + WIDTH);
            for (int at = from * LANES + lane; at < to * LANES; at += LANES) {
                low = low.add(load(x, at).mul(load(y, at)));
                high = high.add(load(x, at + WIDTH).mul(load(y, at + WIDTH)));
            }
            low.intoArray(dots, lane);
            high.intoArray(dots, lane + WIDTH);
        });
    }

    @Override
    public void sweep(SparseMatrix m, int step, double[] x, double[] y) {
        tiles(m.size(), step, substitution(m, step, x, y));
    }

    private static Tile substitution(SparseMatrix m, int step, double[] x, double[] y) {
        int[] starts = m.rowStarts();
        int[] columns = m.columns();
        double[] values = m.values();
        return (from, to, lane) -> {
            for (int i = step > 0 ? from : to - 1; i >= from && i < to; i += step) {
                DoubleVector low = all(0);
                DoubleVector high = low;
                for (int e = starts[i], end = starts[i + 1]; e < end; e++) {
                    DoubleVector value = all(values[e]);
                    low = low.add(load(y, columns[e] * LANES + lane).mul(value));
                    high = high.add(load(y, columns[e] * LANES + lane + WIDTH).mul(value));
                }
                int at = i * LANES + lane;
                load(x, at).add(low).intoArray(y, at);
                load(x, at + WIDTH).add(high).intoArray(y, at + WIDTH);
            }
        };
    }

    @Override
    public void sweep(SparseMatrix m, double[] imaginary, int step, double[] re, double[] im) {
        int[] starts = m.rowStarts();
        int[] columns = m.columns();
        double[] values = m.values();
        tiles(m.size(), step, (from, to, pair) -> {
            for (int i = step > 0 ? from : to - 1; i >= from && i < to; i += step) {
                for (int lane = pair; lane < pair + 2 * WIDTH; lane += WIDTH) {
                    DoubleVector realReal = all(0);
                    DoubleVector imagImag = realReal;
                    DoubleVector realImag = realReal;
                    DoubleVector imagReal = realReal;
                    for (int e = starts[i], end = starts[i + 1]; e < end; e++) {
                        DoubleVector real = all(values[e]);
                        DoubleVector imag = all(imaginary[e]);
                        DoubleVector fromRe = load(re, columns[e] * LANES + lane);
                        DoubleVector fromIm = load(im, columns[e] * LANES + lane);
                        realReal = realReal.add(fromRe.mul(real));
                        imagImag = imagImag.add(fromIm.mul(imag));
                        realImag = realImag.add(fromIm.mul(real));
                        imagReal = imagReal.add(fromRe.mul(imag));
                    }
                    int at = i * LANES + lane;
                    load(re, at).add(realReal.sub(imagImag)).intoArray(re, at);
                    load(im, at).add(realImag.add(imagReal)).intoArray(im, at);
                }
            }
        });
    }

    @Override
    public void scatter(int[] places, double[] weights, double[] x, double[] y) {
        tiles(places.length, 1, (from, to, lane) -> {
            for (int i = from; i < to; i++) {
                DoubleVector weight = all(weights[i]);
                int at = places[i] * LANES + lane;
                load(y, at).add(load(x, i * LANES + lane).mul(weight)).intoArray(y, at);
                load(y, at + WIDTH)
                        .add(load(x, i * LANES + lane + WIDTH).mul(weight))
                        .intoArray(y, at + WIDTH);
            }
        });
    }

    @Override
    public void splitBackward(
            EisenstatPreconditioner split, double[] b, double[] r, double[] p, double[] t, double[] dots) {
        Arrays.fill(dots, 0);
        Tile turn = (from, to, pair) -> {
            for (int lane = pair; lane < pair + 2 * WIDTH; lane += WIDTH) {
                DoubleVector keep = load(b, lane);
                for (int at = (to - 1) * LANES + lane; at >= from * LANES; at -= LANES) {
                    load(r, at).add(load(p, at).mul(keep)).intoArray(p, at);
                }
            }
        };
        Tile measure = (from, to, pair) -> {
            for (int lane = pair; lane < pair + 2 * WIDTH; lane += WIDTH) {
                DoubleVector sum = load(dots, lane);
                for (int i = to - 1; i >= from; i--) {
                    DoubleVector direction = load(p, i * LANES + lane);
                    DoubleVector swept = load(t, i * LANES + lane);
                    sum = sum.add(swept.mul(direction.add(direction).add(swept.mul(all(split.middle[i])))));
                }
                sum.intoArray(dots, lane);
            }
        };
        tiles(split.upper.size(), -1, turn, substitution(split.upper, -1, p, t), measure);
    }

    @Override
    public void splitForward(
            EisenstatPreconditioner split,
            double[] a,
            double[] p,
            double[] t,
            double[] r,
            double[] x,
            double[] squares) {
        Arrays.fill(squares, 0);
        Tile move = (from, to, pair) -> {
            for (int lane = pair; lane < pair + 2 * WIDTH; lane += WIDTH) {
                DoubleVector stride = load(a, lane);
                for (int i = from; i < to; i++) {
                    int at = i * LANES + lane;
                    DoubleVector swept = load(t, at);
                    DoubleVector moved = swept.mul(stride);
                    load(p, at).add(swept.mul(all(split.middle[i]))).intoArray(t, at);
                    load(r, at).sub(moved).intoArray(r, at);
                    load(x, at).add(moved.mul(all(split.scales[i]))).intoArray(x, at);
                }
            }
        };
        Tile measure = (from, to, pair) -> {
            for (int lane = pair; lane < pair + 2 * WIDTH; lane += WIDTH) {
                DoubleVector stride = load(a, lane);
                DoubleVector sum = load(squares, lane);
                for (int at = from * LANES + lane; at < to * LANES; at += LANES) {
                    DoubleVector residual = load(r, at).sub(load(t, at).mul(stride));
                    residual.intoArray(r, at);
                    sum = sum.add(residual.mul(residual));
                }
                sum.intoArray(squares, lane);
            }
        };
        tiles(split.lower.size(), 1, move, substitution(split.lower, 1, t, t), measure);
    }
}
