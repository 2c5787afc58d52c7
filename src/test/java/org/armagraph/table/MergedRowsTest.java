package org.armagraph.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Map;
import java.util.Random;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.armagraph.BadInputException;
import org.armagraph.table.read.Signals;
import org.junit.jupiter.api.Test;

/** Several rows that become one reading: duplicates, and resampling. */
class MergedRowsTest extends SignalsFixture {
    @Test
    void conflictingDuplicatesAreNamedAndNothingIsWritten() throws IOException {
        Signals signals = csv("time,node,value\n1,a,2\n2,a,3\n1,a,2.5\n", DEFAULTS);
        assertThatThrownBy(() -> asCsv(signals))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith("node 'a' at 1 has duplicate rows with different values, 2 and 2.5.");
        assertThat(folder.toFile().list()).hasSize(1);
    }

    @Test
    void unalignedClocksGetTheirOwnTilesAndCanBeResampled() throws IOException {
        StringBuilder text = new StringBuilder("time,node,value\n");
        Random random = new Random(1);
        for (int minute = 0; minute < 600; minute++) {
            for (int node = 0; node < 10; node++) {
                long jitter = node < 3 ? 0 : 1 + random.nextInt(59_999);
                text.append(1_600_000_200_000L + 60_000L * minute + jitter).append(",n" + node + "," + minute + "\n");
            }
        }
        try (Signals signals = csv(text.toString(), DEFAULTS)) {
            assertThat(signals.clocks()).hasSize(8).first().isEqualTo(new int[] {0, 1, 2});
            assertThat(signals.spans(200).count()).isEqualTo(3);
            assertThat(signals.blocks(signals.clocks(), signals.spans(200)).values().collect().stream()
                            .mapToInt(block -> block.states().length)
                            .sum())
                    .isEqualTo(6000);
            assertThatThrownBy(() -> signals.aligned("filter")).hasMessageContaining("--resample");
        }
        assertThat(asCsv(csv(text.toString(), DEFAULTS.resample("10m"))).lines())
                .hasSize(601)
                .contains("2020-09-13T12:30:00Z,n0,4.5", "2020-09-13T12:40:00Z,n9,14.5");
    }

    @Test
    void duplicatesAreMergedOnRequestInTheOrderOfTheRows() throws IOException {
        Dataset<Row> rows =
                spark.range(0, 9, 1, 5).selectExpr("1 AS time", "'a' AS node", "if(id = 8, null, id * id) AS value");
        for (var merged : Map.of("FIRST", "0", "LAST", "49", "MEAN", "17.5").entrySet()) {
            ReadOptions options = DEFAULTS.duplicates(ReadOptions.Duplicates.valueOf(merged.getKey()));
            assertThat(asCsv(Signals.of(rows, options))).endsWith("1,a," + merged.getValue() + "\n");
        }
        assertThat(shared("same-second.csv", DEFAULTS.resample("1s")).lines())
                .hasSize(5)
                .contains("P1,2023-05-04T13:00:00Z,41");
        assertThatThrownBy(() -> shared("per-logger", DEFAULTS.resample("1h")))
                .hasMessageContaining("--node-from-file");
        assertThatThrownBy(() -> shared("parameter-column.csv", DEFAULTS))
                .hasMessageContaining("--variable-column parameter");
    }

    @Test
    void daysFollowTheResampleZoneThroughAChangeOfClocks() throws IOException {
        ReadOptions daily = DEFAULTS.resample("1d").timeZone("Australia/Sydney");
        assertThat(shared("sydney-daily.csv", daily.resampleZone("Australia/Sydney")))
                .isEqualTo(
                        "time,a,b\n2024-04-05T13:00:00Z,60,600\n2024-04-06T13:00:00Z,70,700\n2024-04-07T14:00:00Z,80,800\n");
        try (Signals utc = Signals.read(spark, LocalTable.INPUTS + "/sydney-daily.csv", daily)) {
            assertThat(utc.notes().toString()).contains("in UTC", "--resample-zone Australia/Sydney");
        }
    }

    private String shared(String name, ReadOptions options) throws IOException {
        return asCsv(Signals.read(spark, LocalTable.INPUTS.resolve(name).toString(), options));
    }
}
