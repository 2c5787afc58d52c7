package org.armagraph.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.armagraph.BadInputException;
import org.junit.jupiter.api.function.Executable;

/** What the fuzz tests share. For a long run, set the system properties {@code fuzz.rounds} and {@code fuzz.seed}. */
final class Fuzzing {
    static final int ROUNDS = Integer.getInteger("fuzz.rounds", 10);

    private static final String[] SCRAPS = {
        ",",
        ";",
        "\t",
        " ",
        "  ",
        "\n",
        "\r",
        "\"",
        "'",
        "#",
        "# ",
        "-",
        "+",
        ".",
        ":",
        "/",
        "e",
        "0",
        "9",
        "T",
        "Z",
        "NA",
        "é",
        "°",
        "\uFEFF",
        "\0",
        "99999999999999999999",
        "1e400",
        "time",
        "node",
        "Total",
        "PM",
        "Jan",
        "=",
        "[",
        "("
    };

    private Fuzzing() {}

    static Random random() {
        return new Random(Long.getLong("fuzz.seed", 6));
    }

    /** Repeats, drops, moves or cuts some lines, and then changes some characters. */
    static String mutateLines(Random random, String seed) {
        List<String> lines = new ArrayList<>(seed.lines().toList());
        for (int edits = random.nextInt(3); edits > 0 && lines.size() > 1; edits--) {
            int at = random.nextInt(lines.size());
            switch (random.nextInt(4)) {
                case 0 -> lines.add(random.nextInt(lines.size()), lines.get(at));
                case 1 -> lines.remove(at);
                case 2 -> Collections.swap(lines, at, random.nextInt(lines.size()));
                default ->
                    lines.set(
                            at,
                            lines.get(at)
                                    .substring(0, random.nextInt(lines.get(at).length() + 1)));
            }
        }
        String text = String.join("\n", lines) + "\n";
        return random.nextInt(4) == 0 ? text : mutate(random, text);
    }

    static String mutate(Random random, String seed) {
        StringBuilder text = new StringBuilder(seed);
        for (int edits = 1 + random.nextInt(4); edits > 0; edits--) {
            int at = random.nextInt(text.length() + 1);
            int cut = random.nextInt(8) == 0 ? random.nextInt(30) : random.nextInt(3);
            text.replace(
                    at,
                    Math.min(text.length(), at + cut),
                    random.nextInt(4) == 0 ? "" : SCRAPS[random.nextInt(SCRAPS.length)]);
        }
        return text.toString();
    }

    /** Runs a reader, which may refuse in one line, and says whether it read the input. */
    static boolean survives(String input, Executable reader) {
        try {
            reader.execute();
            return true;
        } catch (BadInputException e) {
            assertThat(e.getMessage())
                    .as(input)
                    .doesNotContain("\n", "\r")
                    .endsWith(e.getMessage().endsWith("?") ? "?" : ".");
            return false;
        } catch (Throwable e) {
            throw new AssertionError("crashed on: " + input, e);
        }
    }
}
