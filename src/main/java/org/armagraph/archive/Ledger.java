package org.armagraph.archive;

import java.io.Serializable;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.armagraph.BadInputException;

/**
 * What a manifest says of its own commit, and what each commit hands on to the next. The components are members of the
 * manifest's JSON.
 *
 * @param time when it was committed, in milliseconds since 1970, or 0 if its writer did not say
 * @param operation compress, overwrite, append, delete, replace or compact, or empty if its writer did not say
 * @param writer the run that committed it, as in the names of its files
 * @param fence the last version whose writer may delete the uncommitted files of other runs. A run that started from an
 *     earlier version has to write its files again
 * @param retainSeconds how long a version is kept once the next has replaced it
 * @param streams the last batch stored from each streaming query, by the query's id
 */
public record Ledger(
        long time, String operation, String writer, long fence, long retainSeconds, Map<String, Long> streams)
        implements Serializable {
    private static final Pattern PERIOD = Pattern.compile("0|(\\d{1,9}) ?(s|m|min|h|d)");

    public Ledger {
        streams = new TreeMap<>(streams);
    }

    /** For a manifest without a ledger. Release 1 wrote such, and it may have deleted anybody's files. */
    static Ledger unknown(long version) {
        return new Ledger(0, "", "", version, 0, Map.of());
    }

    /** Reads a retention period from {@code text}, the value of the flag or option {@code name}. */
    public static Duration parseRetention(String name, String text) {
        Matcher parts = PERIOD.matcher(text.strip());
        if (!parts.matches()) {
            throw new BadInputException(name + " " + text + " is not a period. Use one such as 0, 30m, 12h or 7d.");
        }
        if (parts.group(1) == null) {
            return Duration.ZERO;
        }
        long count = Long.parseLong(parts.group(1));
        return switch (parts.group(2)) {
            case "s" -> Duration.ofSeconds(count);
            case "h" -> Duration.ofHours(count);
            case "d" -> Duration.ofDays(count);
            default -> Duration.ofMinutes(count);
        };
    }

    /** Whether this batch of a streaming query is stored already. */
    public boolean holdsBatch(String query, long batch) {
        return streams.getOrDefault(query, -1L) >= batch;
    }
}
