package org.armagraph.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import org.armagraph.TestSpark;

/** The outcome of a command that ran in this JVM. */
public record Cli(int status, String out, String err) {
    /** Runs a command on the tests' Spark session. Arguments may be paths or numbers. */
    public static Cli run(Object... args) {
        TestSpark.session();
        return runWithoutSpark(args);
    }

    public static Cli runWithoutSpark(Object... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        String[] words = Arrays.stream(args).map(Object::toString).toArray(String[]::new);
        int status = Main.run(words, new PrintWriter(out), new PrintWriter(err));
        return new Cli(status, out.toString(), err.toString());
    }

    public Cli succeeded() {
        assertThat(status).as("exit status after: %s", err).isZero();
        return this;
    }

    /** Asserts the exit status and a last line of error with these words, and no stack trace. */
    public Cli failed(int expected, String... words) {
        assertThat(status).as("exit status after: %s%s", out, err).isEqualTo(expected);
        assertThat(err.lines().reduce("", (earlier, later) -> later))
                .startsWith("armagraph: ")
                .contains(words);
        assertThat(err).doesNotContain("\tat ");
        return this;
    }
}
