package org.armagraph.codec;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A block's readings as integer codes, with all that turns the codes back into values inside the bound. This is the
 * only lossy stage, and the one place where the bound is enforced: whatever follows codes the integers exactly.
 */
final class Quantized {
    private static final int OWN_GRID = 1;
    private static final int PALETTE = 2;

    /** A block looks for a grid of its own when more than one cell in this many needs a correction. */
    private static final int MISFIT = 64;

    /** How many readings are checked one by one before the kernels try again. */
    private static final int CHECKED = 16;

    private final long[] codes;
    private final Grid grid;
    private final @Nullable Palette palette;
    private final Corrections corrections;

    private Quantized(long[] codes, Grid grid, @Nullable Palette palette, Corrections corrections) {
        this.codes = codes;
        this.grid = grid;
        this.palette = palette;
        this.corrections = corrections;
    }

    /** Rounds to {@code grid}, or to a better one if this block is unlike those that chose it. */
    static Quantized of(Block block, Grid grid, double bound) {
        long[] codes = new long[block.states().length];
        Corrections corrections = round(block, grid, bound, codes);
        if (corrections.count() > codes.length / MISFIT) {
            Grid own = GridSurvey.of(block).choose(grid.type(), bound, grid);
            if (!own.equals(grid)) {
                return new Quantized(codes, own, null, round(block, own, bound, codes));
            }
        }
        return new Quantized(codes, grid, null, corrections);
    }

    /** Fills {@code codes} and returns the cells that fail. A cell without a code of its own repeats the last one. */
    static Corrections round(Block block, Grid grid, double bound, long[] codes) {
        return round(block, grid, bound, codes, Kernels.of(block).grid());
    }

    static Corrections round(Block block, Grid grid, double bound, long[] codes, GridKernels kernels) {
        Corrections corrections = new Corrections(grid.type());
        GridKernels.Terms terms = grid.terms(block, bound);
        long last = 0;
        for (int cell = 0, end; cell < codes.length; cell = end) {
            end = cell + FrameCoder.run(block.states(), cell, codes.length);
            while (cell < end && block.states()[cell] == Block.VALUE) {
                int sure = terms == null ? cell : kernels.codeWhileSure(terms, block.values(), codes, cell, end);
                last = sure > cell ? codes[sure - 1] : last;
                cell = Math.min(end, sure + CHECKED);
                last = check(block, grid, bound, codes, sure, cell, last, corrections);
            }
        }
        return corrections;
    }

    /** Codes readings one by one, and returns the last code. */
    private static long check(
            Block block,
            Grid grid,
            double bound,
            long[] codes,
            int from,
            int to,
            long before,
            Corrections corrections) {
        long last = before;
        for (int cell = from; cell < to; cell++) {
            long code = grid.code(block.values()[cell]);
            last = code == Grid.NONE ? last : code;
            codes[cell] = last;
            if (!grid.keeps(code, block, cell, bound)) {
                corrections.add(block, cell, grid.value(last));
            }
        }
        return last;
    }

    /** The same values coded by their place in a {@link Palette}, or null if they are too many. */
    @Nullable
    Quantized ranked(Block block, double bound) {
        if (block.mayHoldExact()) {
            return null;
        }
        long[] places = new long[codes.length];
        Palette found = Palette.of(bound > 0 ? restored(block) : block, places);
        return found == null ? null : new Quantized(places, grid, found, new Corrections(grid.type()));
    }

    private Block restored(Block block) {
        Block restored = block.frame();
        double[] values = restored.values();
        Arrays.setAll(values, cell -> (double) units(codes[cell]));
        scale(values, 0, values.length);
        correct(restored);
        return restored;
    }

    /** One code for each cell. Those of cells without a reading mean nothing. */
    long[] codes() {
        return codes;
    }

    /** The code at or next to the value zero. */
    long zero() {
        return palette == null ? 0 : palette.zero();
    }

    /** The grid's code for any number, or 0 if it has none. */
    long codeNear(double number) {
        long code = grid.code(number);
        return code == Grid.NONE ? 0 : code;
    }

    double value(long code) {
        return palette == null ? grid.value(code) : palette.value(code);
    }

    /** The value of a fractional code, between those of its neighbours. */
    double interpolate(double code) {
        if (palette == null) {
            return grid.value(0) + code * grid.spacing();
        }
        double inside = Math.max(0, Math.min(palette.size() - 1, code));
        double below = palette.value((long) inside);
        return below + (inside % 1) * (palette.value((long) Math.ceil(inside)) - below);
    }

    /** Writes everything but the codes. {@code shared} is the grid that the reader knows already, if any. */
    void writeHeader(ByteSink out, @Nullable Grid shared) {
        boolean own = !grid.equals(shared);
        out.writeByte((own ? OWN_GRID : 0) | (palette == null ? 0 : PALETTE));
        if (own) {
            grid.write(out);
        }
        if (palette != null) {
            palette.write(out, grid);
        }
        corrections.write(out);
    }

    /** Reads the header of a block of {@code cells} cells. The result has no codes: the caller decodes and restores them. */
    static Quantized readHeader(ByteSource in, @Nullable Grid shared, int cells) {
        int flags = in.readCount(OWN_GRID | PALETTE);
        Grid grid = shared == null || (flags & OWN_GRID) != 0 ? Grid.read(in) : shared;
        Palette palette = (flags & PALETTE) != 0 ? Palette.read(in, grid) : null;
        return new Quantized(new long[0], grid, palette, Corrections.read(in, grid.type(), cells));
    }

    /** Sets the readings from cell {@code first} on to the values of {@code decoded}. */
    void restore(long[] decoded, Block frame, int first) {
        double[] values = frame.values();
        byte[] states = frame.states();
        for (int i = 0; i < decoded.length; i++) {
            if (states[first + i] == Block.VALUE) {
                values[first + i] = value(decoded[i]);
            }
        }
    }

    /** A whole number that grows evenly with the code, and that {@link #scale} turns into its value. */
    long units(long code) {
        return palette == null ? grid.units(code) : code;
    }

    void scale(double[] units, int from, int to) {
        if (palette == null) {
            grid.scale(units, from, to);
            return;
        }
        for (int i = from; i < to; i++) {
            units[i] = palette.value((long) units[i]);
        }
    }

    /** Applies the corrections, once every reading is restored. */
    void correct(Block frame) {
        corrections.apply(frame);
    }
}
