package org.armagraph.archive;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.armagraph.ArmagraphException;
import org.armagraph.CorruptArchiveException;
import org.armagraph.codec.Codec;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.codec.block.TimeAndMaskCoder;
import org.armagraph.codec.variables.StackDecoder;
import org.jspecify.annotations.Nullable;

/**
 * Decodes blocks. It remembers the last files it read, so reading in the manifest's order reads each file about once.
 * It is for one thread: every task that captures it gets a copy of its own. Callers must not change the blocks that
 * {@link #read} gives, since it keeps those of the last stack.
 *
 * <p>Variables are given by their numbers in the archive. One that a block lacks is absent throughout.
 */
public final class BlockReader implements Serializable {
    private final Folder folder;
    private final int nodes;
    private transient @Nullable OpenModels models;
    private transient @Nullable OpenBlocks blocks;
    private transient @Nullable OpenStack stack;

    private record OpenModels(StoredFile file, Models table, Map<Integer, Codec> codecs) {}

    private record OpenBlocks(StoredFile file, List<BlockRow> rows) {}

    /** A block's {@link #frame(BlockRef) frame}, and the variables decoded so far. */
    private record OpenStack(BlockRef ref, Block frame, StackDecoder decoder) {}

    BlockReader(Folder folder, int nodes) {
        this.folder = folder;
        this.nodes = nodes;
    }

    /** A reader for another thread. */
    public BlockReader copy() {
        return new BlockReader(folder, nodes);
    }

    public Models models(StoredFile file) {
        return open(file).table;
    }

    /** The numbers of the block's nodes. */
    public int[] nodes(BlockRef ref) {
        Models table = models(ref.models());
        if (ref.tile() < 0
                || ref.tile() >= table.tiles().size()
                || table.models().size()
                        != table.tiles().size() * ref.variables().size()) {
            throw folder.damaged(ref.models(), "it has no tile " + ref.tile(), null);
        }
        return table.tiles().get(ref.tile());
    }

    /** The block's times, with cells that are absent just where the table has no row. No reading is decoded. */
    public Block frame(BlockRef ref) {
        return open(ref).frame;
    }

    /** The times and cell states of one variable, without decoding its readings. */
    public Block frame(BlockRef ref, int variable) {
        int place = ref.variables().indexOf(variable);
        return place < 0 ? new Block(frame(ref).times(), nodes(ref).length) : frameAt(ref, frame(ref), place);
    }

    /** The stored bytes of a variable that the block has. */
    public byte[] payload(BlockRef ref, int variable) {
        return row(ref, rowOf(ref, ref.variables().indexOf(variable))).payload();
    }

    /** The block of an archive of one variable. */
    public Block read(BlockRef ref) {
        return read(ref, 0);
    }

    /** Decodes one variable, and with it only those that it was predicted from. */
    public Block read(BlockRef ref, int variable) {
        int place = ref.variables().indexOf(variable);
        StackDecoder decoder = open(ref).decoder;
        return place < 0 ? frame(ref, variable) : decoding(ref, place, () -> decoder.get(place));
    }

    /** Refuses a block whose statistics, which queries trust, are not those of its readings. */
    public void checkStatistics(BlockRef ref) {
        BlockStatistics stored = ref.entry().statistics();
        int[] variables = ref.variables().stream().mapToInt(Integer::intValue).toArray();
        if (stored != null && !stored.equals(BlockStatistics.of(read(ref, variables)))) {
            throw disagrees(ref, ref.entry().row());
        }
    }

    public BlockStack read(BlockRef ref, int[] variables) {
        return BlockStack.of(variables.length, i -> read(ref, variables[i]));
    }

    /** Some variables as a table of their own, which keeps as nulls the rows that only the others fill. */
    public BlockStack readRows(BlockRef ref, int[] variables) {
        boolean all = ref.variables().stream()
                .allMatch(own -> Arrays.stream(variables).anyMatch(wanted -> wanted == own));
        return BlockStack.of(
                variables.length,
                i -> all || i > 0 ? read(ref, variables[i]) : Blocks.withNulls(read(ref, variables[i]), frame(ref)));
    }

    /**
     * Gathers cells of any nodes from the blocks of one span, decoding only the blocks that hold some of them.
     *
     * @param wanted the numbers of the nodes of the new stack; one that the span lacks is absent throughout
     */
    public BlockStack gather(List<BlockRef> span, long from, long to, int[] wanted, int[] variables) {
        return gather(span, from, to, wanted, variables.length, ref -> read(ref, variables));
    }

