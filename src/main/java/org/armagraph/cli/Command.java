package org.armagraph.cli;

import com.google.errorprone.annotations.FormatMethod;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.armagraph.cli.flags.FlagGroups;
import org.armagraph.table.HadoopSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * What every command has: the common flags, the two output streams and the summary. A command fails by throwing,
 * and {@link Main} turns the exception into one line and an exit status.
 */
@picocli.CommandLine.Command(sortOptions = false, abbreviateSynopsis = true)
abstract class Command {
    private static final String SUMMARY = "--summary";

    private static final ThreadLocal<@Nullable Configuration> CALLERS_SETTINGS = new ThreadLocal<>();

    @Spec
    private CommandSpec spec;

    @SuppressWarnings("UnusedVariable") // ConfigFile reads this flag before parsing; it is declared for the help.
    @Option(
            names = "--config",
            paramLabel = "FILE",
            order = FlagGroups.COMMON,
            description = "Lines of 'key = value', with the same keys as the flags. Flags win.")
    private @Nullable String config;

    @SuppressWarnings("UnusedVariable") // Likewise read by summaryOutput, which must work when parsing fails.
    @Option(
            names = SUMMARY,
            paramLabel = "FILE",
            order = FlagGroups.COMMON + 1,
            description = "Write the outcome as JSON, also when the run fails.")
    private @Nullable String summary;

    @Option(names = "--debug", order = FlagGroups.COMMON + 2, description = "Show the stack trace of an error.")
    private boolean debug;

    @SuppressWarnings("UnusedVariable") // Picocli acts on this flag itself.
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            order = FlagGroups.COMMON + 3,
            description = "Show this help.")
    private boolean help;

    private final Map<String, @Nullable Object> results = new LinkedHashMap<>();

    private final Queue<String> held = new ConcurrentLinkedQueue<>();

    /** Does the command's work. */
    abstract void run() throws IOException;

    void execute() throws IOException {
        run();
    }

    /** The flags of a group that were given, each as {@code --flag} or {@code --flag=value}, by the range of their orders. */
    final List<String> given(int firstOrder, int endOrder) {
        return spec.options().stream()
                .filter(option -> option.order() >= firstOrder && option.order() < endOrder)
                .flatMap(option -> option.originalStringValues().stream()
                        .map(value -> option.longestName() + (option.arity().max() == 0 ? "" : "=" + value)))
                .toList();
    }

    final boolean debugging() {
        return debug;
    }

    /** Prints one line of the result on standard output. */
    @FormatMethod
    final void print(String format, @Nullable Object... values) {
        release();
        spec.commandLine().getOut().println(String.format(Locale.ROOT, format, values));
    }

    /** Prints one line of progress or a warning on standard error. */
    final void note(String line) {
        held.add(line);
        release();
    }

    /** Keeps a note until something else is printed. If an error comes first, it stays the only line. */
    final void hold(String line) {
        held.add(line);
    }

    private void release() {
        for (String line = held.poll(); line != null; line = held.poll()) {
            spec.commandLine().getErr().println(line);
        }
    }

    /** The first note that was held back, which says how the input was read, for the end of an error line. */
    final String context() {
        return held.isEmpty() ? "" : " (" + held.peek() + ")";
    }

    /** Adds a figure to the {@code --summary} file: anything that Jackson can write. */
    final void summarize(String key, @Nullable Object value) {
        results.put(key, value);
    }

    /** Runs some work with {@link #hadoop} answering with the given settings, if there are any. */
    static <T> T withSettings(@Nullable Configuration hadoop, Supplier<T> work) {
        CALLERS_SETTINGS.set(hadoop);
        try {
            return work.get();
        } finally {
            CALLERS_SETTINGS.remove();
        }
    }

    /** Hadoop's settings without starting Spark: the caller's, or else those of spark-submit's {@code spark.hadoop.*}. */
    static Configuration hadoop() {
        Configuration given = CALLERS_SETTINGS.get();
        return given != null ? new Configuration(given) : HadoopSettings.ofProperties();
    }

    /** Where the summary goes, if anywhere. A place that cannot be written is refused. */
    static @Nullable TextOutput summaryOutput(List<String> args) {
        String place = ConfigFile.value(args, SUMMARY);
        return place == null ? null : new TextOutput(hadoop(), place, true);
    }

    final Map<String, @Nullable Object> results() {
        return results;
    }
}
