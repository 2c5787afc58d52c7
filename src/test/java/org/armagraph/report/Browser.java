package org.armagraph.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Headless Chromium from the PATH. Without it a test is skipped, or fails when CI is true. */
public final class Browser {
    private Browser() {}

    private static String executable() {
        String message = "chromium is not on the PATH";
        return Stream.of("chromium", "chromium-browser", "google-chrome")
                .flatMap(name -> Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                        .map(folder -> Path.of(folder, name)))
                .filter(Files::isExecutable)
                .map(Path::toString)
                .findFirst()
                .orElseGet(() -> "true".equals(System.getenv("CI")) ? fail(message) : abort(message));
    }

    /** The body of a page once its scripts have run without a complaint, less those scripts. */
    public static String render(Path page) throws IOException, InterruptedException {
        Path work = Files.createTempDirectory(page.getParent(), "browser");
        List<String> command = new ArrayList<>(List.of(
                executable(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--enable-logging=stderr",
                "--window-size=1300,1000",
                "--user-data-dir=" + work.resolve("profile"),
                "--dump-dom",
                page.toUri().toString()));
        if ("root".equals(System.getProperty("user.name"))) {
            command.add(1, "--no-sandbox");
        }
        Process browser = new ProcessBuilder(command)
                .redirectOutput(work.resolve("dom").toFile())
                .redirectError(work.resolve("log").toFile())
                .start();
        try {
            assertThat(browser.waitFor(2, TimeUnit.MINUTES))
                    .as("the browser has finished")
                    .isTrue();
        } finally {
            browser.destroyForcibly();
        }
        assertThat(Files.readAllLines(work.resolve("log"))).noneMatch(line -> line.contains(":CONSOLE"));
        String dom = Files.readString(work.resolve("dom"));
        return dom.substring(dom.indexOf("<body"), dom.indexOf("<script"));
    }
}
