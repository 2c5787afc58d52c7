package org.armagraph.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.armagraph.cli.Cli;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Submits the packaged jar to a standalone master with two workers, on loopback. */
class ClusterIT {
    private static final String SUBMIT = "\"$CHECKOUT/scripts/cluster\" submit ";

    @TempDir
    private static Path folder;

    private static Shell shell;

    @BeforeAll
    static void start() throws Exception {
        shell = new Shell(
                folder, Map.of("CLUSTER_DIR", folder.resolve("cluster").toString()));
        Shell.Run starting = shell.start("\"$CHECKOUT/scripts/cluster\" start");
        here("generate --sensors 60 --steps 40000 --output @big --nodes @nodes.csv");
        assertThat(starting.expect(0)).startsWith("spark://127.0.0.1:");
    }

    /** Runs a command in this JVM. A name after an @ is a file in the folder. */
    private static void here(String command) {
        Cli.run(Stream.of(command.split(" "))
                        .map(word -> word.startsWith("@") ? folder.resolve(word.substring(1)) : word)
                        .toArray())
                .succeeded();
    }

    @AfterAll
    static void stop() throws Exception {
        shell.run("\"$CHECKOUT/scripts/cluster\" stop");
    }

    private static JsonNode json(String file) throws IOException {
        return new ObjectMapper().readTree(folder.resolve(file).toFile());
    }

    @Test
    void compressSurvivesTheLossOfAnExecutor() throws Exception {
        String job = "compress --input @big --nodes @nodes.csv --max-error 0.25 --effort fast";
        here(job + " --output @calm.arma --summary @calm.json");

        // Spark would otherwise spend most of the test waiting for the dead executor.
        String impatient = "--conf spark.shuffle.io.maxRetries=0 --conf spark.locality.wait=0 -- ";
        Shell.Run run = shell.start("ARMAGRAPH_LOG=info " + SUBMIT + impatient + job.replace("@", "")
                + " --output lost.arma --summary lost.json");
        // By the third task, both executors hold packed readings or shuffle files that the job still needs.
        while (run.process().isAlive() && run.err().split("Finished task").length <= 3) {
            Thread.sleep(50);
        }
        long worker = Long.parseLong(
                Files.readString(folder.resolve("cluster/worker-1.pid")).strip());
        assertThat(ProcessHandle.of(worker)
                        .orElseThrow()
                        .children()
                        .filter(ProcessHandle::destroyForcibly)
                        .count())
                .isPositive();
        run.expect(0);

        assertThat(run.err()).contains("Lost executor");
        assertThat(json("lost.json").at("/result/archive/payloadBytes"))
                .isEqualTo(json("calm.json").at("/result/archive/payloadBytes"));
        shell.run(SUBMIT + "-- decompress --input lost.arma --select s01,s60 --output lost.csv");
        here("decompress --input @calm.arma --select s01,s60 --output @calm.csv");
        assertThat(Files.mismatch(folder.resolve("lost.csv"), folder.resolve("calm.csv")))
                .isEqualTo(-1);
    }

    @Test
    void aJobFileFiltersOnTheClusterAndUnderKryo() throws Exception {
        Files.writeString(folder.resolve("pair.csv"), "time,a,b\n1,0,3\n2,6,0\n");
        Files.writeString(folder.resolve("edge.csv"), "src,dst\na,b\n");
        shell.run("grep -v '^nodes' \"$CHECKOUT/jobs/denoise.conf\" > denoise.conf\n" + SUBMIT
                + "--conf spark.serializer=org.apache.spark.serializer.KryoSerializer"
                + " -- filter --config denoise.conf --input pair.csv --edges edge.csv --output smooth.csv");

        // (I + L)^-1 on one edge is [[2, 1], [1, 2]] / 3.
        assertThat(Files.readAllLines(folder.resolve("smooth.csv")).stream()
                        .skip(1)
                        .flatMap(line -> Stream.of(line.split(",")).skip(1))
                        .map(cell -> Math.round(1e5 * Double.parseDouble(cell)) / 1e5))
                .containsExactly(1.0, 2.0, 4.0, 2.0);
        assertThat(json("data/denoise.json").get("status").asText()).isEqualTo("succeeded");
        assertThat(folder.resolve("cluster/master.log")).content().contains("Registered app");
    }
}
