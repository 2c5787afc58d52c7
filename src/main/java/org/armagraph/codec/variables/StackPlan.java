package org.armagraph.codec.variables;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.armagraph.codec.Codec;
import org.armagraph.codec.CodecFamily;
import org.armagraph.codec.ErrorBound;
import org.armagraph.codec.Fit;
import org.armagraph.codec.TileSettings;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.codec.bound.Rounding;
import org.armagraph.codec.exact.ExactCodec;
import org.jspecify.annotations.Nullable;

/** How each variable of a tile is coded, up to the fit of its codec. */
public final class StackPlan implements Serializable {
    /** The part of the sample on which sources are searched for and tried. */
    private static final int TRIAL_CELLS = 1 << 15;

    private static final int TRIAL_NODES = 32;

    /** What a predictor must save in its trial, since it makes reading the variable slower. */
    private static final double LEAST_SAVING = 0.015;

    private final CodecFamily family;
    private final VariablePlan[] plans;

    private StackPlan(CodecFamily family, VariablePlan... plans) {
        this.family = family;
        this.plans = plans;
    }

    /**
     * The plan for a table of one variable of numbers, which needs no sample.
     *
     * @param rounding null if the family does not round
     * @param restored whether the readings have been rounded before, and so must not move again
     * @param kept a codec to use in place of fitting one
     */
    public static StackPlan ofOne(
            CodecFamily family, @Nullable Rounding rounding, boolean restored, @Nullable Codec kept) {
        return new StackPlan(family, new VariablePlan(rounding, restored, kept, CrossPredictor.NONE));
    }

    /** The plan that suits a sample of the tile. It does not depend on the effort. A variable of text has no rounding. */
    public static StackPlan of(
            CodecFamily family,
            BlockStack sample,
            List<@Nullable Rounding> roundings,
            boolean restored,
            List<@Nullable Codec> kept) {
        VariablePlan[] plans = new VariablePlan[sample.variables()];
        Arrays.setAll(plans, variable -> {
            Rounding rounding = roundings.get(variable);
            Codec given = kept.get(variable) != null
                    ? kept.get(variable)
                    : rounding == null
                            ? ExactCodec.ofText(family, sample.get(variable))
                            : ExactCodec.ofNumbers(
                                    family, sample.get(variable), rounding.type(), restored ? null : rounding);
            return new VariablePlan(rounding, restored, given, CrossPredictor.NONE);
        });
        StackPlan plan = new StackPlan(family, plans);
        plan.chooseSources(
                sample,
                IntStream.range(0, plans.length)
                        .filter(variable -> plan.needsFit(variable) || kept.get(variable) != null)
                        .toArray());
        return plan;
    }

    /** Gives sources to the variables that gain most first, as long as no cycle arises and a trial confirms the gain. */
    private void chooseSources(BlockStack sample, int[] candidates) {
        if (candidates.length < 2) {
            return;
        }
        int nodes = Math.min(sample.nodes(), Math.max(TRIAL_NODES, TRIAL_CELLS / sample.steps()));
        int steps = Math.min(sample.steps(), TRIAL_CELLS / nodes);
        BlockStack part = sample.map(block -> block.sample(nodes, steps, node -> (block.nodes() - nodes) / 2 + node));
        BlockStack rounded = BlockStack.of(plans.length, variable -> plans[variable].round(part.get(variable)));
        SourceSearch search = new SourceSearch(nodes, steps);
        for (int variable : candidates) {
            search.add(
                    variable,
                    rounded.get(variable),
                    Objects.requireNonNull(plans[variable].rounding()).quantizer());
        }
        Map<Integer, SourceSearch.Found> unconstrained = new TreeMap<>();
        Arrays.stream(candidates)
                .filter(this::needsFit)
                .forEach(target -> unconstrained.put(target, search.best(target, sources -> true)));
        unconstrained.entrySet().stream()
                .filter(found -> found.getValue().gain() > 0)
                .sorted(Comparator.comparingDouble(found -> -found.getValue().gain()))
                .forEachOrdered(found -> {
                    int target = found.getKey();
                    CrossPredictor predictor = found.getValue().predictor();
                    if (!allows(
                            target, Arrays.stream(predictor.sources()).boxed().collect(Collectors.toSet()))) {
                        predictor = search.best(target, sources -> allows(target, sources))
                                .predictor();
                    }
                    VariablePlan helped = plans[target].predictedBy(predictor);
                    if (!predictor.weights().isEmpty()
                            && trial(helped, part.get(target), rounded)
                                    < (1 - LEAST_SAVING) * trial(plans[target], part.get(target), rounded)) {
                        plans[target] = helped;
                    }
                });
    }

    /** Whether, with these sources for {@code target}, reading any one variable decodes at most a few others. */
    private boolean allows(int target, Set<Integer> sources) {
        int most = Math.min(6, Math.max(2, plans.length / 4));
        Set<Integer> added = new HashSet<>(sources);
        sources.forEach(source -> added.addAll(needs(source)));
        return !added.contains(target)
                && IntStream.range(0, plans.length).allMatch(variable -> {
                    Set<Integer> needed = needs(variable);
                    if (variable == target || needed.contains(target)) {
                        needed.addAll(added);
                    }
                    return needed.size() <= most;
                });
    }

    /** The variables that must be decoded before this one. */
    private Set<Integer> needs(int variable) {
        Set<Integer> needed = new HashSet<>();
        for (int source : plans[variable].predictor().sources()) {
            needed.add(source);
            needed.addAll(needs(source));
        }
        return needed;
    }

    private int trial(VariablePlan plan, Block block, BlockStack rounded) {
        TileSettings alone = TileSettings.ofBlock(block.nodes(), Remainders.GRID, ErrorBound.LOSSLESS);
        Codec codec = plan.finish(plan.start(family, alone).finish(List.of(plan.toFit(block, rounded::get))));
        List<Block> sources =
                Arrays.stream(codec.sources()).mapToObj(rounded::get).toList();
        return codec.model().coefficients().length + codec.given(sources).encode(block).length;
    }

    private boolean needsFit(int variable) {
        return plans[variable].given() == null;
    }

    /** The first round of the fit of each variable. */
    public List<Fit> start(TileSettings tile) {
        return Arrays.stream(plans).map(plan -> plan.start(family, tile)).toList();
    }

    /** The block that a variable's fit measures. */
    public Block toFit(int variable, BlockStack stack) {
        return plans[variable].toFit(stack.get(variable), source -> plans[source].round(stack.get(source)));
    }

    /** The codec of the tile, from those that the fits gave. */
    public StackCodec finish(List<Codec> fitted) {
        return new StackCodec(IntStream.range(0, plans.length)
                .mapToObj(variable -> plans[variable].finish(fitted.get(variable)))
                .toList());
    }
}
