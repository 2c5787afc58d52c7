package org.armagraph.codec;

/** Samples by steps of the golden ratio, which cover a range evenly and fall on all phases of any period. */
final class Spread {
    private Spread() {}

    /** The place of the {@code index}th sample, from 0 to below {@code places}. */
    static int place(int index, int places) {
        return (int) ((Integer.toUnsignedLong(index * 0x9E3779B9) * places) >>> Integer.SIZE);
    }
}
