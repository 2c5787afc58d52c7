package org.armagraph.cli;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.cli.flags.ReadFlags;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.read.TablePreview;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/**
 * Finds reading flags under which a table is neither refused nor cut down. A refusal or a preview names remedies, each is
 * tried on the table's start, and so on until none is left. So the flags that {@code inspect} proposes are known to work.
 */
final class FlagSearch {
    /**
     * A table under some flags.
     *
     * @param added each {@code --flag} or {@code --flag=value}
     */
    record Result(List<String> added, TablePreview table) {}

    private static final int MOST_PREVIEWS = 24;
    private static final String BY_FILE = "--node-from-file";

    /** Flags that add up. Any other replaces an earlier one of its name. */
    private static final String MISSING = "--missing";

    private static final String TEXT = "--text-column";

    private final List<String> given;
    private final Function<ReadOptions, TablePreview> preview;
    private final Set<List<String>> tried = new HashSet<>();

    /** The first refusal that had no remedy, as a sentence. */
    private @Nullable String deadEnd;

    /** @param given the user's flags, in the form of {@link Result#added} */
    FlagSearch(List<String> given, Function<ReadOptions, TablePreview> preview) {
        this.given = given;
        this.preview = preview;
    }

    /** The best of a table that reads as it is and of those that its remedies lead to. */
    Result improve(TablePreview table) {
        return tidy(improve(new Result(List.of(), table)));
    }

    /** What the remedies of a refusal lead to. If that is only to another refusal, both are thrown as one. */
    Result rescue(BadInputException refusal) {
        return tidy(rescue(List.of(), refusal)
                .orElseThrow(() ->
                        deadEnd == null ? refusal : new BadInputException(refusal.getMessage() + deadEnd, refusal)));
    }

    private Optional<Result> attempt(List<String> added) {
        if (tried.size() == MOST_PREVIEWS || !tried.add(flags(added))) {
            return Optional.empty();
        }
        ReadFlags reading = new ReadFlags();
        new CommandLine(reading)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .parseArgs(flags(added).toArray(String[]::new));
        try {
            return Optional.of(improve(new Result(added, preview.apply(reading.options()))));
        } catch (BadInputException refusal) {
            if (refusal.remedies().isEmpty() && deadEnd == null) {
                deadEnd =
                        " With " + String.join(" ", forShell(added)) + ", the next refusal is: " + refusal.getMessage();
            }
            return rescue(added, refusal);
        }
    }

    private Optional<Result> rescue(List<String> added, BadInputException refusal) {
        List<List<String>> remedies = refusal.remedies();
        // Several values for one flag are rival readings of the table, which only the user can choose between.
        boolean rivals =
                remedies.stream().map(remedy -> name(remedy.get(0))).distinct().count() < remedies.size();
        List<Result> found = new ArrayList<>();
        for (int i = 0; i < remedies.size() && (rivals || found.isEmpty()); i++) {
            attempt(concat(added, remedies.get(i))).ifPresent(found::add);
        }
        deadEnd = rivals ? null : deadEnd;
        return found.size() == 1 ? Optional.of(found.get(0)) : Optional.empty();
    }

    private Result improve(Result start) {
        Result best = null;
        for (List<String> remedy : start.table.remedies()) {
            Result next = attempt(concat(start.added, remedy)).orElse(null);
            // A remedy for a mere warning, such as that loggers are merged, is taken if it does no harm.
            int limit = best != null ? faults(best.table) - 1 : faults(start.table);
            if (next != null && !next.table.conflicting() && faults(next.table) <= limit) {
                best = next;
                if (faults(best.table) == 0) {
                    break;
                }
            }
        }
        return best == null ? start : best;
    }

    /** To be refused is worse than to leave columns out. */
    private static int faults(TablePreview table) {
        return (table.conflicting() ? 1 << 30 : 0) + table.unstored().size();
    }

    /** The file's name may have stood in for the node only until the column of ids was found. */
    private Result tidy(Result found) {
        if (!found.added.contains(BY_FILE)
                || found.added.stream().noneMatch(flag -> name(flag).equals("--node-column"))) {
            return found;
        }
        tried.clear();
        return attempt(found.added.stream()
                        .filter(flag -> !flag.equals(BY_FILE))
                        .toList())
                .filter(other ->
                        faults(other.table) <= faults(found.table) && other.table.nodes() == found.table.nodes())
                .orElse(found);
    }

    /** The user's flags with some more. */
    List<String> flags(List<String> added) {
        List<String> flags = new ArrayList<>(given);
        for (String flag : added) {
            int earlier = flags.stream().map(FlagSearch::name).toList().indexOf(name(flag));
            if (flags.contains(flag)) {
                continue;
            }
            if (earlier < 0 || name(flag).equals(MISSING)) {
                flags.add(flag);
            } else {
                flags.set(
                        earlier,
                        name(flag).equals(TEXT) ? flags.get(earlier) + "," + flag.substring(TEXT.length() + 1) : flag);
            }
        }
        return flags;
    }

    static List<String> forShell(List<String> flags) {
        return flags.stream()
                .map(flag -> flag.split("=", 2))
                .map(parts -> parts.length == 1 ? parts[0] : Messages.flag(parts[0], parts[1]))
                .toList();
    }

    private static String name(String flag) {
        return flag.split("=", 2)[0];
    }

    private static List<String> concat(List<String> some, List<String> more) {
        return Stream.concat(some.stream(), more.stream()).distinct().toList();
    }
}
