package org.armagraph.codec;

/**
 * How each node of a block turns codes into levels: code = centre + pitch &times; level. The centre is near the node's
 * mean, so that a model fitted elsewhere in the series still applies. The pitch is above 1 for a sensor that is coarser
 * than the grid, and 0 for a node whose readings are all equal, which needs no further bytes.
 */
record NodeUnits(long[] centers, long[] pitches) {
    static final long MAX_PITCH = 1L << 20;

    /** Fewer changes than this share a divisor by chance. */
    private static final int MIN_CHANGES = 16;

    private static final int PROBES = 8;

    static NodeUnits of(Block block, long[] codes) {
        NodeUnits units = new NodeUnits(new long[block.nodes()], new long[block.nodes()]);
        int steps = block.steps();
        long[] present = new long[steps];
        byte[] states = block.states();
        for (int node = 0; node < block.nodes(); node++) {
            int count = 0;
            for (int cell = node * steps, end = cell + steps; cell < end; ) {
                int run = FrameCoder.run(states, cell, end);
                if (states[cell] == Block.VALUE) {
                    System.arraycopy(codes, cell, present, count, run);
                    count += run;
                }
                cell += run;
            }
            long pitch = pitch(present, count);
            units.pitches[node] = pitch;
            units.centers[node] = count == 0
                    ? (node == 0 ? 0 : units.centers[node - 1])
                    : present[0] + (pitch == 0 ? 0 : pitch * Math.round((mean(present, count) - present[0]) / pitch));
        }
        return units;
    }

    private static long pitch(long[] codes, int count) {
        long divisor = 0;
        int changes = 0;
        for (int i = 1; i < count && divisor != 1; i++) {
            if (codes[i] != codes[i - 1]) {
                changes++;
                divisor = GridSearch.gcd(Math.abs(codes[i] - codes[i - 1]), divisor);
            }
        }
        return divisor > 1 && (changes < MIN_CHANGES || divisor > MAX_PITCH) ? 1 : divisor;
    }

    /** The mean, without values far outside the spread of a few probes, so that one spike does not move it. */
    private static double mean(long[] codes, int count) {
        long low = Long.MAX_VALUE;
        long high = Long.MIN_VALUE;
        for (int i = 0; i < PROBES; i++) {
            // Golden-ratio steps fall on all phases of any period.
            long probe = codes[(int) ((Integer.toUnsignedLong(i * 0x9E3779B9) * count) >>> Integer.SIZE)];
            low = Math.min(low, probe);
            high = Math.max(high, probe);
        }
        long reach = 8 * (high - low) + 16;
        // The widest codes give up their low bits, so that the sum cannot overflow.
        int spare = Math.max(0, 28 - Long.numberOfLeadingZeros(reach));
        long sum = 0;
        for (int i = 0; i < count; i++) {
            long offset = codes[i] - low;
            if (offset <= reach && offset >= -reach) {
                sum += offset >> spare;
            }
        }
        return low + Math.scalb((double) sum / count, spare);
    }

    byte[] toBytes(Wiring wiring) {
        IntegerCoder coder = IntegerCoder.writer(2);
        code(coder, wiring);
        return coder.finish();
    }

    static NodeUnits read(byte[] bytes, Wiring wiring) {
        NodeUnits units = new NodeUnits(new long[wiring.nodes()], new long[wiring.nodes()]);
        units.code(IntegerCoder.reader(2, bytes), wiring);
        return units;
    }

    /** A centre is stored as its distance from that of the first neighbour, or else of the node before. */
    private void code(IntegerCoder coder, Wiring wiring) {
        for (int node = 0; node < centers.length; node++) {
            int[] neighbors = wiring.neighbors(node);
            long near = node == 0 ? 0 : centers[neighbors.length > 0 ? neighbors[0] : node - 1];
            pitches[node] = coder.bounded(0, (int) pitches[node], (int) MAX_PITCH);
            centers[node] = near + coder.signed(1, centers[node] - near);
        }
    }
}
