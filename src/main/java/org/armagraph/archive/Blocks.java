package org.armagraph.archive;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.BlockStack;

/** Moves cells between blocks with different times. */
public final class Blocks {
    private Blocks() {}

    /** The times of either array, each of which ascends. */
    public static long[] union(long[] one, long[] other) {
        if (other.length == 0 || Arrays.equals(one, other)) {
            return one;
        }
        long[] both = new long[one.length + other.length];
        int count = 0;
        for (int i = 0, j = 0; i < one.length || j < other.length; count++) {
            both[count] = j == other.length || (i < one.length && one[i] <= other[j]) ? one[i] : other[j];
            i += i < one.length && one[i] == both[count] ? 1 : 0;
            j += j < other.length && other[j] == both[count] ? 1 : 0;
        }
        return Arrays.copyOf(both, count);
    }

    /** The ascending {@code times} from {@code from} to {@code to}, both included. */
    public static long[] between(long[] times, long from, long to) {
        int start = Arrays.binarySearch(times, from);
        int end = Arrays.binarySearch(times, to);
        start = start < 0 ? ~start : start;
        return Arrays.copyOfRange(times, start, Math.max(start, end < 0 ? ~end : end + 1));
    }

    /** The cells of {@code block} at {@code times}, absent where it has none. It is the block itself if they agree. */
    public static Block at(Block block, long[] times) {
        return Arrays.equals(block.times(), times) ? block : copy(block, times);
    }

    private static Block copy(Block block, long[] times) {
        Block moved = new Block(times, block.nodes());
        copy(block, moved, IntStream.range(0, block.nodes()).toArray());
        return moved;
    }

    public static BlockStack at(BlockStack stack, long[] times) {
        return stack.map(block -> at(block, times));
    }

    /** The block with a null wherever it is absent from a row that {@code rows} has. It is the block itself if that is nowhere. */
    public static Block withNulls(Block block, Block rows) {
        Block filled = block;
        for (int cell = 0; cell < block.states().length; cell++) {
            if (block.states()[cell] == Block.ABSENT && rows.states()[cell] != Block.ABSENT) {
                filled = filled == block ? copy(block, block.times()) : filled;
                filled.states()[cell] = Block.NULL;
            }
        }
        return filled;
    }

    /** A copy of a block of these {@code nodes}, in which the cells that {@code gone} selects are absent. */
    public static Block without(Block block, int[] nodes, Selection gone) {
        Block left = new Block(block.times(), block.nodes());
        for (int node = 0; node < nodes.length; node++) {
            for (int step = 0; step < block.steps(); step++) {
                if (!gone.has(nodes[node], block.times()[step])) {
                    left.copy(block.cell(node, step), block, block.cell(node, step));
                }
            }
        }
        return left;
    }

    /** A block of {@code nodes} nodes that has node i of {@code block} at {@code places[i]}, and is absent elsewhere. */
    public static Block spread(Block block, int nodes, int[] places) {
        Block wider = new Block(block.times(), nodes);
        copy(block, wider, places);
        return wider;
    }

    /** Copies node {@code i} of {@code source} to node {@code places[i]}, unless that is -1, at the times they share. */
    static void copy(Block source, Block target, int[] places) {
        int[] steps = Arrays.stream(source.times())
                .mapToInt(time -> Arrays.binarySearch(target.times(), time))
                .toArray();
        for (int node = 0; node < places.length; node++) {
            for (int step = 0; places[node] >= 0 && step < steps.length; step++) {
                if (steps[step] >= 0) {
                    target.copy(target.cell(places[node], steps[step]), source, source.cell(node, step));
                }
            }
        }
    }
}
