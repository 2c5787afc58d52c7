package org.armagraph.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.armagraph.SharedData;
import org.junit.jupiter.api.Test;

class InspectTableTest {
    private static final String INPUTS = "src/test/resources/inputs/";

    private static String inspect(Object input, Object... flags) {
        return Cli.runWithoutSpark(Stream.concat(Stream.of("inspect", "--input", input), Stream.of(flags))
                        .toArray())
                .succeeded()
                .out();
    }

    @Test
    void aTableShowsItsColumnsAndEndsWithACommand() {
        String input = INPUTS + "extra-column.csv";
        assertThat(inspect(input, "--missing", "no data"))
                .contains("UTF-8, commas", "from 2024-01-01 to 2024-01-02", "double, 4 values, 0 gaps, from 1.5 to 2.6")
                .containsPattern("humidity +not stored")
                .containsPattern("2024-01-01 +a +value +1.5")
                .endsWith("armagraph compress --input " + input
                        + " --missing 'no data' --value-column all --max-error 0 --output extra-column.arma\n");
        assertThat(inspect(input, "--json")).contains("\"role\" : \"not stored\"", "\"compress\"");
    }

    @Test
    void theCommandTellsDuplicatesApart() {
        assertThat(inspect(INPUTS + "parameter-column.csv"))
                .contains(
                        "--variable-column parameter",
                        "--value-column all --node-column location,parameter --max-error");
        assertThat(inspect(INPUTS + "per-logger")).contains("--node-from-file --max-error");
        assertThat(inspect(SharedData.path("field-files/ghcn-1800.csv")))
                .contains("--variable-column TType --max-error");
        assertThat(inspect(SharedData.path("field-files/epa-daily.csv")))
                .contains("--node-column 'Site ID,POC' --max-error");
        assertThat(inspect(SharedData.path("field-files/noaa-lcd.csv")))
                .contains("--suffixes drop", "--node-column STATION,REPORT_TYPE --max-error");
        assertThat(inspect(INPUTS + "same-second.csv"))
                .contains("pass --duplicates")
                .doesNotContain("mean --max-error");
    }

    @Test
    void onlyTheStartOfALargeTableIsRead() {
        assertThat(inspect(SharedData.path("beijing-raw")))
                .contains("The start of the table")
                .containsPattern("hour +part of the time")
                .containsPattern("wd +variable +string");
    }
}
