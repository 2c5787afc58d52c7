package org.armagraph.experiment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.codec.ErrorBound;
import org.armagraph.job.encode.BoundRequest;
import org.armagraph.table.Network;
import org.armagraph.table.read.Signals;
import org.jspecify.annotations.Nullable;

/**
 * One error bound of a sweep, as {@code compress} takes it.
 *
 * @param text a number or {@code NAME=NUMBER,...}, or null for a run without a bound
 * @param nodes the table that holds the bounds, if {@code text} names columns of it
 */
public record SweepBound(
        BoundRequest.Flag flag,
        @Nullable String text,
        @Nullable Network nodes) {
    static final SweepBound NONE = new SweepBound(BoundRequest.Flag.ABSOLUTE, null, null);

    private static final String NUMBER = "(?:\\d+\\.?\\d*|\\.\\d+)(?:e[-+]?\\d+)?";

    /** Commas and blanks both separate bare numbers. Between named ones, a comma goes on with the same bound. */
    private static final Pattern NEXT = Pattern.compile(
            "\\G[,\\s]*+(none|" + NUMBER + "|[^=]++=" + NUMBER + "(?:,[^=]++=" + NUMBER + ")*)(?![^,\\s])",
            Pattern.CASE_INSENSITIVE);

    /** The bounds in a flag's list, such as {@code 0.05,0.25} or {@code 0 TEMP=0.1,PRES=0.5 TEMP=0.5}. */
    public static List<SweepBound> parse(BoundRequest.Flag flag, String list) {
        List<SweepBound> bounds = new ArrayList<>();
        Matcher next = NEXT.matcher(list);
        int end = 0;
        for (; next.find(); end = next.end()) {
            bounds.add(next.group(1).equalsIgnoreCase("none") ? NONE : new SweepBound(flag, next.group(1), null));
        }
        String rest = list.substring(end).replaceFirst("^[,\\s]+", "");
        if (!rest.isEmpty()) {
            throw new BadInputException(flag + " has " + Messages.quote(rest)
                    + ". Give numbers that are not negative, NAME=NUMBER,... for several variables, or none.");
        }
        return bounds;
    }

    /** The bounds by node in a list such as {@code tight,loose} or {@code T=t_tight,P=p_tight T=t_loose}. */
    public static List<SweepBound> byNode(String list, Network nodes) {
        return Pattern.compile(list.contains("=") ? "\\s+" : "[,\\s]+")
                .splitAsStream(list.strip())
                .map(text -> new SweepBound(BoundRequest.Flag.BY_NODE, text, nodes))
                .toList();
    }

    /** Tells one version of the table of bounds from another. It is empty for any other kind of bound. */
    String fingerprint(Signals signals) {
        return nodes == null
                ? ""
                : "-"
                        + Integer.toHexString(Arrays.deepHashCode(
                                on(signals).stream().map(ErrorBound::byNode).toArray()));
    }

    /** The bound of each variable, or none at all. */
    List<ErrorBound> on(Signals signals) {
        return text == null
                ? List.of()
                : BoundRequest.NONE
                        .with(flag, text)
                        .resolve(
                                signals.format(),
                                List.of(),
                                signals::range,
                                column -> Objects.requireNonNull(nodes).column(column),
                                signals.nodes(),
                                "the sweep",
                                note -> {});
    }

    /** The absolute bound of the only variable, or 0 if all are lossless. Null if no single number describes the bound. */
    @Nullable
    Double maxError(Signals signals) {
        List<ErrorBound> bounds = on(signals);
        boolean plain = !bounds.isEmpty()
                && (bounds.size() == 1
                        ? bounds.get(0).isUniform()
                        : bounds.stream().allMatch(ErrorBound::isLossless));
        return plain ? Double.valueOf(bounds.get(0).absolute()) : null;
    }

    /** A row for a run with this bound, yet to be measured. */
    SweepResult row(Signals signals, String codec, String graph, String settings, String input) {
        Double maxError = maxError(signals);
        String bound = maxError != null || text == null ? null : flag.toString().substring(2) + "=" + text;
        return new SweepResult(codec, graph, settings, maxError, bound, input + fingerprint(signals), null, null);
    }
}
