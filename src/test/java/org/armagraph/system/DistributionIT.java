package org.armagraph.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import org.armagraph.PublicApi;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Uses what a user gets, outside the checkout: the README's examples, the jar and the tarball. */
class DistributionIT {
    @TempDir
    private Path folder;

    private static List<String> examples(String language) throws Exception {
        return Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Shell.CHECKOUT.resolve("README.md")))
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    /** The launcher prepares its class-data archive in the background, so the commands must work before and after. */
    @Test
    void theReadmesExamplesRunCleanInTheTarball() throws Exception {
        Shell outside = new Shell(folder, Map.of("ARMAGRAPH_CDS", "off", "LC_ALL", "C"));
        Files.writeString(folder.resolve("in.csv"), "time,é,b\n1,0.5,2.25\n2,,3.5\n");
        outside.run("""
                mkdir 'a folder' && tar -xzf "$CHECKOUT/target/armagraph-bin.tar.gz" -C 'a folder' --strip-components 1
                'a folder/bin/armagraph' compress --input in.csv --max-error 0 --output in.arma
                mv 'a folder' home
                """);

        Path home = folder.resolve("home");
        Shell shell = new Shell(home, Map.of("XDG_CACHE_HOME", folder.toString(), "LC_ALL", "C"));
        shell.run("bin/armagraph decompress --input ../in.arma --output out.csv");
        assertThat(home.resolve("out.csv")).hasSameBinaryContentAs(folder.resolve("in.csv"));
        assertThat(folder.resolve("armagraph")).isDirectoryNotContaining("glob:**.jsa");
        shell.run("for i in {1..2000}; do compgen -G '../armagraph/*.jsa' && exit; sleep 0.2; done; false");
        shell.run("ARMAGRAPH_OPTS=-Xlog:class+load:file=loaded bin/armagraph inspect --input ../in.arma");
        // The top layer is ours, above the archive that comes with the JDK.
        assertThat(Files.readAllLines(home.resolve("loaded")))
                .anyMatch(line -> line.endsWith("shared objects file (top)"));

        // This test is itself part of "mvn verify", and PythonIT installs the package.
        Shell.Run run = shell.start("ARMAGRAPH_OPTS+=' -Djava.io.tmpdir=.'\n"
                + String.join("", examples("sh")).replaceAll("(?m)^(mvn|pip) .*$", ""));
        assertThat(run.expect(0)).contains("zstd Parquet", "largest error");
        assertThat(run.err()).doesNotContainIgnoringCase("warning");
        assertThat(home.resolve("back.csv")).isNotEmptyFile();

        Files.writeString(home.resolve("Example.java"), """
                import org.apache.spark.sql.*;
                import org.armagraph.job.*;
                import org.armagraph.table.*;
                class Example {
                    public static void main(String[] args) {
                        SparkSession spark = SparkSession.builder().master("local").config("spark.ui.enabled", "false").getOrCreate();
                        Dataset<Row> readings = spark.read().format("armagraph").load("signals.arma");
                """ + String.join("", examples("java")) + "spark.stop(); } }");
        assertThat(shell.run("""
                SPARK_LOCAL_IP=127.0.0.1 LC_ALL=C.UTF-8 "${JAVA_HOME:+$JAVA_HOME/bin/}java" @conf/jvm.options $ARMAGRAPH_OPTS \\
                  -Dlog4j2.configurationFile=conf/log4j2.properties -cp 'lib/armagraph.jar:jars/*' Example.java
                """)).contains("avg(value)");
    }

    @Test
    void theReadmeGivesTheCoordinatesOfTheBuiltJars() throws Exception {
        try (JarFile jar = new JarFile("target/armagraph.jar");
                JarFile sources = new JarFile("target/armagraph-sources.jar");
                JarFile javadoc = new JarFile("target/armagraph-javadoc.jar")) {
            assertThat(Shell.CHECKOUT.resolve("README.md"))
                    .content()
                    .contains("org.armagraph:armagraph:"
                            + jar.getManifest().getMainAttributes().getValue("Implementation-Version"));
            assertThat(sources.getEntry("org/armagraph/job/Compress.java")).isNotNull();
            assertThat(new ClassFileImporter()
                            .importJar(jar).stream().filter(type -> type.isAnnotatedWith(PublicApi.class)))
                    .isNotEmpty()
                    .allMatch(type -> javadoc.getEntry(type.getName().replace('.', '/') + ".html") != null);
        }
    }

    @Test
    void theLauncherDoesNotRebuildAndAnErrorIsOneLine() throws Exception {
        Shell shell = new Shell(folder, Map.of("ARMAGRAPH_CDS", "off"));
        Files.writeString(folder.resolve("twice.csv"), "time,node,value\n1,a,1\n1,a,2\n");
        String command = "\"$CHECKOUT/scripts/armagraph\" compress --input twice.csv --max-error 0 --output a.arma";
        shell.run("\"$CHECKOUT/scripts/armagraph\" --version");
        Shell.Run again = shell.start(command);
        assertThat(again.expect(2)).isEmpty();
        assertThat(again.err().lines()).singleElement().asString().startsWith("armagraph: ");
        assertThat(folder.resolve("a.arma")).doesNotExist();
    }

    @Test
    void theJarHoldsNoClassOutsideOurPackage() throws Exception {
        try (JarFile jar = new JarFile("target/armagraph.jar")) {
            assertThat(jar.stream().map(ZipEntry::getName).filter(name -> name.endsWith(".class")))
                    .contains("org/armagraph/shaded/picocli/CommandLine.class")
                    .allMatch(name -> name.startsWith("org/armagraph/"));
        }
    }
}