    /** The same, from stacks of {@code variables} blocks that {@code decoder} gives. */
    public BlockStack gather(
            List<BlockRef> span,
            long from,
            long to,
            int[] wanted,
            int variables,
            Function<BlockRef, BlockStack> decoder) {
        Map<Integer, Integer> places = new HashMap<>();
        for (int i = 0; i < wanted.length; i++) {
            places.put(wanted[i], i);
        }
        BlockStack gathered = BlockStack.of(variables, i -> new Block(new long[0], wanted.length));
        for (BlockRef ref : span) {
            int[] placed = Arrays.stream(nodes(ref))
                    .map(node -> places.getOrDefault(node, -1))
                    .toArray();
            if (Arrays.stream(placed).anyMatch(place -> place >= 0)) {
                gathered = Blocks.at(
                        gathered,
                        Blocks.union(gathered.times(), Blocks.between(frame(ref).times(), from, to)));
                BlockStack decoded = decoder.apply(ref);
                for (int i = 0; i < variables; i++) {
                    Blocks.copy(decoded.get(i), gathered.get(i), placed);
                }
            }
        }
        return gathered;
    }

    private OpenStack open(BlockRef ref) {
        if (stack == null || !stack.ref.equals(ref)) {
            stack = null;
            int width = nodes(ref).length;
            int first = ref.entry().row();
            byte[] coded = row(ref, first).frame();
            Block frame = decoding(ref, -1, () -> TimeAndMaskCoder.decode(coded, width));
            if (frame.steps() != ref.entry().steps()
                    || frame.times()[0] < ref.first()
                    || frame.times()[frame.steps() - 1] > ref.last()) {
                throw disagrees(ref, first);
            }
            stack = new OpenStack(
                    ref,
                    frame,
                    new StackDecoder(
                            ref.variables().size(),
                            place -> explaining(() -> codec(ref, place)),
                            place -> explaining(() -> frameAt(ref, frame, place)),
                            place -> explaining(() -> row(ref, rowOf(ref, place)))
                                    .payload()));
        }
        return stack;
    }

    private Block frameAt(BlockRef ref, Block rows, int place) {
        int row = rowOf(ref, place);
        BlockRow stored = row == ref.entry().row() ? null : row(ref, row);
        Block frame = stored == null ? rows : decoding(ref, place, () -> stored.frameWithin(rows));
        if (frame.readings() != ref.entry().sizes().get(place).readings()) {
            throw disagrees(ref, row);
        }
        return frame;
    }

    /** The row of the variable at {@code place} of the stack. For -1, that of the stack's frame. */
    private static int rowOf(BlockRef ref, int place) {
        return ref.entry().row() + (ref.entry().rows() == 1 ? 0 : 1 + place);
    }

    /** Blames any fault of a decoder on its row, unless the fault is {@link Explained}. */
    private Block decoding(BlockRef ref, int place, Supplier<Block> decoder) {
        try {
            return decoder.get();
        } catch (Explained e) {
            throw e.fault;
        } catch (RuntimeException e) {
            throw folder.damaged(ref.file(), "row " + rowOf(ref, place) + ": " + e.getMessage(), e);
        }
    }

    /** Runs a step of this reader that a decoder calls back for. Its faults name their file, and need not be damage. */
    private static <T> T explaining(Supplier<T> step) {
        try {
            return step.get();
        } catch (ArmagraphException e) {
            throw new Explained(e);
        }
    }

    /** Carries a fault through a decoder unchanged. */
    private static final class Explained extends RuntimeException {
        final ArmagraphException fault;

        Explained(ArmagraphException fault) {
            super(fault);
            this.fault = fault;
        }
    }

    private CorruptArchiveException disagrees(BlockRef ref, int row) {
        return folder.damaged(ref.file(), "row " + row + " disagrees with the manifest", null);
    }

    private OpenModels open(StoredFile file) {
        if (models == null || !models.file.equals(file)) {
            models = new OpenModels(file, folder.read(file, table -> Models.of(table, nodes)), new HashMap<>());
        }
        return models;
    }

    private Codec codec(BlockRef ref, int place) {
        OpenModels open = open(ref.models());
        try {
            return open.codecs.computeIfAbsent(
                    ref.tile() * ref.variables().size() + place,
                    row -> Codecs.open(open.table.models().get(row)));
        } catch (RuntimeException e) {
            throw folder.damaged(ref.models(), "tile " + ref.tile() + ": " + e.getMessage(), e);
        }
    }

    private BlockRow row(BlockRef ref, int index) {
        if (blocks == null || !blocks.file.equals(ref.file())) {
            blocks = new OpenBlocks(ref.file(), folder.read(ref.file(), BlockRow::allOf));
        }
        BlockRow row = index >= 0 && index < blocks.rows.size() ? blocks.rows.get(index) : null;
        if (row == null || row.tile() != ref.tile() || !row.isIntact()) {
            throw folder.damaged(ref.file(), "row " + index + " is not the block that the manifest lists", null);
        }
        return row;
    }
}
