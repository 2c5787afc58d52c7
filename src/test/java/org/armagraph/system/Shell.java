package org.armagraph.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Runs bash lines in a folder, as a user would. {@code $CHECKOUT} is the project's root. */
record Shell(Path folder, Map<String, String> environment) {
    static final Path CHECKOUT = Path.of("").toAbsolutePath();

    /** The jobs of these tests end before the optimising compiler pays. */
    static final String QUICK_JIT = "-XX:TieredStopAtLevel=1";

    /** A running script and the files that take its two streams. */
    record Run(Process process, Path outFile, Path errFile) {
        /** Waits for the end, asserts the exit status and returns standard output. */
        String expect(int status) throws IOException, InterruptedException {
            if (!process.waitFor(8, TimeUnit.MINUTES)) {
                process.descendants().forEach(ProcessHandle::destroyForcibly);
                process.destroyForcibly().waitFor();
            }
            String out = Files.readString(outFile);
            assertThat(process.exitValue())
                    .as("exit status after:%n%s%s", out, err())
                    .isEqualTo(status);
            return out;
        }

        String err() throws IOException {
            return Files.readString(errFile);
        }
    }

    Run start(String script) throws IOException {
        Path out = Files.createTempFile(folder, "out", ".log");
        Path err = Files.createTempFile(folder, "err", ".log");
        ProcessBuilder builder = new ProcessBuilder("bash", "-euo", "pipefail", "-c", script)
                .directory(folder.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment().put("CHECKOUT", CHECKOUT.toString());
        builder.environment().put("ARMAGRAPH_OPTS", QUICK_JIT);
        builder.environment().putAll(environment);
        return new Run(builder.start(), out, err);
    }

    String run(String script) throws IOException, InterruptedException {
        return start(script).expect(0);
    }
}
