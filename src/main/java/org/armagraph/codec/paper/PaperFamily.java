package org.armagraph.codec.paper;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.armagraph.BadInputException;
import org.armagraph.codec.CodecFamily;
import org.armagraph.codec.ErrorBound;
import org.armagraph.codec.Fit;
import org.armagraph.codec.TileSettings;
import org.armagraph.codec.block.BlockShape;
import org.armagraph.graph.Shift;
import org.armagraph.linalg.Panels;
import org.jspecify.annotations.Nullable;

/** What the paper's two codecs share: one tile of all nodes, short spans, and the options for orders, bits and shift. */
public abstract class PaperFamily implements CodecFamily {
    /** Each snapshot costs a design or a solve, so short spans are what spreads the work over the cores. */
    private static final int SPAN_STEPS = 128;

    private static final int BLOCK_CELLS = 1 << 21;

    /** The first round of the fit, with the shared options parsed. Those that were not given are null. */
    protected abstract Fit start(
            Shift shift,
            @Nullable Orders orders,
            @Nullable Integer bits,
            BoundEnforcer enforcer,
            Map<String, String> options);

    @Override
    public boolean roundsToGrid() {
        return false;
    }

    @Override
    public void check(Map<String, String> options) {
        orders(options.get("order"), options.get("orders"));
        bits(options);
        shift(options);
    }

    @Override
    public Map<String, String> override(Map<String, String> stored, Map<String, String> given) {
        Map<String, String> kept = new HashMap<>(stored);
        if (given.containsKey("order") || given.containsKey("orders")) {
            kept.keySet().removeAll(List.of("order", "orders"));
        }
        return CodecFamily.super.override(kept, given);
    }

    @Override
    public BlockShape shape(int nodes, long allSteps, int variables) {
        int steps = Math.max(1, Math.min(SPAN_STEPS, BLOCK_CELLS / nodes));
        // The solver takes Panels.LANES snapshots at once, and fewer cost it just as much.
        return new BlockShape(nodes, steps < Panels.LANES ? steps : steps - steps % Panels.LANES);
    }

    @Override
    public Fit start(TileSettings tile) {
        Map<String, String> options = tile.options();
        Shift.Kind kind = shift(options);
        ErrorBound bound = tile.bound();
        return start(
                kind == null ? Shift.of(tile.graph()) : Shift.of(tile.graph(), kind),
                orders(options.get("order"), options.get("orders")),
                bits(options),
                new BoundEnforcer(tile.type(), bound == null ? null : bound.absolute()),
                options);
    }

    private static @Nullable Integer bits(Map<String, String> options) {
        return options.containsKey("bits") ? integer("--bits", options.get("bits")) : null;
    }

    private static Shift.@Nullable Kind shift(Map<String, String> options) {
        return options.containsKey("shift") ? Shift.Kind.parse(options.get("shift")) : null;
    }

    private static @Nullable Orders orders(@Nullable String sum, @Nullable String pair) {
        if (pair == null) {
            return sum == null ? null : Orders.summingTo(integer("--order", sum));
        }
        if (sum != null) {
            throw new BadInputException("--order and --orders both set the filter's orders. Keep one.");
        }
        return Orders.parse(pair);
    }

    private static int integer(String flag, String text) {
        try {
            return Integer.parseInt(text.strip());
        } catch (NumberFormatException e) {
            throw new BadInputException(flag + " has '" + text + "'. Give a whole number.", e);
        }
    }

    /** The constant that an option names, or the first if it is not set. */
    protected static <E extends Enum<E>> E choice(Map<String, String> options, String option, E[] constants) {
        List<String> names = Arrays.stream(constants)
                .map(constant -> constant.name().toLowerCase(Locale.ROOT).replace('_', '-'))
                .toList();
        String given = options.getOrDefault(option, names.get(0));
        int index = names.indexOf(given.toLowerCase(Locale.ROOT));
        if (index < 0) {
            throw new BadInputException("--" + option + " is '" + given + "'. Use " + String.join(" or ", names) + ".");
        }
        return constants[index];
    }
}
