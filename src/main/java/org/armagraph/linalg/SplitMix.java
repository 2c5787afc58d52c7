package org.armagraph.linalg;

/** Pseudo-random numbers that depend on nothing but their argument, and so not on the order of the work. */
public final class SplitMix {
    private SplitMix() {}

    /** The output function of SplitMix64 (Steele, Lea and Flood, 2014). */
    public static long mix(long seed) {
        long z = seed + 0x9E3779B97F4A7C15L;
        z = (z ^ (z >>> 30)) * 0xBF58476D1CE4E5B9L;
        z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
        return z ^ (z >>> 31);
    }
}
